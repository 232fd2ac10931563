//! Where a program's text goes.

use crate::exception::{Exception, Raised};
use std::io::{self, BufWriter, IsTerminal, Write};

/// Text that is being collected instead of written.
#[derive(Default)]
pub struct Capture {
    pub text: String,
    /// The column and stream to go back to.
    outer: (usize, bool),
}

pub struct Output {
    sink: BufWriter<Box<dyn Write + Send>>,
    /// Whether someone is watching, so that text must not wait in a buffer.
    is_interactive: bool,
    /// Everything written so far, if the embedding code wants it rather than a sink.
    pub collected: Option<String>,
    /// One for each `with_output_to/2` that is running.
    captures: Vec<Capture>,
    pub to_standard_error: bool,
    /// Whether text for standard error goes where the rest does.
    pub merges_errors: bool,
    pub column: usize,
}

impl Default for Output {
    fn default() -> Output {
        Output { is_interactive: io::stdout().is_terminal(), ..Output::to(Box::new(io::stdout())) }
    }
}

impl Output {
    pub fn to(sink: Box<dyn Write + Send>) -> Output {
        Output {
            sink: BufWriter::new(sink),
            is_interactive: false,
            collected: None,
            captures: Vec::new(),
            to_standard_error: false,
            merges_errors: false,
            column: 0,
        }
    }

    pub fn write(&mut self, text: &str) -> Result<(), Exception> {
        if self.to_standard_error && !self.merges_errors {
            self.flush()?;
            // There is nowhere to report that standard error is closed.
            _ = io::stderr().write_all(text.as_bytes());
            return Ok(());
        }
        let last_line = text.rfind('\n').map(|newline| &text[newline + 1..]);
        self.column = last_line.map_or_else(|| column_after(self.column, text), |line| column_after(0, line));
        match self.captures.last_mut().map(|capture| &mut capture.text).or(self.collected.as_mut()) {
            Some(collected) => collected.push_str(text),
            None => self.sink.write_all(text.as_bytes()).map_err(closed)?,
        }
        if self.is_interactive && last_line.is_some() { self.flush() } else { Ok(()) }
    }

    pub fn flush(&mut self) -> Result<(), Exception> {
        self.sink.flush().map_err(closed)
    }

    pub fn begin_capture(&mut self) {
        let outer = (std::mem::take(&mut self.column), std::mem::take(&mut self.to_standard_error));
        self.captures.push(Capture { text: String::new(), outer });
    }

    pub fn end_capture(&mut self) -> Option<String> {
        let capture = self.captures.pop()?;
        (self.column, self.to_standard_error) = capture.outer;
        Some(capture.text)
    }

    /// Drops the redirections that a goal left open when it was stopped.
    pub fn reset(&mut self) {
        while self.end_capture().is_some() {}
        self.to_standard_error = false;
    }

    pub fn bytes(&self) -> usize {
        let innermost = self.captures.iter().rev().take(16).map(|capture| capture.text.capacity());
        innermost.sum::<usize>() + size_of_val(&self.captures[..]) + self.collected.as_ref().map_or(0, String::capacity)
    }
}

/// The column that `text`, which has no newline, leads to from `column`.
pub fn column_after(column: usize, text: &str) -> usize {
    text.chars().fold(column, |column, c| if c == '\t' { column | 7 } else { column } + 1)
}

fn closed(error: io::Error) -> Exception {
    match error.kind() {
        io::ErrorKind::BrokenPipe => Raised::OutputClosed.into(),
        _ => Exception::error("io_error", ["write", &error.to_string()].map(chr_parser::Term::atom)),
    }
}
