//! Formulas over feature trees.

use crate::Problem;
use chr_core::Error;
use chr_parser::{Diagnostic, DiagnosticExt, Source, SourceExt, Span, Term};
use std::ops;

/// Which trees a formula speaks of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Theory {
    /// Finite file trees, with fences, similarities and paths.
    Files,
    /// Rational trees with a sort on every node.
    Records,
}

impl Theory {
    /// `files` or `records`.
    pub fn name(self) -> &'static str {
        match self {
            Theory::Files => "files",
            Theory::Records => "records",
        }
    }
}

/// A formula, read from the notation or built from its parts. `&`, `|` and `!` combine formulas, and it displays in
/// the notation.
#[derive(Clone, Debug)]
pub struct Formula {
    /// The term that the rule file takes, but with the variables named as the user names them.
    pub(crate) term: Term,
    /// The text that its spans are in.
    pub(crate) source: Option<Source>,
}

/// A variable's name starts with this, so that no name is special to the engine.
pub(crate) const VARIABLE_MARK: char = 'V';

pub(crate) fn variable(name: &str) -> Term {
    Term::var(format!("{VARIABLE_MARK}{name}"))
}

pub(crate) fn feature_set<'f>(features: impl IntoIterator<Item = &'f str>) -> Term {
    let mut features: Vec<&str> = features.into_iter().collect();
    features.sort_unstable();
    features.dedup();
    Term::list(features.into_iter().map(Term::atom))
}

impl Formula {
    /// Reads a formula in the notation of `theory`.
    pub fn parse(theory: Theory, text: &str) -> Result<Formula, Error> {
        match Problem::parse(theory, text)? {
            Problem { kinds: None, formula, consequence: None, .. } => Ok(formula),
            _ => Err(Diagnostic::error("this is a problem, with `kinds` or `|=`, where a formula is expected").into()),
        }
    }

    pub(crate) fn new(name: &str, args: impl IntoIterator<Item = Term>) -> Formula {
        Formula { term: Term::compound(name, args), source: None }
    }

    /// `x = y`.
    pub fn equal(x: &str, y: &str) -> Formula {
        Formula::new("eq", [variable(x), variable(y)])
    }

    /// `x[feature]y`.
    pub fn feature(x: &str, feature: &str, y: &str) -> Formula {
        Formula::new("feat", [variable(x), Term::atom(feature), variable(y)])
    }

    /// `x[feature]^`.
    pub fn absent(x: &str, feature: &str) -> Formula {
        Formula::new("absent", [variable(x), Term::atom(feature)])
    }

    /// `x[feature]y?`.
    pub fn maybe(x: &str, feature: &str, y: &str) -> Formula {
        Formula::new("maybe", [variable(x), Term::atom(feature), variable(y)])
    }

    /// `x[{features}]`.
    pub fn fence(x: &str, features: &[&str]) -> Formula {
        Formula::new("fence", [variable(x), feature_set(features.iter().copied())])
    }

    /// `x ~{features} y`.
    pub fn similar(x: &str, features: &[&str], y: &str) -> Formula {
        Formula::new("sim", [variable(x), feature_set(features.iter().copied()), variable(y)])
    }

    /// `kind(x)`, in the theory of files.
    pub fn kind(x: &str, kind: &str) -> Formula {
        Formula::new("kind", [variable(x), Term::atom(kind)])
    }

    /// `sort(x)`, in the theory of records.
    pub fn sort(x: &str, sort: &str) -> Formula {
        Formula::new("sort", [variable(x), Term::atom(sort)])
    }

    /// `resolve(root, "cwd", "path", end)`.
    pub fn resolve(root: &str, cwd: &str, path: &str, end: &str) -> Formula {
        Formula::new("resolve", [variable(root), Term::string(cwd), Term::string(path), variable(end)])
    }

    /// `maybe_resolve(root, "cwd", "path", end)`.
    pub fn maybe_resolve(root: &str, cwd: &str, path: &str, end: &str) -> Formula {
        Formula::new("maybe_resolve", [variable(root), Term::string(cwd), Term::string(path), variable(end)])
    }

    /// `noresolve(root, "cwd", "path")`.
    pub fn noresolve(root: &str, cwd: &str, path: &str) -> Formula {
        Formula::new("noresolve", [variable(root), Term::string(cwd), Term::string(path)])
    }

    /// `exists variables. body`.
    pub fn exists(variables: &[&str], body: Formula) -> Formula {
        Formula::new("exists", [Term::list(variables.iter().map(|name| variable(name))), body.term])
    }

    /// `forall variables. body`, in the theory of files.
    pub fn forall(variables: &[&str], body: Formula) -> Formula {
        Formula::new("forall", [Term::list(variables.iter().map(|name| variable(name))), body.term])
    }

    /// The conjunction; of nothing, `true`.
    pub fn all(parts: impl IntoIterator<Item = Formula>) -> Formula {
        Formula::new("and", [Term::list(parts.into_iter().map(|part| part.term))])
    }

    /// The disjunction; of nothing, `false`.
    pub fn any(parts: impl IntoIterator<Item = Formula>) -> Formula {
        Formula::new("or", [Term::list(parts.into_iter().map(|part| part.term))])
    }

    /// The error for what is wrong with the part at `span`.
    pub(crate) fn error(&self, message: String, span: Span) -> Diagnostic {
        Diagnostic::error(message).at(self.source.as_ref().map(|source| source.place(span)))
    }
}

impl ops::BitAnd for Formula {
    type Output = Formula;

    fn bitand(self, other: Formula) -> Formula {
        Formula::all([self, other])
    }
}

impl ops::BitOr for Formula {
    type Output = Formula;

    fn bitor(self, other: Formula) -> Formula {
        Formula::any([self, other])
    }
}

impl ops::Not for Formula {
    type Output = Formula;

    fn not(self) -> Formula {
        Formula { source: self.source, ..Formula::new("not", [self.term]) }
    }
}
