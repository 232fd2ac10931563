//! The toplevel: reads goals, rules and commands, and acts on each.

mod session;
mod terminal;

use crate::cli::{EngineFlags, Outcome, Status, print_diagnostics, print_line};
use chr::replies::answer_text;
use chr::{Diagnostic, Error, Term};
use chr_parser::{Item, Syntax};
use session::Session;
use std::path::PathBuf;
use terminal::Terminal;

const GREETING: &str =
    "Type a goal or a rule. Each goal starts from an empty store: `:keep on` keeps it. `:help` has more.";

const HELP: &str = "\
Goal.            run it; `;` asks for another answer, and Ctrl-C stops it
Head <=> Body.   add a rule; clauses with `:-` and declarations work too
:keep on|off     keep the store and the variables from one goal to the next
:undo            take back the latest kept goal
:store           show the kept store
:clear           empty it
:trace on|off    show each firing
:load FILE       add a file to the program
:reload          read the files again
:quit            leave; so does Ctrl-D";

pub fn run(files: Vec<PathBuf>, flags: EngineFlags) -> Outcome {
    let mut session = Session::new(files, flags)?;
    let mut terminal = Terminal::new()?;
    print_line(GREETING)?;
    while let Some(input) = terminal.read(&session.program) {
        match act(&mut session, &mut terminal, input.trim()) {
            Err(error @ (Error::Halted(_) | Error::OutputClosed)) => return Err(error),
            Err(error) => print_diagnostics(error.diagnostics()),
            Ok(()) => {}
        }
    }
    Ok(Status::Yes)
}

fn is_command(input: &str) -> bool {
    input.strip_prefix(':').is_some_and(|rest| rest.starts_with(char::is_alphabetic))
}

fn act(session: &mut Session, terminal: &mut Terminal, input: &str) -> Result<(), Error> {
    if input.is_empty() {
        return Ok(());
    } else if is_command(input) {
        return command(session, input[1..].trim_end_matches('.'));
    }
    let term = session.program.parse(input)?;
    match (term.parts(), Item::from_term(&term)) {
        (Some(("?-", [goal])), _) => answer(session, terminal, goal),
        (Some((":-" | "-->" | "@" | "<=>" | "==>", _)), _) | (_, Ok(Item::Rule(_))) => {
            session.add_text(input).and_then(|()| print_line("added."))
        }
        _ => answer(session, terminal, &term),
    }
}

fn command(session: &mut Session, line: &str) -> Result<(), Error> {
    let (name, argument) = line.split_once(' ').map_or((line, ""), |(name, argument)| (name, argument.trim()));
    match (name, argument) {
        ("help", "") => return print_line(HELP),
        ("quit", "") => return Err(Error::Halted(0)),
        ("keep", "on" | "") => session.keeps = true,
        ("keep", "off") => {
            session.keeps = false;
            session.clear();
        }
        ("trace", "on" | "" | "off") => session.set_tracing(argument != "off"),
        ("undo", "") if !session.undo() => return print_line("there is no kept goal to take back."),
        ("undo" | "store", "") => {
            return session.engine.answer().and_then(|answer| print_line(answer_text(&session.engine, &answer)? + "."));
        }
        ("clear", "") => session.clear(),
        ("reload", "") => session.reload()?,
        ("load", path) if !path.is_empty() => session.add_file(path.into())?,
        _ => {
            return Err(Diagnostic::error(format!("`:{line}` is not a command"))
                .with_help("`:help` lists them")
                .into());
        }
    }
    print_line("ok.")
}

fn answer(session: &mut Session, terminal: &mut Terminal, goal: &Term) -> Result<(), Error> {
    session.run(goal, |answers| {
        loop {
            let (found, gap) = (answers.advance()?, if answers.take_open_line() { "\n" } else { "" });
            if !found {
                return print_line(format!("{gap}false.")).map(|()| false);
            }
            let answer = answers.current()?;
            let text = format!("{gap}{}", answer_text(answers.engine(), &answer)?);
            if answers.is_exhausted() {
                return print_line(text + ".").map(|()| true);
            } else if !terminal.wants_more(&text)? {
                return Ok(true);
            }
        }
    })
}
