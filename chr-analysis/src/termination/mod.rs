//! Termination under the abstract semantics, which covers every order of firing: a proof, or else a loop.

mod demands;
mod loops;
mod moves;
mod proof;
mod ranking;

pub use proof::prove;

use crate::report::ANY_ORDER;
use crate::semantics::System;
use crate::{Conclusion, Report};
use chr_core::{Error, Program};
use proof::Proof;
use serde_json::{Value, json};
use std::time::Duration;

/// Proves that `program` terminates, or finds a goal on which it does not, within `time`.
pub fn termination(program: &Program, options: &crate::Options) -> Result<Report, Error> {
    let time = options.time.unwrap_or(Duration::from_secs(3));
    let system = System::new(program, time / 2)?;
    let proof = prove(&system);
    if proof.remaining.is_empty() {
        return Ok(proved(&proof));
    }
    system.allow(time / 2);
    if let Some(found) = proof
        .remaining
        .iter()
        .take_while(|_| !system.is_out_of_time())
        .find_map(|&rule| loops::find(&system, &system.rules[rule]))
    {
        let text = format!(
            "not terminating: the goal `{}` has an infinite derivation\n{}note: {ANY_ORDER}\n",
            found.goal, found.text
        );
        return Ok(Report {
            conclusion: Conclusion::Fails,
            json: json!({ "verdict": "not_terminating", "goal": found.goal, "loop": found.rules, "text": text }),
            text,
        });
    }
    let names: Vec<&str> = proof.remaining.iter().map(|&rule| system.rules[rule].name.as_str()).collect();
    let reason =
        proof.obstacle.unwrap_or_else(|| format!("neither a ranking nor a loop was found for {}", names.join(", ")));
    let text = format!("unknown: {reason}\n");
    Ok(Report {
        conclusion: Conclusion::Unknown,
        json: json!({ "verdict": "unknown", "reason": reason, "text": text }),
        text,
    })
}

fn proved(proof: &Proof) -> Report {
    let mut text = format!("terminating{}\n", proof.requirement().map_or(String::new(), |needs| format!(", {needs}")));
    if !proof.stages.is_empty() {
        text += "each rule in turn can fire only finitely often, and is set aside:\n";
    }
    text.extend(
        proof
            .stages
            .iter()
            .zip(1..)
            .map(|((rules, reason), number)| format!("  {number}. {}: {reason}\n", rules.join(", "))),
    );
    let ranking: Value =
        proof.stages.iter().map(|(rules, reason)| json!({ "rules": rules, "reason": reason })).collect();
    let demand =
        |(name, argument, integer): &_| json!({ "constraint": name, "argument": argument, "integer": integer });
    let ground: Value = proof.demands.iter().map(demand).collect();
    Report {
        conclusion: Conclusion::Holds,
        json: json!({ "verdict": "terminating", "ranking": ranking, "ground": ground, "text": text }),
        text,
    }
}
