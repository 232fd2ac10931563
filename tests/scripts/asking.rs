//! Putting questions to a checker that is loaded once.

use crate::real_shell::{DIRECTORY, Sandbox, Tree};
use crate::support::items;
use chr::ft::{Formula, Theory};
use chr::{Error, Limits};
use ft_scripts::{Checker, Question, Script, Setting};
use serde_json::{Value, json};
use std::sync::LazyLock;

pub const ARGUMENTS: [&str; 2] = ["a", "b c"];

/// A rare random script is far harder than the rest, and is counted apart.
const MAX_STEPS: u64 = 20_000_000;

pub static CHECKER: LazyLock<Checker> = LazyLock::new(|| {
    Checker::load(chr::loader(), |loader| Ok(loader.bundled("scripts/check").bundled("ft/files"))).unwrap()
});

pub fn formula(text: &str) -> Formula {
    Formula::parse(Theory::Files, text).unwrap()
}

/// The setting of a [`Sandbox`], on any tree or on just one.
pub fn setting(tree: Option<&Tree>) -> Setting {
    let mut setting = Setting::default();
    setting.arguments = ARGUMENTS.map(String::from).into();
    setting.directory = Some(DIRECTORY.into());
    setting.assumptions.extend(tree.map(|tree| formula(&tree.formula("before"))));
    setting
}

pub fn script(text: &str) -> Script {
    Script::decode("script", text.as_bytes()).unwrap()
}

/// The report, as JSON.
pub fn ask(text: &str, question: &Question, tree: Option<&Tree>) -> Value {
    let mut limits = Limits::default();
    limits.steps = Some(MAX_STEPS);
    match CHECKER.check(&script(text), question, &setting(tree), limits) {
        Ok(report) => json!(report),
        Err(Error::Limit { .. }) => json!({ "verdict": "limit" }),
        Err(error) => panic!("{text}\n{error}"),
    }
}

/// How the checker's idea of a run compares with the real shell's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Forecast {
    Right,
    /// The run rests on a guess, or is not modelled.
    LeftOpen,
    Wrong,
}

/// Whether the checker foresees the status and the tree that the real shell leaves, on this one tree.
pub fn forecast(text: &str, tree: &Tree) -> Forecast {
    let real = Sandbox::new(tree).run(text, &ARGUMENTS);

    // The status is put into the tree, where a promise can speak of it. This script is not executed.
    let recording = format!("(\n{text}\n)\ncase $? in 0) rm -r /srv;; esac");
    let status = if real.has_succeeded { "after[srv]^" } else { "!after[srv]^" };
    let promise = formula(&format!("{status} & {}", real.tree.formula("after")));

    let report = ask(&recording, &Question::Proves(promise), Some(tree));
    let is_refuted = items(&report["findings"]).iter().any(|finding| finding["exact"] == true);
    let is_vacuous = !items(&report["notes"]).is_empty();
    if is_refuted || is_vacuous {
        Forecast::Wrong
    } else if report["verdict"] == "holds" {
        Forecast::Right
    } else {
        Forecast::LeftOpen
    }
}
