//! Putting a question about a script to the rules.

use crate::excerpt::{Excerpt, place_of_term};
use crate::reading::Reading;
use crate::{Report, Script, commands, tree};
use chr_core::{Call, Engine, Error, Exception, Limits, Loader, Program};
use chr_parser::{Diagnostic, Source, Term};
use ft_builtins::{Formula, Solver, Theory};

/// A solver posts every kind of quantifier only to rules that have `solved_forms/2`.
const FORMULA_STORE: &str = ":- chr_constraint holds/1, solved_forms/2.";

/// The limit on steps, where neither they nor the time have one. No script keeps the checker busy for ever.
const USUAL_MAX_STEPS: u64 = 500_000_000;

/// What to find out about a script.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Question {
    /// Does it always exit with 0?
    Succeeds,
    /// Whenever a first run succeeds, does a second succeed and leave the same tree?
    Idempotent,
    /// Whenever it succeeds, does this hold of the roots `before` and `after`?
    Proves(Formula),
}

/// How a script is started.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Setting {
    /// `$1`, `$2` and so on.
    pub arguments: Vec<String>,
    /// The variables that are known, with their values.
    pub environment: Vec<(String, String)>,
    /// The working directory, if it is not `/`.
    pub directory: Option<String>,
    /// What holds of the root `before`.
    pub assumptions: Vec<Formula>,
    /// Whether the standard directories may be missing.
    pub is_bare: bool,
    /// The files that `.` can read, each with the path that the script gives for it.
    pub sourced: Vec<(String, Script)>,
}

/// The rules that check scripts, loaded once for any number of questions.
#[derive(Clone)]
pub struct Checker {
    rules: Program,
    /// A program that only stores the formulas that a solver posts to it.
    formula_store: Program,
}

impl Checker {
    /// Loads the rules. `loader` knows the library, and `add_rules` adds `scripts/check` and what that needs.
    pub fn load(loader: Loader, add_rules: impl FnOnce(Loader) -> Result<Loader, Error>) -> Result<Checker, Error> {
        let formula_store = loader.clone().text("formulas", FORMULA_STORE).load()?;
        let loader = loader.closure("shell_commands", 3, shell_commands).closure("name_notation", 2, name_notation);
        Ok(Checker { rules: add_rules(loader)?.load()?, formula_store })
    }

    /// What looked wrong in the rule files.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        self.rules.warnings()
    }

    /// Answers a question. The script is never executed.
    pub fn check(
        &self,
        script: &Script,
        question: &Question,
        setting: &Setting,
        limits: Limits,
    ) -> Result<Report, Error> {
        self.ask("check_script", script, question, setting, limits, |reading, answer| reading.report(answer))
    }

    /// A problem in the notation of `chr ft solve`, whose models are the starting trees that have a finding.
    pub fn emit(
        &self,
        script: &Script,
        question: &Question,
        setting: &Setting,
        limits: Limits,
    ) -> Result<String, Error> {
        self.ask("emit_problem", script, question, setting, limits, |_, answer| answer.as_atom().map(String::from))
    }

    fn ask<T>(
        &self,
        task: &str,
        script: &Script,
        question: &Question,
        setting: &Setting,
        limits: Limits,
        read: impl FnOnce(&Reading, &Term) -> Option<T>,
    ) -> Result<T, Error> {
        let arguments = [script.commands(0)?, self.question_term(question)?, self.setting_term(script, setting)?];
        let goal = Term::compound(task, arguments.into_iter().chain([Term::var("Answer")]));

        let mut engine = Engine::new(&self.rules);
        engine.set_limits(bounded(limits));
        engine.post(&goal)?;

        let scripts = std::iter::once(script).chain(setting.sourced.iter().map(|(_, sourced)| sourced));
        let sources: Vec<&Source> = scripts.map(Script::source).collect();
        let reading = Reading { sources: &sources };
        let outcome = match engine.value("Answer") {
            Some(answer) if answer.name() == Some("refused") => reading.refusal(&answer).map(Err),
            Some(answer) => read(&reading, &answer).map(Ok),
            None => None,
        };
        let unanswered = || Diagnostic::error("the rules failed, and gave no answer about the script");
        Ok(outcome.ok_or_else(unanswered)??)
    }

    fn question_term(&self, question: &Question) -> Result<Term, Error> {
        Ok(match question {
            Question::Succeeds => Term::atom("succeeds"),
            Question::Idempotent => Term::atom("idempotent"),
            Question::Proves(formula) => Term::compound("proves", [self.formula_term(formula)?]),
        })
    }

    fn setting_term(&self, script: &Script, setting: &Setting) -> Result<Term, Error> {
        let atom = |text: &str| Term::atom(text);
        let mut facts = vec![
            Term::compound("name", [atom(script.source().name())]),
            Term::compound("arguments", [Term::list(setting.arguments.iter().map(|argument| atom(argument)))]),
            Term::compound("options", [Term::list(script.options().map(atom))]),
            Term::compound("directory", [atom(setting.directory.as_deref().unwrap_or("/"))]),
        ];
        facts.extend(setting.is_bare.then(|| atom("bare")));
        for (name, value) in &setting.environment {
            facts.push(Term::compound("variable", [atom(name), atom(value)]));
        }
        for formula in &setting.assumptions {
            facts.push(Term::compound("assumed", [self.formula_term(formula)?]));
        }
        for (number, (path, sourced)) in (1..).zip(&setting.sourced) {
            facts.push(Term::compound("sourced", [atom(path), sourced.commands(number)?]));
        }
        Ok(Term::list(facts))
    }

    /// The term that a solver would post for `formula`, with `name(N)` in place of each variable.
    fn formula_term(&self, formula: &Formula) -> Result<Term, Error> {
        let mut solver = Solver::with_rules(Theory::Files, &self.formula_store);
        solver.post(formula)?;
        let store = solver.engine().store();
        let posted = store.first().and_then(|constraint| constraint.term.args().first());
        Ok(with_named_variables(posted.ok_or_else(|| Diagnostic::error("the formula was not posted"))?))
    }
}

fn bounded(mut limits: Limits) -> Limits {
    if limits.time.is_none() {
        limits.steps.get_or_insert(USUAL_MAX_STEPS);
    }
    limits
}

/// A solver marks the user's variables with a first letter.
fn with_named_variables(term: &Term) -> Term {
    match (term.as_var(), term.name()) {
        (Some(name), _) => Term::compound("name", [Term::atom(name.strip_prefix('V').unwrap_or(name))]),
        (_, Some(name)) => {
            chr_parser::with_stack(|| Term::compound(name, term.args().iter().map(with_named_variables)))
        }
        _ => term.clone(),
    }
}

/// `shell_commands(+Text, +At, -Commands)` parses a text that the script has computed, and fails on a syntax error.
fn shell_commands(call: &mut Call) -> Result<bool, Exception> {
    let at = call.term(call.arg(1));
    let span = place_of_term(&at).ok_or_else(|| Exception::type_error("place", at))?;
    let Ok(commands) = commands::parse(&Excerpt::pinned(call.atom(call.arg(0))?, span)) else { return Ok(false) };
    let commands = call.make(&commands);
    Ok(call.unify(call.arg(2), commands))
}

/// `name_notation(+Name, -Text)` writes a file's name as a formula would.
fn name_notation(call: &mut Call) -> Result<bool, Exception> {
    let text = Term::atom(tree::in_notation(call.atom(call.arg(0))?));
    let text = call.make(&text);
    Ok(call.unify(call.arg(1), text))
}
