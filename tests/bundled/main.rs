//! The bundled programs, each checked on random inputs against a few lines of independent Rust.

#[path = "../support/mod.rs"]
mod support;

mod bad_input;
mod classics;
mod clpfd;
mod exercises;
mod option_calculus;
mod solvers;
mod term;
mod unification;

use std::fmt::Display;

use support::Answer;

/// Every answer of a goal that must not raise an error.
fn answers(program: &str, goal: &str) -> Vec<Answer> {
    let outcome = support::run(program, goal);
    assert!(matches!(outcome.status.as_str(), "success" | "failure"), "{goal}: {}", outcome.message);
    outcome.answers
}

/// The answer of a goal that must have exactly one.
fn answer(program: &str, goal: &str) -> Answer {
    let mut answers = answers(program, goal);
    assert_eq!(answers.len(), 1, "the number of answers to {goal}");
    answers.remove(0)
}

fn commas(items: impl IntoIterator<Item = impl Display>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(",")
}

/// A list, written as answers write it.
fn list(items: impl IntoIterator<Item = impl Display>) -> String {
    format!("[{}]", commas(items))
}

fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items: Vec<T> = items.into_iter().collect();
    items.sort();
    items
}
