//! CHR rules as written.

use crate::{Operators, Span, Syntax, SyntaxError, Term};

/// One head of a rule.
#[derive(Clone, Debug)]
pub struct Head {
    /// The constraint to match.
    pub term: Term,
    /// Whether firing removes the matched constraint.
    pub removed: bool,
    /// Whether the rule is never tried with this head as the active constraint.
    pub passive: bool,
}

/// `Name @ Kept \ Removed <=> Guard | Body`, in any of its three forms.
#[derive(Clone, Debug)]
pub struct Rule {
    /// The name, which may be any term.
    pub name: Option<Term>,
    /// The heads in source order, so the kept ones come first.
    pub heads: Vec<Head>,
    /// The guard; `true` if there is none.
    pub guard: Term,
    /// The body.
    pub body: Term,
    /// What follows `pragma`, but for each `passive` that names a head.
    pub other_pragmas: Vec<Term>,
    /// The whole rule.
    pub span: Span,
}

impl Rule {
    /// Whether the rule removes nothing.
    pub fn is_propagation(&self) -> bool {
        self.heads.iter().all(|head| !head.removed)
    }

    /// The goals of the guard, without any `true`.
    pub fn guard_goals(&self) -> Vec<&Term> {
        self.guard.operands(",").into_iter().filter(|goal| goal.as_atom() != Some("true")).collect()
    }

    /// The rule as source text, with its full stop.
    pub fn to_source(&self, operators: &Operators) -> String {
        let show = |term: &Term| operators.show_goal(term);
        let list = |terms: Vec<&Term>| terms.into_iter().map(show).collect::<Vec<_>>().join(", ");
        let heads = |removed| list(self.heads.iter().filter(|h| h.removed == removed).map(|h| &h.term).collect());
        let name = self.name.as_ref().map_or(String::new(), |name| format!("{} @ ", show(name)));
        let heads = match (heads(false), heads(true)) {
            (kept, removed) if removed.is_empty() => format!("{kept} ==>"),
            (kept, removed) if kept.is_empty() => format!("{removed} <=>"),
            (kept, removed) => format!("{kept} \\ {removed} <=>"),
        };
        let guard = if self.guard_goals().is_empty() { String::new() } else { list(self.guard_goals()) + " | " };
        let body = list(self.body.operands(","));
        let stop = if body.ends_with(crate::characters::is_symbol) { " ." } else { "." };
        format!("{name}{heads} {guard}{body}{stop}")
    }

    /// The rule that `term` spells, or `None` if it has no rule's form.
    pub(crate) fn from_term(term: &Term) -> Result<Option<Rule>, SyntaxError> {
        let (name, rest) = match term.parts() {
            Some(("@", [name, rest])) => (Some(name.clone()), rest),
            _ => (None, term),
        };
        let (rest, pragmas) = match rest.parts() {
            Some(("pragma", [rest, pragmas])) => (rest, pragmas.operands(",")),
            _ => (rest, Vec::new()),
        };
        let Some((arrow @ ("<=>" | "==>"), [left, right])) = rest.parts() else {
            let error = SyntaxError::new("a rule needs `<=>` or `==>` after its heads", rest.span());
            return if name.is_some() { Err(error) } else { Ok(None) };
        };
        let (kept, removed) = match (arrow, left.parts()) {
            ("==>", Some(("\\", [_, _]))) => {
                let error = SyntaxError::new("a propagation rule removes nothing, so it has no `\\`", left.span());
                return Err(error.with_help("write `<=>` to remove the heads after the `\\`"));
            }
            ("==>", _) => (left.operands(","), Vec::new()),
            (_, Some(("\\", [kept, removed]))) => (kept.operands(","), removed.operands(",")),
            _ => (Vec::new(), left.operands(",")),
        };
        let kept = kept.into_iter().map(|term| head(term, false, &pragmas));
        let heads = kept.chain(removed.into_iter().map(|term| head(term, true, &pragmas))).collect::<Result<_, _>>()?;
        let (guard, body) = match right.parts() {
            Some(("|", [guard, body])) => (guard.clone(), body.clone()),
            _ => (Term::atom("true"), right.clone()),
        };

        let labels: Vec<&Term> =
            left.subterms().filter(|part| part.name() == Some("#")).filter_map(|part| part.args().get(1)).collect();
        let is_used = |pragma: &&Term| {
            pragma.name() == Some("passive") && pragma.args().iter().all(|label| labels.contains(&label))
        };
        let misspelt = labels.iter().copied().filter(|label| label.as_atom().is_some_and(|name| name != "passive"));
        let other_pragmas =
            pragmas.iter().copied().filter(|pragma| !is_used(pragma)).chain(misspelt).cloned().collect();
        Ok(Some(Rule { name, heads, guard, body, other_pragmas, span: term.span() }))
    }
}

fn head(term: &Term, removed: bool, pragmas: &[&Term]) -> Result<Head, SyntaxError> {
    let declared_passive =
        |id| pragmas.iter().any(|pragma| pragma.name() == Some("passive") && pragma.args().contains(id));
    let (term, passive) = match term.parts() {
        Some(("#", [term, id])) => (term, id.as_atom() == Some("passive") || declared_passive(id)),
        _ => (term, false),
    };
    match term.name() {
        Some(_) => Ok(Head { term: term.clone(), removed, passive }),
        None => Err(SyntaxError::new(format!("a rule's head is a constraint, and `{term}` is not one"), term.span())),
    }
}
