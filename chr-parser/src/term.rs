//! Terms as trees: what the reader makes, and what embedding code passes in and gets back.

use crate::{Operators, Span, Style, Syntax};
use num_bigint::BigInt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::{fmt, mem};

/// The shared text of an atom, a variable or a string.
pub type Name = Arc<str>;

/// The name of a list cell.
pub const CONS: &str = "[|]";

/// No source text can spell a variable that starts like this.
pub(crate) const ANONYMOUS: &str = "_#";

/// Runs `work`, on a new piece of stack if little is left. Every recursion over a [`Term`] goes through this.
pub fn with_stack<R>(work: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(128 << 10, 4 << 20, work)
}

/// What a [`Term`] is.
#[derive(Clone)]
#[non_exhaustive]
pub enum Kind {
    /// A variable. Equal names are the same variable.
    Var(Arc<str>),
    /// An atom.
    Atom(Arc<str>),
    /// The empty list, which is not the atom `'[]'`.
    Nil,
    /// An integer that fits 64 bits.
    Int(i64),
    /// Any other integer.
    BigInt(Arc<BigInt>),
    /// A float.
    Float(f64),
    /// A string.
    String(Arc<str>),
    /// A name applied to arguments. A list cell is `'[|]'(Head, Tail)`.
    Compound(Arc<str>, Arc<[Term]>),
}

/// An immutable Prolog term. Cloning is cheap, and depth is no danger to the stack.
///
/// Terms compare by structure, and display as `writeq` prints them with the standard operators.
#[derive(Clone)]
pub struct Term {
    pub(crate) kind: Kind,
    pub(crate) span: Span,
}

impl Term {
    /// The variable called `name`. Each `_` is a variable of its own.
    pub fn var(name: impl Into<Arc<str>>) -> Term {
        static ANONYMOUS_COUNT: AtomicU64 = AtomicU64::new(0);
        match name.into() {
            name if &*name != "_" => Kind::Var(name).into(),
            _ => Term::var(format!("{ANONYMOUS}{}", ANONYMOUS_COUNT.fetch_add(1, Ordering::Relaxed))),
        }
    }

    /// An atom.
    pub fn atom(name: impl Into<Arc<str>>) -> Term {
        Kind::Atom(name.into()).into()
    }

    /// A string.
    pub fn string(text: impl Into<Arc<str>>) -> Term {
        Kind::String(text.into()).into()
    }

    /// `name` applied to `args`; with no arguments, an atom.
    pub fn compound(name: impl Into<Arc<str>>, args: impl IntoIterator<Item = Term>) -> Term {
        let args: Arc<[Term]> = args.into_iter().collect();
        if args.is_empty() { Term::atom(name) } else { Kind::Compound(name.into(), args).into() }
    }

    /// A proper list.
    pub fn list(items: impl IntoIterator<Item = Term>) -> Term {
        Term::list_with_tail(items.into_iter().collect(), Kind::Nil.into())
    }

    /// What this term is, to match on.
    pub fn kind(&self) -> &Kind {
        &self.kind
    }

    /// The name of an atom or a compound.
    pub fn name(&self) -> Option<&str> {
        match &self.kind {
            Kind::Atom(name) | Kind::Compound(name, _) => Some(name),
            _ => None,
        }
    }

    /// The arguments of a compound; none for any other term.
    pub fn args(&self) -> &[Term] {
        if let Kind::Compound(_, args) = &self.kind { args } else { &[] }
    }

    /// The name, if this is an atom.
    pub fn as_atom(&self) -> Option<&str> {
        if let Kind::Atom(name) = &self.kind { Some(name) } else { None }
    }

    /// The name, if this is a variable.
    pub fn as_var(&self) -> Option<&str> {
        if let Kind::Var(name) = &self.kind { Some(name) } else { None }
    }

    /// The value, if this is an integer that fits.
    pub fn as_int(&self) -> Option<i64> {
        if let Kind::Int(value) = self.kind { Some(value) } else { None }
    }

    /// The elements, if this is a proper list.
    pub fn as_list(&self) -> Option<Vec<&Term>> {
        let (mut items, mut rest) = (Vec::new(), self);
        while let Some((CONS, [head, tail])) = rest.parts() {
            items.push(head);
            rest = tail;
        }
        matches!(rest.kind, Kind::Nil).then_some(items)
    }
}

impl From<Kind> for Term {
    fn from(kind: Kind) -> Term {
        Term { kind, span: Span::default() }
    }
}

impl From<i64> for Term {
    fn from(value: i64) -> Term {
        Kind::Int(value).into()
    }
}

impl From<f64> for Term {
    fn from(value: f64) -> Term {
        Kind::Float(value).into()
    }
}

impl From<BigInt> for Term {
    fn from(value: BigInt) -> Term {
        i64::try_from(&value).map_or_else(|_| Kind::BigInt(value.into()), Kind::Int).into()
    }
}

impl Drop for Term {
    fn drop(&mut self) {
        fn detach_compounds(kind: &mut Kind, detached: &mut Vec<Kind>) {
            let Kind::Compound(_, args) = kind else { return };
            let compounds = Arc::get_mut(args).into_iter().flatten().filter(|arg| !arg.args().is_empty());
            detached.extend(compounds.map(|arg| mem::replace(&mut arg.kind, Kind::Nil)));
        }
        let mut detached = Vec::new();
        detach_compounds(&mut self.kind, &mut detached);
        while let Some(mut kind) = detached.pop() {
            detach_compounds(&mut kind, &mut detached);
        }
    }
}

/// A term's top, without its arguments.
#[derive(PartialEq, Eq, Hash)]
enum Top<'a> {
    Var(&'a str),
    Functor(&'a str, usize),
    Nil,
    Int(i64),
    BigInt(&'a BigInt),
    Float(u64),
    String(&'a str),
}

fn top(term: &Term) -> Top<'_> {
    match &term.kind {
        Kind::Var(name) => Top::Var(name),
        Kind::Atom(name) | Kind::Compound(name, _) => Top::Functor(name, term.args().len()),
        Kind::Nil => Top::Nil,
        Kind::Int(value) => Top::Int(*value),
        Kind::BigInt(value) => Top::BigInt(value),
        Kind::Float(value) => Top::Float(value.to_bits()),
        Kind::String(text) => Top::String(text),
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        self.subterms().map(top).eq(other.subterms().map(top))
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.subterms().for_each(|term| top(term).hash(state));
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        Operators::standard().show(self, Style::QUOTED).fmt(f)
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
