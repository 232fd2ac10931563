//! Going from a name to its definition and its uses.

use super::{Checked, Edit, encloses};
use crate::Term;
use chr_core::{Mention, Part, Symbol};
use chr_parser::{Span, Syntax};

impl Checked {
    pub(super) fn mentions(&self) -> &[(Span, Mention)] {
        self.mentions.get_or_init(|| {
            let located =
                self.outline().mentions().into_iter().filter_map(|mention| Some((self.name_span(&mention)?, mention)));
            let mut all: Vec<_> = located.collect();
            all.sort_by_key(|(span, _)| *span);
            all.dedup_by_key(|(span, _)| *span);
            all
        })
    }

    /// The name stands at the start of its term, or, as an operator, after the first operand.
    fn name_span(&self, Mention { term, symbol, .. }: &Mention) -> Option<Span> {
        let (whole, first) = (term.span(), term.args().first().map(Syntax::span));
        let start = first
            .filter(|first| first.start == whole.start || self.is_bracketed_operand(whole, *first))
            .map_or(whole.start, |first| first.end);
        let text = self.source(whole)?.slice(Span { start, ..whole });

        let rest = text.trim_start_matches(|c: char| c == '(' || c.is_whitespace());
        let quoted = format!("'{}'", symbol.name.replace('\'', "''"));
        let written = [symbol.name.to_string(), Term::atom(symbol.name.clone()).to_string(), quoted]
            .into_iter()
            .find(|name| rest.starts_with(name))?;
        let start = start + (text.len() - rest.len()) as u32;
        Some(Span { start, end: start + written.len() as u32, ..whole })
    }

    fn is_bracketed_operand(&self, whole: Span, first: Span) -> bool {
        let before = self.source(whole).map_or("", |source| source.slice(Span { end: first.start, ..whole }));
        first.source == whole.source
            && first.start > whole.start
            && before.chars().all(|c| c == '(' || c.is_whitespace())
    }

    pub fn symbol_at(&self, cursor: Span) -> Option<(Span, &Symbol)> {
        self.mentions().iter().find(|(span, _)| encloses(*span, cursor)).map(|(span, mention)| (*span, &mention.symbol))
    }

    pub fn references(&self, symbol: &Symbol) -> Vec<(Span, Part)> {
        self.mentions()
            .iter()
            .filter(|(_, mention)| mention.symbol == *symbol)
            .map(|(span, mention)| (*span, mention.part))
            .collect()
    }

    /// A constraint's declaration or a predicate's first clause; failing that, the first head, or any mention.
    pub fn definition(&self, symbol: &Symbol) -> Option<Span> {
        self.references(symbol)
            .into_iter()
            .min_by_key(|&(span, part)| (if part == Part::Kept { Part::Removed } else { part }, span))
            .map(|(span, _)| span)
    }

    /// The edits, or why they would break the program.
    pub fn rename(&self, symbol: &Symbol, name: &str) -> Result<Vec<Edit>, String> {
        let new = self
            .program
            .parse(name)
            .ok()
            .filter(|new| new.as_atom().is_some())
            .ok_or(format!("`{name}` is not an atom"))?;
        let goal = Term::compound(new.name().unwrap_or_default(), (0..symbol.arity).map(|_| Term::var("_")));
        let is_rival = |(_, mention): &(Span, Mention)| {
            new.name() == Some(&mention.symbol.name) && mention.symbol.arity == symbol.arity
        };
        if !self.errors.is_empty() {
            return Err("the program has errors, so some uses of the name may not have been found".into());
        } else if self.mentions().iter().any(is_rival) || self.outline().is_defined(&goal) {
            return Err(format!("{} is taken", goal.indicator()));
        }
        Ok(self.references(symbol).into_iter().map(|(span, _)| Edit { span, text: new.to_string() }).collect())
    }

    /// The program's own symbols, and the other names that a goal can call.
    pub fn completions(&self) -> (Vec<&Symbol>, Vec<String>) {
        let mut own: Vec<&Symbol> = self.mentions().iter().map(|(_, mention)| &mention.symbol).collect();
        own.sort();
        own.dedup();
        let mut given = self.outline().callable_names();
        given.retain(|name| own.binary_search_by(|symbol| (*symbol.name).cmp(name)).is_err());
        (own, given)
    }
}
