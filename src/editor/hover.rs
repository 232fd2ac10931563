//! What is worth knowing about the constraint or the rule under the cursor.

use super::{Checked, encloses};
use crate::Term;
use chr_core::{Part, Symbol};
use chr_parser::Span;

const MOST_RULES_NAMED: usize = 30;

impl Checked {
    /// Plain text, and what it is about.
    pub fn hover(&self, cursor: Span) -> Option<(Span, String)> {
        if let Some((span, symbol)) = self.symbol_at(cursor) {
            return Some((span, self.about_symbol(symbol)));
        }
        let (number, (name, rule)) =
            self.outline().rules().enumerate().find(|(_, (_, rule))| encloses(rule.span, cursor))?;
        let (reading, plan) = (chr_analysis::reading(&self.program, rule), self.outline().describe_rule(number));
        Some((rule.span, format!("rule {name}\n\n{reading}\n\n{}", plan.trim_end())))
    }

    fn about_symbol(&self, symbol: &Symbol) -> String {
        let (indicator, references) =
            (format!("{}/{}", Term::atom(symbol.name.clone()), symbol.arity), self.references(symbol));
        if !symbol.is_constraint {
            let clauses = references.iter().filter(|(_, part)| *part == Part::ClauseHead).count();
            return format!(
                "predicate {indicator}, with {clauses} {}",
                if clauses == 1 { "clause" } else { "clauses" }
            );
        }

        let mut text = format!("constraint {indicator}\n");
        for (part, verb) in [(Part::Removed, "removed"), (Part::Kept, "kept"), (Part::Goal, "posted")] {
            let spans: Vec<Span> =
                references.iter().filter(|reference| reference.1 == part).map(|reference| reference.0).collect();
            let has_one = |rule: Span| {
                spans
                    .get(spans.partition_point(|span| (span.source, span.start) < (rule.source, rule.start)))
                    .is_some_and(|&span| encloses(rule, span))
            };
            let mut names: Vec<String> =
                self.outline().rules().filter(|(_, rule)| has_one(rule.span)).map(|(name, _)| name).collect();
            if names.len() > MOST_RULES_NAMED {
                let others = names.drain(MOST_RULES_NAMED..).count();
                names.push(format!("and {others} more"));
            }
            text += &format!("\n{verb} by {}", if names.is_empty() { "no rule".into() } else { names.join(", ") });
        }
        text
    }
}
