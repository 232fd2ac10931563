//! Reading terms and characters, and the operator table.

use super::streams::input_of;
use super::{Outcome, Table};
use crate::exception::Exception;
use crate::runtime::State;
use crate::runtime::{Arrival, StreamId};
use crate::signatures::Purity::Effects;
use crate::term::{Atom, Word};
use chr_parser::{Reader, Syntax, Term};

pub const TABLE: Table = &[
    ("$parse", 3, Effects, |m, a| m.text_of(a[0]).and_then(|text| parse(m, &text, a[1], a[2]))),
    ("$read", 3, Effects, read),
    ("$next_code", 3, Effects, next_code),
    ("$read_line", 2, Effects, read_line),
    ("op", 3, Effects, |m, a| {
        m.heap.tab().charge(1000);
        let [priority, specifier, names] = [a[0], a[1], a[2]].map(|arg| m.term(arg));
        let refused = |_| {
            Exception::domain_error(
                "operator_declaration",
                Term::compound("op", [&priority, &specifier, &names].map(Term::clone)),
            )
        };
        m.operators.declare(&priority, &specifier, &names).map(|()| true).map_err(refused)
    }),
    ("$operators", 1, Effects, |m, a| {
        let all = m.operators.all().into_iter();
        let all = Term::list(all.map(|(name, op)| {
            Term::compound("op", [i64::from(op.priority).into(), Term::atom(op.specifier), Term::atom(name)])
        }));
        let all = m.heap.import_fresh(&mut m.atoms, &all);
        m.unify(a[0], all)
    }),
];

fn parse(m: &mut State, text: &str, term: Word, bindings: Word) -> Outcome {
    m.reserve(text.len(), 200)?;
    let mut reader = Reader::new(text, 0, 0);
    reader.double_quotes = m.program.definitions.double_quotes;
    let is_blank = Reader::new(text, 0, 0).next_term(&m.operators).is_none();
    let parsed = if is_blank { Ok(Term::atom("end_of_file")) } else { reader.only_term(&m.operators) };
    let parsed = parsed.map_err(|error| Exception::error("syntax_error", [Term::atom(error.message)]))?;
    let named = parsed.variables().into_iter().map(Term::var).filter(|var| !var.is_anonymous());
    let named = Term::list(named.map(|var| Term::compound("=", [Term::atom(var.to_string()), var])));
    let both = m.heap.import_fresh(&mut m.atoms, &Term::compound("=", [parsed, named]));
    let wanted = m.heap.compound(Atom::EQUALS, &[term, bindings]);
    m.unify(both, wanted)
}

/// `'$read'(Stream, Term, Bindings)`.
fn read(m: &mut State, a: &[Word]) -> Outcome {
    let stream = input_of(m, a[0])?;
    let mut searched = 0;
    let end = loop {
        // Only a line with a full stop can end the clause, so a long one is not searched again for each of its lines.
        let unread = m.host.streams.input(stream).unread();
        if unread[searched..].contains('.') {
            m.heap.tab().charge(unread.len());
            if let Some(end) = Reader::new(unread, 0, 0).end_of_clause() {
                break end;
            }
        }
        searched = unread.len();
        if !wait_for_line(m, stream)? {
            // What is typed needs no last full stop, but a file without one has been cut off.
            let unread = m.host.streams.input(stream).unread();
            if stream != StreamId::INPUT && Reader::new(unread, 0, 0).next_term(&m.operators).is_some() {
                take(m, stream, searched);
                return Err(Exception::error("syntax_error", [Term::atom("end_of_file")]));
            }
            break searched;
        }
    };
    let text = take(m, stream, end);
    parse(m, &text, a[1], a[2])
}

/// `'$next_code'(Stream, Consumes, Code)`. The code is -1 at the end.
fn next_code(m: &mut State, a: &[Word]) -> Outcome {
    let stream = input_of(m, a[0])?;
    if m.host.streams.input(stream).unread().is_empty() {
        wait_for_line(m, stream)?;
    }
    let input = m.host.streams.input(stream);
    let next = input.unread().chars().next();
    if a[1] == Word::atom(Atom::TRUE) {
        input.consume(next.map_or(0, char::len_utf8));
    }
    m.unify(a[2], Word::int(next.map_or(-1, |character| u32::from(character).into())))
}

/// `'$read_line'(Stream, Line)`: the rest of the line with its end, which is empty at the end of the stream.
fn read_line(m: &mut State, a: &[Word]) -> Outcome {
    let stream = input_of(m, a[0])?;
    if m.host.streams.input(stream).unread().is_empty() {
        wait_for_line(m, stream)?;
    }
    let unread = m.host.streams.input(stream).unread();
    let length = unread.find('\n').map_or(unread.len(), |newline| newline + 1);
    let line = take(m, stream, length);
    m.unify_string(a[1], &line)
}

fn take(m: &mut State, stream: StreamId, length: usize) -> String {
    let input = m.host.streams.input(stream);
    let text = input.unread()[..length].to_string();
    input.consume(length);
    text
}

/// Reads on, and tells whether there was more.
fn wait_for_line(m: &mut State, stream: StreamId) -> Outcome {
    if stream == StreamId::INPUT {
        m.host.streams.flush(StreamId::OUTPUT)?;
    }
    loop {
        let held = m.host.streams.input(stream).held();
        if held > m.room() / 4 {
            return Err(crate::meter::Limit::Memory.into());
        }
        match m.host.streams.input(stream).read_line()? {
            Arrival::NothingYet => m.check()?,
            arrival => return m.work(16).map(|()| arrival == Arrival::Text),
        }
    }
}
