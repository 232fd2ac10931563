//! The predicates written in Rust. Each has at most one solution; those that search are in the library, on top of the
//! ones here whose names start with `$`.

mod arguments;
mod attributes;
mod database;
mod extension;
mod format;
mod lists;
mod reading;
mod streams;
mod system;
mod term_text;
mod terms;
mod text;
mod writing;

pub use extension::{Builtin, Call, Value};

use crate::exception::Exception;
use crate::runtime::State;
use crate::signatures::{Purity, Signatures};
use crate::term::Word;
use std::sync::Arc;

type Outcome = Result<bool, Exception>;
/// It gets as many arguments as its table says, each resolved.
type Function = fn(&mut State, &[Word]) -> Outcome;
type Table = &'static [(&'static str, usize, Purity, Function)];

/// Those that use nothing but their arguments and the output, and those that use more.
const STATELESS: [Table; 8] = [
    lists::TABLE,
    format::TABLE,
    streams::REDIRECTING,
    terms::TABLE,
    text::TABLE,
    writing::TABLE,
    system::THROW,
    database::STATIC,
];
const STATEFUL: [Table; 6] =
    [attributes::TABLE, streams::TABLE, terms::CHANGING, database::TABLE, reading::TABLE, system::TABLE];

#[derive(Clone)]
pub enum Primitive {
    Stateless(Function),
    Stateful(Function),
    Extension(Arc<dyn Builtin>),
}

impl Primitive {
    #[inline]
    pub fn call(&self, state: &mut State, args: &[Word]) -> Outcome {
        match self {
            Primitive::Stateless(function) => function(state, args),
            Primitive::Stateful(function) => {
                state.observation.note_use_of_state();
                function(state, args)
            }
            Primitive::Extension(builtin) => Call::run(state, args, &**builtin),
        }
    }
}

/// The standard built-ins: what the compiler knows of them, and their code in the same order.
pub fn standard() -> (Signatures, Vec<Primitive>) {
    let (mut signatures, mut primitives) = (Signatures::default(), Vec::new());
    for &(name, arity, purity, function) in STATELESS.into_iter().flatten() {
        signatures.add(name, arity, purity);
        primitives.push(Primitive::Stateless(function));
    }
    for &(name, arity, purity, function) in STATEFUL.into_iter().flatten() {
        signatures.add(name, arity, purity);
        primitives.push(Primitive::Stateful(function));
    }
    (signatures, primitives)
}
