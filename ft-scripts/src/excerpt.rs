//! A text that is being parsed, and where it stands in its script.
//!
//! The parser leaves the inside of a word or of a `$(...)` as text, which is parsed in its turn. That text is not always
//! a slice of the script, as line continuations and comments have been taken out. Then a part of it is looked for in the
//! script, and failing that it has the place of the whole.

use brush_parser::SourceSpan;
use chr_parser::{Span, SyntaxError, Term};
use std::cell::OnceCell;
use std::ops::Range;

pub struct Excerpt<'t> {
    pub text: &'t str,
    script: &'t str,
    span: Span,
    is_slice: bool,
    /// The parser counts characters, and spans count bytes.
    offsets: OnceCell<Vec<usize>>,
}

impl<'t> Excerpt<'t> {
    pub fn whole(script: &'t str, number: u32) -> Excerpt<'t> {
        let span = Span { source: number, start: 0, end: script.len() as u32 };
        Excerpt { text: script, script, span, is_slice: true, offsets: OnceCell::new() }
    }

    /// A text that was computed, all of which has one place.
    pub fn pinned(text: &'t str, span: Span) -> Excerpt<'t> {
        Excerpt { text, script: "", span, is_slice: false, offsets: OnceCell::new() }
    }

    /// The `text` that the parser has made of what stands at `span`.
    pub fn inner<'i>(&'i self, text: &'i str, span: Span) -> Excerpt<'i> {
        let found = self.find(text, span);
        let span = found.unwrap_or(span);
        Excerpt { text, script: self.script, span, is_slice: found.is_some(), offsets: OnceCell::new() }
    }

    fn find(&self, text: &str, within: Span) -> Option<Span> {
        let offset = self.script.get(within.start as usize..within.end as usize)?.find(text)?;
        let start = within.start + offset as u32;
        Some(Span { start, end: start + text.len() as u32, ..within })
    }

    pub fn span(&self) -> Span {
        self.span
    }

    /// The place of some bytes of this text.
    pub fn bytes(&self, range: Range<usize>) -> Span {
        if !self.is_slice {
            return self.text.get(range).and_then(|part| self.find(part, self.span)).unwrap_or(self.span);
        }
        Span { start: self.span.start + range.start as u32, end: self.span.start + range.end as u32, ..self.span }
    }

    /// The bytes between two of the parser's positions, without the blanks that it counts to a token.
    pub fn range(&self, start: usize, end: usize) -> Range<usize> {
        let offsets = self.offsets.get_or_init(|| self.text.char_indices().map(|(offset, _)| offset).collect());
        let offset = |position: usize| offsets.get(position).copied().unwrap_or(self.text.len());
        let (start, end) = (offset(start), offset(end.max(start)));

        let mut rest = self.text[start..end].trim_start_matches([' ', '\t']);
        while let Some(continued) = rest.strip_prefix("\\\n") {
            rest = continued.trim_start_matches([' ', '\t']);
        }
        let start = end - rest.len();
        start..start + rest.trim_end_matches([' ', '\t']).len()
    }

    pub fn locate(&self, location: &SourceSpan) -> Span {
        self.bytes(self.range(location.start.index, location.end.index))
    }
}

/// A span as the rules see it: `at(Script, Start, End)`.
pub fn place_term(span: Span) -> Term {
    Term::compound("at", [span.source, span.start, span.end].map(|number| Term::from(i64::from(number))))
}

pub fn place_of_term(term: &Term) -> Option<Span> {
    let [source, start, end] = term.args() else { return None };
    let number = |term: &Term| u32::try_from(term.as_int()?).ok();
    Some(Span { source: number(source)?, start: number(start)?, end: number(end)? })
}

/// The error for syntax that bash has and POSIX lacks.
pub fn bash_only(what: &str, remedy: &str, span: Span) -> SyntaxError {
    SyntaxError::new(format!("{what} is bash, and not POSIX sh"), span).with_help(remedy)
}
