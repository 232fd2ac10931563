//! Reading the terms that `rules/scripts/report.chr` makes.

use crate::excerpt::place_of_term;
use crate::report::Cause;
use crate::{Assumption, Finding, Location, Note, Report, Tree, Verdict};
use chr_parser::{Diagnostic, Source, Term};

/// Each method gives `None` for a term of another form.
pub struct Reading<'s> {
    /// The script, then the files that it may source.
    pub sources: &'s [&'s Source],
}

impl Reading<'_> {
    pub fn report(&self, term: &Term) -> Option<Report> {
        let [verdict, claim, findings, unknowns, assumptions, notes] = term.args() else { return None };
        let verdict = match verdict.as_atom()? {
            "holds" => Verdict::Holds,
            "violated" => Verdict::Violated,
            _ => Verdict::Unknown,
        };
        let mut assumptions = each(assumptions, |assumption| self.assumption(assumption))?;
        assumptions.dedup_by(|one, other| one.text == other.text && one.location.line() == other.location.line());
        Some(Report {
            verdict,
            claim: sentence(claim)?,
            findings: each(findings, |finding| self.finding(finding))?,
            unknowns: each(unknowns, |note| self.note(note))?,
            assumptions,
            notes: each(notes, |note| self.note(note))?,
        })
    }

    /// The error for a script that the rules will not run.
    pub fn refusal(&self, term: &Term) -> Option<Diagnostic> {
        let Note { location, text, help } = self.note(term)?;
        let mut diagnostic = Diagnostic::error(text).at(location.map(|location| location.place));
        diagnostic.help = help;
        Some(diagnostic)
    }

    fn finding(&self, term: &Term) -> Option<Finding> {
        let [at, summary, reason, help, guesses, tree, cause, wavering] = term.args() else { return None };
        let span = place_of_term(at)?;
        let guesses = each(guesses, |guess| self.assumption(guess))?;
        Some(Finding {
            location: self.location(at)?,
            command: self.sources.get(span.source as usize)?.slice(span).into(),
            summary: sentence(summary)?,
            reason: sentence(reason)?,
            help: sentence(help).filter(|help| !help.is_empty()),
            exact: guesses.is_empty(),
            guesses,
            before: Tree::read(tree)?,
            cause: match cause.as_atom()? {
                "run" => Cause::Run,
                "obstacle" => Cause::Obstacle,
                _ => Cause::Tree,
            },
            wavering: self.location(wavering),
        })
    }

    fn assumption(&self, term: &Term) -> Option<Assumption> {
        let [at, subject, predicate] = term.args() else { return None };
        let (subject, predicate) = (sentence(subject)?, sentence(predicate)?);
        Some(Assumption { location: self.location(at)?, text: format!("{subject} {predicate}"), subject, predicate })
    }

    fn note(&self, term: &Term) -> Option<Note> {
        let [at, text, help] = term.args() else { return None };
        let help = sentence(help).filter(|help| !help.is_empty());
        Some(Note { location: self.location(at), text: sentence(text)?, help })
    }

    fn location(&self, term: &Term) -> Option<Location> {
        let span = place_of_term(term)?;
        let place = self.sources.get(span.source as usize)?.place(span);
        let file = (span.source != 0).then(|| place.file.clone());
        Some(Location { file, line: place.line, column: place.column, place })
    }
}

fn each<T>(list: &Term, read: impl Fn(&Term) -> Option<T>) -> Option<Vec<T>> {
    list.as_list()?.into_iter().map(read).collect()
}

/// A sentence may quote the script, whose control characters must not reach a terminal.
fn sentence(atom: &Term) -> Option<String> {
    let shown = |character: char| match character.is_control() {
        true => character.escape_default().to_string(),
        false => character.to_string(),
    };
    Some(atom.as_atom()?.chars().map(shown).collect())
}
