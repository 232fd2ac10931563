//! The outline of a file, and the colours of its rules.

use super::Checked;
use crate::Term;
use chr_core::Part;
use chr_parser::{Span, Syntax};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EntryKind {
    Rule,
    Constraint,
    Predicate,
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub name: String,
    pub detail: String,
    pub kind: EntryKind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Colour {
    RuleName,
    KeptHead,
    RemovedHead,
    Guard,
    Constraint,
    Predicate,
}

impl Checked {
    /// The rules, the declared constraints and the predicates, in the order of the text.
    pub fn entries(&self, source: u32) -> Vec<Entry> {
        let rules = self.outline().rules().filter(|(_, rule)| rule.span.source == source).map(|(name, rule)| {
            let heads: Vec<String> = rule.heads.iter().map(|head| head.term.indicator()).collect();
            Entry { name, detail: heads.join(", "), kind: EntryKind::Rule, span: rule.span }
        });

        let mut seen = std::collections::HashSet::new();
        let defined = self.mentions().iter().filter(|(span, mention)| {
            span.source == source && mention.part <= Part::ClauseHead && seen.insert(&mention.symbol)
        });
        let defined = defined.map(|(span, mention)| Entry {
            name: format!("{}/{}", Term::atom(mention.symbol.name.clone()), mention.symbol.arity),
            detail: String::new(),
            kind: if mention.symbol.is_constraint { EntryKind::Constraint } else { EntryKind::Predicate },
            span: *span,
        });

        let mut entries: Vec<Entry> = rules.chain(defined).collect();
        entries.sort_by_key(|entry| entry.span);
        entries
    }

    /// In order, and none overlaps another or goes over the end of a line.
    pub fn colours(&self, source: u32) -> Vec<(Span, Colour)> {
        let mut coloured = Vec::new();
        for (_, rule) in self.outline().rules() {
            coloured.extend(rule.name.iter().map(|name| (name.span(), Colour::RuleName)));
            coloured.extend(
                rule.heads
                    .iter()
                    .map(|head| (head.term.span(), if head.removed { Colour::RemovedHead } else { Colour::KeptHead })),
            );
            coloured.extend(rule.guard.operands(",").into_iter().map(|goal| (goal.span(), Colour::Guard)));
        }
        coloured.extend(self.mentions().iter().map(|(span, mention)| {
            (*span, if mention.symbol.is_constraint { Colour::Constraint } else { Colour::Predicate })
        }));
        coloured.retain(|(span, _)| span.source == source);
        coloured.sort_by_key(|(span, _)| (span.start, std::cmp::Reverse(span.end)));

        let (mut pieces, mut covered) = (Vec::new(), 0);
        for (span, colour) in coloured {
            if span.start >= covered {
                covered = span.end;
                pieces.extend(self.line_by_line(span).map(|piece| (piece, colour)));
            }
        }
        pieces
    }

    fn line_by_line(&self, span: Span) -> impl Iterator<Item = Span> {
        let lines = self.source(span).map_or("", |source| source.slice(span)).split('\n');
        let pieces = lines.scan(span.start, move |next, line| {
            let (start, end) = (*next, *next + line.len() as u32);
            *next = end + 1;
            Some(Span { start, end, ..span })
        });
        pieces.filter(|piece| piece.start < piece.end)
    }
}
