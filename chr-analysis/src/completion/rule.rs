//! Writing the rule that leads from one state to another.

use crate::semantics::{Bindings, Comparison, Integers, Names, Rule, State, Tree, Var};
use chr_core::Program;
use chr_parser::{Head, Span, Syntax, Term};
use hashbrown::HashMap;

/// The rule that `replaces` the state `from` by `to`; or else the one that propagates the built-ins of `to` from it.
pub fn new_rule(
    program: &Program,
    globals: &[String],
    [from, to]: [&State; 2],
    replaces: bool,
    number: usize,
) -> Option<Rule> {
    // A head is read for all values of its variables, which is more than is known of a state's local ones.
    let in_heads: Vec<Var> = from.constraints.iter().flat_map(Tree::vars).collect();
    let are_global = in_heads.iter().all(|&var| from.globals.iter().flat_map(Tree::vars).any(|global| global == var));
    let (guard, is_exact) = from.integers.project(|var| in_heads.contains(&var))?;
    if from.constraints.is_empty() || !are_global || !is_exact {
        return None;
    }
    let mut unifier = Bindings::default();
    let agree = from
        .globals
        .iter()
        .zip(&to.globals)
        .try_fold(true, |agree, (own, other)| {
            unifier.unify(own, &other.shifted(from.fresh)).map(|unifies| agree && unifies)
        })
        .ok()?;
    let mut body = vec![Tree::node("false", [])];
    if agree && !to.is_failed {
        let equations = (0..from.fresh)
            .map(Var)
            .filter_map(|var| Some(Tree::node("=", [Tree::Var(var), unifier.0.get(&var)?.clone()])));
        let goals = to.integers.goals().chain(to.constraints.iter().filter(|_| replaces).cloned());
        let goals: Vec<Tree> =
            goals.map(|goal| unifier.apply(&goal.shifted(from.fresh))).collect::<Result<_, _>>().ok()?;
        let mut known = in_heads.clone();
        let goals = goals.into_iter().map(|goal| runnable(goal, &guard, &mut known)).collect::<Option<Vec<_>>>()?;
        body = equations.chain(goals.into_iter().flatten()).collect();
    }
    let mut names = Names::new(program, globals, from);
    let parts = [from.constraints.clone(), guard.goals().collect(), body]
        .map(|goals| Term::list(goals.iter().map(|goal| names.term(goal))));
    let [heads, guard, body] =
        with_tidy_variables(parts).map(|goals| goals.as_list().into_iter().flatten().cloned().collect::<Vec<_>>());
    let (name, heads) = (
        format!("completion{number}"),
        heads.into_iter().map(|term| Head { term, removed: replaces, passive: false }).collect(),
    );
    let rule = chr_parser::Rule {
        name: Some(Term::atom(name.as_str())),
        heads,
        guard: Term::conjunction(guard),
        body: Term::conjunction(body),
        other_pragmas: Vec::new(),
        span: Span::default(),
    };
    Rule::new(program, name, &rule, None).ok()
}

/// A body's goal in a form that the engine can run, if it has one; or no goal, if the guard implies it.
fn runnable(goal: Tree, guard: &Integers, known: &mut Vec<Var>) -> Option<Option<Tree>> {
    let Some(comparison) = Comparison::from_goal(&goal) else { return Some(Some(goal)) };
    match comparison.expression.terms.keys().filter(|var| !known.contains(var)).collect::<Vec<_>>()[..] {
        [] => Some((guard.entails(&comparison) != Some(true)).then_some(goal)),
        [&unknown] => {
            known.push(unknown);
            comparison.as_definition(unknown).map(Some)
        }
        _ => None,
    }
}

/// Makes a variable that occurs once anonymous.
fn with_tidy_variables(parts: [Term; 3]) -> [Term; 3] {
    let mut counts = HashMap::<&str, usize>::new();
    parts.iter().flat_map(Term::variable_occurrences).for_each(|name| *counts.entry(name).or_default() += 1);
    parts.each_ref().map(|part| part.rewrite(&mut |term| (counts[term.as_var()?] == 1).then(|| Term::var("_"))))
}
