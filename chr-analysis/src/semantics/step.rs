//! The transitions from a state.

use super::{OUT_OF_TIME, Scratch, State, System, Tree, Truth, Undecided, Var};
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
        let extended = partial.iter().flat_map(|(chosen, known)| {
            let longer = (0..positions)
                .filter(|position| !chosen.contains(position))
                .map(|position| [chosen, &[position][..]].concat());
            longer.filter_map(move |longer| fits(&longer, known).map(|known| (longer, known)))
        });
        Some(extended.take(MAX_MATCHES + 1).collect::<Vec<_>>()).filter(|all| all.len() <= MAX_MATCHES)
    })
}

impl System<'_> {
    pub fn successors(&self, state: &State, is_generic: bool) -> Successors {
        let mut successors = Successors::default();
        for (number, rule) in self.rules.iter().enumerate() {
            let matches = injections(rule.heads.len(), state.constraints.len(), HashMap::new(), |tuple, known| {
                let (head, constraint) =
                    (&rule.heads[tuple.len() - 1].tree, &state.constraints[tuple[tuple.len() - 1]]);
                let mut known = (head.functor() == constraint.functor()).then(|| known.clone())?;
                head.matches(constraint, &mut known).then_some(known)
            });
            successors
                .undecided
                .extend(matches.is_none().then(|| format!("{} matches more than {MAX_MATCHES} tuples", rule.name)));
            for (tuple, values) in matches.into_iter().flatten() {
                match self.fire(state, number, tuple, values, is_generic) {
                    Ok(states) => {
                        successors.has_search |= states.len() > 1;
                        successors.states.extend(states.into_iter().map(|state| (number, state)));
                    }
                    Err(reason) if self.is_out_of_time() => successors.undecided.push(reason),
                    Err(reason) => successors.undecided.push(format!("in {}, {reason}", rule.name)),
                }
            }
        }
        successors
    }

    fn fire(
        &self,
        state: &State,
        number: usize,
        tuple: Vec<usize>,
        values: HashMap<Var, Tree>,
        is_generic: bool,
    ) -> Result<Vec<State>, Undecided> {
        let (rule, token) = (&self.rules[number], (number, tuple));
        if state.history.contains(&token) {
            return Ok(Vec::new());
        } else if self.is_out_of_time() {
            return Err(OUT_OF_TIME.into());
        }
        let mut scratch = Scratch::new(state.clone(), is_generic);
        let first_local = scratch.allocate(rule.names.len());
        scratch.bindings.0.extend(values.into_iter().map(|(var, value)| (Var(var.0 + first_local), value)));
        let guard: Vec<Tree> = rule.guard.iter().map(|goal| goal.shifted(first_local)).collect();
        if self.ask(rule.home, &guard, first_local, &mut scratch)? != Truth::Entailed {
            return Ok(Vec::new());
        }
        self.commit(number, token.1, &rule.body.shifted(first_local), scratch)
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
