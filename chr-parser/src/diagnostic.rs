//! Messages about a place in a source.

use crate::{Source, Span};
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use std::fmt;
use std::ops::Range;

/// Whether a diagnostic stops the work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// The program cannot be used.
    Error,
    /// The program runs, but may not do what its author meant.
    Warning,
}

/// A position in a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The file's name.
    pub file: String,
    /// The line, from 1.
    pub line: usize,
    /// The column in characters, from 1.
    pub column: usize,
    /// How many characters of that line are concerned, up to a hundred.
    pub length: usize,
    excerpt: String,
    /// The bytes of the excerpt that are concerned.
    marked: Range<usize>,
}

/// How many characters of a line are shown before, in and after the marked part.
const EXCERPT_REACH: usize = 100;

impl Place {
    pub(crate) fn new(file: &str, line: usize, [before, marked, after]: [&str; 3]) -> Place {
        let visible = |c: char| if c.is_control() { ' ' } else { c };
        let column = before.chars().count() + 1;
        let before: String = before.chars().skip((column - 1).saturating_sub(EXCERPT_REACH)).map(visible).collect();
        let width = marked.chars().take(EXCERPT_REACH).count();
        let rest: String = marked.chars().chain(after.chars()).take(width + EXCERPT_REACH).map(visible).collect();
        let marked = before.len()..before.len() + rest.chars().take(width).map(char::len_utf8).sum::<usize>();
        Place { file: file.into(), line, column, length: width.max(1), excerpt: before + &rest, marked }
    }

    /// The line with the place underlined, whatever the widths of its characters.
    fn underlined(&self) -> String {
        let snippet = Snippet::source(self.excerpt.as_str()).line_start(self.line).fold(false);
        let marked = snippet.annotation(AnnotationKind::Primary.span(self.marked.clone()));
        Renderer::plain().term_width(10 * EXCERPT_REACH).render(&[Group::with_level(Level::ERROR).element(marked)])
    }
}

/// An error or a warning. It displays with the source line and the place underlined.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Error or warning.
    pub severity: Severity,
    /// What is wrong.
    pub message: String,
    /// Where, if that is known.
    pub place: Option<Box<Place>>,
    /// Facts that explain it.
    pub notes: Vec<String>,
    /// A fix to try.
    pub help: Option<String>,
    /// The same as an edit.
    #[doc(hidden)]
    pub fix: Option<Box<Fix>>,
}

/// An edit that does what a diagnostic's help says.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fix {
    /// Replaces the first text with the second, where it first stands from the diagnostic's place on.
    Replace(String, String),
    /// Adds this directive before the file's clauses and rules.
    Declare(String),
}

impl Fix {
    /// See [`Fix::Replace`].
    pub fn replace(old: impl ToString, new: impl ToString) -> Option<Box<Fix>> {
        Some(Box::new(Fix::Replace(old.to_string(), new.to_string())))
    }
}

impl Diagnostic {
    /// An error with no place.
    pub fn error(message: impl Into<String>) -> Diagnostic {
        Diagnostic {
            severity: Severity::Error,
            message: message.into(),
            place: None,
            notes: Vec::new(),
            help: None,
            fix: None,
        }
    }

    /// A warning with no place.
    pub fn warning(message: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: Severity::Warning, ..Diagnostic::error(message) }
    }

    /// The same, about a place.
    pub fn at(self, place: impl Into<Option<Place>>) -> Diagnostic {
        Diagnostic { place: place.into().map(Box::new), ..self }
    }

    /// The same, with a fix to try.
    pub fn with_help(self, help: impl Into<String>) -> Diagnostic {
        Diagnostic { help: Some(help.into()), ..self }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let label = if self.severity == Severity::Error { "error" } else { "warning" };
        write!(f, "{label}: {}", self.message)?;
        let margin = " ".repeat(self.place.as_ref().map_or(1, |place| place.line.to_string().len()));
        if let Some(place) = &self.place {
            let Place { file, line, column, .. } = &**place;
            write!(f, "\n{margin}--> {file}:{line}:{column}\n{}", place.underlined().trim_end())?;
        }
        for note in &self.notes {
            write!(f, "\n{margin} = note: {note}")?;
        }
        self.help.iter().try_for_each(|help| write!(f, "\n{margin} = help: {help}"))
    }
}

impl std::error::Error for Diagnostic {}

/// A mistake in a text, not yet tied to its file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    /// What is wrong.
    pub message: String,
    /// Where.
    pub span: Span,
    /// A fix to try.
    pub help: Option<String>,
    /// The same as an edit.
    pub fix: Option<Box<Fix>>,
}

impl SyntaxError {
    /// An error at `span`.
    pub fn new(message: impl Into<String>, span: Span) -> SyntaxError {
        SyntaxError { message: message.into(), span, help: None, fix: None }
    }

    /// The same error, with a fix to try.
    pub fn with_help(self, help: impl Into<String>) -> SyntaxError {
        SyntaxError { help: Some(help.into()), ..self }
    }

    /// The diagnostic that shows this error in `source`.
    pub fn in_source(self, source: &Source) -> Diagnostic {
        Diagnostic { help: self.help, fix: self.fix, ..Diagnostic::error(self.message).at(source.place(self.span)) }
    }
}
