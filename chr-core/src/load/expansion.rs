//! The hooks `term_expansion/2` and `goal_expansion/2`.

use super::files::File;
use super::{Key, Loading, ModuleId, Origin};
use crate::syntax;
use chr_parser::{Syntax, SyntaxError, Term, with_stack};
use hashbrown::HashMap;

/// How often a goal may be expanded again.
const DEEPEST_EXPANSION: usize = 64;
/// The most subterms that a hook may give, counting shared ones each time.
const LARGEST_EXPANSION: usize = 10_000_000;

impl Loading<'_> {
    /// The terms that stand for `term`, if a hook has any. Those of the file's module pass through `user`'s.
    pub(super) fn expand_term(&mut self, term: &Term, file: &File) -> Option<Vec<Term>> {
        let mut expanded: Option<Vec<Term>> = None;
        for module in self.modules_with_hook("term_expansion", file) {
            for term in expanded.replace(Vec::new()).unwrap_or_else(|| vec![term.clone()]) {
                let result = self.call_hook(module, "term_expansion", &term).unwrap_or(term);
                let terms = result.as_list().unwrap_or_else(|| vec![&result]);
                expanded.get_or_insert_default().extend(terms.into_iter().cloned());
            }
        }
        expanded
    }

    /// `body` with each goal replaced that a hook has something for.
    pub(super) fn expand_goals(&mut self, body: &Term, file: &File) -> Term {
        let body = &syntax::without_dicts(body);
        let modules = self.modules_with_hook("goal_expansion", file);
        if modules.is_empty() && (self.program.solvers.is_empty() || matches!(file.origin, Origin::Bundled(_))) {
            return body.clone();
        }
        self.expand_within(body, file.module, &modules, &mut Vec::new())
    }

    /// `outer` has the goals whose expansion this is a part of. As in SWI-Prolog, those are not expanded again.
    fn expand_within(&mut self, goal: &Term, module: ModuleId, hooks: &[ModuleId], outer: &mut Vec<Term>) -> Term {
        let Some(key) = Key::of(module, goal) else { return goal.clone() };
        let solver = self.program.definition(&key).map(|(home, _)| home.module);
        let solver = solver.filter(|home| self.program.solvers.contains(home));

        let candidates =
            hooks.iter().chain(&solver).filter(|_| !syntax::is_control(&key.name, key.arity) && !outer.contains(goal));
        if let Some(expanded) = candidates.into_iter().find_map(|&hook| self.call_hook(hook, "goal_expansion", goal)) {
            if outer.len() == DEEPEST_EXPANSION {
                self.error(SyntaxError::new("goal_expansion/2 keeps on expanding this goal", goal.span()));
                return goal.clone();
            }
            outer.push(goal.clone());
            let expanded = with_stack(|| self.expand_within(&expanded, module, hooks, outer));
            outer.pop();
            return expanded;
        }

        let inner = syntax::inner_goals(goal).unwrap_or_default();
        let args = goal.args().iter().map(|arg| match inner.iter().any(|&inner| std::ptr::eq(inner, arg)) {
            true => with_stack(|| self.expand_within(arg, module, hooks, outer)),
            false => arg.clone(),
        });
        Term::compound(key.name, args).at(goal.span())
    }

    /// The file's own module, then `user`. What is bundled is read as it is written.
    fn modules_with_hook(&self, name: &str, file: &File) -> Vec<ModuleId> {
        if !self.has_hooks || matches!(file.origin, Origin::Bundled(_)) {
            return Vec::new();
        }
        let mut modules = vec![file.module, ModuleId::USER];
        modules.dedup();
        modules.retain(|&module| self.program.predicates.contains_key(&Key { module, name: name.into(), arity: 2 }));
        modules
    }

    /// What a hook makes of `input`, with the variables and the place of `input`.
    fn call_hook(&mut self, module: ModuleId, hook: &str, input: &Term) -> Option<Term> {
        let clauses = self.program.predicates.get(&Key { module, name: hook.into(), arity: 2 })?.clauses();
        let may_match = |pattern: &Term| pattern.as_var().is_some() || pattern.name() == input.name();
        if !clauses.iter().any(|clause| may_match(&clause.head.args()[0])) {
            return None;
        }

        let (variables, output): (Vec<Term>, _) =
            (input.variables().into_iter().map(Term::var).collect(), Term::var("_"));
        let template = Term::compound("-", [Term::list(variables.clone()), output.clone()]);
        let answer = self.ask(module, &Term::compound(hook, [input.clone(), output]), &template, input.span())?;
        let [values, output] = answer.args() else { return None };
        if output.subterms().nth(LARGEST_EXPANSION).is_some() {
            self.error(SyntaxError::new(format!("{hook}/2 has made too large a term of this"), input.span()));
            return None;
        }

        let mut names = HashMap::new();
        for (value, variable) in values.as_list()?.into_iter().zip(&variables) {
            let is_untouched = value.as_var().is_some_and(|name| names.try_insert(name, variable).is_ok());
            // The rest of the clause would not know of the binding.
            if !is_untouched && hook == "goal_expansion" {
                return None;
            }
        }
        Some(restored(output, &names, input))
    }
}

fn restored(term: &Term, names: &HashMap<&str, &Term>, input: &Term) -> Term {
    let plain = match (term.as_var(), term.parts()) {
        (Some(name), _) => names.get(name).map_or(term, |variable| variable).clone(),
        (_, Some((name, args))) => {
            Term::compound(name, args.iter().map(|arg| with_stack(|| restored(arg, names, input))))
        }
        _ => term.clone(),
    };
    plain.at(input.span())
}
