//! Completion: adding rules until every critical pair joins.

use crate::confluence::{Joining, Overlap, Pair, assumptions, common_successor, critical_pairs};
use crate::search::Search;
use crate::semantics::{Bindings, Comparison, Integers, Names, Rule, State, System, Tree, Var};
use crate::{Conclusion, Report, termination};
use chr_core::{Error, Program, ProgramExt};
use chr_parser::{Head, Span, Term, TermExt};
use hashbrown::HashMap;
use serde_json::json;
use std::time::Duration;

const MAX_NEW_RULES: usize = 30;

/// Why completion stops short: a verdict, a conclusion and the reason.
type Stop = (&'static str, Conclusion, String);

/// Completes `program` within `time`. On success the text is a runnable program.
pub fn complete(program: &Program, time: Duration) -> Result<Report, Error> {
    let mut system = System::new(program, time)?;
    let (original, mut additions) = (system.rules.len(), String::new());
    let outcome = loop {
        match mend_one(&mut system, original) {
            Ok(Some(addition)) => additions += &addition,
            other => break other,
        }
    };
    let added: Vec<&str> = system.rules[original..].iter().map(|rule| rule.text.as_str()).collect();
    let notes = [system.notes(), assumptions(&system).unwrap_or_default()].concat();
    if additions.is_empty() {
        additions += "\n% Every critical pair joins already.\n";
    }
    additions.extend(notes.iter().map(|note| format!("% Note: {note}.\n")));
    let (verdict, conclusion, text) = match outcome {
        Err((verdict, conclusion, reason)) => {
            (verdict, conclusion, format!("{}: {reason}\n", verdict.replace('_', " ")))
        }
        _ => {
            let sources: String =
                program.inputs().iter().map(|source| source.text().trim_end().to_string() + "\n").collect();
            ("completed", Conclusion::Holds, sources + &additions)
        }
    };
    Ok(Report { conclusion, json: json!({ "verdict": verdict, "added": added, "notes": notes, "text": text }), text })
}

/// Adds rules for one pair that does not join, and gives their text; or `None` if all pairs join.
fn mend_one(system: &mut System, original: usize) -> Result<Option<String>, Stop> {
    let unknown = |reason| ("unknown", Conclusion::Unknown, reason);
    let (mut broken, mut doubt) = (Vec::new(), assumptions(system).err());
    for pair in critical_pairs(system, &|_| true) {
        match pair {
            Ok(Pair { joining: Joining::Joins(_), .. }) => {}
            Ok(Pair { joining: Joining::Diverges { .. }, overlap }) => broken.push(overlap),
            Ok(Pair { joining: Joining::Unknown(reason), .. }) | Err(reason) => doubt = doubt.or(Some(reason)),
        }
    }
    if !broken.is_empty() && system.rules.len() >= original + MAX_NEW_RULES {
        return Err(unknown(format!("the bound of {MAX_NEW_RULES} new rules was reached")));
    }
    // A pair that cannot be oriented now may come to join through the rules for another.
    let mut first_refusal = None;
    for overlap in &broken {
        match mend(system, overlap, original) {
            Ok(text) => return Ok(Some(text)),
            Err(stop @ ("inconsistent", ..)) => return Err(stop),
            Err(stop) => first_refusal = first_refusal.or(Some(stop)),
        }
    }
    let timeout = system.is_out_of_time().then(|| unknown("the time for the analysis ran out".into()));
    timeout.or(first_refusal).or(doubt.map(unknown)).map_or(Ok(None), Err)
}

fn mend(system: &mut System, overlap: &Overlap, original: usize) -> Result<String, Stop> {
    let (program, [first, second]) = (system.program, overlap.rules.map(|rule| system.rules[rule].name.clone()));
    let show = |state: &State| state.text(program, &overlap.globals);
    let outcomes = overlap.outcomes.as_ref().ok();
    let Some((outcomes, left, right)) =
        outcomes.and_then(|both| Some((both, normal_form(system, &both[0])?, normal_form(system, &both[1])?)))
    else {
        return Err((
            "unknown",
            Conclusion::Unknown,
            format!(
                "the outcomes of {first} and {second} on `{}` have no final state to compare",
                show(&overlap.state)
            ),
        ));
    };
    let story =
        format!("{first} and {second} take `{}` to `{}` and `{}`", show(&overlap.state), show(&left), show(&right));
    if left.constraints.is_empty() && right.constraints.is_empty() {
        return Err((
            "inconsistent",
            Conclusion::Fails,
            format!("{story}, so the logical reading says that these are equivalent, and they are not"),
        ));
    }
    let mut orientations = [[&left, &right], [&right, &left]];
    orientations.sort_by_key(|[from, _]| {
        std::cmp::Reverse((
            from.constraints.len(),
            from.constraints.iter().map(|tree| tree.subtrees().count()).sum::<usize>(),
            show(from),
        ))
    });
    let (count, unproved) = (system.rules.len(), termination::prove(system).remaining);
    for ([from, to], with_converse) in orientations.into_iter().flat_map(|states| [(states, false), (states, true)]) {
        let rules = [Some((from, to, true)), with_converse.then_some((to, from, false))]
            .into_iter()
            .flatten()
            .zip(count - original + 1..);
        let rules: Option<Vec<Rule>> = rules
            .map(|((from, to, replaces), number)| new_rule(program, &overlap.globals, [from, to], replaces, number))
            .collect();
        system.rules.extend(rules.into_iter().flatten());
        if system.rules.len() > count
            && termination::prove(system).remaining.is_subset(&unproved)
            && common_successor(system, outcomes).is_ok()
        {
            return Ok(system.rules[count..]
                .iter()
                .fold(format!("\n% Added by completion: {story}.\n"), |text, rule| text + &rule.text + "\n"));
        }
        system.rules.truncate(count);
    }
    Err((
        "cannot_orient",
        Conclusion::Fails,
        format!("{story}, and no rule from one to the other joins them while the program provably terminates"),
    ))
}

fn normal_form(system: &System, state: &State) -> Option<State> {
    let mut search = Search::generic();
    search.add(state.clone());
    search.exhaust(system, 300);
    search.ends().into_iter().find(|&end| search.is_final(end)).map(|end| search.state(end).clone())
}

/// The rule that `replaces` the state `from` by `to`; or else the one that propagates the built-ins of `to` from it.
fn new_rule(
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
