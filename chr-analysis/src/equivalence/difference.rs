//! Looking for a goal on which two programs differ.

use crate::instances::Instances;
use crate::search::Search;
use crate::semantics::{Functor, Goal, Scratch, State, System, Tree, Var, conjunction, equivalent, functor_of, spend};
use chr_core::{Answer, Evaluator};
use chr_parser::{Syntax, Term};
use std::collections::BTreeSet;

/// The instances to run of each general goal, in a first round and a second.
const ROUNDS: [usize; 2] = [6, 60];
const MAX_ANSWERS: usize = 16;
const MAX_STEPS: u64 = 20_000;
/// In units of work, beside the steps.
const COST_OF_A_RUN: usize = 1000;
const MAX_STATES: usize = 200;
/// The most goals to make by putting two together.
const MAX_COMBINED: usize = 100;

pub struct Difference {
    pub goal: String,
    pub answers: [String; 2],
    pub notes: Vec<String>,
}

/// How a real run ends.
#[derive(Clone)]
enum Ending {
    Answers(Vec<State>),
    Throws(Term),
}

/// The states in which a rule on shared constraints applies, each with its program.
fn critical_goals(systems: [&System; 2], shared: &BTreeSet<Functor>) -> Vec<(usize, Goal)> {
    let mut goals = Vec::new();
    for (side, system) in systems.into_iter().enumerate() {
        for rule in system.rules.iter().filter(|rule| rule.head_trees().all(|head| shared.contains(&functor_of(head))))
        {
            let critical = system.critical_states(rule).unwrap_or_default();
            goals.extend(critical.into_iter().chain([rule.heads_as_goal()]).map(|goal| (side, goal)));
        }
    }
    goals.sort_by_key(|(_, goal)| goal.state.constraints.len());
    goals
}

/// The constraints of both goals, with no variable in common.
fn together(first: &Goal, second: &Goal) -> Goal {
    let offset = first.state.fresh;
    let constraints = second.state.constraints.iter().map(|constraint| constraint.shifted(offset));
    let constraints = first.state.constraints.iter().cloned().chain(constraints).collect();
    let mut scratch = Scratch::new(State { constraints, fresh: offset + second.state.fresh, ..State::default() }, true);
    let name = |Var(number): Var| {
        number.checked_sub(offset).map_or(first.names.get(number as usize), |own| second.names.get(own as usize))
    };
    Goal::of(&mut scratch, |var| name(var).cloned())
}

/// A goal that `chr run` answers differently. Helpers may differ only when several meet, so goals are also combined.
pub fn in_runs(systems: [&System; 2], shared: &BTreeSet<Functor>, is_ground: bool) -> Option<Difference> {
    let mut goals = critical_goals(systems, shared);
    let pairs = goals
        .iter()
        .enumerate()
        .flat_map(|(position, first)| goals[..=position].iter().map(move |second| (first, second)));
    let mut combined: Vec<_> =
        pairs.take(MAX_COMBINED).map(|((side, first), (_, second))| (*side, together(first, second))).collect();
    combined.extend(goals.iter().map(|(side, goal)| (*side, together(goal, &together(goal, goal)))));
    goals.extend(combined);

    let instances = systems.map(|system| Instances::new(system, is_ground));
    let mut runners = systems.map(|system| Runner::new(system, shared));
    let mut tried = hashbrown::HashSet::new();
    let candidates = ROUNDS.iter().flat_map(|&count| goals.iter().map(move |goal| (count, goal)));
    let candidates = candidates.flat_map(|(count, (side, goal))| {
        // No precondition excuses a program from all of a case that the other has a rule for.
        let is_refused = systems[1 - side].breaks_precondition(&goal.state, true) == Some(true);
        let is_allowed = move |instance: &Goal| {
            is_refused || systems[1 - side].breaks_precondition(&instance.state, false) == Some(false)
        };
        // A number that one program computes, the other may need to be given.
        let numbers = instances[*side].numbers(goal).into_iter().filter(move |_| !is_ground && count == ROUNDS[1]);
        let with_result = numbers.flat_map(|result| instances[*side].of(goal, &[result]).take(ROUNDS[0]));
        instances[*side].of(goal, &[]).take(count).chain(with_result).filter(is_allowed)
    });

    candidates.filter(|goal| tried.insert(goal.state.constraints.clone())).find_map(|goal| {
        let [first, second] = &mut runners;
        let endings = [first.ending(&goal)?, second.ending(&goal)?];
        // A second run on new engines shows that the difference is no matter of chance, or of an earlier goal.
        let repeats = |side: usize| {
            let again = Runner::new(systems[side], shared).ending(&goal);
            again.is_some_and(|again| !differ(&[again, endings[side].clone()]))
        };
        let lacks_value = |ending: &Ending| {
            matches!(ending, Ending::Throws(ball) if formal_part(ball).as_atom() == Some("instantiation_error"))
        };
        let note = "`--ground` asks only about the goals that have no variables".to_string();
        let notes = Vec::from_iter((!goal.names.is_empty() && endings.iter().any(lacks_value)).then_some(note));
        (differ(&endings) && repeats(0) && repeats(1)).then(|| difference(systems, &goal, &endings, notes))
    })
}

/// A goal that compares unknowns, and has other final states in each program.
pub fn on_unknowns(systems: [&System; 2], shared: &BTreeSet<Functor>, is_ground: bool) -> Option<Difference> {
    let instances = systems.map(|system| Instances::new(system, is_ground));
    let finals = |system: &System, goal: &Goal| {
        let mut search = Search::from(goal.state.clone(), false);
        search.exhaust(system, MAX_STATES);
        let finals = search.graph.node_indices().filter(|&node| search.is_final(node)).map(|node| search.state(node));
        let finals: Vec<State> = finals.map(|state| shared_part(state.clone(), shared)).collect();
        (search.undecided.is_empty() && finals.len() == 1 && !finals[0].is_vague()).then_some(finals)
    };
    critical_goals(systems, shared).iter().filter(|(_, goal)| goal.is_symbolic()).find_map(|(_, goal)| {
        let goal = instances[1].symbolic(&instances[0].symbolic(goal)?)?;
        let answers = [finals(systems[0], &goal)?, finals(systems[1], &goal)?].map(Ending::Answers);
        let note = "only a goal that compares unknown numbers was found to differ; `--ground` asks about the goals that have no variables";
        differ(&answers).then(|| difference(systems, &goal, &answers, vec![note.into()]))
    })
}

fn shared_part(mut state: State, shared: &BTreeSet<Functor>) -> State {
    state.constraints.retain(|constraint| shared.contains(&functor_of(constraint)));
    state.history.clear();
    Scratch::new(state, false).finish()
}

/// Whether one program has an answer that the other has not.
fn differ(endings: &[Ending; 2]) -> bool {
    let has_more = |own: &[State], theirs: &[State]| {
        own.iter().any(|one| theirs.iter().all(|other| equivalent(one, other) == Some(false)))
    };
    match endings {
        [Ending::Answers(left), Ending::Answers(right)] => has_more(left, right) || has_more(right, left),
        [Ending::Throws(_), Ending::Throws(_)] => false,
        // A goal that fails may well meet an error first, if the tests come in another order.
        [Ending::Answers(states), _] | [_, Ending::Answers(states)] => {
            equivalent(&states[0], &State::failed()) == Some(false)
        }
    }
}

fn difference(systems: [&System; 2], goal: &Goal, endings: &[Ending; 2], notes: Vec<String>) -> Difference {
    let show = |side: usize| match &endings[side] {
        Ending::Answers(states) => {
            states.iter().map(|state| state.text(systems[side].program, &goal.names)).collect::<Vec<_>>().join(" ; ")
        }
        Ending::Throws(ball) => format!("the error {}", formal_part(ball)),
    };
    Difference { goal: goal.text(systems[0].program), answers: [0, 1].map(show), notes }
}

fn formal_part(ball: &Term) -> &Term {
    if let Some(("error", [formal, _])) = ball.parts() { formal } else { ball }
}

struct Runner<'s> {
    system: &'s System<'s>,
    shared: &'s BTreeSet<Functor>,
    evaluator: Evaluator,
}

impl<'s> Runner<'s> {
    fn new(system: &'s System<'s>, shared: &'s BTreeSet<Functor>) -> Runner<'s> {
        Runner { system, shared, evaluator: Evaluator::new(system.program, MAX_STEPS) }
    }

    /// `None` if it meets a limit, leaves goals waiting, or computes with what is no number.
    fn ending(&mut self, goal: &Goal) -> Option<Ending> {
        self.system.budget.check().ok()?;
        let term = conjunction(goal.state.constraints.iter().cloned()).to_plain_term();
        let evaluation = self.evaluator.evaluate(&term, MAX_ANSWERS + 1);
        spend(COST_OF_A_RUN + 4 * self.evaluator.cost() as usize);

        if let Some(ball) = self.evaluator.ball() {
            let is_excluded = matches!(formal_part(ball).parts(), Some(("type_error", [kind, _])) if kind.as_atom() == Some("evaluable"));
            return (!is_excluded).then(|| Ending::Throws(ball.clone()));
        }

        let answers = evaluation?.answers;
        if answers.len() > MAX_ANSWERS || answers.iter().any(|answer| !answer.waiting.is_empty()) {
            return None;
        }
        let states: Vec<State> = answers.iter().map(|answer| self.state(goal, answer)).collect::<Option<_>>()?;
        Some(Ending::Answers(if states.is_empty() { vec![State::failed()] } else { states }))
    }

    fn state(&self, goal: &Goal, answer: &Answer) -> Option<State> {
        let mut names: Vec<String> = (0..goal.names.len()).map(|number| format!("V{number}")).collect();
        let values: Vec<Term> =
            names.iter().map(|name| answer.get(name).cloned().unwrap_or_else(|| Term::var(name.as_str()))).collect();
        let mut convert = |terms: &[Term]| {
            terms.iter().map(|term| Tree::from_term(term, &mut names).ok()).collect::<Option<Vec<_>>>()
        };
        let (globals, constraints) = (convert(&values)?, convert(&answer.store)?);
        Some(shared_part(State { globals, constraints, ..State::default() }, self.shared))
    }
}
