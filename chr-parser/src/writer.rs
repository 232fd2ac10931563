//! Terms to text, with SWI-Prolog's spacing and brackets.

use crate::characters::{is_symbol, is_word, starts_atom};
use crate::{CONS, Fixity, Kind, Operators, Syntax, Term};
use std::fmt::{self, Write};

/// How to write a term: the options of `write_term/2`.
#[derive(Clone, Copy, Debug)]
pub struct Style {
    /// Quote atoms and strings so that they read back.
    pub quoted: bool,
    /// Write `+(1,2)` for `1+2`.
    pub ignore_operators: bool,
    /// Write `'$VAR'(1)` as `B`.
    pub numbered_variables: bool,
    /// Put a space after each comma between arguments.
    pub spaced: bool,
    /// Bracket the term if its operator has a higher priority.
    pub priority: u16,
}

impl Style {
    /// As `write/1` does.
    pub const PLAIN: Style =
        Style { quoted: false, ignore_operators: false, numbered_variables: true, spaced: false, priority: 1200 };
    /// As `writeq/1` does.
    pub const QUOTED: Style = Style { quoted: true, ..Style::PLAIN };
    /// As a goal in an answer or a message.
    pub const GOAL: Style = Style { spaced: true, priority: 999, ..Style::QUOTED };
}

/// A term ready to be displayed.
pub struct Written<'a> {
    term: &'a Term,
    operators: &'a Operators,
    style: Style,
}

impl Operators {
    /// A goal as people write it, with spaces round a comparison.
    pub fn show_goal(&self, goal: &Term) -> String {
        match goal.parts() {
            Some((name @ ("=" | "\\=" | "==" | "\\==" | "<" | ">" | "=<" | ">=" | "=:=" | "=\\="), [left, right])) => {
                let side = |term: &Term| match term.as_atom().is_some_and(|name| self.is_operator(name)) {
                    true => format!("({})", self.show(term, Style::GOAL)),
                    false => self.show(term, Style { priority: 699, ..Style::GOAL }).to_string(),
                };
                format!("{} {name} {}", side(left), side(right))
            }
            _ => self.show(goal, Style::GOAL).to_string(),
        }
    }

    /// `term`, written with these operators.
    pub fn show<'a>(&'a self, term: &'a Term, style: Style) -> Written<'a> {
        Written { term, operators: self, style }
    }
}

impl Written<'_> {
    /// The text if it has at most `limit` bytes; otherwise its start, as the error.
    pub fn within(&self, limit: usize) -> Result<String, String> {
        struct Capped(String, usize);
        impl Write for Capped {
            fn write_str(&mut self, text: &str) -> fmt::Result {
                if self.0.len() + text.len() > self.1 { Err(fmt::Error) } else { self.0.write_str(text) }
            }
        }
        let mut capped = Capped(String::new(), limit);
        if write!(capped, "{self}").is_ok() { Ok(capped.0) } else { Err(capped.0) }
    }

    /// The text, cut to a length that suits a message.
    pub fn brief(&self) -> String {
        self.within(200).unwrap_or_else(|start| start + "...")
    }
}

impl fmt::Display for Written<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Written { term, operators, style } = *self;
        let pending = vec![Task::Term(term, style.priority)];
        let mut writer = Writer { out, operators, style, pending, last: ' ', after_prefix: None };
        while let Some(task) = writer.pending.pop() {
            writer.perform(task)?;
        }
        Ok(())
    }
}

enum Task<'a> {
    /// A term, bracketed if its priority is above this.
    Term(&'a Term, u16),
    /// The same next to an operator, where an atom that is itself an operator needs brackets.
    Operand(&'a Term, u16),
    /// What follows an element of a list.
    Tail(&'a Term),
    Mark(&'static str),
    Atom(&'a str),
    Prefix(&'a str),
    Infix(&'a str),
}

struct Writer<'a, 'f> {
    out: &'a mut fmt::Formatter<'f>,
    operators: &'a Operators,
    style: Style,
    pending: Vec<Task<'a>>,
    last: char,
    /// The prefix operator just written, which must not run into a `(`, nor into a digit if it is a minus.
    after_prefix: Option<&'a str>,
}

impl<'a> Writer<'a, '_> {
    fn perform(&mut self, task: Task<'a>) -> fmt::Result {
        match task {
            Task::Operand(term, _) if term.as_atom().is_some_and(|name| self.operators.is_operator(name)) => {
                self.then([Task::Mark("("), Task::Term(term, 0), Task::Mark(")")]);
            }
            Task::Term(term, max) | Task::Operand(term, max) => self.term(term, max)?,
            Task::Tail(tail) => match (tail.kind(), tail.parts()) {
                (Kind::Nil, _) => self.token("]")?,
                (_, Some((CONS, [head, tail]))) => self.then([self.comma(), Task::Term(head, 999), Task::Tail(tail)]),
                _ => self.then([Task::Mark("|"), Task::Term(tail, 999), Task::Mark("]")]),
            },
            Task::Mark(mark) => self.token(mark)?,
            Task::Atom(name) => self.atom(name)?,
            Task::Prefix(name) => {
                self.atom(name)?;
                self.after_prefix = Some(name);
            }
            Task::Infix(",") => self.then([self.comma()]),
            Task::Infix("|") => self.token("|")?,
            Task::Infix(name) => {
                let spaced = name.chars().next().is_some_and(|first| self.needs_space(first));
                self.atom(name)?;
                self.token(if spaced { " " } else { "" })?;
            }
        }
        Ok(())
    }

    fn then<const N: usize>(&mut self, tasks: [Task<'a>; N]) {
        self.pending.extend(tasks.into_iter().rev());
    }

    fn comma(&self) -> Task<'a> {
        Task::Mark(if self.style.spaced { ", " } else { "," })
    }

    fn term(&mut self, term: &'a Term, max: u16) -> fmt::Result {
        match term.kind() {
            Kind::Var(_) if term.is_anonymous() => self.token("_"),
            Kind::Var(name) => self.token(name),
            Kind::Atom(name) => self.atom(name),
            Kind::Nil => self.token("[]"),
            Kind::Int(value) => self.token(&value.to_string()),
            Kind::BigInt(value) => self.token(&value.to_string()),
            Kind::Float(value) => self.token(&format_float(*value)),
            Kind::String(text) if self.style.quoted => self.token(&quote(text, '"')),
            Kind::String(text) => self.token(text),
            Kind::Compound(name, args) => self.compound(name, args, max),
        }
    }

    fn compound(&mut self, name: &'a str, args: &'a [Term], max: u16) -> fmt::Result {
        let operators = (!self.style.ignore_operators).then_some(self.operators);
        let operator = |fixity| operators?.get(name, fixity);
        match (name, args) {
            (CONS, [head, tail]) => self.then([Task::Mark("["), Task::Term(head, 999), Task::Tail(tail)]),
            ("{}", [inner]) if operators.is_some() => {
                self.then([Task::Mark("{"), Task::Term(inner, 1200), Task::Mark("}")]);
            }
            _ => {
                if let Some(variable) = self.numbered_variable(name, args) {
                    return self.token(&variable);
                } else if let ([left, right], Some(op)) = (args, operator(Fixity::Infix)) {
                    let (left, right) = (Task::Operand(left, op.left()), Task::Operand(right, op.right()));
                    self.bracketed_if(op.priority > max, [left, Task::Infix(name), right]);
                } else if let ([operand], Some(op)) = (args, operator(Fixity::Prefix)) {
                    self.bracketed_if(op.priority > max, [Task::Prefix(name), Task::Operand(operand, op.right())]);
                } else if let ([operand], Some(op)) = (args, operator(Fixity::Postfix)) {
                    self.bracketed_if(op.priority > max, [Task::Operand(operand, op.left()), Task::Atom(name)]);
                } else {
                    self.application(name, args);
                }
            }
        }
        Ok(())
    }

    fn application(&mut self, name: &'a str, args: &'a [Term]) {
        self.pending.push(Task::Mark(")"));
        for (position, arg) in args.iter().enumerate().rev() {
            self.then([if position == 0 { Task::Mark("(") } else { self.comma() }, Task::Term(arg, 999)]);
        }
        self.pending.push(Task::Atom(name));
    }

    fn bracketed_if<const N: usize>(&mut self, bracketed: bool, tasks: [Task<'a>; N]) {
        self.pending.extend(bracketed.then_some(Task::Mark(")")));
        self.then(tasks);
        self.pending.extend(bracketed.then_some(Task::Mark("(")));
    }

    fn numbered_variable(&self, name: &str, args: &[Term]) -> Option<String> {
        let ("$VAR", [number], true) = (name, args, self.style.numbered_variables) else { return None };
        let letter = |number: i64| char::from(b'A' + (number % 26) as u8);
        match number.kind() {
            Kind::Int(number @ 0..26) => Some(letter(*number).into()),
            Kind::Int(number @ 26..) => Some(format!("{}{}", letter(*number), number / 26)),
            Kind::Atom(name) if name.starts_with(|c: char| c == '_' || c.is_uppercase()) => Some(name.to_string()),
            _ => None,
        }
    }

    fn atom(&mut self, name: &str) -> fmt::Result {
        if self.style.quoted && needs_quotes(name) { self.token(&quote(name, '\'')) } else { self.token(name) }
    }

    /// Whether a token that starts with `first` would run into the one before it.
    fn needs_space(&self, first: char) -> bool {
        (is_word(self.last) && is_word(first))
            || (is_symbol(self.last) && is_symbol(first))
            || (first == '\'' && (self.last == '\'' || self.last.is_ascii_digit()))
            || self.after_prefix.is_some_and(|prefix| first == '(' || (prefix == "-" && first.is_ascii_digit()))
    }

    fn token(&mut self, text: &str) -> fmt::Result {
        let (Some(first), Some(last)) = (text.chars().next(), text.chars().next_back()) else { return Ok(()) };
        if self.needs_space(first) {
            self.out.write_char(' ')?;
        }
        (self.last, self.after_prefix) = (last, None);
        self.out.write_str(text)
    }
}

fn needs_quotes(name: &str) -> bool {
    match name {
        "!" | ";" | "{}" => false,
        "" | "." => true,
        _ if name.starts_with(starts_atom) => !name.chars().all(is_word),
        _ => name.starts_with("/*") || !name.chars().all(is_symbol),
    }
}

fn quote(text: &str, mark: char) -> String {
    let mut quoted = String::from(mark);
    for character in text.chars() {
        match "\\\x07\x08\x0c\n\r\t\x0b".find(character) {
            Some(at) => quoted.extend(['\\', b"\\abfnrtv"[at].into()]),
            None if character == mark => quoted.extend(['\\', mark]),
            None if character.is_control() => quoted += &format!("\\x{:X}\\", u32::from(character)),
            None => quoted.push(character),
        }
    }
    quoted.push(mark);
    quoted
}

/// The shortest text that reads back as `value`, in Prolog's syntax.
fn format_float(value: f64) -> String {
    let with_point = |digits: &str| if digits.contains('.') { digits.to_string() } else { format!("{digits}.0") };
    let scientific = format!("{value:e}");
    match scientific.split_once('e').and_then(|(digits, exponent)| Some((digits, exponent.parse::<i32>().ok()?))) {
        Some((_, -4..15)) => with_point(&value.to_string()),
        Some((digits, exponent)) => format!("{}e{exponent:+}", with_point(digits)),
        None if value.is_nan() => "1.5NaN".into(),
        None => scientific.replace("inf", "1.0Inf"),
    }
}
