//! What an analysis gives back.

/// Whether the property in question holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Conclusion {
    /// It does.
    Holds,
    /// It does not.
    Fails,
    /// There is no evidence either way.
    Unknown,
}

/// A result, for people and for programs.
#[derive(Clone, Debug)]
pub struct Report {
    /// What it comes to.
    pub conclusion: Conclusion,
    /// Lines to read.
    pub text: String,
    /// The same facts as JSON.
    pub json: serde_json::Value,
}

impl Report {
    pub(crate) fn new(conclusion: Conclusion, text: String, details: &impl serde::Serialize) -> Report {
        Report { conclusion, text, json: serde_json::to_value(details).expect("a report's keys are all names") }
    }
}

impl serde::Serialize for Report {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.json.serialize(serializer)
    }
}

/// A verdict, and the reason for it.
pub(crate) struct Finding {
    /// Its name in JSON.
    pub verdict: &'static str,
    pub conclusion: Conclusion,
    pub reason: String,
}

impl Finding {
    pub fn holds(verdict: &'static str, reason: String) -> Finding {
        Finding { verdict, conclusion: Conclusion::Holds, reason }
    }

    pub fn fails(verdict: &'static str, reason: String) -> Finding {
        Finding { verdict, conclusion: Conclusion::Fails, reason }
    }

    pub fn unknown(reason: String) -> Finding {
        Finding { verdict: "unknown", conclusion: Conclusion::Unknown, reason }
    }

    /// The first line of a report.
    pub fn headline(&self) -> String {
        format!("{}: {}\n", self.verdict.replace('_', " "), self.reason)
    }
}

/// `text` as one word for a POSIX shell.
pub fn shell_quote(text: &str) -> String {
    format!("'{}'", text.replace('\'', r"'\''"))
}

pub(crate) const ANY_ORDER: &str = "this is about every order of firing, and `chr run` follows only one";

/// `1 state`, `2 states`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub(crate) fn note_lines(notes: &[String]) -> String {
    notes.iter().map(|note| format!("note: {note}\n")).collect()
}

/// Indented lines of a label and a value, with the values aligned.
pub(crate) fn rows(rows: &[(String, String)]) -> String {
    let width = rows.iter().map(|(label, _)| label.chars().count()).max().unwrap_or(0).min(60);
    rows.iter().map(|(label, value)| format!("  {label:width$}  {value}\n")).collect()
}
