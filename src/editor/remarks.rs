//! Errors and lints, with their fixes as edits.

use super::{Checked, Lines};
use crate::{Diagnostic, Severity, Source};
use chr_parser::{Fix, Reader, Span, Syntax};

const MOST_REMARKS: usize = 1000;

#[derive(Clone, Debug)]
pub struct Edit {
    pub span: Span,
    pub text: String,
}

#[derive(Clone, Debug)]
pub struct Remark {
    pub span: Span,
    pub is_error: bool,
    pub message: String,
    /// What to call the fix, and the fix.
    pub fix: Option<(String, Edit)>,
}

impl Checked {
    /// Those for one source. Errors in the files that it loads are shown at its top.
    pub fn remarks(&self, number: u32) -> Vec<Remark> {
        let top = Span { source: number, start: 0, end: 0 };
        let Some(source) = self.source(top) else { return Vec::new() };
        let lines = Lines::new(source.text());

        // While a clause is half typed, what it would define looks unknown.
        let mut lints = self.program.lints();
        lints.retain(|lint| self.errors.is_empty() || !lint.message.starts_with("unknown predicate"));

        let remark = |diagnostic: &Diagnostic| {
            let Diagnostic { severity, message, place, notes, help, fix, .. } = diagnostic;
            let message = std::iter::once(message).chain(notes).chain(help).cloned().collect::<Vec<_>>().join("\n");
            let is_error = *severity == Severity::Error;
            match place.as_deref() {
                Some(place) if place.file == source.name() => {
                    let [start, end] =
                        [0, place.length].map(|more| lines.byte_of_column(place.line - 1, place.column - 1 + more));
                    let span = Span { start, end, ..top };
                    Some(Remark {
                        span,
                        is_error,
                        message,
                        fix: fix.as_deref().and_then(|fix| self.edit(fix, source, span)),
                    })
                }
                Some(place) => is_error.then(|| Remark {
                    span: top,
                    is_error,
                    message: format!("{}:{}: {message}", place.file, place.line),
                    fix: None,
                }),
                None => Some(Remark { span: top, is_error, message, fix: None }),
            }
        };
        self.errors.iter().chain(&lints).filter_map(remark).take(MOST_REMARKS).collect()
    }

    fn edit(&self, fix: &Fix, source: &Source, place: Span) -> Option<(String, Edit)> {
        Some(match fix {
            Fix::Replace(old, new) => {
                let start = place.start + source.slice(place).find(old)? as u32;
                (
                    format!("Write `{new}`"),
                    Edit { span: Span { start, end: start + old.len() as u32, ..place }, text: new.clone() },
                )
            }
            Fix::Declare(directive) => {
                let start = self.end_of_preamble(source).min(place.start);
                let start = source.text()[..start as usize].rfind('\n').map_or(0, |newline| newline as u32 + 1);
                (
                    format!("Add `{directive}`"),
                    Edit { span: Span { start, end: start, ..place }, text: format!("{directive}\n") },
                )
            }
        })
    }

    /// Where the first term is that neither opens the module nor loads another.
    fn end_of_preamble(&self, source: &Source) -> u32 {
        let mut reader = Reader::new(source.text(), 0, 0);
        let mut terms = std::iter::from_fn(|| reader.next_term(self.outline().operators()));
        let start = terms.find_map(|term| match term {
            Ok(term) if matches!(term.parts(), Some((":-", [goal])) if matches!(goal.name(), Some("module" | "use_module"))) => None,
            Ok(term) => Some(term.span().start),
            Err(error) => Some(error.span.start),
        });
        start.unwrap_or(0)
    }
}
