//! Source text, decoded from however it was saved.

use crate::{Diagnostic, Place};
use std::io::{self, Read};
use std::sync::{Arc, OnceLock};

/// An input this large is far more likely a mistake, such as a device, than a program.
const MAX_INPUT_BYTES: u64 = 1 << 30;

/// A range of bytes in one source. The default span is nowhere.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    /// Which source, by the number that its reader was given.
    pub source: u32,
    /// The first byte.
    pub start: u32,
    /// One past the last byte.
    pub end: u32,
}

impl Span {
    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end, ..self }
    }
}

/// The text of one file, with the name that messages call it by.
#[derive(Clone, Debug)]
pub struct Source {
    name: Arc<str>,
    text: Arc<str>,
    line_starts: OnceLock<Arc<[usize]>>,
}

impl Source {
    /// A source from text. Line ends become `\n`, and a byte-order mark is dropped.
    pub fn new(name: &str, text: &str) -> Source {
        let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
        let text =
            if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text.into() };
        Source { name: name.into(), text, line_starts: OnceLock::new() }
    }

    /// A source from a file's bytes: UTF-8, or UTF-16 with a byte-order mark. Other bytes are read as Latin-1.
    pub fn decode(name: &str, bytes: &[u8]) -> Result<Source, Diagnostic> {
        let text = match bytes {
            [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes),
            [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes),
            _ => Some(utf8_or_latin1(bytes)),
        };
        match text {
            Some(text) if text.len() > u32::MAX as usize => Err(Diagnostic::error(format!("{name} is over 4 GB"))),
            Some(text) if !text.contains('\0') => Ok(Source::new(name, &text)),
            _ => Err(Diagnostic::error(format!("{name} is not text in UTF-8, or in UTF-16 with a byte-order mark"))
                .with_help("save it as UTF-8")),
        }
    }

    /// The name that messages use.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The decoded text.
    pub fn text(&self) -> &str {
        &self.text
    }

    fn line_starts(&self) -> &[usize] {
        let after_newlines = || self.text.match_indices('\n').map(|(at, _)| at + 1);
        self.line_starts.get_or_init(|| std::iter::once(0).chain(after_newlines()).collect())
    }

    /// Reads and decodes all of `input`, or says why it could not be opened or read.
    pub fn read(name: &str, input: io::Result<impl Read>) -> Result<Source, Diagnostic> {
        let mut bytes = Vec::new();
        match input.and_then(|input| input.take(MAX_INPUT_BYTES).read_to_end(&mut bytes)) {
            Ok(length) if length as u64 == MAX_INPUT_BYTES => Err(Diagnostic::error(format!("{name} is over 1 GB"))),
            Ok(_) => Source::decode(name, &bytes),
            Err(error) => Err(Diagnostic::error(format!("cannot read {name}: {error}"))),
        }
    }

    /// The text that `span` covers.
    pub fn slice(&self, span: Span) -> &str {
        self.text.get(span.start as usize..span.end as usize).unwrap_or("")
    }

    /// The number, from 1, of the line where `span` starts.
    pub fn line(&self, span: Span) -> usize {
        self.line_starts().partition_point(|&start| start <= span.start as usize)
    }

    /// Where `span` starts, with an excerpt to show.
    pub fn place(&self, span: Span) -> Place {
        let line = self.line(span);
        let line_start = self.line_starts()[line - 1];
        let line_end = self.line_starts().get(line).map_or(self.text.len(), |next| next - 1);
        let start = (span.start as usize).min(line_end);
        let end = (span.end as usize).clamp(start, line_end);
        let part = |from, to| self.text.get(from..to).unwrap_or("");
        Place::new(&self.name, line, [part(line_start, start), part(start, end), part(end, line_end)])
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Option<String> {
    let (pairs, []) = bytes.as_chunks() else { return None };
    char::decode_utf16(pairs.iter().copied().map(unit)).collect::<Result<_, _>>().ok()
}

/// UTF-8, in which any other byte is read as Latin-1.
pub fn utf8_or_latin1(bytes: &[u8]) -> String {
    // Windows puts its typographic marks where Latin-1 has control codes.
    let legacy = |&byte: &u8| match byte {
        0x80 => '€',
        0x91 => '‘',
        0x92 => '’',
        0x93 => '“',
        0x94 => '”',
        0x96 => '–',
        0x97 => '—',
        _ => char::from(byte),
    };
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(legacy));
    }
    text
}
