//! Writing terms, and redirecting the output.

use super::{Outcome, Table, format, text};
use crate::Purity::Effects;
use crate::exception::{Exception, Limit};
use crate::machine::Machine;
use crate::term::{Tag, Word};
use chr_parser::{Style, Term, TermExt};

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
    ("flush_output", 0, Effects, |m, _| m.output.flush().map(|()| true)),
    ("format", 1, Effects, |m, a| format::format(m, a[0], Word::NIL)),
    ("format", 2, Effects, |m, a| format::format(m, a[0], a[1])),
    ("$begin_capture", 0, Effects, |m, _| {
        m.output.begin_capture();
        Ok(true)
    }),
    ("$end_capture", 1, Effects, end_capture),
    ("$switch_stream", 2, Effects, switch_stream),
];

pub fn put(m: &mut Machine, text: &str) -> Outcome {
    m.reserve(text.len(), 1)?;
    m.output.write(text).map(|()| true)
}

fn tree_text(m: &Machine, tree: &Term, style: Style) -> Result<String, Exception> {
    m.operators.show(tree, style).within(m.room() / 4).map_err(|_| Limit::Memory.into())
}

pub fn term_text(m: &mut Machine, term: Word, style: Style) -> Result<String, Exception> {
    match (!style.quoted).then(|| m.atomic_text(term)).flatten() {
        Some(text) => Ok(text),
        None => m.whole_term(term).and_then(|tree| tree_text(m, &tree, style)),
    }
}

fn write(m: &mut Machine, term: Word, style: Style, ending: &str) -> Outcome {
    let text = term_text(m, term, style)? + ending;
    put(m, &text)
}

/// Variables are lettered, and one that occurs once is `_`.
pub fn canonical_text(m: &mut Machine, term: Word) -> Result<String, Exception> {
    let style = Style { ignore_operators: true, numbered_variables: false, ..Style::QUOTED };
    let tree = m.whole_term(term)?;
    m.reserve(tree_text(m, &tree, style)?.len(), 100)?;
    let (mut counts, mut letters) = (hashbrown::HashMap::<&str, usize>::new(), hashbrown::HashMap::new());
    tree.variable_occurrences().for_each(|name| *counts.entry(name).or_default() += 1);
    for (number, name) in tree.variables().into_iter().filter(|name| counts[name] > 1).enumerate() {
        letters.insert(name, Term::compound("$VAR", [(number as i64).into()]).to_string());
    }
    tree_text(
        m,
        &tree.rewrite(&mut |part| Some(Term::var(letters.get(part.as_var()?).map_or("_", String::as_str)))),
        style,
    )
}

pub fn text_with_options(m: &Machine, term: Word, options: Word) -> Result<String, Exception> {
    let (mut style, mut depth, mut ending) = (Style { numbered_variables: false, ..Style::PLAIN }, 0, String::new());
    let mut exporter = m.exporter();
    for option in m.list_of(options)? {
        let (Some(functor), &[value]) = (m.heap.callable(option), m.heap.args(option)) else {
            return Err(m.wrong_type("write_option", option));
        };
        let value = m.heap.resolve(value);
        let is = |name| m.name_of(value).map(|given| given == name);
        match &**m.atoms.name(functor.name()) {
            "quoted" => style.quoted = is("true")?,
            "ignore_ops" => style.ignore_operators = is("true")?,
            "numbervars" => style.numbered_variables = is("true")?,
            "spacing" => style.spaced = is("next_argument")?,
            "priority" => style.priority = m.count_of(value)?.min(1200) as u16,
            "max_depth" => depth = m.count_of(value)?,
            "fullstop" if is("true")? => ending.insert(0, '.'),
            "nl" if is("true")? => ending.push('\n'),
            "variable_names" => {
                for pair in m.list_of(value)? {
                    let &[name, var] = m.heap.args(pair) else { return Err(m.wrong_type("variable_name", pair)) };
                    exporter.offer_name(var, m.atoms.name(m.atom_of(m.heap.resolve(name))?));
                }
            }
            _ => {}
        }
    }
    let tree = exporter.export_whole(term);
    let text = tree_text(m, &if depth == 0 { tree } else { abridged(&tree, depth, &mut (1 << 20)) }, style)?;
    Ok(text + &ending + if ending == "." { " " } else { "" })
}

/// `term` with `...` for what lies deeper than `depth`, or after `budget` subterms.
fn abridged(term: &Term, depth: usize, budget: &mut usize) -> Term {
    *budget = budget.saturating_sub(1);
    match term.parts() {
        _ if depth == 0 || *budget == 0 => Term::atom("..."),
        Some((chr_parser::CONS, [head, tail])) if depth == 2 && !tail.args().is_empty() => {
            Term::compound(chr_parser::CONS, [abridged(head, 1, budget), Term::atom("...")])
        }
        Some((name, args)) => {
            chr_parser::with_stack(|| Term::compound(name, args.iter().map(|arg| abridged(arg, depth - 1, budget))))
        }
        None => term.clone(),
    }
}

/// `'$end_capture'(Sink)`, where the sink is `atom(A)`, `string(S)`, `codes(Cs)` or `chars(Cs)`.
fn end_capture(m: &mut Machine, a: &[Word]) -> Outcome {
    let Some(text) = m.output.end_capture() else { return Ok(false) };
    let kind = m.heap.callable(a[0]).map(|functor| m.atoms.name(functor.name()).clone());
    match (kind.as_deref(), m.heap.args(a[0])) {
        (Some("atom"), &[result]) => m.unify_atom(result, &text),
        (Some("string"), &[result]) => m.unify_string(result, &text),
        (Some(kind @ ("codes" | "chars")), &[result]) => text::unify_characters(m, result, &text, kind == "codes"),
        _ if a[0].is(Tag::Var) => Err(Exception::instantiation_error()),
        _ => Err(Exception::domain_error("output_sink", m.term(a[0]))),
    }
}

/// `'$switch_stream'(New, Old)`.
fn switch_stream(m: &mut Machine, a: &[Word]) -> Outcome {
    let to_standard_error = match m.name_of(a[0]) {
        Ok("user_error") => true,
        Ok("user_output" | "current_output" | "user") => false,
        _ if a[0].is(Tag::Var) => return Err(Exception::instantiation_error()),
        Ok(_) => return Err(Exception::error("existence_error", [Term::atom("stream"), m.term(a[0])])),
        Err(_) => return Err(Exception::domain_error("stream_or_alias", m.term(a[0]))),
    };
    let was_standard_error = std::mem::replace(&mut m.output.to_standard_error, to_standard_error);
    m.unify_atom(a[1], if was_standard_error { "user_error" } else { "user_output" })
}
