//! Writing terms, and redirecting the output.

use super::term_text::{canonical_text, term_text, text_with_options};
use super::{Outcome, Table, text};
use crate::exception::Exception;
use crate::runtime::State;
use crate::signatures::Purity::Effects;
use crate::term::{Tag, Word};
use chr_parser::Style;

pub const TABLE: Table = &[
    ("write", 1, Effects, |m, a| write(m, a[0], Style::PLAIN, "")),
    ("writeln", 1, Effects, |m, a| write(m, a[0], Style::PLAIN, "\n")),
    ("print", 1, Effects, |m, a| write(m, a[0], Style::QUOTED, "")),
    ("writeq", 1, Effects, |m, a| write(m, a[0], Style::QUOTED, "")),
    ("write_canonical", 1, Effects, |m, a| {
        let text = canonical_text(m, a[0])?;
        put(m, &text)
    }),
    ("write_term", 2, Effects, |m, a| text_with_options(m, a[0], a[1]).and_then(|text| put(m, &text))),
    ("nl", 0, Effects, |m, _| put(m, "\n")),
    ("put_char", 1, Effects, |m, a| put(m, &m.character_of(a[0])?.to_string())),
    ("flush_output", 0, Effects, |m, _| m.host.streams.flush(m.host.streams.current_output()).map(|()| true)),
    ("$begin_capture", 0, Effects, |m, _| {
        m.host.streams.begin_capture();
        Ok(true)
    }),
    ("$end_capture", 1, Effects, end_capture),
];

fn put(m: &mut State, text: &str) -> Outcome {
    m.reserve(text.len(), 1)?;
    m.host.streams.write(text).map(|()| true)
}

fn write(m: &mut State, term: Word, style: Style, ending: &str) -> Outcome {
    let text = term_text(m, term, style)? + ending;
    put(m, &text)
}

fn end_capture(m: &mut State, a: &[Word]) -> Outcome {
    let Some(text) = m.host.streams.end_capture() else { return Ok(false) };
    unify_sink(m, a[0], &text)
}

/// A sink is `atom(A)`, `string(S)`, `codes(Cs)` or `chars(Cs)`.
pub fn unify_sink(m: &mut State, sink: Word, text: &str) -> Outcome {
    let kind = m.heap.callable(sink).map(|functor| m.atoms.name(functor.name()).clone());
    match (kind.as_deref(), m.heap.args(sink)) {
        (Some("atom"), &[result]) => m.unify_atom(result, text),
        (Some("string"), &[result]) => m.unify_string(result, text),
        (Some(kind @ ("codes" | "chars")), &[result]) => text::unify_characters(m, result, text, kind == "codes"),
        _ if sink.is(Tag::Var) => Err(Exception::instantiation_error()),
        _ => Err(Exception::domain_error("output_sink", m.term(sink))),
    }
}
