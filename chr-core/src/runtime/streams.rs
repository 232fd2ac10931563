//! Where a program's text goes, and where it comes from.
//!
//! **Invariant.** The three standard streams are always open, and so are the current input and the current output.

use crate::exception::{Exception, Raised};
use crate::meter::{Overrun, shielded};
use chr_parser::Term;
use std::collections::BTreeMap;
use std::io::{self, BufRead, BufWriter, Read, Write};

/// About what an open stream costs, with its buffer.
const STREAM_BYTES: usize = 1 << 13;
const CAPTURE_BYTES: usize = 200;
/// A line is read in pieces of at most this size, so that an endless one meets a limit.
const LONGEST_READ: u64 = 1 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct StreamId(u64);

impl StreamId {
    pub const INPUT: StreamId = StreamId(0);
    pub const OUTPUT: StreamId = StreamId(1);
    pub const ERRORS: StreamId = StreamId(2);

    /// The atom that stands for the stream.
    pub fn name(self) -> String {
        let standard = ["user_input", "user_output", "user_error"].get(self.0 as usize);
        standard.map_or_else(|| format!("<stream>({})", self.0), |name| name.to_string())
    }
}

pub enum Sink {
    /// If someone is `watching`, text must not wait in the buffer.
    Writer {
        writer: BufWriter<Box<dyn Write + Send>>,
        is_watched: bool,
    },
    Text(String),
    /// For standard error: wherever standard output goes.
    Output,
}

impl Sink {
    pub fn writer(writer: impl Write + Send + 'static, is_watched: bool) -> Sink {
        Sink::Writer { writer: BufWriter::new(Box::new(writer)), is_watched }
    }

    fn bytes(&self) -> usize {
        if let Sink::Text(text) = self { text.capacity() + CAPTURE_BYTES } else { STREAM_BYTES }
    }
}

struct Output {
    sink: Sink,
    column: usize,
}

/// Text that is read a line at a time.
pub struct Input {
    reader: Box<dyn BufRead + Send>,
    /// The bytes of a line that has not ended yet.
    partial: Vec<u8>,
    /// What has been read, of which the first `consumed` bytes have been used.
    text: String,
    consumed: usize,
    is_at_start: bool,
    /// What the reader costs.
    bytes: usize,
}

/// What came of waiting for more input.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Arrival {
    Text,
    /// The reader has given up for now, so that the limits can be checked.
    NothingYet,
    End,
}

impl Input {
    fn new(reader: Box<dyn BufRead + Send>, bytes: usize) -> Input {
        Input { reader, partial: Vec::new(), text: String::new(), consumed: 0, is_at_start: true, bytes }
    }

    pub fn unread(&self) -> &str {
        &self.text[self.consumed..]
    }

    /// How many bytes are held for the time being.
    pub fn held(&self) -> usize {
        self.partial.len() + self.unread().len()
    }

    pub fn consume(&mut self, bytes: usize) {
        self.consumed += bytes;
    }

    pub fn read_line(&mut self) -> Result<Arrival, Exception> {
        let read = shielded(|| self.reader.by_ref().take(LONGEST_READ).read_until(b'\n', &mut self.partial));
        match read.map_err(Overrun::Panic)? {
            Err(error) if error.kind() == io::ErrorKind::TimedOut => return Ok(Arrival::NothingYet),
            Err(error) => return Err(io_error("read", &error)),
            Ok(count) if count > 0 && !self.partial.ends_with(b"\n") => return Ok(Arrival::NothingYet),
            Ok(_) if self.partial.is_empty() => return Ok(Arrival::End),
            Ok(_) => {}
        }

        let line = chr_parser::utf8_or_latin1(&std::mem::take(&mut self.partial));
        let is_first = std::mem::take(&mut self.is_at_start);
        self.text.drain(..std::mem::take(&mut self.consumed));
        self.text += line.strip_prefix('\u{feff}').filter(|_| is_first).unwrap_or(&line);
        Ok(Arrival::Text)
    }
}

pub struct Streams {
    inputs: BTreeMap<StreamId, Input>,
    outputs: BTreeMap<StreamId, Output>,
    aliases: BTreeMap<String, StreamId>,
    input: StreamId,
    output: StreamId,
    /// For each `with_output_to/2` that is running: its stream, and the one to go back to.
    captures: Vec<(StreamId, StreamId)>,
    next: u64,
    /// The size of the inputs and the outputs.
    bytes: usize,
}

impl Streams {
    pub fn new(output: Sink, errors: Sink) -> Streams {
        let mut streams = Streams {
            inputs: BTreeMap::new(),
            outputs: BTreeMap::new(),
            aliases: BTreeMap::new(),
            input: StreamId::INPUT,
            output: StreamId::OUTPUT,
            captures: Vec::new(),
            next: 3,
            bytes: 0,
        };
        streams.set_reader(StreamId::INPUT, Box::new(io::empty()), 0);
        streams.set_sink(StreamId::OUTPUT, output);
        streams.set_sink(StreamId::ERRORS, errors);
        streams
    }

    pub fn new_id(&mut self) -> StreamId {
        self.next += 1;
        StreamId(self.next - 1)
    }

    /// The reader holds `bytes` of text.
    pub fn set_reader(&mut self, stream: StreamId, reader: Box<dyn BufRead + Send>, bytes: usize) {
        let input = Input::new(reader, bytes + STREAM_BYTES);
        self.bytes += input.bytes;
        self.bytes -= self.inputs.insert(stream, input).map_or(0, |old| old.bytes);
    }

    pub fn set_sink(&mut self, stream: StreamId, sink: Sink) {
        self.bytes += sink.bytes();
        self.bytes -= self.outputs.insert(stream, Output { sink, column: 0 }).map_or(0, |old| old.sink.bytes());
    }

    pub fn set_alias(&mut self, alias: &str, stream: StreamId) {
        self.aliases.insert(alias.into(), stream);
    }

    /// The open stream that `name` stands for.
    pub fn named(&self, name: &str) -> Option<StreamId> {
        let stream = match name {
            "user_input" => StreamId::INPUT,
            "user_output" => StreamId::OUTPUT,
            "user_error" => StreamId::ERRORS,
            "current_input" => self.input,
            "current_output" => self.output,
            _ => match name.strip_prefix("<stream>(").and_then(|rest| rest.strip_suffix(')')) {
                Some(number) => StreamId(number.parse().ok()?),
                None => *self.aliases.get(name)?,
            },
        };
        (self.is_input(stream) || self.outputs.contains_key(&stream)).then_some(stream)
    }

    pub fn is_input(&self, stream: StreamId) -> bool {
        self.inputs.contains_key(&stream)
    }

    pub fn input(&mut self, stream: StreamId) -> &mut Input {
        self.inputs.get_mut(&stream).expect("the caller has found it to be an input")
    }

    pub fn current_input(&self) -> StreamId {
        self.input
    }

    pub fn current_output(&self) -> StreamId {
        self.output
    }

    /// Makes an open stream the current input or output.
    pub fn select(&mut self, stream: StreamId) {
        if self.is_input(stream) {
            self.input = stream;
        } else if self.outputs.contains_key(&stream) {
            self.output = stream;
        }
    }

    /// Closing a standard stream only flushes it. Gives what the stream has collected.
    pub fn close(&mut self, stream: StreamId) -> Result<String, Exception> {
        let flushed = self.flush(stream);
        if stream <= StreamId::ERRORS {
            return flushed.map(|()| String::new());
        }

        self.bytes -= self.inputs.remove(&stream).map_or(0, |input| input.bytes);
        self.aliases.retain(|_, named| *named != stream);
        self.input = if self.input == stream { StreamId::INPUT } else { self.input };
        self.output = if self.output == stream { StreamId::OUTPUT } else { self.output };
        let sink = self.outputs.remove(&stream).map(|output| output.sink);
        self.bytes -= sink.as_ref().map_or(0, Sink::bytes);
        flushed.map(|()| if let Some(Sink::Text(text)) = sink { text } else { String::new() })
    }

    /// Writes to the current output.
    pub fn write(&mut self, text: &str) -> Result<(), Exception> {
        self.write_to(self.output, text)
    }

    pub fn write_to(&mut self, stream: StreamId, text: &str) -> Result<(), Exception> {
        if stream == StreamId::ERRORS {
            self.flush(StreamId::OUTPUT)?;
        }
        let Some(output) = self.outputs.get_mut(&stream) else { return Ok(()) };
        let last_line = text.rfind('\n').map(|newline| &text[newline + 1..]);
        output.column = last_line.map_or_else(|| column_after(output.column, text), |line| column_after(0, line));

        match &mut output.sink {
            Sink::Output => self.write_to(StreamId::OUTPUT, text),
            Sink::Text(collected) => {
                self.bytes -= collected.capacity();
                collected.push_str(text);
                self.bytes += collected.capacity();
                Ok(())
            }
            // There is nowhere to report that standard error is closed.
            Sink::Writer { writer, .. } if stream == StreamId::ERRORS => {
                written(|| writer.write_all(text.as_bytes()).and_then(|()| writer.flush()).or(Ok(())))
            }
            Sink::Writer { writer, is_watched } => written(|| {
                writer.write_all(text.as_bytes())?;
                if *is_watched && last_line.is_some() { writer.flush() } else { Ok(()) }
            }),
        }
    }

    pub fn flush(&mut self, stream: StreamId) -> Result<(), Exception> {
        match self.outputs.get_mut(&stream) {
            Some(Output { sink: Sink::Writer { writer, .. }, .. }) if stream != StreamId::ERRORS => {
                written(|| writer.flush())
            }
            _ => Ok(()),
        }
    }

    /// The column of the current output.
    pub fn column(&self) -> usize {
        self.outputs[&self.output].column
    }

    /// Whether standard output ends in the middle of a line. From now on it counts as ended.
    pub fn take_open_line(&mut self) -> bool {
        self.outputs.get_mut(&StreamId::OUTPUT).is_some_and(|output| std::mem::take(&mut output.column) > 0)
    }

    /// What standard output has collected, if it does.
    pub fn collected(&self) -> Option<&str> {
        if let Sink::Text(text) = &self.outputs[&StreamId::OUTPUT].sink { Some(text) } else { None }
    }

    pub fn take_collected(&mut self) -> String {
        let Some(Output { sink: Sink::Text(text), .. }) = self.outputs.get_mut(&StreamId::OUTPUT) else {
            return String::new();
        };
        self.bytes -= text.capacity();
        std::mem::take(text)
    }

    pub fn begin_capture(&mut self) {
        let stream = self.new_id();
        self.set_sink(stream, Sink::Text(String::new()));
        self.captures.push((stream, std::mem::replace(&mut self.output, stream)));
    }

    pub fn end_capture(&mut self) -> Option<String> {
        let (stream, outer) = self.captures.pop()?;
        let text = self.close(stream).unwrap_or_default();
        self.select(outer);
        Some(text)
    }

    /// Flushes every output at the end of a goal. If that `was_stopped`, drops the redirections that it left open.
    pub fn finish(&mut self, was_stopped: bool) -> Result<(), Exception> {
        if was_stopped {
            while self.end_capture().is_some() {}
            self.output = StreamId::OUTPUT;
        }
        for (&stream, output) in &mut self.outputs {
            if let (Sink::Writer { writer, .. }, true) = (&mut output.sink, stream != StreamId::ERRORS) {
                written(|| writer.flush())?;
            }
        }
        Ok(())
    }

    pub fn bytes(&self) -> usize {
        self.bytes + self.aliases.len() * STREAM_BYTES
    }
}

/// The column that `text`, which has no newline, leads to from `column`.
pub fn column_after(column: usize, text: &str) -> usize {
    text.chars().fold(column, |column, c| if c == '\t' { column | 7 } else { column } + 1)
}

fn written(write: impl FnOnce() -> io::Result<()>) -> Result<(), Exception> {
    shielded(write).map_err(Overrun::Panic)?.map_err(|error| match error.kind() {
        io::ErrorKind::BrokenPipe => Raised::OutputClosed.into(),
        _ => io_error("write", &error),
    })
}

fn io_error(action: &str, error: &io::Error) -> Exception {
    Exception::error("io_error", [action, &error.to_string()].map(Term::atom))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stopped_goal_leaves_no_capture_open() {
        let mut streams = Streams::new(Sink::Text(String::new()), Sink::Output);
        let before = streams.bytes();
        streams.begin_capture();
        streams.write("lost").unwrap();
        streams.finish(true).unwrap();

        streams.write("seen").unwrap();
        assert_eq!(streams.take_collected(), "seen");
        assert_eq!(streams.bytes(), before);
    }
}
