//! What an editor asks about a rule file. Places are spans of the sources, and nothing here knows the protocol.
//!
//! This is not a stable interface.
#![allow(missing_docs, reason = "the names are the protocol's")]

mod hover;
mod names;
mod positions;
mod remarks;
mod structure;

pub use positions::{Lines, Position};
pub use remarks::{Edit, Remark};
pub use structure::{Colour, Entry, EntryKind};

use crate::{Diagnostic, Loader, Program, Source};
use chr_core::{Mention, Outline};
use chr_parser::Span;
use std::cell::OnceCell;

/// A program as far as it can be read. No more of it has run than `chr check` runs.
pub struct Checked {
    program: Program,
    errors: Vec<Diagnostic>,
    lints: OnceCell<Vec<Diagnostic>>,
    /// Each with the span of its name, in order.
    mentions: OnceCell<Vec<(Span, Mention)>>,
}

impl Checked {
    pub fn new(loader: Loader) -> Checked {
        let (program, errors) = loader.load_partly();
        Checked { program, errors, lints: OnceCell::new(), mentions: OnceCell::new() }
    }

    pub fn first_error(&self) -> Option<&str> {
        self.errors.first().map(|error| error.message.as_str())
    }

    fn outline(&self) -> Outline<'_> {
        Outline(&self.program)
    }

    /// Each source, with the number that spans have for it.
    pub fn sources(&self) -> impl Iterator<Item = (u32, &Source)> {
        (1..).zip(self.outline().sources())
    }

    fn source(&self, span: Span) -> Option<&Source> {
        self.outline().sources().get((span.source as usize).checked_sub(1)?)
    }
}

fn encloses(outer: Span, inner: Span) -> bool {
    outer.source == inner.source && outer.start <= inner.start && inner.end <= outer.end
}
