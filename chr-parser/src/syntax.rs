//! Walking and rebuilding terms as syntax.

use crate::term::ANONYMOUS;
use crate::{CONS, Kind, Name, Span, Term, with_stack};
use hashbrown::HashSet;
use std::iter;
use std::sync::{Arc, LazyLock};

/// The walks and rewrites that every pass over source text is made of.
#[allow(missing_docs, reason = "the names say it")]
#[easy_ext::ext(Syntax)]
pub impl Term {
    fn span(&self) -> Span {
        self.span
    }

    fn at(mut self, span: Span) -> Term {
        self.span = span;
        self
    }

    fn list_with_tail(items: Vec<Term>, tail: Term) -> Term {
        static SHARED_CONS: LazyLock<Name> = LazyLock::new(|| CONS.into());
        items.into_iter().rfold(tail, |tail, head| {
            let span = head.span.to(tail.span);
            Term { kind: Kind::Compound(SHARED_CONS.clone(), Arc::new([head, tail])), span }
        })
    }

    /// The name and arguments of an atom or a compound, to match on.
    fn parts(&self) -> Option<(&str, &[Term])> {
        Some((self.name()?, self.args()))
    }

    fn is_anonymous(&self) -> bool {
        self.as_var().is_some_and(|name| name.starts_with(ANONYMOUS))
    }

    /// This term and all inside it, from left to right.
    fn subterms(&self) -> impl Iterator<Item = &Term> {
        let (mut level, mut outer) = (std::slice::from_ref(self), Vec::new());
        iter::from_fn(move || {
            if level.is_empty() {
                level = outer.pop()?;
            }
            let (term, rest) = level.split_first()?;
            level = if term.args().is_empty() { rest } else { term.args() };
            if !rest.is_empty() && !term.args().is_empty() {
                outer.push(rest);
            }
            Some(term)
        })
    }

    /// Each occurrence of a variable.
    fn variable_occurrences(&self) -> impl Iterator<Item = &str> {
        self.subterms().filter_map(Term::as_var)
    }

    /// Each variable once, in order of first occurrence.
    fn variables(&self) -> Vec<&str> {
        let mut seen = HashSet::new();
        self.variable_occurrences().filter(|name| seen.insert(*name)).collect()
    }

    /// The operands of a nest of the binary `operator`, such as the goals of a conjunction.
    fn operands(&self, operator: &str) -> Vec<&Term> {
        let (mut operands, mut pending) = (Vec::new(), vec![self]);
        while let Some(term) = pending.pop() {
            match term.parts() {
                Some((name, [left, right])) if name == operator => pending.extend([right, left]),
                _ => operands.push(term),
            }
        }
        operands
    }

    /// The conjunction of `goals`; `true` if there are none.
    fn conjunction(goals: impl IntoIterator<Item = Term, IntoIter: DoubleEndedIterator>) -> Term {
        let nested = goals.into_iter().rev().reduce(|rest, goal| Term::compound(",", [goal, rest]));
        nested.unwrap_or_else(|| Term::atom("true"))
    }

    /// This goal with more arguments at the end.
    fn with_extra_args(&self, extra: &[Term]) -> Option<Term> {
        Some(Term::compound(self.name()?, self.args().iter().chain(extra).cloned()).at(self.span))
    }

    /// A copy in which the outermost subterms that `replace` answers for are replaced.
    fn rewrite(&self, replace: &mut impl FnMut(&Term) -> Option<Term>) -> Term {
        replace(self).unwrap_or_else(|| match &self.kind {
            Kind::Compound(name, args) => {
                let args = with_stack(|| args.iter().map(|arg| arg.rewrite(replace)).collect());
                Term { kind: Kind::Compound(name.clone(), args), span: self.span }
            }
            _ => self.clone(),
        })
    }

    /// `name/arity`, as messages say it.
    fn indicator(&self) -> String {
        format!("{}/{}", Term::atom(self.name().unwrap_or("_")), self.args().len())
    }
}
