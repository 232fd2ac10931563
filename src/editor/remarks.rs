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
    fix: Option<Box<Fix>>,
}

impl Checked {
    /// Those for one source. Errors in the files that it loads are shown at its top.
    pub fn remarks(&self, number: u32) -> Vec<Remark> {
        let top = Span { source: number, start: 0, end: 0 };
        let Some(source) = self.source(top) else { return Vec::new() };
        let lines = Lines::new(source.text());

        let remark = |diagnostic: &Diagnostic| {
            let Diagnostic { severity, message, place, notes, help, fix, .. } = diagnostic;
            let message = std::iter::once(message).chain(notes).chain(help).cloned().collect::<Vec<_>>().join("\n");
            let is_error = *severity == Severity::Error;
            match place.as_deref() {
                Some(place) if place.file == source.name() => {
                    let start = lines.byte_of_column(place.line - 1, place.column - 1);
                    let end = lines.byte_of_column(place.line - 1, place.column - 1 + place.length);
                    Some(Remark { span: Span { start, end, ..top }, is_error, message, fix: fix.clone() })
                }
                Some(place) => {
                    let message = format!("{}:{}: {message}", place.file, place.line);
                    is_error.then_some(Remark { span: top, is_error, message, fix: None })
                }
                None => Some(Remark { span: top, is_error, message, fix: None }),
            }
        };
        self.errors.iter().chain(self.lints()).filter_map(remark).take(MOST_REMARKS).collect()
    }

    fn lints(&self) -> &[Diagnostic] {
        self.lints.get_or_init(|| {
            // While a clause is half typed, what it would define looks unknown.
            let mut lints = self.program.lints();
            lints.retain(|lint| self.errors.is_empty() || !lint.message.starts_with("unknown predicate"));
            lints
        })
    }

    /// What to call a remark's fix, and the fix.
    pub fn fix(&self, remark: &Remark) -> Option<(String, Edit)> {
        let place = remark.span;
        let source = self.source(place)?;
        match remark.fix.as_deref()? {
            Fix::Replace(old, new) => {
                let start = place.start + source.slice(place).find(old)? as u32;
                let span = Span { start, end: start + old.len() as u32, ..place };
                Some((format!("Write `{new}`"), Edit { span, text: new.clone() }))
            }
            Fix::Declare(directive) => {
                let before = &source.text()[..self.end_of_preamble(source).min(place.start) as usize];
                let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
                let is_first_on_line = before[line_start..].trim().is_empty();

                let start = if is_first_on_line { line_start } else { before.len() } as u32;
                let span = Span { start, end: start, ..place };
                Some((format!("Add `{directive}`"), Edit { span, text: format!("{directive}\n") }))
            }
        }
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
