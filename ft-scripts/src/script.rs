//! A shell script that has been read.

use crate::commands;
use crate::excerpt::Excerpt;
use chr_core::Error;
use chr_parser::{Diagnostic, Source, Span, SyntaxError, Term};

const SHELLS: [&str; 8] = ["sh", "dash", "ash", "bash", "ksh", "mksh", "posh", "busybox"];

/// The text of a POSIX shell script.
#[derive(Clone, Debug)]
pub struct Script {
    source: Source,
}

impl Script {
    /// A longer file is refused.
    pub const MAX_BYTES: usize = 1 << 20;

    /// A script from a file's bytes. Messages call it `name`. It is an error if `sh` would misread the bytes.
    pub fn decode(name: &str, bytes: &[u8]) -> Result<Script, Error> {
        if bytes.len() > Script::MAX_BYTES {
            return Err(Diagnostic::error(format!("{name} is over 1 MB, the limit for a script")).into());
        }
        let source = Source::decode(name, bytes)?;
        match misreading(bytes, source.text()) {
            Some(error) => Err(error.in_source(&source).into()),
            None => Ok(Script { source }),
        }
    }

    pub(crate) fn source(&self) -> &Source {
        &self.source
    }

    /// The options on its `#!` line, such as `-e`.
    pub(crate) fn options(&self) -> impl Iterator<Item = &str> {
        let first_line = self.source.text().lines().next().and_then(|line| line.strip_prefix("#!"));
        let words = first_line.unwrap_or("").split_whitespace();
        words
            .skip_while(|word| !SHELLS.iter().any(|shell| word.ends_with(shell)))
            .filter(|word| word.starts_with('-') && word.len() > 1 && *word != "--")
    }

    /// Its commands as a list of terms, whose places carry the `number` of this script.
    pub(crate) fn commands(&self, number: u32) -> Result<Term, Error> {
        let whole = Excerpt::whole(self.source.text(), number);
        commands::parse(&whole).map_err(|error| error.in_source(&self.source).into())
    }
}

/// What would keep `sh` from reading the file as its author sees it. Decoding has hidden these things in `text`.
fn misreading(bytes: &[u8], text: &str) -> Option<SyntaxError> {
    let at = |offset: usize| Span { source: 0, start: offset as u32, end: offset as u32 };

    if [&b"\xef\xbb\xbf"[..], b"\xff\xfe", b"\xfe\xff"].iter().any(|mark| bytes.starts_with(mark)) {
        let error = SyntaxError::new("the script starts with a byte-order mark, which sh reads as a command", at(0));
        return Some(error.with_help("save it as UTF-8 without a byte-order mark"));
    }

    if let Some(position) = bytes.iter().position(|&byte| byte == b'\r') {
        let line = bytes[..position].iter().filter(|&&byte| byte == b'\n').count();
        let line_end = text.match_indices('\n').nth(line).map_or(text.len(), |(offset, _)| offset);
        let cause = if bytes.get(position + 1) == Some(&b'\n') { "CRLF" } else { "a carriage return" };
        let message = format!("this line ends with {cause}, and sh reads the carriage return as part of a word");
        return Some(SyntaxError::new(message, at(line_end)).with_help("save the script with LF line ends"));
    }

    let interpreter = interpreter(text).filter(|name| !SHELLS.contains(name))?;
    Some(SyntaxError::new(format!("this is a script for `{interpreter}`, and not for sh"), at(0)))
}

/// The program that a `#!` line names.
fn interpreter(text: &str) -> Option<&str> {
    let words = text.lines().next()?.strip_prefix("#!")?.split_whitespace();
    let mut names = words.filter_map(|word| word.rsplit('/').next());
    names.find(|name| *name != "env" && !name.starts_with('-'))
}
