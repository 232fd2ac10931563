//! Why a program could not be loaded, or a goal did not run to its end.

use crate::meter::Limit;
use chr_parser::{Diagnostic, Operators, Style, Syntax, Term};
use std::fmt;

/// Everything that can go wrong. It displays as the `chr` command would print it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Error {
    /// A program, a goal or a problem is malformed. All that is wrong with it is listed.
    Invalid(Vec<Diagnostic>),
    /// A goal threw `ball`, and nothing caught it.
    #[non_exhaustive]
    Exception {
        /// The thrown term.
        ball: Term,
        /// The cause in words, with the rule or clause and the matched constraints.
        diagnostic: Box<Diagnostic>,
    },
    /// A goal ran into a limit.
    #[non_exhaustive]
    Limit {
        /// Which one.
        limit: Limit,
        /// The limit in words, with the rules that fired most.
        diagnostic: Box<Diagnostic>,
    },
    /// The program called `halt`, with this exit code.
    Halted(i32),
    /// Nothing reads the program's output any more.
    OutputClosed,
}

impl Error {
    /// The error for a limit that something other than an engine has met.
    pub fn limit(limit: Limit, message: &str) -> Error {
        Error::Limit { limit, diagnostic: Diagnostic::error(message).into() }
    }

    /// The messages, each with its place where that is known.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        match self {
            Error::Invalid(diagnostics) => diagnostics,
            Error::Exception { diagnostic, .. } | Error::Limit { diagnostic, .. } => {
                std::slice::from_ref(&**diagnostic)
            }
            Error::Halted(_) | Error::OutputClosed => &[],
        }
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Error {
        Error::Invalid(vec![diagnostic])
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Error::Halted(code) => write!(f, "the program halted with code {code}"),
            Error::OutputClosed => write!(f, "the output was closed"),
            _ => f.write_str(&self.diagnostics().iter().map(Diagnostic::to_string).collect::<Vec<_>>().join("\n\n")),
        }
    }
}

impl std::error::Error for Error {}

/// A thrown term in words.
pub(crate) fn describe_ball(ball: &Term, operators: &Operators) -> String {
    let show = |term: &Term| operators.show(term, Style::GOAL).brief();
    let words = |term: &Term| operators.show(term, Style::PLAIN).brief().replace('_', " ");
    let acyclic = if let Some(("@", [inner, _])) = ball.parts() { inner } else { ball };
    let Some(("error", [formal, context])) = acyclic.parts() else {
        return format!("uncaught exception: {}", show(ball));
    };
    let cause = match context.parts() {
        Some(("context", [_, cause])) => cause.as_atom().map(|cause| format!(": {cause}")).unwrap_or_default(),
        _ => String::new(),
    };
    let what = match formal.parts().unwrap_or_default() {
        ("instantiation_error", []) => "instantiation error: a variable is unbound where a value is needed".into(),
        ("type_error", [kind, culprit]) if kind.as_atom() == Some("evaluable") => {
            format!("type error: {} is not a number or an arithmetic function", show(culprit))
        }
        ("type_error", [kind, culprit]) => format!("type error: expected {}, found {}", words(kind), show(culprit)),
        ("domain_error", [kind, culprit]) => format!("domain error: expected {}, found {}", words(kind), show(culprit)),
        ("existence_error", [kind, culprit]) if kind.as_atom() == Some("procedure") => {
            format!("unknown predicate {}", show(culprit))
        }
        ("existence_error", [kind, culprit]) if kind.as_atom() == Some("source_sink") => {
            format!("cannot open {}", show(culprit))
        }
        ("permission_error", [_, kind, culprit]) if kind.as_atom() == Some("source_sink") => {
            format!("no permission to open the file {}", show(culprit))
        }
        ("permission_error", [_, kind, culprit]) if matches!(kind.as_atom(), Some("file" | "directory")) => {
            format!("no permission to use the path {}", show(culprit))
        }
        ("representation_error", [what]) if what.as_atom() == Some("max_arity") => {
            "a goal has more arguments than the greatest arity, 1024".into()
        }
        ("representation_error", [what]) if what.as_atom() == Some("dict") => "dicts are not supported".into(),
        ("existence_error", [kind, goal]) if kind.as_atom() == Some("matching_rule") => {
            format!("no clause with `=>` matches {}", show(goal))
        }
        ("existence_error", [kind, culprit]) => format!("unknown {} {}", words(kind), show(culprit)),
        ("permission_error", [action, kind, culprit]) => {
            format!("no permission to {} the {} {}", words(action), words(kind), show(culprit))
        }
        ("evaluation_error", [what]) if what.as_atom() == Some("zero_divisor") => {
            "arithmetic error: division by zero".into()
        }
        ("evaluation_error", [what]) => format!("arithmetic error: {}", words(what)),
        ("syntax_error" | "format", [what]) => {
            format!("{}: {}", words(&Term::atom(formal.name().unwrap_or_default())), words(what))
        }
        _ => format!("uncaught error: {}", show(formal)),
    };
    what + &cause
}

/// A number of bytes as `--max-memory` takes it.
pub(crate) fn describe_size(bytes: usize) -> String {
    let unit =
        [(30, "G"), (20, "M"), (10, "K")].into_iter().find(|&(bits, _)| bytes != 0 && bytes.is_multiple_of(1 << bits));
    unit.map_or_else(|| format!("{bytes} bytes"), |(bits, unit)| format!("{}{unit}", bytes >> bits))
}
