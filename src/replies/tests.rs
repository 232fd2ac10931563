//! Running a program's unit tests.

use super::status::Position;
use super::{Fault, Status};
use crate::{Engine, Error, Kind, Place, Program, Term};
use chr_core::Outline;
use chr_parser::{Diagnostic, Syntax};
use serde::Serialize;
use std::fmt;

#[derive(Clone, Debug, Serialize)]
pub struct TestsReply {
    pub status: Status,
    pub passed: usize,
    pub failed: usize,
    pub blocked: usize,
    pub tests: Vec<TestReply>,
}

#[derive(Clone, Debug, Serialize)]
pub struct TestReply {
    pub unit: String,
    pub name: String,
    #[serde(flatten)]
    pub position: Option<Position>,
    #[serde(flatten)]
    pub result: TestResult,
    pub output: String,
    #[serde(skip)]
    place: Option<Place>,
}

#[derive(Clone, Debug, Serialize)]
#[serde(tag = "result", rename_all = "snake_case")]
pub enum TestResult {
    Passed,
    Failed { expected: String, found: String },
    Blocked { reason: String },
}

impl TestsReply {
    /// Runs each test on `engine`, which is back in the same state after each.
    pub fn new(program: &Program, engine: &mut Engine) -> Result<TestsReply, Error> {
        engine.capture_output();
        engine.merge_error_output();
        engine.take_output();

        let mut tests = Vec::new();
        for (number, (unit, name)) in Outline(program).tests().iter().enumerate() {
            let place = Outline(program).place(name.span());
            let (result, position) = (run(engine, number), place.as_ref().map(Position::from));
            tests.push(TestReply {
                unit: unit.to_string(),
                name: program.show(name),
                position,
                result,
                output: engine.take_output(),
                place,
            });
        }
        if tests.is_empty() {
            let help = "tests stand between `:- begin_tests(Name).` and `:- end_tests(Name).`";
            return Err(Diagnostic::error("there are no tests").with_help(help).into());
        }

        let count = |wanted: fn(&TestResult) -> bool| tests.iter().filter(|test| wanted(&test.result)).count();
        let passed = count(|result| matches!(result, TestResult::Passed));
        let failed = count(|result| matches!(result, TestResult::Failed { .. }));
        Ok(TestsReply { status: (failed == 0).into(), passed, failed, blocked: tests.len() - passed - failed, tests })
    }
}

fn run(engine: &mut Engine, number: usize) -> TestResult {
    let goal = Term::compound("test_result_", [Term::from(number as i64), Term::var("Result")]);
    let mut answers = engine.solve(&Term::compound(":", [Term::atom("system"), goal]));
    let result = answers.advance().map(|_| answers.engine().value("Result"));

    let text = |term: &Term| if let Kind::String(text) = term.kind() { text.to_string() } else { term.to_string() };
    match result.as_ref().map(|result| result.as_ref().and_then(Term::parts)) {
        Ok(Some(("passed", []))) => TestResult::Passed,
        Ok(Some(("blocked", [reason]))) => TestResult::Blocked { reason: text(reason) },
        Ok(Some(("failed", [expected, found]))) => TestResult::Failed { expected: text(expected), found: text(found) },
        Ok(_) => TestResult::Failed { expected: "the test to run".into(), found: "that it could not".into() },
        Err(error) => TestResult::Failed { expected: "the test to end".into(), found: Fault::of(error).message },
    }
}

impl fmt::Display for TestsReply {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for TestReply { unit, name, result, output, place, .. } in &self.tests {
            match result {
                TestResult::Passed => {}
                TestResult::Blocked { reason } => writeln!(f, "{unit}:{name} is blocked: {reason}\n")?,
                TestResult::Failed { expected, found } => {
                    let mut failure = Diagnostic::error(format!("the test {unit}:{name} failed")).at(place.clone());
                    failure.notes = vec![format!("expected {expected}"), format!("found {found}")];
                    failure.notes.extend((!output.is_empty()).then(|| format!("it wrote {output:?}")));
                    writeln!(f, "{failure}\n")?;
                }
            }
        }
        writeln!(f, "{} passed, {} failed, {} blocked", self.passed, self.failed, self.blocked)
    }
}
