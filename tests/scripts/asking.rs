//! Putting questions to a checker that is loaded once.

use crate::real_shell::{DIRECTORY, Sandbox, Tree};
use chr::Limits;
use chr::ft::{Formula, Theory};
use ft_scripts::{Checker, Question, Script, Setting};
use serde_json::Value;
use std::sync::LazyLock;

pub const ARGUMENTS: [&str; 2] = ["a", "b c"];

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
    let report = CHECKER.check(&script(text), question, &setting(tree), Limits::default());
    serde_json::json!(report.unwrap_or_else(|error| panic!("{text}\n{error}")))
}

/// Checks that on this one tree the checker foresees the status and the tree that the real shell leaves.
/// It gives `false` if the checker could not tell.
pub fn foresees(text: &str, tree: &Tree) -> bool {
    let real = Sandbox::new(tree).run(text, &ARGUMENTS);
    let on_failure = if real.has_succeeded { "exit 1" } else { "exit 0" };
    let on_success = if real.has_succeeded { "exit 0" } else { "exit 1" };
    let expecting = format!("(\n{text}\n)\ncase $? in 0) {on_success};; *) {on_failure};; esac");

    let reports = [
        ask(&expecting, &Question::Succeeds, Some(tree)),
        ask(&expecting, &Question::Proves(formula(&real.tree.formula("after"))), Some(tree)),
    ];
    for report in &reports {
        let is_refuted = report["findings"].as_array().unwrap().iter().any(|finding| finding["exact"] == true);
        let (status, before, after) = (real.has_succeeded, tree.formula("before"), real.tree.formula("after"));
        assert!(!is_refuted, "{text}\non {before}\nsuccess is {status}, and {after}\nbut {}", report["findings"]);
    }
    reports.iter().all(|report| report["verdict"] == "holds")
}
