//! What the rules have found out about a script, as data and as text.

use crate::Tree;
use crate::excerpt::place_of_term;
use chr_parser::{Diagnostic, Place, Source, Term};
use serde::Serialize;
use std::collections::HashMap;
use std::fmt;
use std::hash::Hash;

/// The answer to a question about a script.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Verdict {
    /// It is proved, under the listed assumptions.
    Holds,
    /// There is a finding.
    Violated,
    /// There is no finding, but some run could not be followed to its end.
    Unknown,
}

/// A verdict with its evidence. It displays as `chr ft script` prints it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The verdict.
    pub verdict: Verdict,
    /// What holds, in words.
    #[serde(skip)]
    claim: String,
    /// One for each command that is to blame.
    pub findings: Vec<Finding>,
    /// Where runs were given up.
    pub unknowns: Vec<Note>,
    /// What the verdict takes for granted.
    pub assumptions: Vec<Assumption>,
    /// What is worth knowing, and does not bear on the verdict.
    pub notes: Vec<Note>,
}

/// A place in the script, or in a file that it sources.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Location {
    /// The name of the file, if it is a sourced one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    /// The line, from 1.
    pub line: usize,
    /// The column in characters, from 1.
    pub column: usize,
    #[serde(skip)]
    place: Place,
}

/// A command that breaks the property on some starting tree.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// Where the command is.
    #[serde(flatten)]
    pub location: Location,
    /// Its text.
    pub command: String,
    /// How the property is broken.
    pub summary: String,
    /// Why.
    pub reason: String,
    /// A fix to try.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub help: Option<String>,
    /// Whether the run rests on no guess.
    pub exact: bool,
    /// The guesses that it rests on.
    pub guesses: Vec<Assumption>,
    /// A small starting tree that shows it.
    pub before: Tree,
    #[serde(skip)]
    is_tree_telling: bool,
}

/// Something that is taken to be so.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Assumption {
    /// Where it is needed.
    #[serde(flatten)]
    pub location: Location,
    /// The whole sentence.
    pub text: String,
    #[serde(skip)]
    subject: String,
    #[serde(skip)]
    predicate: String,
}

/// A remark about the script.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Note {
    /// The place that it is about, if there is one.
    #[serde(flatten)]
    pub location: Option<Location>,
    /// What it says.
    pub text: String,
    /// A fix to try.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub help: Option<String>,
}

/// Reads the terms that `rules/scripts/report.chr` makes. Each method gives `None` for a term of another form.
pub(crate) struct Reading<'s> {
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
        let [at, summary, reason, help, guesses, tree, drawing] = term.args() else { return None };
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
            is_tree_telling: drawing.as_atom()? == "drawn",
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

impl Location {
    /// The line's number, with the file if that is not the script.
    fn line(&self) -> String {
        self.file.as_ref().map_or(self.line.to_string(), |file| format!("{} of {file}", self.line))
    }

    fn margin(&self) -> String {
        " ".repeat(self.line.to_string().len())
    }

    /// The lines of a diagnostic that show the place, the last one with the underline.
    fn excerpt(&self) -> String {
        let diagnostic = Diagnostic::error("").at(self.place.clone()).to_string();
        diagnostic.split_once('\n').unwrap_or_default().1.into()
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.verdict == Verdict::Holds {
            writeln!(f, "holds: {}", self.claim)?;
        }
        let alike = groups(&self.findings, |finding| (&finding.summary, &finding.reason, finding.exact));
        let findings = alike.iter().map(|group| group[0].text(&group[1..]));
        let unknowns = self.unknowns.iter().map(|note| format!("unknown: {note}"));
        f.write_str(&findings.chain(unknowns).collect::<Vec<_>>().join("\n"))?;

        assumption_lines(&self.assumptions).iter().try_for_each(|line| writeln!(f, "assumed: {line}"))?;
        self.notes.iter().try_for_each(|note| write!(f, "note: {note}"))
    }
}

impl Finding {
    /// The finding in full, with the lines of the `others` that have the same cause.
    fn text(&self, others: &[&Finding]) -> String {
        let mut remarks: Vec<String> = sentences(&self.guesses).iter().map(|guess| format!("guessed: {guess}")).collect();
        if !others.is_empty() {
            remarks.push(format!("likewise: {}", lines(others.iter().map(|other| &other.location))));
        }
        remarks.extend(self.help.iter().map(|help| format!("help: {help}")));

        let mut text = format!("violated: {}\n{} {}\n", self.summary, self.location.excerpt(), self.reason);
        text.extend(remarks.iter().map(|remark| format!("{} = {remark}\n", self.location.margin())));
        text.extend(self.is_tree_telling.then(|| self.before.to_string()));
        text
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "{}", self.text)?;
        self.location.iter().try_for_each(|location| writeln!(f, "{}", location.excerpt()))?;
        let margin = self.location.as_ref().map_or(" ".into(), Location::margin);
        self.help.iter().try_for_each(|help| writeln!(f, "{margin} = help: {help}"))
    }
}

/// The items with equal keys, in the order of their first appearance.
fn groups<'i, T, K: Hash + Eq>(items: impl IntoIterator<Item = &'i T>, key: impl Fn(&'i T) -> K) -> Vec<Vec<&'i T>> {
    let mut positions = HashMap::new();
    let mut groups: Vec<Vec<&T>> = Vec::new();
    for item in items {
        let position = *positions.entry(key(item)).or_insert(groups.len());
        match groups.get_mut(position) {
            Some(group) => group.push(item),
            None => groups.push(vec![item]),
        }
    }
    groups
}

fn lines<'l>(locations: impl Iterator<Item = &'l Location>) -> String {
    let lines: Vec<String> = groups(locations, Location::line).iter().map(|group| group[0].line()).collect();
    format!("{} {}", if lines.len() == 1 { "line" } else { "lines" }, lines.join(", "))
}

/// The subject of some assumptions that differ only in their lines, with those lines.
fn subject(alike: &[&Assumption]) -> String {
    format!("{} ({})", alike[0].subject, lines(alike.iter().map(|assumption| &assumption.location)))
}

fn sentences<'a>(assumptions: impl IntoIterator<Item = &'a Assumption>) -> Vec<String> {
    let alike = groups(assumptions, |assumption| &assumption.text);
    alike.iter().map(|group| format!("{} {}", subject(group), group[0].predicate)).collect()
}

/// What is assumed of many commands is said once.
fn assumption_lines(assumptions: &[Assumption]) -> Vec<String> {
    let mut lines = Vec::new();
    for group in groups(assumptions, |assumption| &assumption.predicate) {
        let by_subject = groups(group.iter().copied(), |assumption| &assumption.subject);
        if by_subject.len() <= 2 {
            lines.extend(sentences(group));
        } else {
            let subjects: String = by_subject.iter().map(|alike| format!("\n  {}", subject(alike))).collect();
            lines.push(format!("each of these {}:{subjects}", group[0].predicate));
        }
    }
    lines
}
