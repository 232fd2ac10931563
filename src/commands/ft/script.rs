//! `chr ft script`.

use crate::cli::{self, LimitFlags, Outcome, Status, print, print_line};
use chr::ft::{Formula, Theory};
use chr::{Diagnostic, Error, Loader};
use ft_scripts::{Checker, Question, Script, Setting, Verdict};
use std::io::Read;
use std::path::{Path, PathBuf};

/// Check a POSIX shell script on every starting tree, without executing it
#[derive(clap::Args)]
#[command(after_help = "Example:\n  chr ft script setup.sh --idempotent")]
pub struct CheckScript {
    /// The script, or `-` for standard input
    file: PathBuf,
    /// The script's arguments. Put `--` before one that starts with `-`
    #[arg(value_name = "ARG")]
    arguments: Vec<String>,
    /// Ask whether a second run succeeds and leaves the same tree [default: whether it always exits with 0]
    #[arg(long, conflicts_with = "prove")]
    idempotent: bool,
    /// Ask whether this holds of the roots `before` and `after`, whenever the script succeeds
    #[arg(long, value_name = "FORMULA")]
    prove: Option<String>,
    /// Only starting trees of which this holds. The root is `before`
    #[arg(long, value_name = "FORMULA")]
    assume: Vec<String>,
    /// Do not assume that the standard directories exist
    #[arg(long)]
    bare: bool,
    /// The working directory [default: /]
    #[arg(long, value_name = "DIR")]
    cwd: Option<String>,
    /// A variable of the environment
    #[arg(long, value_name = "NAME=VALUE", value_parser = pair)]
    env: Vec<(String, String)>,
    /// Read FILE where the script sources PATH
    #[arg(long, value_name = "PATH=FILE", value_parser = pair)]
    source: Vec<(String, String)>,
    /// Print the problem in the notation of `chr ft solve`
    #[arg(long, conflicts_with = "json")]
    emit: bool,
    /// A rule file with more utilities, a solver in place of ft/files, or a folder in place of the bundled `scripts`
    #[arg(long, value_name = "FILE")]
    rules: Vec<PathBuf>,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    limits: LimitFlags,
}

fn pair(text: &str) -> Result<(String, String), &'static str> {
    match text.split_once('=') {
        Some((name, value)) if !name.is_empty() => Ok((name.into(), value.into())),
        _ => Err("expected two parts with `=` between them"),
    }
}

impl CheckScript {
    pub fn run(self) -> Outcome {
        let (script, question, setting) = (read_script(&self.file)?, self.question()?, self.setting()?);
        let checker = Checker::load(chr::loader(), |loader| self.add_rules(loader))?;
        cli::print_diagnostics(&checker.warnings());

        if self.emit {
            print(checker.emit(&script, &question, &setting, self.limits.limits())?)?;
            return Ok(Status::Yes);
        }

        let report = checker.check(&script, &question, &setting, self.limits.limits())?;
        if self.json { print_line(serde_json::json!(report)) } else { print(&report) }?;
        Ok(match report.verdict {
            Verdict::Holds => Status::Yes,
            Verdict::Violated => Status::No,
            _ => Status::Undecided,
        })
    }

    fn question(&self) -> Result<Question, Error> {
        Ok(match &self.prove {
            Some(promise) => Question::Proves(Formula::parse(Theory::Files, promise)?),
            None if self.idempotent => Question::Idempotent,
            None => Question::Succeeds,
        })
    }

    fn setting(&self) -> Result<Setting, Error> {
        let mut setting = Setting::default();
        setting.arguments = self.arguments.clone();
        setting.environment = self.env.clone();
        setting.directory = self.cwd.clone();
        setting.is_bare = self.bare;
        for assumption in &self.assume {
            setting.assumptions.push(Formula::parse(Theory::Files, assumption)?);
        }
        for (path, file) in &self.source {
            setting.sourced.push((path.clone(), read_script(Path::new(file))?));
        }
        Ok(setting)
    }

    /// The user's utilities come before the bundled ones, so that their rules are tried first.
    fn add_rules(&self, mut loader: Loader) -> Result<Loader, Error> {
        let (mut solver, mut checker) = (None, None);
        for path in &self.rules {
            if path.is_dir() {
                checker = Some(path.join("check.chr"));
            } else if is_solver(path)? {
                solver = Some(path.clone());
            } else {
                loader = loader.file(path);
            }
        }
        let add = |loader: Loader, own: Option<PathBuf>, bundled| match own {
            Some(path) => loader.file(path),
            None => loader.bundled(bundled),
        };
        Ok(add(add(loader, checker, "scripts/check"), solver, "ft/files"))
    }
}

/// Whether a rule file declares the module that `ft/files` does.
fn is_solver(path: &Path) -> Result<bool, Error> {
    let source = cli::read_source(path)?;
    Ok(source.text().lines().any(|line| line.replace(' ', "").starts_with(":-module(files,")))
}

/// The bytes matter here, since decoding them as a source would hide carriage returns.
fn read_script(path: &Path) -> Result<Script, Error> {
    let is_input = path.as_os_str() == "-";
    let name = if is_input { "stdin".into() } else { path.to_string_lossy() };
    let unreadable = |error| Diagnostic::error(format!("cannot read {name}: {error}"));

    let input: Box<dyn Read> =
        if is_input { Box::new(std::io::stdin()) } else { Box::new(std::fs::File::open(path).map_err(unreadable)?) };
    let mut bytes = Vec::new();
    input.take(Script::MAX_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    Script::decode(&name, &bytes)
}
