//! The transitions from a state.

use super::{Rule, Scratch, State, System, Tree, Truth, Undecided, Var, spend};
use hashbrown::HashMap;

/// The most tuples that one rule may match in one state.
const MAX_MATCHES: usize = 5000;

/// Where a state can go.
#[derive(Default)]
pub struct Successors {
    /// Each with the number of the rule that leads there.
    pub states: Vec<(usize, State)>,
    /// Why there may be more.
    pub undecided: Vec<Undecided>,
    /// Whether a body had several alternatives.
    pub has_search: bool,
}

/// Each way to give `count` items distinct positions below `positions` that `fits` accepts. `fits` sees the positions
/// so far and what it returned for them. Gives `None` if there are too many.
pub fn injections<T>(
    count: usize,
    positions: usize,
    start: T,
    fits: impl Fn(&[usize], &T) -> Option<T>,
) -> Option<Vec<(Vec<usize>, T)>> {
    (0..count).try_fold(vec![(Vec::new(), start)], |partial, _| {
        let fits = &fits;
        spend(partial.len() * positions);
        let extended = partial.iter().flat_map(|(chosen, known)| {
            let longer = (0..positions)
                .filter(|position| !chosen.contains(position))
                .map(|position| [chosen, &[position][..]].concat());
            longer.filter_map(move |longer| fits(&longer, known).map(|known| (longer, known)))
        });
        Some(extended.take(MAX_MATCHES + 1).collect::<Vec<_>>()).filter(|all| all.len() <= MAX_MATCHES)
    })
}

/// A rule whose heads have matched and whose guard holds.
struct Ready {
    body: Tree,
    scratch: Scratch,
}

type Match = (Vec<usize>, HashMap<Var, Tree>);

/// The tuples that match the heads of `rule`, less those in the history of the rule numbered `number`.
fn matches(rule: &Rule, number: Option<usize>, state: &State) -> Result<Vec<Match>, Undecided> {
    let all = injections(rule.heads.len(), state.constraints.len(), HashMap::new(), |tuple, known| {
        let (head, constraint) = (&rule.heads[tuple.len() - 1].tree, &state.constraints[tuple[tuple.len() - 1]]);
        let mut known = (head.functor() == constraint.functor()).then(|| known.clone())?;
        head.matches(constraint, &mut known).then_some(known)
    });
    let mut all = all.ok_or_else(|| format!("{} matches more than {MAX_MATCHES} tuples", rule.name))?;
    all.retain(|(tuple, _)| number.is_none_or(|number| !state.history.contains(&(number, tuple.clone()))));
    Ok(all)
}

impl System<'_> {
    pub fn successors(&self, state: &State, is_generic: bool) -> Successors {
        self.successors_by(0..self.rules.len(), state, is_generic)
    }

    pub fn successors_by(&self, rules: impl IntoIterator<Item = usize>, state: &State, is_generic: bool) -> Successors {
        let mut successors = Successors::default();
        for (number, rule) in rules.into_iter().map(|number| (number, &self.rules[number])) {
            let found = matches(rule, Some(number), state).map_err(|reason| successors.undecided.push(reason));
            for (tuple, values) in found.into_iter().flatten() {
                let fire = |Ready { body, scratch }| self.commit(number, tuple, &body, scratch);
                match self.ready(rule, values, state, is_generic).and_then(|ready| ready.map_or(Ok(Vec::new()), fire)) {
                    Ok(states) => {
                        successors.has_search |= states.len() > 1;
                        successors.states.extend(states.into_iter().map(|state| (number, state)));
                    }
                    Err(reason) if self.budget.is_spent() => {
                        successors.undecided.push(reason);
                        return successors;
                    }
                    Err(reason) => successors.undecided.push(format!("in {}, {reason}", rule.name)),
                }
            }
        }
        successors
    }

    /// Whether `rule` can fire; `None` if that is undecided. `number` is what the history knows it by.
    pub fn applies(&self, rule: &Rule, number: Option<usize>, state: &State, is_generic: bool) -> Option<bool> {
        let mut answer = Some(false);
        for (_, values) in matches(rule, number, state).ok()? {
            match self.ready(rule, values, state, is_generic) {
                Ok(Some(_)) => return Some(true),
                Ok(None) => {}
                Err(_) => answer = None,
            }
        }
        answer
    }

    fn ready(
        &self,
        rule: &Rule,
        values: HashMap<Var, Tree>,
        state: &State,
        is_generic: bool,
    ) -> Result<Option<Ready>, Undecided> {
        self.budget.check()?;
        spend(10 + state.constraints.len() + 2 * state.history.len() + 2 * state.integers.0.len());
        let mut scratch = Scratch::new(state.clone(), is_generic);
        let first_local = scratch.allocate(rule.names.len());
        scratch.bindings.0.extend(values.into_iter().map(|(var, value)| (Var(var.0 + first_local), value)));
        let guard: Vec<Tree> = rule.guard.iter().map(|goal| goal.shifted(first_local)).collect();
        let holds = self.ask(rule.home, &guard, first_local, &mut scratch)? == Truth::Entailed;
        Ok(holds.then(|| Ready { body: rule.body.shifted(first_local), scratch }))
    }

    /// Fires a rule whose guard holds on the constraints at `tuple`.
    pub fn commit(
        &self,
        number: usize,
        tuple: Vec<usize>,
        body: &Tree,
        mut scratch: Scratch,
    ) -> Result<Vec<State>, Undecided> {
        let rule = &self.rules[number];
        let removed: Vec<usize> =
            rule.heads.iter().zip(&tuple).filter(|(head, _)| head.removed).map(|(_, &position)| position).collect();
        if removed.is_empty() && self.has_history {
            scratch.state.history.insert((number, tuple));
        }
        scratch.state = scratch.state.without(&removed);
        self.run(rule.home, body, scratch)
    }
}
