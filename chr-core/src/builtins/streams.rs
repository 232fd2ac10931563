//! Opening, choosing and closing streams, and asking about files.

use super::{Outcome, Table};
use crate::exception::Exception;
use crate::meter::{Overrun, shielded};
use crate::runtime::{Entry, Files, Sink, State, StreamId};
use crate::signatures::Purity::Effects;
use crate::term::{Tag, Word};
use chr_parser::Term;
use std::io::{self, BufReader, Cursor};
use std::path::Path;

pub const TABLE: Table = &[
    ("$open", 3, Effects, open),
    ("open_string", 2, Effects, |m, a| {
        let (text, stream) = (m.text_of(a[0])?, m.host.streams.new_id());
        m.host.streams.set_reader(stream, Box::new(Cursor::new(text.clone())), text.len());
        m.unify_atom(a[1], &stream.name())
    }),
    ("$alias", 2, Effects, |m, a| {
        let (stream, alias) = (stream_of(m, a[0])?, m.name_of(a[1])?.to_string());
        m.host.streams.set_alias(&alias, stream);
        Ok(true)
    }),
    ("close", 1, Effects, |m, a| m.host.streams.close(stream_of(m, a[0])?).map(|_| true)),
    ("is_stream", 1, Effects, |m, a| Ok(stream_of(m, a[0]).is_ok())),
    ("set_input", 1, Effects, |m, a| {
        m.host.streams.select(input_of(m, a[0])?);
        Ok(true)
    }),
    ("current_input", 1, Effects, |m, a| m.unify_atom(a[0], &m.host.streams.current_input().name())),
    ("$entry", 2, Effects, entry),
    ("directory_files", 2, Effects, |m, a| {
        let names = with_files(m, a[0], "directory", |files, path| files.list(path))?;
        let names: Vec<Word> =
            [".", ".."].into_iter().chain(names.iter().map(String::as_str)).map(|name| m.atom(name)).collect();
        m.unify_list_of(a[1], &names)
    }),
    ("delete_file", 1, Effects, |m, a| {
        with_files(m, a[0], "file", |files, path| files.remove(path, false)).map(|()| true)
    }),
    ("delete_directory", 1, Effects, |m, a| {
        with_files(m, a[0], "directory", |files, path| files.remove(path, true)).map(|()| true)
    }),
    ("make_directory", 1, Effects, |m, a| {
        with_files(m, a[0], "directory", |files, path| files.make_folder(path)).map(|()| true)
    }),
    ("$working_folder", 1, Effects, |m, a| {
        let folder = m.host.files().map_or_else(|_| "/".into(), |files| files.working_folder());
        m.unify_atom(a[0], &folder.to_string_lossy())
    }),
];

/// These change only where the output goes.
pub const REDIRECTING: Table = &[
    ("set_output", 1, Effects, |m, a| {
        m.host.streams.select(output_of(m, a[0])?);
        Ok(true)
    }),
    ("current_output", 1, Effects, |m, a| m.unify_atom(a[0], &m.host.streams.current_output().name())),
    ("$restore_output", 1, Effects, |m, a| {
        m.host.streams.select(output_of(m, a[0]).unwrap_or(StreamId::OUTPUT));
        Ok(true)
    }),
];

fn stream_of(m: &State, term: Word) -> Result<StreamId, Exception> {
    match m.name_of(term) {
        Ok(name) => m.host.streams.named(name).ok_or_else(|| Exception::existence_error("stream", m.term(term))),
        Err(_) if term.is(Tag::Var) => Err(Exception::instantiation_error()),
        Err(_) => Err(Exception::domain_error("stream_or_alias", m.term(term))),
    }
}

pub fn input_of(m: &State, term: Word) -> Result<StreamId, Exception> {
    let stream = if m.name_of(term).is_ok_and(|name| name == "user") { StreamId::INPUT } else { stream_of(m, term)? };
    let refusal = || Exception::permission_error("input", "stream", m.term(term));
    m.host.streams.is_input(stream).then_some(stream).ok_or_else(refusal)
}

fn output_of(m: &State, term: Word) -> Result<StreamId, Exception> {
    let stream = if m.name_of(term).is_ok_and(|name| name == "user") { StreamId::OUTPUT } else { stream_of(m, term)? };
    let refusal = || Exception::permission_error("output", "stream", m.term(term));
    (!m.host.streams.is_input(stream)).then_some(stream).ok_or_else(refusal)
}

fn ask<R>(
    m: &mut State,
    path: Word,
    request: impl FnOnce(&dyn Files, &Path) -> io::Result<R>,
) -> Result<io::Result<R>, Exception> {
    let path = m.text_of(path)?;
    m.heap.tab().charge(1000);
    Ok(shielded(|| request(m.host.files()?, Path::new(&path))).map_err(Overrun::Panic)?)
}

/// Asks the host for something, with the standard errors. The cause in words goes into their context.
fn with_files<R>(
    m: &mut State,
    path: Word,
    kind: &str,
    request: impl FnOnce(&dyn Files, &Path) -> io::Result<R>,
) -> Result<R, Exception> {
    ask(m, path, request)?.map_err(|error| file_error(&error, kind, m.term(path)))
}

fn file_error(error: &io::Error, kind: &str, path: Term) -> Exception {
    let formal = match error.kind() {
        io::ErrorKind::NotFound => Term::compound("existence_error", [Term::atom(kind), path]),
        _ => Term::compound("permission_error", [Term::atom("open"), Term::atom(kind), path]),
    };
    let context = Term::compound("context", [Term::var("_"), Term::atom(error.to_string())]);
    Exception::new(Term::compound("error", [formal, context]))
}

/// `'$open'(Path, Mode, Stream)`.
fn open(m: &mut State, a: &[Word]) -> Outcome {
    if !a[2].is(Tag::Var) {
        return Err(Exception::error("uninstantiation_error", [m.term(a[2])]));
    }
    let stream = m.host.streams.new_id();
    match m.name_of(a[1])?.to_string().as_str() {
        "read" => {
            let file = with_files(m, a[0], "source_sink", |files, path| files.read(path))?;
            m.host.streams.set_reader(stream, Box::new(BufReader::new(file)), 0);
        }
        mode @ ("write" | "append") => {
            let file = with_files(m, a[0], "source_sink", |files, path| files.write(path, mode == "append"))?;
            m.host.streams.set_sink(stream, Sink::writer(file, false));
        }
        _ => return Err(Exception::domain_error("io_mode", m.term(a[1]))),
    }
    m.unify_atom(a[2], &stream.name())
}

/// `'$entry'(Path, Entry)`: `folder`, or a file's size. It fails if nothing is there; a refusal is an error.
fn entry(m: &mut State, a: &[Word]) -> Outcome {
    match ask(m, a[0], |files, path| files.entry(path))? {
        Ok(Entry::Folder) => m.unify_atom(a[1], "folder"),
        Ok(Entry::File(size)) => m.unify(a[1], Word::int(size as i64)),
        Err(error) if error.kind() == io::ErrorKind::PermissionDenied => Err(file_error(&error, "file", m.term(a[0]))),
        Err(_) => Ok(false),
    }
}
