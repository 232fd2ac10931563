//! Ground terms, for writing goals and reading answers.

use std::fmt;

/// A name and its arguments. A list is named `[]`; `=` and `-` are the only operators.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Term {
    pub name: String,
    pub args: Vec<Term>,
}

impl Term {
    pub fn new(name: &str, args: impl IntoIterator<Item = Term>) -> Term {
        Term { name: name.to_owned(), args: args.into_iter().collect() }
    }

    pub fn atom(name: &str) -> Term {
        Term::new(name, [])
    }

    pub fn list(items: impl IntoIterator<Item = Term>) -> Term {
        Term::new("[]", items)
    }

    /// Reads a term written without spaces or quotes.
    pub fn parse(mut text: &str) -> Term {
        let term = read_term(&mut text);
        assert_eq!(text, "", "text left after {term}");
        term
    }

    /// The name and the arguments, to match on.
    pub fn view(&self) -> (&str, &[Term]) {
        (&self.name, &self.args)
    }

    /// The same term with `change` applied to each argument.
    pub fn map(&self, change: impl FnMut(&Term) -> Term) -> Term {
        Term::new(&self.name, self.args.iter().map(change))
    }

    pub fn contains(&self, part: &Term) -> bool {
        self == part || self.args.iter().any(|arg| arg.contains(part))
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.view() {
            ("[]", items) => write!(f, "{}", crate::list(items)),
            (operator @ ("=" | "-"), [left, right]) => write!(f, "{left}{operator}{right}"),
            (name, []) => write!(f, "{name}"),
            (name, args) => write!(f, "{name}({})", crate::commas(args)),
        }
    }
}

fn read_term(text: &mut &str) -> Term {
    let left = read_operand(text);
    match ["=", "-"].into_iter().find(|operator| skip(text, operator)) {
        Some(operator) => Term::new(operator, [left, read_operand(text)]),
        None => left,
    }
}

fn read_operand(text: &mut &str) -> Term {
    if skip(text, "[") {
        return Term::list(read_until(text, "]"));
    }
    let (name, rest) = text.split_at(text.find(['(', ')', ']', ',', '=', '-']).unwrap_or(text.len()));
    assert_ne!(name, "", "a name is missing before {rest:?}");
    *text = rest;
    if skip(text, "(") { Term::new(name, read_until(text, ")")) } else { Term::atom(name) }
}

fn read_until(text: &mut &str, close: &str) -> Vec<Term> {
    let mut items = Vec::new();
    while !skip(text, close) {
        items.push(read_term(text));
        skip(text, ",");
    }
    items
}

fn skip(text: &mut &str, token: &str) -> bool {
    text.strip_prefix(token).map(|rest| *text = rest).is_some()
}
