//! Completion: adding rules until every critical pair joins.

mod rule;

use crate::confluence::{Domain, Overlap, Pairs, assumptions};
use crate::evidence::{Fork, Sides};
use crate::report::Finding;
use crate::search::Search;
use crate::semantics::{Budget, Rule, State, System};
use crate::{Conclusion, Report, joining, termination};
use chr_core::{Error, Outline, Program};
use rule::new_rule;
use serde::Serialize;

const MAX_NEW_RULES: usize = 30;
const INCONSISTENT: &str = "inconsistent";

#[derive(Serialize)]
struct Details<'d> {
    verdict: &'d str,
    added: Vec<&'d str>,
    notes: Vec<String>,
    text: &'d str,
}

/// Completes `program`. On success the text is a runnable program.
pub fn complete(program: &Program, options: &crate::Options) -> Result<Report, Error> {
    let mut system = System::for_analysis(program, Budget::new(program, options.time).into())?;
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
        Err(finding) => (finding.verdict, finding.conclusion, finding.headline()),
        _ => {
            let sources: String =
                Outline(program).inputs().iter().map(|source| source.text().trim_end().to_string() + "\n").collect();
            ("completed", Conclusion::Holds, sources + &additions)
        }
    };
    Ok(Report::new(conclusion, text.clone(), &Details { verdict, added, notes, text: &text }))
}

/// Adds rules for one pair that does not join, and gives their text; or `None` if all pairs join.
fn mend_one(system: &mut System, original: usize) -> Result<Option<String>, Finding> {
    let pairs = Pairs::of(system, Domain::default());
    let doubt = assumptions(system).err().or(pairs.doubt());
    if pairs.diverging().next().is_some() && system.rules.len() >= original + MAX_NEW_RULES {
        return Err(Finding::unknown(format!("the bound of {MAX_NEW_RULES} new rules was reached")));
    }
    // A pair that cannot be oriented now may come to join through the rules for another.
    let mut first_refusal = None;
    for (pair, _) in pairs.diverging() {
        match mend(system, &pair.overlap, original) {
            Ok(text) => return Ok(Some(text)),
            Err(finding) if finding.verdict == INCONSISTENT => return Err(finding),
            Err(refusal) => first_refusal = first_refusal.or(Some(refusal)),
        }
    }
    let timeout = system.budget.check().err().map(Finding::unknown);
    timeout.or(first_refusal).or(doubt.map(Finding::unknown)).map_or(Ok(None), Err)
}

/// Adds a rule from the larger outcome of `overlap` to the other, or else the reverse, and gives its text.
fn mend(system: &mut System, overlap: &Overlap, original: usize) -> Result<String, Finding> {
    let (program, [first, second]) = (system.program, overlap.rules.map(|rule| system.rules[rule].name.clone()));
    let show = |state: &State| state.text(program, &overlap.goal.names);
    let outcomes = overlap.outcomes.as_ref().ok();
    let Some((outcomes, left, right)) =
        outcomes.and_then(|both| Some((both, normal_form(system, &both[0])?, normal_form(system, &both[1])?)))
    else {
        let overlap = show(&overlap.goal.state);
        let reason = format!("the outcomes of {first} and {second} on `{overlap}` have no final state to compare");
        return Err(Finding::unknown(reason));
    };
    let story = format!(
        "{first} and {second} take `{}` to `{}` and `{}`",
        show(&overlap.goal.state),
        show(&left),
        show(&right)
    );
    if left.constraints.is_empty() && right.constraints.is_empty() {
        let reason = format!("{story}, so the logical reading says that these are equivalent, and they are not");
        return Err(Finding::fails(INCONSISTENT, reason));
    }
    let mut orientations = [[&left, &right], [&right, &left]];
    orientations.sort_by_key(|[from, _]| {
        std::cmp::Reverse((
            from.constraints.len(),
            from.constraints.iter().map(|tree| tree.subtrees().count()).sum::<usize>(),
            show(from),
        ))
    });
    let fork = Fork { origin: overlap.goal.state.clone(), outcomes: outcomes.clone(), ground: Default::default() };
    let (count, unproved) = (system.rules.len(), termination::prove(system).remaining);
    for ([from, to], with_converse) in orientations.into_iter().flat_map(|states| [(states, false), (states, true)]) {
        let number = count - original + 1;
        let mut rules = vec![new_rule(program, &overlap.goal.names, [from, to], true, number)];
        if with_converse {
            rules.push(new_rule(program, &overlap.goal.names, [to, from], false, number + 1));
        }
        system.rules.extend(rules.into_iter().collect::<Option<Vec<Rule>>>().unwrap_or_default());
        if system.rules.len() > count
            && termination::prove(system).remaining.is_subset(&unproved)
            && joining::find(&Sides::both(system), &fork).is_ok()
        {
            return Ok(system.rules[count..]
                .iter()
                .fold(format!("\n% Added by completion: {story}.\n"), |text, rule| text + &rule.text + "\n"));
        }
        system.rules.truncate(count);
    }
    let reason = format!("{story}, and no rule from one to the other joins them while the program provably terminates");
    Err(Finding::fails("cannot_orient", reason))
}

fn normal_form(system: &System, state: &State) -> Option<State> {
    let mut search = Search::from(state.clone(), true);
    search.exhaust(system, 300);
    search
        .ends()
        .into_iter()
        .map(|nodes| nodes[0])
        .find(|&end| search.is_final(end))
        .map(|end| search.state(end).clone())
}
