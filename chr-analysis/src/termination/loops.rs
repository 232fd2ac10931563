//! Looking for a goal with an infinite derivation. The goals that are tried are the heads of the rules.

use crate::evidence::{Derivation, Regrowth};
use crate::instances::Instances;
use crate::search::{Search, start};
use crate::semantics::{Goal, Scratch, System, Tree, Var, injections};
use hashbrown::HashMap;
use std::collections::BTreeSet;

/// Each round tries more instances of each rule's heads, and follows them further: so many instances, so many states.
const ROUNDS: [(usize, usize); 3] = [(3, 25), (40, 25), (150, 80)];
/// The most states to visit from a goal with unknown numbers.
const GENERAL_STATES: usize = 30;

pub struct Loop {
    pub goal: String,
    /// The names of the rules that repeat.
    pub rules: Vec<String>,
    pub text: String,
    /// Whether the loop binds variables of its goal, so that it may not be one on ground inputs.
    pub binds_its_goal: bool,
}

struct Finder<'s> {
    system: &'s System<'s>,
    instances: Instances<'s>,
}

pub fn find(system: &System, rules: &BTreeSet<usize>) -> Option<Loop> {
    let finder = Finder { system, instances: Instances::new(system, false) };
    let goals: Vec<Goal> =
        rules.iter().take_while(|_| !system.budget.is_spent()).flat_map(|&rule| finder.general_goals(rule)).collect();
    let each_goal =
        |task: &dyn Fn(&Goal) -> Option<Loop>| goals.iter().find_map(|goal| system.budget.share(20, || task(goal)));
    let round = |(count, states): (usize, usize)| {
        each_goal(&|goal| {
            finder.instances.of(goal, &[]).take(count).find_map(|instance| finder.in_instance(&instance, states))
        })
    };
    let in_general =
        || each_goal(&|goal| finder.narrowings(goal).iter().find_map(|narrowed| finder.in_general(narrowed)));
    round(ROUNDS[0]).or_else(in_general).or_else(|| ROUNDS[1..].iter().copied().find_map(round))
}

impl Finder<'_> {
    /// The heads with the guard assumed, or without it where the analysis cannot say what the guard wants.
    fn general_goals(&self, rule: usize) -> Vec<Goal> {
        let rule = &self.system.rules[rule];
        let is_understood = |goal: &Goal| {
            goal.state.pending.iter().all(|(_, test)| {
                test.vars().all(|var| goal.state.globals.contains(&Tree::Var(var))) || test.parts().0 == "is"
            })
        };
        self.system
            .critical_states(rule)
            .ok()
            .filter(|goals| goals.iter().all(is_understood))
            .unwrap_or_else(|| vec![rule.heads_as_goal()])
    }

    fn in_instance(&self, goal: &Goal, max_states: usize) -> Option<Loop> {
        let system = self.system;
        Search::from(goal.state.clone(), false).until(system, max_states, |search| {
            if let Some((entry, cycle)) = search.cycle() {
                let mut whole = search.derivation(start(), entry)?;
                whole.steps.extend(cycle.steps.iter().cloned());
                let text = format!("{}the last state has been seen before\n", whole.text(system, &goal.names));
                return system.budget.grant(4, || whole.is_loop(system)).then(|| self.found(goal, &cycle, text));
            }
            let regrowth = regrowths(search).find(|regrowth| regrowth.repeats_as_it_is(system))?;
            let moral = "the last state holds a new copy of the goal, so the same steps apply again";
            let text = format!("{}{moral}\n", regrowth.derivation.text(system, &goal.names));
            Some(self.found(goal, &regrowth.derivation, text))
        })
    }

    /// A loop through ever new numbers or terms, which is the same for all instances of `goal`.
    fn in_general(&self, goal: &Goal) -> Option<Loop> {
        let system = self.system;
        let repeating = |search: &Search| regrowths(search).find(|regrowth| regrowth.repeats_in_general(system));
        let regrowth = Search::from(goal.state.clone(), true).until(system, GENERAL_STATES, repeating)?;

        let instance = system.budget.grant(20, || self.instances.of(goal, &regrowth.outputs()).next())?;
        let moral =
            "the goal is an instance of the first state, and the last holds another, so the same steps apply again";
        let text = format!("{}{moral}\n", regrowth.derivation.text(system, &goal.names));
        Some(self.found(&instance, &regrowth.derivation, text))
    }

    /// `goal`, and special cases of it: with variables made equal, and with numbers given a sign.
    fn narrowings(&self, goal: &Goal) -> Vec<Goal> {
        let numbers = self.instances.numbers(goal);
        let (numbers, others): (Vec<Var>, Vec<Var>) =
            goal.state.globals.iter().flat_map(Tree::vars).take(8).partition(|var| numbers.contains(var));
        let equation = |(&left, &right): (&Var, &Var)| vec![Tree::node("=", [left, right].map(Tree::Var))];
        let pairs = others
            .iter()
            .enumerate()
            .flat_map(|(position, later)| others[..position].iter().map(move |earlier| (earlier, later)));
        let chains = (3..=others.len()).map(|count| others.iter().zip(&others[1..count]).flat_map(equation).collect());
        let merges: Vec<Vec<Tree>> = [Vec::new()].into_iter().chain(pairs.map(equation)).chain(chains).collect();

        let sign = |test: &str, var: Var| Tree::node(test, [Tree::Var(var), Tree::Int(0)]);
        let all_positive = (numbers.len() > 1).then(|| numbers.iter().map(|&var| sign(">", var)).collect());
        let each = numbers.iter().flat_map(|&var| [">", "<"].map(|test| vec![sign(test, var)]));
        let signs: Vec<Vec<Tree>> = [Vec::new()].into_iter().chain(all_positive).chain(each).collect();

        let narrowed = |tests: Vec<Tree>| {
            let start = Scratch::new(goal.state.clone(), true);
            let scratch =
                tests.iter().try_fold(start, |scratch, test| self.system.tell(None, test, scratch).ok()?.pop())?;
            Some(goal.changed_to(scratch)).filter(|goal| goal.state.pending.is_empty())
        };
        signs
            .iter()
            .flat_map(|signs| merges.iter().map(move |merge| [&merge[..], signs].concat()))
            .filter_map(narrowed)
            .collect()
    }

    fn found(&self, goal: &Goal, repeated: &Derivation, text: String) -> Loop {
        let rules = repeated.steps.iter().map(|(rule, _)| self.system.rules[*rule].name.clone()).collect();
        let binds_its_goal = repeated.end().globals.iter().any(|value| value.as_var().is_none());
        Loop { goal: goal.text(self.system.program), rules, text, binds_its_goal }
    }
}

/// Each way in which a later state holds an instance of the first.
fn regrowths(search: &Search) -> impl Iterator<Item = Regrowth> {
    let goal = &search.state(start()).constraints;
    search.graph.node_indices().skip(1).flat_map(move |node| {
        let state = search.state(node);
        let copies = injections(goal.len(), state.constraints.len(), HashMap::new(), |tuple, known| {
            let is_used = state.history.iter().any(|(_, fired)| fired.iter().all(|position| tuple.contains(position)));
            let (pattern, mut known) = (&goal[tuple.len() - 1], known.clone());
            (!is_used && pattern.matches(&state.constraints[tuple[tuple.len() - 1]], &mut known)).then_some(known)
        });
        let copies = copies.into_iter().flatten().take(8);
        copies.filter_map(move |(copy, _)| Some(Regrowth { derivation: search.derivation(start(), node)?, copy }))
    })
}
