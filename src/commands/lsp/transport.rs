//! Cutting standard input into messages. The reader of `lsp-server` gives up at the first malformed one, and believes any
//! length that a header announces.

use crate::cli::print;
use chr::Error;
use lsp_server::{ErrorCode, Message};
use std::io::{self, BufRead, Read};
use std::sync::mpsc::{Receiver, sync_channel};

const LONGEST_HEADER: u64 = 1 << 12;
const LONGEST_MESSAGE: u64 = 1 << 28;
const MOST_WAITING: usize = 64;

pub enum Incoming {
    Message(Message),
    Malformed(String),
    End,
}

pub fn listen() -> Receiver<Incoming> {
    let (sender, receiver) = sync_channel(MOST_WAITING);
    std::thread::spawn(move || {
        let mut input = io::stdin().lock();
        while let Some(message) = read(&mut input) {
            if sender.send(message).is_err() {
                break;
            }
        }
    });
    receiver
}

/// Whatever comes before a header with a length is skipped, which finds the next message after a broken one.
fn read(input: &mut impl BufRead) -> Option<Incoming> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        input.take(LONGEST_HEADER).read_until(b'\n', &mut line).ok().filter(|&read| read > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        match line.rsplit_once("content-length:") {
            Some((_, number)) => length = number.trim().parse::<u64>().ok(),
            None if line.trim().is_empty() && length.is_some() => break,
            None => {}
        }
    }

    let Some(length) = length.filter(|&length| length <= LONGEST_MESSAGE) else {
        return Some(Incoming::Malformed("the message is too long".into()));
    };
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok()?;

    // An editor may pass on the bytes of a file that is not in UTF-8.
    let message = serde_json::from_str(&String::from_utf8_lossy(&body));
    Some(message.map_or_else(|error| Incoming::Malformed(error.to_string()), Incoming::Message))
}

pub fn send(message: impl Into<Message>) -> Result<(), Error> {
    message.into().write(&mut io::stdout().lock()).map_err(|_| Error::OutputClosed)
}

/// A message that cannot be read has no number to answer to.
pub fn send_parse_error(reason: &str) -> Result<(), Error> {
    let error = serde_json::json!({ "code": ErrorCode::ParseError as i32, "message": reason });
    let body = serde_json::json!({ "jsonrpc": "2.0", "id": null, "error": error }).to_string();
    print(format!("Content-Length: {}\r\n\r\n{body}", body.len()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reading_goes_on_after_what_is_malformed() {
        let text = "noise\r\nContent-Length: 2\r\n\r\n{]Content-Length: 99999999999\r\n\r\nContent-Length: 17\r\n\r\n{\"method\":\"exit\"}";
        let mut input = text.as_bytes();
        let all: Vec<Incoming> = std::iter::from_fn(|| read(&mut input)).collect();
        assert!(matches!(all[..], [Incoming::Malformed(_), Incoming::Malformed(_), Incoming::Message(_)]));
    }
}
