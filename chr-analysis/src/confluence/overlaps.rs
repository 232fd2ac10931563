//! The ways in which two rules can compete for constraints.

use crate::semantics::{Bindings, Kind, Scratch, State, System, Tree, Undecided, Var, injections, letter};
use hashbrown::HashSet;
use std::collections::BTreeSet;

/// The smallest state in which two rules both apply, and one removes what the other needs.
pub struct Overlap {
    pub rules: [usize; 2],
    /// The names of its variables, which are all global.
    pub globals: Vec<String>,
    /// Its constraints, with both guards assumed and no history.
    pub state: State,
    /// The state after each rule, where every other propagation among the overlap's constraints counts as fired.
    pub outcomes: Result<[State; 2], Undecided>,
}

/// The overlaps of the two rules, leaving out those that mirror one another.
pub fn overlaps(system: &System, rules: [usize; 2]) -> Result<Vec<Overlap>, Undecided> {
    let [first, second] = rules.map(|rule| &system.rules[rule]);
    let (offset, count) = (first.names.len() as u32, first.heads.len());
    // Each head of the second rule shares a head of the first, or has a position of its own after them.
    let fits = |positions: &[usize], bindings: &Bindings| {
        let (head, position) = (positions.len() - 1, positions[positions.len() - 1]);
        let Some(shared) = first.heads.get(position) else {
            return (position == count + head).then(|| bindings.clone());
        };
        let mut bindings = (shared.tree.functor() == second.heads[head].tree.functor()).then(|| bindings.clone())?;
        // Heads that could only match a cyclic term do not overlap on finite ones.
        let unifies = bindings.unify(&shared.tree, &second.heads[head].tree.shifted(offset));
        unifies.inspect_err(|_| system.assumed_finite.set(true)).ok()?.then_some(bindings)
    };
    let sharings = injections(second.heads.len(), count + second.heads.len(), Bindings::default(), fits)
        .ok_or("they overlap in too many ways")?;
    let mut found = Vec::new();
    for (positions, bindings) in sharings {
        let shared: Vec<(usize, usize)> =
            positions.iter().copied().zip(0..).filter(|&(position, _)| position < count).collect();
        let competes = shared.iter().any(|&(own, other)| first.heads[own].removed || second.heads[other].removed);
        let sorted = |pairs: Vec<(usize, usize)>| pairs.into_iter().collect::<BTreeSet<_>>();
        let is_mirror = sorted(shared.iter().map(|&(own, other)| (other, own)).collect()) < sorted(shared.clone());
        let is_same_firing = positions.iter().copied().eq(0..count);
        if competes && !(rules[0] == rules[1] && (is_mirror || is_same_firing)) {
            found.extend(build(system, rules, &positions, bindings)?);
        }
    }
    Ok(found)
}

fn build(
    system: &System,
    rules: [usize; 2],
    positions: &[usize],
    bindings: Bindings,
) -> Result<Vec<Overlap>, Undecided> {
    let [first, second] = rules.map(|rule| &system.rules[rule]);
    let (offset, mut scratch) = (first.names.len() as u32, Scratch::new(State::default(), true));
    scratch.allocate(first.names.len() + second.names.len());
    scratch.state.constraints = first.heads.iter().map(|head| bindings.apply(&head.tree)).collect::<Result<_, _>>()?;
    let mut tuples = [(0..first.heads.len()).collect(), positions.to_vec()];
    for (head, position) in
        second.heads.iter().zip(&mut tuples[1]).filter(|(_, position)| **position >= first.heads.len())
    {
        *position = scratch.state.constraints.len();
        scratch.add_constraint(bindings.apply(&head.tree.shifted(offset))?)?;
    }
    scratch.bindings = bindings;
    let mut cases = vec![scratch];
    for (rule, offset) in [(first, 0), (second, offset)] {
        for goal in &rule.guard {
            let assumed = cases.into_iter().map(|case| assume(system, rule.home, &goal.shifted(offset), case));
            cases = assumed.collect::<Result<Vec<_>, _>>()?.into_iter().flatten().collect();
        }
    }
    let cases = cases.into_iter().map(|case| system.retry_pending(case)).collect::<Result<Vec<_>, _>>()?;
    Ok(cases.into_iter().flatten().map(|case| complete(system, rules, &tuples, case)).collect())
}

/// Makes a guard's goal true. A disjunction gives a case for each side.
fn assume(system: &System, home: Option<usize>, goal: &Tree, case: Scratch) -> Result<Vec<Scratch>, Undecided> {
    let goal = case.bindings.apply(goal)?;
    let is_no_number = |side: &Tree| {
        side.is_ground()
            && system.host.solve(home, &Tree::node("=:=", [side.clone(), side.clone()]), true, 0).is_none()
            && side.args().is_empty()
            && system.kind(home, &goal) == Kind::Function
    };
    match goal.parts() {
        ("==", sides @ [_, _]) => system.tell(home, &Tree::node("=", sides.to_vec()), case),
        ("<" | "=<" | ">" | ">=" | "=:=" | "=\\=", sides @ [_, _]) if sides.iter().any(is_no_number) => Ok(Vec::new()),
        _ if system.kind(home, &goal) == Kind::Constraint => Err(system.beyond(&goal)),
        _ => system.tell(home, &goal, case),
    }
}

fn complete(system: &System, rules: [usize; 2], tuples: &[Vec<usize>; 2], mut case: Scratch) -> Overlap {
    let [first, second] = rules.map(|rule| &system.rules[rule]);
    let mut seen = HashSet::new();
    let vars: Vec<Var> = case.state.constraints.iter().flat_map(Tree::vars).filter(|&var| seen.insert(var)).collect();
    let globals = distinct_names(vars.iter().map(|var| first.names.iter().chain(&second.names).nth(var.0 as usize)));
    case.state.globals = vars.into_iter().map(Tree::Var).collect();
    let state = case.clone().finish();
    let outcome = |side: usize| {
        let (mut scratch, body) =
            (case.clone(), system.rules[rules[side]].body.shifted((side * first.names.len()) as u32));
        scratch.state.history =
            all_propagations(system, &case.state).ok_or("too many propagations apply to the overlap")?;
        scratch.state.history.retain(|(rule, tuple)| (0..2).all(|side| (*rule, tuple) != (rules[side], &tuples[side])));
        let states = system.commit(rules[side], tuples[side].clone(), &body, scratch)?;
        <[State; 1]>::try_from(states)
            .map(|[state]| state)
            .map_err(|_| format!("the body of {} has several solutions", system.rules[rules[side]].name))
    };
    Overlap { rules, globals, state, outcomes: outcome(0).and_then(|first| Ok([first, outcome(1)?])) }
}

/// Every propagation that could ever apply among the constraints of `state`.
fn all_propagations(system: &System, state: &State) -> Option<BTreeSet<(usize, Vec<usize>)>> {
    let mut tokens = BTreeSet::new();
    for (number, rule) in system.rules.iter().enumerate().filter(|(_, rule)| rule.is_propagation()) {
        let fits = |tuple: &[usize], bindings: &Bindings| {
            let (head, mut bindings) = (rule.heads[tuple.len() - 1].tree.shifted(state.fresh), bindings.clone());
            (bindings.unify(&head, &state.constraints[tuple[tuple.len() - 1]]) != Ok(false)).then_some(bindings)
        };
        tokens.extend(
            injections(rule.heads.len(), state.constraints.len(), Bindings::default(), fits)?
                .into_iter()
                .map(|(tuple, _)| (number, tuple)),
        );
    }
    Some(tokens)
}

/// The rules' own names for the variables, where they have one and it is free.
pub fn distinct_names<'n>(wishes: impl Iterator<Item = Option<&'n String>>) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    for wish in wishes.map(|wish| wish.filter(|name| !name.starts_with('_'))) {
        let mut offers = (0..).map(|number| match wish {
            Some(name) if number == 0 => name.clone(),
            Some(name) => format!("{name}{number}"),
            None => letter(number),
        });
        names.extend(offers.find(|offer| !names.contains(offer)));
    }
    names
}
