//! Reading terms and characters, and the operator table.

use super::{Outcome, Table};
use crate::Purity::Effects;
use crate::exception::Exception;
use crate::machine::Machine;
use crate::term::{Atom, Word};
use chr_parser::{Reader, Term, TermExt};
use std::io::{BufRead, Read};

pub const TABLE: Table = &[
    ("$parse", 3, Effects, |m, a| parse(m, &m.text_of(a[0])?, a[1], a[2])),
    ("$read", 2, Effects, read),
    ("$get_code", 1, Effects, |m, a| {
        let has_more = !m.unread.is_empty() || read_line(m)?;
        let code = if has_more { u32::from(m.unread.remove(0)).into() } else { -1 };
        m.unify(a[0], Word::int(code))
    }),
    ("op", 3, Effects, |m, a| {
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

fn parse(m: &mut Machine, text: &str, term: Word, bindings: Word) -> Outcome {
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

fn read(m: &mut Machine, a: &[Word]) -> Outcome {
    let end = loop {
        match Reader::new(&m.unread, 0, 0).end_of_clause() {
            Some(end) => {
                break end + m.unread[end..].chars().next().filter(|c| c.is_whitespace()).map_or(0, char::len_utf8);
            }
            None if !read_line(m)? => break m.unread.len(),
            None => {}
        }
    };
    let text: String = m.unread.drain(..end).collect();
    parse(m, &text, a[0], a[1])
}

/// Reads on, and tells whether there was more.
fn read_line(m: &mut Machine) -> Outcome {
    m.output.flush()?;
    m.reserve(m.unread.len(), 200)?;
    let (Some(input), mut line) = (&mut m.input, Vec::new()) else { return Ok(false) };
    let failed = |error: std::io::Error| Exception::error("io_error", ["read", &error.to_string()].map(Term::atom));
    input.take(1 << 24).read_until(b'\n', &mut line).map_err(failed)?;
    m.unread += &String::from_utf8_lossy(&line);
    Ok(!line.is_empty())
}
