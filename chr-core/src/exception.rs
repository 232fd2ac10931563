//! What interrupts a goal: a thrown term, a limit, or `halt`.

use crate::term::Snapshot;
use chr_parser::Term;

/// The limit that stopped a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// [`Limits::steps`](crate::Limits::steps).
    Steps,
    /// [`Limits::time`](crate::Limits::time).
    Time,
    /// [`Limits::memory`](crate::Limits::memory).
    Memory,
    /// An integer would have had more than about five million digits.
    IntegerSize,
    /// The [progress callback](crate::Engine::on_progress) or an [observer](crate::Engine::observe) asked to stop.
    Interrupted,
}

/// What a built-in raises. A program can catch it with `catch/3`.
#[derive(Debug)]
pub struct Exception(pub(crate) Box<Raised>);

#[derive(Debug)]
pub(crate) enum Raised {
    Term(Term),
    /// A term thrown by the program, which may be large or cyclic.
    Ball(Snapshot),
    Limit(Limit),
    Halt(i32),
    /// The reader of the output has gone.
    OutputClosed,
}

impl Exception {
    /// Throws any term.
    pub fn new(term: Term) -> Exception {
        Raised::Term(term).into()
    }

    /// An argument is unbound where a value is needed.
    pub fn instantiation_error() -> Exception {
        Exception::error("instantiation_error", [])
    }

    /// `culprit` is not of the `expected` type.
    pub fn type_error(expected: &str, culprit: Term) -> Exception {
        Exception::error("type_error", [Term::atom(expected), culprit])
    }

    /// `culprit` has the right type, but is not in `domain`.
    pub fn domain_error(domain: &str, culprit: Term) -> Exception {
        Exception::error("domain_error", [Term::atom(domain), culprit])
    }

    pub(crate) fn evaluation_error(what: &str) -> Exception {
        Exception::error("evaluation_error", [Term::atom(what)])
    }

    /// `error(name(args...), _)`.
    pub(crate) fn error(name: &str, args: impl IntoIterator<Item = Term>) -> Exception {
        Exception::new(Term::compound("error", [Term::compound(name, args), Term::var("_")]))
    }
}

impl From<Raised> for Exception {
    fn from(raised: Raised) -> Exception {
        Exception(Box::new(raised))
    }
}

impl From<Limit> for Exception {
    fn from(limit: Limit) -> Exception {
        Raised::Limit(limit).into()
    }
}

/// The term `name/arity`.
pub(crate) fn indicator(name: &str, arity: usize) -> Term {
    Term::compound("/", [Term::atom(name), (arity as i64).into()])
}
