//! What interrupts a goal: a thrown term, a limit, or `halt`.

use crate::meter::{Limit, Overrun, Panic};
use crate::number::Fault;
use crate::term::Snapshot;
use chr_parser::Term;
use std::sync::Mutex;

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
    /// An embedder's closure has panicked. The lock only lets an exception be shared between threads.
    Panic(Mutex<Panic>),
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

    pub(crate) fn permission_error(action: &str, kind: &str, culprit: Term) -> Exception {
        Exception::error("permission_error", [Term::atom(action), Term::atom(kind), culprit])
    }

    pub(crate) fn existence_error(kind: &str, culprit: Term) -> Exception {
        Exception::error("existence_error", [Term::atom(kind), culprit])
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

impl From<Overrun> for Exception {
    fn from(overrun: Overrun) -> Exception {
        match overrun {
            Overrun::Limit(limit) => limit.into(),
            Overrun::Deadline => Exception::new(Term::atom("time_limit_exceeded")),
            Overrun::Panic(panic) => Raised::Panic(Mutex::new(panic)).into(),
        }
    }
}

impl From<Fault> for Exception {
    fn from(fault: Fault) -> Exception {
        match fault {
            Fault::Evaluation(what) => Exception::evaluation_error(what),
            Fault::NotAnInteger(value) => Exception::type_error("integer", value.into()),
            Fault::OutsideDomain(domain, value) => Exception::domain_error(domain, value.into()),
            Fault::TooLarge => Limit::IntegerSize.into(),
        }
    }
}

/// The term `name/arity`.
pub(crate) fn indicator(name: &str, arity: usize) -> Term {
    Term::compound("/", [Term::atom(name), (arity as i64).into()])
}
