//! Rules that are in the wrong order.

use super::Linter;
use crate::load::{ConstraintId, LoadedRule, RuleId};
use crate::syntax;
use chr_parser::{Head, Syntax, Term};
use hashbrown::HashMap;

/// Rules with more heads are not compared: the ways to pair their heads are too many.
const MAX_HEADS: usize = 6;
/// Each rule is compared with at most this many earlier ones on the same constraint, which keeps the check linear.
const MAX_COMPARED: usize = 64;

type Substitution<'t> = HashMap<&'t str, &'t Term>;

impl Linter<'_> {
    pub(super) fn shadowed_rules(&mut self) {
        let mut removers = HashMap::<ConstraintId, Vec<RuleId>>::new();
        for id in self.program.rule_ids().filter(|&id| self.program.rule(id).rule.heads.len() <= MAX_HEADS) {
            let loaded = self.program.rule(id);
            let earlier = loaded.constraints.iter().filter_map(|constraint| removers.get(constraint)).flatten();
            if let Some(&earlier) = earlier.into_iter().find(|&&earlier| shadows(self.program.rule(earlier), loaded)) {
                let line = self.program.place(self.program.rule(earlier).rule.span).map_or(0, |place| place.line);
                let (name, earlier) = (self.program.rule_name(id), self.program.rule_name(earlier));
                let message = format!("the rule {name} can never fire: {earlier}, on line {line}, always fires first");
                self.warn(loaded.rule.span, message, Some("put the more specific rule first".into()));
            }
            let rivals = removers.entry(loaded.constraints[0]).or_default();
            if !loaded.rule.is_propagation()
                && rivals.len() < MAX_COMPARED
                && loaded.rule.heads.iter().all(|head| !head.passive)
            {
                rivals.push(id);
            }
        }
    }

    pub(super) fn late_duplicate_removal(&mut self) {
        let mut feeding = HashMap::new();
        for id in self.program.rule_ids() {
            let LoadedRule { rule, constraints, .. } = self.program.rule(id);
            if rule.is_propagation() {
                let added: Vec<String> = syntax::called_goals(&rule.body).into_iter().map(Term::indicator).collect();
                for (_, constraint) in
                    rule.heads.iter().zip(constraints).filter(|(head, _)| added.contains(&head.term.indicator()))
                {
                    feeding.entry(*constraint).or_insert(id);
                }
            } else if let [first, second] = &rule.heads[..]
                && first.term == second.term
                && let Some(&propagation) = feeding.get(&constraints[0])
            {
                let (name, propagation) = (self.program.rule_name(id), self.program.rule_name(propagation));
                let message = format!(
                    "{name} removes duplicates only after {propagation} has propagated from them, which may never end"
                );
                self.warn(rule.span, message, Some(format!("swap them, so that {name} comes first")));
            }
        }
    }
}

/// Whether `earlier` fires on some of the constraints that `later` needs, whenever `later` could.
fn shadows(earlier: &LoadedRule, later: &LoadedRule) -> bool {
    let heads: Vec<&Head> = later.rule.heads.iter().collect();
    covers(&earlier.rule.heads, &heads, &Substitution::new(), &|substitution| {
        let later_guard = later.rule.guard_goals();
        earlier.rule.guard_goals().into_iter().all(|goal| {
            let is_test = syntax::is_harmless_test(goal) || syntax::is_polynomial_comparison(goal);
            is_test
                && later_guard.iter().any(|other| {
                    goal.variables().iter().all(|name| substitution.contains_key(name))
                        && matches(goal, other, &mut substitution.clone())
                })
        })
    })
}

fn covers<'t>(
    general: &'t [Head],
    specific: &[&'t Head],
    known: &Substitution<'t>,
    accept: &impl Fn(&Substitution<'t>) -> bool,
) -> bool {
    let Some((first, rest)) = general.split_first() else { return accept(known) };
    (0..specific.len()).any(|position| {
        let (mut known, mut others) = (known.clone(), specific.to_vec());
        matches(&first.term, &others.remove(position).term, &mut known) && covers(rest, &others, &known, accept)
    })
}

fn matches<'t>(pattern: &'t Term, term: &'t Term, known: &mut Substitution<'t>) -> bool {
    chr_parser::with_stack(|| match (pattern.as_var(), pattern.args()) {
        (Some(name), _) => *known.entry(name).or_insert(term) == term,
        (_, []) => pattern == term,
        (_, args) => {
            pattern.name() == term.name()
                && args.len() == term.args().len()
                && args.iter().zip(term.args()).all(|(arg, part)| matches(arg, part, known))
        }
    })
}
