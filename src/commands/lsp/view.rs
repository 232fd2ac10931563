//! A program's places, as the URIs and ranges of the protocol.

use chr::Source;
use chr::editor::{Checked, Edit, Lines, Position, Remark};
use chr_parser::Span;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

const ERROR: u8 = 1;
const WARNING: u8 = 2;

pub fn path_of(uri: &str) -> Option<PathBuf> {
    let path = percent_decode_str(uri.strip_prefix("file://")?).decode_utf8().ok()?;
    Some(path.strip_prefix('/').filter(|_| cfg!(windows)).unwrap_or(&path).into())
}

fn uri_of(path: &Path) -> String {
    let path = path.to_string_lossy().replace('\\', "/");
    let path = path.trim_start_matches("//?/").trim_start_matches('/');
    format!("file:///{}", utf8_percent_encode(path, ESCAPED))
}

/// Where a source's text came from.
enum Home {
    Open { uri: String },
    Saved { uri: String, path: PathBuf },
    Bundled,
}

impl Home {
    fn uri(&self) -> Option<&str> {
        match self {
            Home::Open { uri } | Home::Saved { uri, .. } => Some(uri),
            Home::Bundled => None,
        }
    }
}

/// A program, with the home of each of its sources.
pub struct Project {
    checked: Checked,
    homes: Vec<Home>,
}

impl Project {
    pub fn new(checked: Checked, is_open: impl Fn(&str) -> bool) -> Project {
        let home = |name: &str| match Path::new(name).canonicalize() {
            _ if is_open(name) => Home::Open { uri: name.into() },
            Ok(path) if path.is_file() => Home::Saved { uri: uri_of(&path), path },
            _ => Home::Bundled,
        };
        let homes = checked.sources().map(|(_, source)| home(source.name())).collect();
        Project { checked, homes }
    }

    pub fn has(&self, uri: &str) -> bool {
        self.homes.iter().any(|home| home.uri() == Some(uri))
    }

    /// Whether a file that was read from the disk is no longer the same there.
    pub fn is_stale(&self) -> bool {
        self.checked.sources().zip(&self.homes).any(|((_, source), home)| {
            let Home::Saved { path, .. } = home else { return false };
            let now = Source::read(source.name(), std::fs::File::open(path));
            !now.is_ok_and(|now| now.text() == source.text())
        })
    }

    pub fn view(&self, uri: &str) -> Option<View<'_>> {
        let index = self.homes.iter().position(|home| home.uri() == Some(uri))?;
        let lines = self.checked.sources().map(|(_, source)| Lines::new(source.text())).collect();
        Some(View { checked: &self.checked, number: index as u32 + 1, homes: &self.homes, lines })
    }
}

/// One file of a program.
pub struct View<'p> {
    pub checked: &'p Checked,
    pub number: u32,
    homes: &'p [Home],
    lines: Vec<Lines<'p>>,
}

impl<'p> View<'p> {
    pub fn lines(&self, span: Span) -> &Lines<'p> {
        &self.lines[span.source as usize - 1]
    }

    /// `None` for a place in a bundled program.
    pub fn uri(&self, span: Span) -> Option<&'p str> {
        self.homes[span.source as usize - 1].uri()
    }

    pub fn cursor(&self, position: Position) -> Span {
        let top = Span { source: self.number, start: 0, end: 0 };
        let byte = self.lines(top).byte(position);
        Span { start: byte, end: byte, ..top }
    }

    pub fn range(&self, span: Span) -> Value {
        let lines = self.lines(span);
        json!({ "start": lines.position(span.start), "end": lines.position(span.end) })
    }

    pub fn location(&self, span: Span) -> Option<Value> {
        Some(json!({ "uri": self.uri(span)?, "range": self.range(span) }))
    }

    pub fn text_edit(&self, edit: &Edit) -> Value {
        json!({ "range": self.range(edit.span), "newText": edit.text })
    }

    pub fn diagnostic(&self, remark: &Remark) -> Value {
        let severity = if remark.is_error { ERROR } else { WARNING };
        json!({ "range": self.range(remark.span), "severity": severity, "source": "chr", "message": remark.message })
    }

    pub fn diagnostics(&self) -> Vec<Value> {
        self.checked.remarks(self.number).iter().map(|remark| self.diagnostic(remark)).collect()
    }
}
