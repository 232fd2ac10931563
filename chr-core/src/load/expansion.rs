//! The hooks `term_expansion/2` and `goal_expansion/2`.

use super::files::File;
use super::{Key, Loading, ModuleId, Origin};
use crate::syntax;
use chr_parser::{Syntax, SyntaxError, Term, with_stack};
use hashbrown::{HashMap, HashSet};

/// How often a goal may be expanded again, and how many expansions may come of one goal in all.
const DEEPEST_EXPANSION: usize = 64;
const MOST_EXPANSIONS: usize = 10_000;
/// The most subterms that a hook may give, counting shared ones each time.
const LARGEST_EXPANSION: usize = 10_000_000;

/// The expansion of one body.
struct Expansion<'f> {
    file: &'f File,
    /// The modules whose hooks apply.
    hooks: Vec<ModuleId>,
    /// The goals whose expansion the present one is a part of. As in SWI-Prolog, those are not expanded again.
    outer: Vec<Term>,
    /// How many expansions have come of the outermost of them.
    count: usize,
}

impl Loading<'_> {
    /// The terms that stand for `term`, if a hook has any. Those of the file's module pass through `user`'s.
    pub(super) fn expand_term(&mut self, term: &Term, file: &File) -> Option<Vec<Term>> {
        let mut expanded: Option<Vec<Term>> = None;
        for module in self.modules_with_hook("term_expansion", file) {
            for term in expanded.replace(Vec::new()).unwrap_or_else(|| vec![term.clone()]) {
                let result = self.call_hook(module, "term_expansion", &term, file).unwrap_or(term);
                let terms = result.as_list().unwrap_or_else(|| vec![&result]);
                expanded.get_or_insert_default().extend(terms.into_iter().cloned());
            }
        }
        expanded
    }

    /// `body` with each goal replaced that a hook has something for.
    pub(super) fn expand_goals(&mut self, body: &Term, file: &File) -> Term {
        let body = &syntax::without_dicts(body);
        let hooks = self.modules_with_hook("goal_expansion", file);
        if hooks.is_empty() && (self.program.solvers.is_empty() || matches!(file.origin, Origin::Bundled(_))) {
            return body.clone();
        }
        self.expand_within(body, &mut Expansion { file, hooks, outer: Vec::new(), count: 0 })
    }

    fn expand_within(&mut self, goal: &Term, expansion: &mut Expansion) -> Term {
        let Some(key) = Key::of(expansion.file.module, goal) else { return goal.clone() };
        if let Some(expanded) = self.expand_once(goal, &key, expansion) {
            expansion.count = if expansion.outer.is_empty() { 1 } else { expansion.count + 1 };
            if expansion.outer.len() == DEEPEST_EXPANSION || expansion.count > MOST_EXPANSIONS {
                self.error(SyntaxError::new("goal_expansion/2 keeps on expanding this goal", goal.span()));
                self.stop_asking();
                return goal.clone();
            }
            expansion.outer.push(goal.clone());
            let expanded = with_stack(|| self.expand_within(&expanded, expansion));
            expansion.outer.pop();
            return expanded;
        }

        let mut inner = syntax::inner_goals(goal).unwrap_or_default();
        if !expansion.hooks.is_empty() && self.program.definition(&key).is_none() {
            inner.extend(goals_of_library_call(goal));
        }
        let has_free_variables = matches!(&*key.name, "bagof" | "setof" | "aggregate");
        let args = goal.args().iter().map(|arg| {
            if !inner.iter().any(|&inner| std::ptr::eq(inner, arg)) {
                return arg.clone();
            }
            let expanded = with_stack(|| self.expand_within(arg, expansion));
            if has_free_variables { with_new_variables_hidden(arg, expanded) } else { expanded }
        });
        Term::compound(key.name.clone(), args).at(goal.span())
    }

    /// What the first hook that has something for `goal` makes of it. A bundled solver has one for its own goals.
    fn expand_once(&mut self, goal: &Term, key: &Key, expansion: &Expansion) -> Option<Term> {
        if syntax::is_control(&key.name, key.arity) || expansion.outer.contains(goal) {
            return None;
        }
        let home = self.program.definition(key).map(|(home, _)| home.module);
        let solver = home.filter(|home| self.program.solvers.contains(home));
        let mut hooks = expansion.hooks.iter().chain(&solver);
        hooks.find_map(|&hook| self.call_hook(hook, "goal_expansion", goal, expansion.file))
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
    fn call_hook(&mut self, module: ModuleId, hook: &str, input: &Term, file: &File) -> Option<Term> {
        let clauses = self.program.predicates.get(&Key { module, name: hook.into(), arity: 2 })?.clauses();
        let may_match = |pattern: &Term| pattern.as_var().is_some() || pattern.name() == input.name();
        if !clauses.iter().any(|clause| may_match(&clause.head.args()[0])) {
            return None;
        }

        let (variables, output): (Vec<Term>, _) =
            (input.variables().into_iter().map(Term::var).collect(), Term::var("_"));
        let template = Term::compound("-", [Term::list(variables.clone()), output.clone()]);
        let question = self.with_load_context(&Term::compound(hook, [input.clone(), output]), file);
        let answer = self.ask(module, &question, &template, input.span())?;
        let [values, output] = answer.args() else { return None };
        if !self.is_small_enough(output, input) {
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

    /// Reports a term that was made of `input`, if it is too large.
    pub(super) fn is_small_enough(&mut self, made: &Term, input: &Term) -> bool {
        let is_small = made.subterms().nth(LARGEST_EXPANSION).is_none();
        if !is_small {
            self.error(SyntaxError::new("a goal that ran to load this has made too large a term of it", input.span()));
        }
        is_small
    }
}

/// The arguments of a library predicate that it calls as they are.
fn goals_of_library_call(goal: &Term) -> &[Term] {
    match goal.parts().unwrap_or_default() {
        ("bagof" | "setof" | "aggregate" | "aggregate_all", args @ [_, _, _]) | ("findall", args @ [_, _, _, _]) => {
            &args[1..2]
        }
        ("^" | "limit" | "with_output_to" | "call_with_time_limit", args @ [_, _]) => &args[1..],
        ("time" | "assertion" | "call_cleanup" | "setup_call_cleanup", args) => args,
        _ => &[],
    }
}

/// `bagof/3` must not group its solutions by the variables that an expansion has brought in.
fn with_new_variables_hidden(goal: &Term, expanded: Term) -> Term {
    let old: HashSet<&str> = goal.variable_occurrences().collect();
    let new: Vec<Term> = expanded.variables().into_iter().filter(|name| !old.contains(name)).map(Term::var).collect();
    if new.is_empty() { expanded } else { Term::compound("^", [Term::list(new), expanded]) }
}

/// `term` at the place of `input`, with the variables that `names` gives.
pub(super) fn restored(term: &Term, names: &HashMap<&str, &Term>, input: &Term) -> Term {
    let plain = match (term.as_var(), term.parts()) {
        (Some(name), _) => names.get(name).map_or(term, |variable| variable).clone(),
        (_, Some((name, args))) => {
            Term::compound(name, args.iter().map(|arg| with_stack(|| restored(arg, names, input))))
        }
        _ => term.clone(),
    };
    plain.at(input.span())
}
