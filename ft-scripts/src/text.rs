//! A report as `chr ft script` prints it. What is alike is said once.

use crate::report::Cause;
use crate::{Assumption, Finding, Location, Note, Report, Verdict};
use chr_parser::Diagnostic;
use std::collections::{HashMap, HashSet};
use std::fmt;
use std::hash::Hash;

const LINE_WIDTH: usize = 96;

impl Location {
    /// The line's number, with the file if that is not the script.
    pub(crate) fn line(&self) -> String {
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

        let mut alike = groups(&self.findings, Finding::likeness);
        alike.sort_by_key(|group| (group[0].wavering.is_some(), group[0].cause == Cause::Obstacle));
        let findings = alike.iter().map(|group| group[0].text(&group[1..]));
        let unknowns = self.unknowns.iter().map(|note| format!("unknown: {note}"));
        f.write_str(&findings.chain(unknowns).collect::<Vec<_>>().join("\n"))?;

        assumption_lines(&self.assumptions).iter().try_for_each(|line| writeln!(f, "assumed: {line}"))?;
        self.notes.iter().try_for_each(|note| write!(f, "note: {note}"))
    }
}

/// What the findings that are printed as one have in common.
#[derive(PartialEq, Eq, Hash)]
enum Likeness<'f> {
    Reason { summary: &'f str, reason: &'f str, exact: bool },
    Obstacle { summary: &'f str, exact: bool },
    Wavering { line: String },
}

impl Finding {
    fn likeness(&self) -> Likeness<'_> {
        let Finding { summary, reason, exact, .. } = self;
        match &self.wavering {
            Some(guess) => Likeness::Wavering { line: guess.line() },
            None if self.cause == Cause::Obstacle => Likeness::Obstacle { summary, exact: *exact },
            None => Likeness::Reason { summary, reason, exact: *exact },
        }
    }

    /// The finding in full, with the lines of the `others` that have the same cause.
    fn text(&self, others: &[&Finding]) -> String {
        let mut remarks: Vec<String> =
            sentences(&self.guesses).iter().map(|guess| format!("guessed: {guess}")).collect();
        remarks.extend(self.help.iter().map(|help| format!("help: {help}")));
        for group in groups(others.iter().copied(), |other| self.condition_for(other)) {
            let lines = lines(group.iter().map(|other| &other.location));
            remarks.push(format!("likewise: {lines}{}", self.condition_for(group[0])));
        }

        let mut text = format!("violated: {}\n{} {}\n", self.summary, self.location.excerpt(), self.reason);
        text.extend(remarks.iter().map(|remark| format!("{} = {remark}\n", self.location.margin())));
        text.extend((self.cause != Cause::Run).then(|| self.before.to_string()));
        text
    }

    /// The clause that says when an `other` finding arises, if this one does not say it already.
    fn condition_for(&self, other: &Finding) -> String {
        match &other.wavering {
            Some(guess) => format!(", if line {} goes differently in the second run", guess.line()),
            None if other.reason == self.reason => String::new(),
            None => format!(", if {}", other.reason),
        }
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

/// As in `lines 3, 7-12`.
fn lines<'l>(locations: impl Iterator<Item = &'l Location>) -> String {
    let mut distinct: Vec<&Location> = groups(locations, Location::line).iter().map(|group| group[0]).collect();
    distinct.sort_by_key(|location| (&location.file, location.line));
    let runs = distinct.chunk_by(|one, next| one.file == next.file && one.line + 1 == next.line);
    let ranges: Vec<String> = runs.map(line_range).collect();
    format!("{} {}", if distinct.len() == 1 { "line" } else { "lines" }, ranges.join(", "))
}

fn line_range(run: &[&Location]) -> String {
    match run {
        [first, .., last] => format!("{}-{}", first.line, last.line()),
        _ => run[0].line(),
    }
}

/// The subject of some assumptions that differ only in their lines, with those lines.
fn subject(alike: &[&Assumption]) -> String {
    format!("{} ({})", alike[0].subject, lines(alike.iter().map(|assumption| &assumption.location)))
}

fn sentences<'a>(assumptions: impl IntoIterator<Item = &'a Assumption>) -> Vec<String> {
    let alike = groups(assumptions, |assumption| &assumption.text);
    alike.iter().map(|group| format!("{} {}", subject(group), group[0].predicate)).collect()
}

/// What is assumed of many commands is said once, and so is what is assumed twice on one line.
fn assumption_lines(assumptions: &[Assumption]) -> Vec<String> {
    let stated: HashSet<_> = assumptions.iter().map(|one| (one.location.line(), one.text.clone())).collect();
    let needed = assumptions.iter().filter(|one| {
        let stronger = format!("{} succeeds, and {}", one.subject, one.predicate);
        !stated.contains(&(one.location.line(), stronger))
    });

    let mut lines = Vec::new();
    for group in groups(needed, |assumption| &assumption.predicate) {
        let by_subject = groups(group.iter().copied(), |assumption| &assumption.subject);
        if by_subject.len() <= 2 {
            lines.extend(sentences(group));
        } else {
            let subjects = filled_lines(by_subject.iter().map(|alike| subject(alike)));
            lines.push(format!("each of these {}:\n  {}", group[0].predicate, subjects.join(",\n  ")));
        }
    }
    lines
}

/// The items with commas between them, as many on each line as fit.
fn filled_lines(items: impl Iterator<Item = String>) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for item in items {
        match lines.last_mut() {
            Some(line) if line.len() + item.len() < LINE_WIDTH => *line += &format!(", {item}"),
            _ => lines.push(item),
        }
    }
    lines
}
