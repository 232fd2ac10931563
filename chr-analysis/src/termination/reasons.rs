//! The stages of a proof, in words.

use crate::evidence::stages::{Measure, Move, Need, Ranks, Stage};
use crate::semantics::{functor_of, show_functor};

/// Why the `finished` moves are made only finitely often.
pub fn of(stage: &Stage, finished: &[&Move]) -> String {
    match stage {
        Stage::Impossible(_) => "no integers pass its tests".into(),
        Stage::Exhausted { head, by_numbers, .. } => exhaustion(finished[0], *head, *by_numbers),
        Stage::Weights(weights) => {
            let heavy = weights.iter().filter(|(_, weight)| **weight > 0);
            let parts: Vec<String> =
                heavy.map(|(functor, weight)| format!("{} weighs {weight}", show_functor(functor))).collect();
            format!("each firing lowers the total weight, where {}", parts.join(", "))
        }
        Stage::Ranks { ranks, with_bounds } => {
            let floor =
                if *with_bounds { "fall below what the store's bounded arguments allow" } else { "fall for ever" };
            let effect = "each firing puts only constraints of lower rank in place of what it uses up";
            format!("{effect}, and ranks cannot {floor}, where {}", describe(ranks))
        }
        Stage::Dataflow { ranks, .. } => format!(
            "each constraint binds only its outputs, and once its inputs are settled it calls only lower ranks, where {}",
            describe(ranks)
        ),
    }
}

fn exhaustion(one: &Move, head: Option<usize>, by_numbers: bool) -> String {
    let fitting = if by_numbers { " what passes the guard" } else { "" };
    let Some(head) = head else {
        return format!("it fires once on each tuple, and no remaining rule adds{fitting} to its heads");
    };
    let (name, fitting) = (show_functor(&functor_of(&one.rule.heads[head].tree)), fitting.replace("what", "that"));
    format!("each firing lowers the number of matching {name}, and no remaining rule adds one{fitting}")
}

fn describe(ranks: &Ranks) -> String {
    let rank = |(functor, measures): (_, &Vec<Measure>)| {
        format!(
            "{} ranks as {}",
            show_functor(functor),
            measures.iter().map(measure).collect::<Vec<_>>().join(", then as ")
        )
    };
    ranks.0.iter().map(rank).collect::<Vec<_>>().join("; ")
}

fn measure(measure: &Measure) -> String {
    let sum = match measure {
        Measure::Absolute(index) => return format!("the absolute value of argument {}", index + 1),
        Measure::Sum(sum) => sum,
    };
    let part = |(index, need, factor): (usize, Need, i64)| {
        let times = if factor.abs() == 1 { String::new() } else { format!("{} times ", factor.abs()) };
        let size = if need == Need::Ground { "the size of " } else { "" };
        (factor < 0, format!("{times}{size}argument {}", index + 1))
    };
    let mut parts: Vec<(bool, String)> = measure.parts().into_iter().map(part).collect();
    parts.sort_by_key(|(is_negative, _)| *is_negative);
    if sum.constant != 0 || parts.is_empty() {
        parts.push((sum.constant < 0, sum.constant.abs().to_string()));
    }
    let signed =
        parts.iter().map(|(is_negative, text)| format!("{} {text}", if *is_negative { "minus" } else { "plus" }));
    signed.collect::<Vec<_>>().join(" ").trim_start_matches("plus ").into()
}
