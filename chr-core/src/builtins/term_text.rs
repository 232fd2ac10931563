//! The text of a term.

use crate::exception::Exception;
use crate::meter::Limit;
use crate::number::Number;
use crate::runtime::{State, arithmetic};
use crate::term::{Exporter, Word};
use chr_parser::{Kind, Style, Syntax, Term};
use std::fmt::{self, Write};

/// Collects text under the limits: a term that shares its parts may be far longer than it is large.
struct Metered<'s> {
    state: &'s mut State,
    text: String,
    room: usize,
    stopped: Option<Exception>,
}

impl Write for Metered<'_> {
    fn write_str(&mut self, piece: &str) -> fmt::Result {
        let fits = self.text.len() + piece.len() <= self.room;
        self.stopped = if fits { self.state.work(2 + piece.len() / 8).err() } else { Some(Limit::Memory.into()) };
        if self.stopped.is_some() { Err(fmt::Error) } else { self.text.write_str(piece) }
    }
}

fn tree_text(m: &mut State, tree: &Term, style: Style) -> Result<String, Exception> {
    if let Kind::BigInt(_) = tree.kind() {
        arithmetic::pay(m, Number::from_term(tree).map(|number| number.price_of_printing()).unwrap_or_default())?;
    }
    let operators = m.operators.clone();
    let mut out = Metered { room: m.room() / 4, state: m, text: String::new(), stopped: None };
    _ = write!(out, "{}", operators.show(tree, style));
    out.stopped.map_or(Ok(out.text), Err)
}

/// All of `term` as a tree, or else the memory limit.
fn whole(mut exporter: Exporter, term: Word) -> Result<Term, Exception> {
    let tree = exporter.export_whole(term);
    if exporter.overflowed() { Err(Limit::Memory.into()) } else { Ok(tree) }
}

pub fn term_text(m: &mut State, term: Word, style: Style) -> Result<String, Exception> {
    if (!style.quoted || m.heap.is_number(term))
        && let Some(text) = m.atomic_text(term)?
    {
        return Ok(text);
    }
    let tree = whole(m.exporter(), term)?;
    tree_text(m, &tree, style)
}

/// Variables are lettered, and one that occurs once is `_`.
pub fn canonical_text(m: &mut State, term: Word) -> Result<String, Exception> {
    let style = Style { ignore_operators: true, numbered_variables: false, ..Style::QUOTED };
    let tree = whole(m.exporter(), term)?;
    let length = tree_text(m, &tree, style)?.len();
    m.reserve(length, 100)?;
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

pub fn text_with_options(m: &mut State, term: Word, options: Word) -> Result<String, Exception> {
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
    let tree = if depth == 0 { whole(exporter, term)? } else { exporter.export_whole(term) };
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
