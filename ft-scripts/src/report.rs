//! What the rules have found out about a script, as data.

use crate::Tree;
use chr_parser::Place;
use serde::Serialize;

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
    pub(crate) claim: String,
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
    pub(crate) place: Place,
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
    pub(crate) cause: Cause,
    /// Where a guess has to go differently in the two runs.
    #[serde(skip)]
    pub(crate) wavering: Option<Location>,
}

/// What a finding is due to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Cause {
    /// A guess or the first run, so a drawing of the tree would say nothing.
    Run,
    /// A file of the wrong kind. Nearly every command can fail so.
    Obstacle,
    /// Anything else about the tree.
    Tree,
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
    pub(crate) subject: String,
    #[serde(skip)]
    pub(crate) predicate: String,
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
