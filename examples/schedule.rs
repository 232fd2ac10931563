//! Plans the building of a house, and asks which delays the deadline can absorb.
//!
//! Run it with `cargo run --example schedule`.

use chr::{Engine, Error, Term};

const RULES: &str = r"
    :- chr_constraint takes/2, needs/2, starts/2, deadline/1.

    latest   @ starts(Task, Day) \ starts(Task, Earlier) <=> Earlier =< Day | true.
    too_late @ deadline(Last), starts(Task, Day), takes(Task, Days) <=> Day + Days > Last | false.
    begin    @ takes(Task, _) ==> starts(Task, 0).
    follow   @ needs(Task, First), starts(First, Day), takes(First, Days) ==> Next is Day + Days, starts(Task, Next).
";

const DEADLINE: i64 = 30;
const DELAY: i64 = 4;

/// Each task, the days that it takes, and the tasks that must be finished first.
const TASKS: [(&str, i64, &[&str]); 6] = [
    ("foundation", 7, &[]),
    ("walls", 10, &["foundation"]),
    ("roof", 6, &["walls"]),
    ("wiring", 3, &["walls"]),
    ("garden", 5, &["foundation"]),
    ("painting", 5, &["roof", "wiring"]),
];

fn main() -> Result<(), Error> {
    let mut engine = Engine::new(&chr::load(RULES)?);
    if !post_plan(&mut engine)? {
        println!("The house cannot be built in {DEADLINE} days.");
        return Ok(());
    }
    for (task, day) in start_days(&engine) {
        let before = engine.mark();
        let can_wait = engine.post(&about("starts", &task, Term::from(day + DELAY)))?;
        engine.undo(before);
        println!("day {day:2}: {task}, which {} start {DELAY} days late", if can_wait { "can" } else { "cannot" });
    }
    Ok(())
}

/// Whether the tasks fit before the deadline.
fn post_plan(engine: &mut Engine) -> Result<bool, Error> {
    let mut goals = vec![Term::compound("deadline", [Term::from(DEADLINE)])];
    for (task, days, needs) in TASKS {
        goals.push(about("takes", task, Term::from(days)));
        goals.extend(needs.iter().map(|&first| about("needs", task, Term::atom(first))));
    }
    for goal in &goals {
        if !engine.post(goal)? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The constraint `name(task, value)`.
fn about(name: &str, task: &str, value: Term) -> Term {
    Term::compound(name, [Term::atom(task), value])
}

/// Each task with the first day on which it can start, the earliest first.
fn start_days(engine: &Engine) -> Vec<(String, i64)> {
    let start = |term: &Term| match (term.name()?, term.args()) {
        ("starts", [task, day]) => Some((task.as_atom()?.to_owned(), day.as_int()?)),
        _ => None,
    };
    let mut days: Vec<_> = engine.store().iter().filter_map(|constraint| start(&constraint.term)).collect();
    days.sort_by_key(|&(_, day)| day);
    days
}
