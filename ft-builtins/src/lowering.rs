//! Checking that a formula belongs to a theory, and giving each bound variable a name of its own.

use crate::{Formula, Theory};
use chr_parser::{Diagnostic, Span, Syntax, Term, with_stack};
use hashbrown::HashMap;

/// Where a part of a formula stands.
#[derive(Clone, Copy, Default)]
pub struct Position {
    /// The formula will be asked about both as it is and negated.
    pub is_consequence: bool,
    is_under_negation: bool,
    is_negative: bool,
    is_in_negated_block: bool,
    /// The nearest enclosing part that has a place.
    span: Span,
}

impl Position {
    pub fn consequence() -> Position {
        Position { is_consequence: true, ..Position::default() }
    }
}

pub struct Lowering<'s> {
    pub theory: Theory,
    /// Whether the rule file takes a quantifier wherever it stands.
    pub eliminates_quantifiers: bool,
    pub kinds: &'s [String],
    pub formula: &'s Formula,
    /// How many bound variables the solver has named.
    pub bound_count: &'s mut u64,
    /// The bound variables in scope.
    pub renamed: HashMap<String, Term>,
}

impl Lowering<'_> {
    pub fn lower(&mut self, term: &Term, outer: Position) -> Result<Term, Diagnostic> {
        let mut position =
            Position { span: if term.span() == Span::default() { outer.span } else { term.span() }, ..outer };
        let (name, args) = term.parts().unwrap_or_default();
        self.check(name, args, position)?;
        let lowered = with_stack(|| match (name, args) {
            ("and" | "or", [parts]) => {
                let bound_before = *self.bound_count;
                let parts = parts.as_list().into_iter().flatten().map(|part| self.lower(part, position));
                let parts = parts.collect::<Result<Vec<_>, _>>()?;

                // A long script has no quantifier, and is shared instead of built again.
                let is_unchanged = self.renamed.is_empty() && *self.bound_count == bound_before;
                Ok(if is_unchanged { term.clone() } else { Term::compound(name, [Term::list(parts)]) })
            }
            ("not", [inner]) => {
                (position.is_under_negation, position.is_negative) = (true, !position.is_negative);
                Ok(Term::compound(name, [self.lower(inner, position)?]))
            }
            ("exists" | "forall", [variables, body]) => self.quantified(name, variables, body, position),
            _ if self.renamed.is_empty() => Ok(term.clone()),
            _ => Ok(term.rewrite(&mut |part| self.renamed.get(part.as_var()?).cloned())),
        })?;
        Ok(lowered.at(term.span()))
    }

    fn quantified(
        &mut self,
        quantifier: &str,
        variables: &Term,
        body: &Term,
        mut position: Position,
    ) -> Result<Term, Diagnostic> {
        let (mut fresh, mut hidden) = (Vec::new(), Vec::new());
        for name in variables.variables() {
            *self.bound_count += 1;
            fresh.push(Term::var(format!("_bound{}", self.bound_count)));
            hidden.push((name, self.renamed.insert(name.into(), fresh[fresh.len() - 1].clone())));
        }
        position.is_in_negated_block |= !fresh.is_empty() && (position.is_negative || position.is_consequence);
        let body = self.lower(body, position)?;
        for (name, outer) in hidden {
            match outer {
                Some(outer) => self.renamed.insert(name.into(), outer),
                None => self.renamed.remove(name),
            };
        }
        Ok(Term::compound(quantifier, [Term::list(fresh), body]))
    }

    fn check(&self, name: &str, args: &[Term], position: Position) -> Result<(), Diagnostic> {
        let refuse = |message: &str, help: &str| Err(self.formula.error(message.into(), position.span).with_help(help));
        let needs_elimination = name == "forall" || position.is_consequence || position.is_under_negation;
        match (self.theory, name) {
            (Theory::Files, "exists" | "forall") if needs_elimination && !self.eliminates_quantifiers => refuse(
                "this rule file does not allow `forall`, nor `exists` under a negation or right of `|=`",
                "`chr list ft/files` prints one that does",
            ),
            (Theory::Records, "forall") => {
                refuse("`forall` belongs to the theory of files", "`!exists y. p` says that no y satisfies the block p")
            }
            (Theory::Files, "kind") if !self.kinds.iter().any(|kind| args[1].as_atom() == Some(kind)) => refuse(
                &format!("the kind `{}` is not declared", args[1].as_atom().unwrap_or_default()),
                &format!("the kinds are {}", self.kinds.join(", ")),
            ),
            (Theory::Files, "sort") => refuse("sorts belong to the theory of records", "files have kinds"),
            (Theory::Records, "not" | "absent") if position.is_in_negated_block => refuse(
                "a negation inside an `exists` is not allowed where that `exists` is negated, or right of `|=`",
                "such a block holds only sorts, features and equations",
            ),
            (Theory::Records, "kind" | "maybe" | "fence" | "sim" | "resolve" | "maybe_resolve" | "noresolve") => {
                refuse("this literal belongs to the theory of files", "records have sorts, features and equations")
            }
            _ => Ok(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lowered(text: &str, eliminates_quantifiers: bool) -> Option<String> {
        let formula = Formula::parse(Theory::Files, text).unwrap();
        let mut lowering = Lowering {
            theory: Theory::Files,
            eliminates_quantifiers,
            kinds: &[],
            formula: &formula,
            bound_count: &mut 0,
            renamed: HashMap::new(),
        };
        let term = lowering.lower(&formula.term, Position::default()).ok()?;
        Some(Formula { term, source: None }.to_string())
    }

    #[test]
    fn an_inner_quantifier_hides_a_name_only_as_far_as_it_reaches() {
        assert_eq!(
            lowered("(exists x. (forall x. x[f]^) & x[g]^) & x[h]^", true).as_deref(),
            Some("(exists v1. (forall v2. v2[f]^) & v1[g]^) & x[h]^")
        );
    }

    #[test]
    fn a_rule_file_with_no_elimination_gets_only_plain_exists() {
        let is_taken = |text| lowered(text, false).is_some();
        assert_eq!(["exists y. x[f]y", "!exists y. x[f]y", "forall y. x[f]y"].map(is_taken), [true, false, false]);
    }
}
