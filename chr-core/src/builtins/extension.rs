//! Built-in predicates written by the embedding code.

use crate::exception::Exception;
use crate::meter::{Overrun, shielded};
use crate::runtime::State;
use crate::signatures::Purity;
use crate::term::{Tag, Word};
use chr_parser::Term;
use std::cmp::Ordering;
use std::marker::PhantomData;

/// A predicate written in Rust. It has at most one solution.
pub trait Builtin: Send + Sync + 'static {
    /// Runs it, and tells whether it succeeds.
    fn call(&self, call: &mut Call) -> Result<bool, Exception>;

    /// What it may do. A stricter answer makes the guards that use it faster.
    fn purity(&self) -> Purity {
        Purity::Effects
    }
}

impl<F: Fn(&mut Call) -> Result<bool, Exception> + Send + Sync + 'static> Builtin for F {
    fn call(&self, call: &mut Call) -> Result<bool, Exception> {
        self(call)
    }
}

/// A term inside the engine, for the length of one call.
#[derive(Clone, Copy)]
pub struct Value<'call>(Word, PhantomData<fn(&'call ()) -> &'call ()>);

/// One call of a built-in: its arguments, and the means to read, build and unify terms.
pub struct Call<'call> {
    state: &'call mut State,
    args: &'call [Word],
    may_bind: bool,
    brand: PhantomData<Value<'call>>,
}

impl<'call> Call<'call> {
    pub(crate) fn run(state: &'call mut State, args: &'call [Word], builtin: &dyn Builtin) -> Result<bool, Exception> {
        let run =
            || builtin.call(&mut Call { state, args, may_bind: builtin.purity() != Purity::Test, brand: PhantomData });
        shielded(run).map_err(Overrun::Panic)?
    }

    fn word(&self, value: Value<'call>) -> Word {
        self.state.heap.resolve(value.0)
    }

    /// The argument at `position`, counted from zero.
    ///
    /// # Panics
    /// If the built-in was added with a smaller arity.
    pub fn arg(&self, position: usize) -> Value<'call> {
        Value(self.args[position], PhantomData)
    }

    /// Whether `value` is an unbound variable.
    pub fn is_var(&self, value: Value<'call>) -> bool {
        self.word(value).is(Tag::Var)
    }

    /// An integer's value, or the error for anything else.
    pub fn integer(&self, value: Value<'call>) -> Result<i64, Exception> {
        match self.state.heap.number(self.word(value)) {
            Some(crate::number::Number::Int(value)) => Ok(value),
            _ => Err(self.state.wrong_type("integer", self.word(value))),
        }
    }

    /// An atom's name, or the error for anything else.
    pub fn atom(&self, value: Value<'call>) -> Result<&str, Exception> {
        self.state.name_of(self.word(value))
    }

    /// A list's elements, or the error for anything else.
    pub fn list(&self, value: Value<'call>) -> Result<Vec<Value<'call>>, Exception> {
        Ok(self.state.list_of(self.word(value))?.into_iter().map(|item| Value(item, PhantomData)).collect())
    }

    /// A copy of any term as a tree.
    pub fn term(&self, value: Value<'call>) -> Term {
        self.state.whole_exporter().export_whole(value.0)
    }

    /// Builds a term, with new variables.
    pub fn make(&mut self, term: &Term) -> Value<'call> {
        Value(self.state.heap.import_fresh(&mut self.state.atoms, term), PhantomData)
    }

    /// Builds a list.
    pub fn make_list(&mut self, items: &[Value<'call>]) -> Value<'call> {
        self.state.heap.tab().charge(items.len());
        Value(items.iter().rfold(Word::NIL, |tail, item| self.state.heap.cons(item.0, tail)), PhantomData)
    }

    /// Compares in the standard order of terms.
    pub fn compare(&self, left: Value<'call>, right: Value<'call>) -> Ordering {
        self.state.heap.compare(&self.state.atoms, left.0, right.0)
    }

    /// Unifies two terms. If that fails, the built-in should fail too. For a [`Purity::Test`] it binds nothing, and
    /// holds only of identical terms.
    #[must_use]
    pub fn unify(&mut self, left: Value<'call>, right: Value<'call>) -> bool {
        if self.may_bind { self.state.heap.unify(left.0, right.0) } else { self.state.heap.identical(left.0, right.0) }
    }
}
