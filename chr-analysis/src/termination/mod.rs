//! Termination under the abstract semantics, which covers every order of firing: a proof, or else a loop.

mod calls;
mod guesses;
mod loops;
mod programming;
mod proof;
mod reasons;

pub use proof::{Proof, prove};

use crate::evidence::stages::Need;
use crate::report::{ANY_ORDER, note_lines};
use crate::semantics::{Budget, Position, System, show_functor};
use crate::{Conclusion, Options, Report};
use chr_core::{Error, Program};
use loops::Loop;
use proof::Step;
use serde::Serialize;

#[derive(Serialize)]
#[serde(tag = "verdict", rename_all = "snake_case")]
enum Verdict<'p> {
    Terminating {
        ranking: &'p [Step],
        ground: Vec<Argument>,
        outputs: Vec<Argument>,
    },
    NotTerminating {
        goal: String,
        #[serde(rename = "loop")]
        rules: Vec<String>,
    },
    Unknown {
        reason: String,
    },
}

#[derive(Serialize)]
struct Argument {
    constraint: String,
    argument: usize,
    integer: bool,
}

#[derive(Serialize)]
struct Details<'p> {
    #[serde(flatten)]
    verdict: Verdict<'p>,
    notes: Vec<String>,
    text: &'p str,
}

/// Proves that `program` terminates, or finds a goal on which it does not.
pub fn termination(program: &Program, options: &Options) -> Result<Report, Error> {
    let system = System::for_analysis(program, Budget::new(program, options.time).into())?;
    let proof = system.budget.share(2, || prove(&system));
    let (conclusion, text, verdict, notes) = if proof.remaining.is_empty() {
        let notes = [proof.notes(), Vec::from_iter(system.precondition_note())].concat();
        (Conclusion::Holds, proof_text(&proof), proved(&proof), notes)
    } else if let Some(Loop { goal, rules, text, binds_its_goal }) = loops::find(&system, &proof.remaining) {
        let text = format!("not terminating: the goal `{goal}` has an infinite derivation\n{text}");
        let unbound =
            binds_its_goal.then(|| "the derivation binds variables of the goal; ground goals may still end".into());
        (
            Conclusion::Fails,
            text,
            Verdict::NotTerminating { goal, rules },
            unbound.into_iter().chain([ANY_ORDER.into()]).collect(),
        )
    } else {
        let names: Vec<&str> = proof.remaining.iter().map(|&rule| system.rules[rule].name.as_str()).collect();
        let reason = proof
            .obstacle
            .clone()
            .unwrap_or_else(|| format!("neither a ranking nor a loop was found for {}", names.join(", ")));
        let bound = system.budget.check().err().filter(|bound| *bound != reason);
        let reason = [reason].into_iter().chain(bound).collect::<Vec<_>>().join(", and ");
        (Conclusion::Unknown, format!("unknown: {reason}\n"), Verdict::Unknown { reason }, Vec::new())
    };

    let text = text + &note_lines(&notes);
    Ok(Report::new(conclusion, text.clone(), &Details { verdict, notes, text: &text }))
}

fn proof_text(proof: &Proof) -> String {
    let mut text = format!("terminating{}\n", proof.requirement().map_or(String::new(), |needs| format!(", {needs}")));
    if !proof.steps.is_empty() {
        text += "each rule in turn can fire only finitely often, and is set aside:\n";
    }
    for (Step { rules, reason }, number) in proof.steps.iter().zip(1..) {
        text += &format!("  {number}. {}: {reason}\n", rules.join(", "));
    }
    text
}

fn proved(proof: &Proof) -> Verdict<'_> {
    let arguments = |are_outputs: bool| {
        let wanted = proof.demands.iter().filter(|(_, need)| (**need == Need::Output) == are_outputs);
        let argument = |((functor, index), need): (&Position, &Need)| Argument {
            constraint: show_functor(functor),
            argument: index + 1,
            integer: *need == Need::Integer,
        };
        wanted.map(argument).collect()
    };
    Verdict::Terminating { ranking: &proof.steps, ground: arguments(false), outputs: arguments(true) }
}
