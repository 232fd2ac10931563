//! Line editing, history and completion.

use crate::cli::{note, print, print_line, read_line};
use chr::{Diagnostic, Error, Program};
use chr_core::Outline;
use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{Cmd, CompletionType, Config, Context, DefaultEditor, Editor, KeyEvent};
use std::io::IsTerminal;
use std::path::PathBuf;

const COMMANDS: [&str; 9] = ["help", "keep", "undo", "store", "clear", "trace", "load", "reload", "quit"];

struct Completion {
    program: Program,
}

impl rustyline::completion::Completer for Completion {
    type Candidate = String;

    fn complete(&self, line: &str, cursor: usize, _: &Context) -> rustyline::Result<(usize, Vec<String>)> {
        let before = line[..cursor].trim_end_matches(|c: char| c.is_alphanumeric() || c == '_');
        let names =
            if before == ":" { COMMANDS.map(String::from).into() } else { Outline(&self.program).callable_names() };
        Ok((before.len(), names.into_iter().filter(|name| name.starts_with(&line[before.len()..cursor])).collect()))
    }
}

impl rustyline::hint::Hinter for Completion {
    type Hint = String;
}
impl rustyline::highlight::Highlighter for Completion {}
impl rustyline::validate::Validator for Completion {}
impl rustyline::Helper for Completion {}

pub struct Terminal {
    editor: Editor<Completion, DefaultHistory>,
    /// Reads the one key that says whether another answer is wanted.
    keys: DefaultEditor,
    is_interactive: bool,
    history: Option<PathBuf>,
    /// A line that was read in the hope of a `;`.
    unread: Option<String>,
}

impl Terminal {
    pub fn new() -> Result<Terminal, Error> {
        let unusable = |error| Diagnostic::error(format!("cannot use the terminal: {error}"));
        let mut editor =
            Editor::with_config(Config::builder().completion_type(CompletionType::List).build()).map_err(unusable)?;
        let mut keys = DefaultEditor::new().map_err(unusable)?;
        // An interrupt is the one way for a key to end the reading and be told from Enter.
        [';', ' '].into_iter().for_each(|more| _ = keys.bind_sequence(KeyEvent::from(more), Cmd::Interrupt));
        [KeyEvent::from('.'), KeyEvent::ctrl('C')]
            .into_iter()
            .for_each(|stop| _ = keys.bind_sequence(stop, Cmd::AcceptLine));
        let is_interactive = std::io::stdin().is_terminal();
        let history = std::env::home_dir().filter(|_| is_interactive).map(|home| home.join(".chr_history"));
        history.iter().for_each(|path| _ = editor.load_history(path));
        Ok(Terminal { editor, keys, is_interactive, history, unread: None })
    }

    /// The next goal, rule or command. It goes on over several lines while it is plainly unfinished.
    pub fn read(&mut self, program: &Program) -> Option<String> {
        self.editor.set_helper(Some(Completion { program: program.clone() }));
        let mut input = String::new();
        loop {
            match self.next_line(if input.is_empty() { "?- " } else { "|  " }) {
                Ok(line) if line.trim().is_empty() => break,
                Ok(line) => input += &(line + "\n"),
                Err(ReadlineError::Interrupted) => return Some(String::new()),
                Err(ReadlineError::Io(error)) if error.kind() == std::io::ErrorKind::InvalidData => {
                    note("what was typed is not UTF-8");
                    return Some(String::new());
                }
                Err(_) if input.is_empty() => return None,
                Err(_) => break,
            }
            if super::is_command(input.trim()) || !chr_parser::is_unfinished(&input, Outline(program).operators()) {
                break;
            }
        }
        _ = self.editor.add_history_entry(input.trim());
        self.history.iter().for_each(|path| _ = self.editor.append_history(path));
        Some(input)
    }

    fn next_line(&mut self, prompt: &str) -> rustyline::Result<String> {
        match self.unread.take() {
            Some(line) => Ok(line),
            None if self.is_interactive => self.editor.readline(prompt),
            None => read_line().ok_or(ReadlineError::Eof),
        }
    }

    /// Shows an answer, and asks whether to look for another.
    pub fn wants_more(&mut self, answer: &str) -> Result<bool, Error> {
        if !self.is_interactive {
            self.unread = read_line();
            let wants_more = self.unread.take_if(|line| line.trim() == ";").is_some();
            return print_line(format!("{answer}{}", if wants_more { " ;" } else { "." })).map(|()| wants_more);
        }
        let last_line = answer.rfind('\n').map_or(0, |newline| newline + 1);
        print(&answer[..last_line])?;
        Ok(match self.keys.readline(&format!("{} (; for more) ", &answer[last_line..])) {
            Ok(line) => line.trim() == ";",
            Err(error) => matches!(error, ReadlineError::Interrupted),
        })
    }
}
