//! Rules that can be deleted without changing any answer.
//!
//! In a program that is confluent and terminates, a rule is redundant if another applies wherever it does: without it,
//! no derivation stops earlier. So is a propagation that changes nothing. In any program, so are a rule that never
//! fires and a second copy of one that removes.

use crate::Options;
use crate::confluence::{Domain, Study, assumptions};
use crate::semantics::{Budget, Goal, Kind, Rule, State, System, Types, same, simple_goals};
use chr_core::{Error, Outline, Program};
use chr_parser::Diagnostic;

/// What a search for redundant rules has found.
pub struct Redundancy {
    /// One for each rule. They can all be deleted together.
    pub warnings: Vec<Diagnostic>,
    /// What was assumed, or why less was looked for.
    pub notes: Vec<String>,
}

/// Finds rules of `program` that can be deleted.
pub fn redundant_rules(program: &Program, options: &Options) -> Result<Redundancy, Error> {
    let whole = System::for_analysis(program, Budget::new(program, options.time).into())?;
    let written: Vec<&chr_parser::Rule> = Outline(program).rules().map(|(_, rule)| rule).collect();
    let study = whole.budget.share(2, || Study::of(&whole, Domain::default(), false));
    let has_passive_heads = written.iter().flat_map(|rule| &rule.heads).any(|head| head.passive);
    let mut goals =
        whole.rules.iter().flat_map(|rule| simple_goals(&rule.body).into_iter().map(|goal| (rule.home, goal)));
    let has_output = goals.any(|(home, goal)| whole.kind(home, goal) == Kind::Output);
    let is_order_free = study.is_canonical && !has_passive_heads && !has_output;

    let (mut rules, mut warnings, mut assumes_integers) = (whole.rules.clone(), Vec::new(), false);
    for number in (0..rules.len()).rev().take_while(|_| !whole.budget.is_spent()) {
        let system = whole.with_rules(rules.clone());
        let reason = never_fires(&system, number)
            .or_else(|| repeats(&rules, number).filter(|_| !has_passive_heads))
            .or_else(|| is_covered(&system, number).filter(|_| is_order_free && assumptions(&system).is_ok()));
        if let Some(reason) = reason {
            let rule = rules.remove(number);
            let place = rule.home.and_then(|home| Outline(program).place(written[home].span));
            warnings.push(Diagnostic::warning(format!("the rule {} can be deleted: {reason}", rule.name)).at(place));
            assumes_integers |= system.assumed_integers.get();
        }
    }
    warnings.reverse();

    let mut notes = if is_order_free && !warnings.is_empty() { study.notes } else { Vec::new() };
    whole.assumed_integers.set(assumes_integers);
    notes.extend(
        whole.notes().into_iter().filter(|note| !warnings.is_empty() && !notes.contains(note)).collect::<Vec<_>>(),
    );
    if !is_order_free {
        notes.push(
            "the order of firings may matter, so only rules that never fire and copies of rules were looked for".into(),
        );
    }
    notes.extend(whole.budget.check().err().map(|bound| format!("there may be more: {bound}")));
    Ok(Redundancy { warnings, notes })
}

fn never_fires(system: &System, number: usize) -> Option<String> {
    let is_impossible = system.critical_states(&system.rules[number]).ok()?.is_empty();
    let is_trusted = !system.assumed_integers.get() || Types::of(system).maker_of_non_integers().is_none();
    (is_impossible && is_trusted).then(|| "its guard never holds".into())
}

fn repeats(rules: &[Rule], number: usize) -> Option<String> {
    let rule = &rules[number];
    let original = rules[..number].iter().find(|earlier| earlier.to_tree().is_variant_of(&rule.to_tree()))?;
    (!rule.is_propagation()).then(|| format!("it repeats {}", original.name))
}

fn is_covered(system: &System, number: usize) -> Option<String> {
    let rule = &system.rules[number];
    // A precondition below the rule would meet the goals that the rule has kept from it.
    let mut exposed = system.with_rules(system.rules.iter().filter(|other| other.home != rule.home).cloned().collect());
    exposed.preconditions.retain(|precondition| precondition.home > rule.home);

    let cover = |Goal { mut state, .. }: Goal| {
        if exposed.breaks_precondition(&state, true) != Some(false) {
            return None;
        }
        state.history = system.all_propagations(&state).ok()?;
        let others = (0..system.rules.len()).filter(|&other| other != number);
        let successors = system.successors_by(others, &state, true).states;
        if successors.iter().any(|(other, _)| system.rules[*other].needs_result_of(rule)) {
            return None;
        } else if let Some((other, _)) = successors.first() {
            return Some(format!(
                "{} applies wherever it does, and the order of firings does not matter",
                system.rules[*other].name
            ));
        }
        let fresh = State { history: Default::default(), ..state.clone() };
        let outcomes = system.successors_by([number], &fresh, true);
        let is_unchanged =
            |(_, after): &(usize, State)| same(&State { history: Default::default(), ..after.clone() }, &fresh);
        let does_nothing =
            outcomes.undecided.is_empty() && !outcomes.states.is_empty() && outcomes.states.iter().all(is_unchanged);
        (does_nothing && rule.is_propagation()).then(|| "it concludes nothing new".into())
    };
    let mut reasons: Vec<String> = system.critical_states(rule).ok()?.into_iter().map(cover).collect::<Option<_>>()?;
    reasons.dedup();
    match &reasons[..] {
        [only] => Some(only.clone()),
        _ => Some("wherever it applies, another rule does, and the order of firings does not matter".into()),
    }
}
