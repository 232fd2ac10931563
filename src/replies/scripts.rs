//! Checking a shell script with the bundled rules, as the playground asks for it.

use super::Fault;
use crate::ft::{Formula, Theory};
use crate::{Error, Limits};
use ft_scripts::{Checker, Question, Report, Script, Setting};
use serde::Serialize;
use std::sync::LazyLock;

static CHECKER: LazyLock<Result<Checker, Error>> =
    LazyLock::new(|| Checker::load(crate::loader(), |loader| Ok(loader.bundled("scripts/check").bundled("ft/files"))));

/// The fields of the form, as they were typed.
pub struct ScriptForm<'t> {
    pub script: &'t str,
    /// Words with blanks between them.
    pub arguments: &'t str,
    /// `succeeds`, `idempotent` or `prove`.
    pub question: &'t str,
    pub promise: &'t str,
    pub assumption: &'t str,
}

#[derive(Serialize)]
pub struct ScriptReply {
    #[serde(flatten)]
    report: Report,
    /// The starting tree of each finding, as text.
    drawings: Vec<String>,
}

impl ScriptForm<'_> {
    pub fn check(&self, limits: Limits) -> Result<ScriptReply, Fault> {
        let (question, setting) = (self.question()?, self.setting()?);
        let script = Script::decode("script", self.script.as_bytes()).map_err(|error| Fault::of(&error))?;

        let checker = CHECKER.as_ref().map_err(Fault::of)?;
        let report = checker.check(&script, &question, &setting, limits).map_err(|error| Fault::of(&error))?;
        let drawings = report.findings.iter().map(|finding| finding.before.to_string()).collect();
        Ok(ScriptReply { report, drawings })
    }

    fn question(&self) -> Result<Question, Fault> {
        match self.question {
            "" | "succeeds" => Ok(Question::Succeeds),
            "idempotent" => Ok(Question::Idempotent),
            "prove" => Ok(Question::Proves(formula("promise", self.promise)?)),
            _ => Err(Fault { message: "the question is `succeeds`, `idempotent` or `prove`".into(), place: None }),
        }
    }

    fn setting(&self) -> Result<Setting, Fault> {
        let mut setting = Setting::default();
        setting.arguments = self.arguments.split_whitespace().map(String::from).collect();
        if !self.assumption.trim().is_empty() {
            setting.assumptions.push(formula("assumption", self.assumption)?);
        }
        Ok(setting)
    }
}

/// An error names the `field` as its file.
fn formula(field: &str, text: &str) -> Result<Formula, Fault> {
    Formula::parse(Theory::Files, text).map_err(|error| {
        let mut fault = Fault::of(&error);
        fault.place.iter_mut().for_each(|place| place.file = field.into());
        fault
    })
}
