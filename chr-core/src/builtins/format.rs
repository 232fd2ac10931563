//! `format/2`.

use super::term_text::{canonical_text, term_text, text_with_options};
use super::{Outcome, Table};
use crate::exception::Exception;
use crate::number::Number;
use crate::runtime::State;
use crate::runtime::{arithmetic, column_after};
use crate::signatures::Purity::Effects;
use crate::term::{Tag, Word};
use chr_parser::{Style, Term};
use std::iter::Peekable;
use std::str::Chars;

pub const TABLE: Table = &[
    ("format", 1, Effects, |m, a| format(m, a[0], Word::NIL)),
    ("format", 2, Effects, |m, a| format(m, a[0], a[1])),
    ("$format", 2, Effects, |m, a| format(m, a[0], a[1])),
    ("$formatted", 3, crate::signatures::Purity::Function, formatted),
    ("$calls_goals", 1, crate::signatures::Purity::Test, |m, a| Ok(m.text_of(a[0])?.contains("~@"))),
];

/// The most digits after the point.
const MAX_PRECISION: usize = 10_000;

/// Text that is longer than this is checked against the memory limit as it grows.
const LONG_TEXT: usize = 1 << 16;

struct Formatter<'m> {
    machine: &'m mut State,
    arguments: std::vec::IntoIter<Word>,
    text: String,
    /// Where the column that is being filled starts: in `text`, and on the line.
    segment: usize,
    segment_column: usize,
    /// The places in `text` that take up that column's slack, and what with.
    fills: Vec<(usize, char)>,
}

fn format(machine: &mut State, template: Word, arguments: Word) -> Outcome {
    let (template, column) = (machine.text_of(template)?, machine.host.streams.column());
    let (text, outcome) = expand(machine, &template, arguments, column);
    machine.host.streams.write(&text)?;
    outcome.map(|()| true)
}

/// `'$formatted'(Sink, Template, Arguments)`.
fn formatted(machine: &mut State, a: &[Word]) -> Outcome {
    let template = machine.text_of(a[1])?;
    let (text, outcome) = expand(machine, &template, a[2], 0);
    outcome.and_then(|()| super::writing::unify_sink(machine, a[0], &text))
}

/// The text up to the first error, if there is one.
fn expand(machine: &mut State, template: &str, arguments: Word, column: usize) -> (String, Result<(), Exception>) {
    let mut items = Vec::new();
    let is_list = machine.heap.walk_list(arguments, |item| items.push(item)) == Word::NIL;
    let arguments = if is_list { items } else { vec![arguments] }.into_iter();

    let text = String::with_capacity(template.len() + 32);
    let mut formatter = Formatter { machine, arguments, text, segment: 0, segment_column: column, fills: Vec::new() };
    let outcome = formatter.expand(&mut template.chars().peekable());
    (formatter.text, outcome)
}

fn format_error(message: &str) -> Exception {
    Exception::error("format", [Term::atom(message)])
}

impl Formatter<'_> {
    fn expand(&mut self, template: &mut Peekable<Chars>) -> Result<(), Exception> {
        while let Some(character) = template.next() {
            if character != '~' {
                self.push(character.encode_utf8(&mut [0; 4]));
                continue;
            }
            let count = self.count(template)?;
            template.next_if_eq(&':');
            self.directive(template.next().ok_or_else(|| format_error("the template ends in a `~`"))?, count)?;
            if self.text.len() > LONG_TEXT && self.text.len() > self.machine.room() / 2 {
                return Err(crate::meter::Limit::Memory.into());
            }
        }
        if self.arguments.next().is_some() { Err(format_error("too many arguments")) } else { Ok(()) }
    }

    /// The number between a `~` and its letter.
    fn count(&mut self, template: &mut Peekable<Chars>) -> Result<Option<usize>, Exception> {
        if template.next_if_eq(&'*').is_some() {
            let count = self.argument()?;
            return self
                .machine
                .count_of(count)
                .map(Some)
                .map_err(|_| format_error("no or negative integer for `*' argument"));
        } else if template.next_if_eq(&'`').is_some() {
            return Ok(template.next().map(|character| character as usize));
        }
        let digits: String = std::iter::from_fn(|| template.next_if(char::is_ascii_digit)).collect();
        Ok((!digits.is_empty()).then(|| digits.parse().unwrap_or(usize::MAX)))
    }

    fn argument(&mut self) -> Result<Word, Exception> {
        self.arguments.next().ok_or_else(|| format_error("not enough arguments"))
    }

    fn directive(&mut self, letter: char, count: Option<usize>) -> Result<(), Exception> {
        self.machine.reserve(count.filter(|_| letter != 't').unwrap_or(0), 8)?;
        let text = match letter {
            '~' => "~".into(),
            'n' => "\n".repeat(count.unwrap_or(1)),
            'N' => "\n".repeat(usize::from(self.column() > 0)),
            't' => {
                self.fills.push((self.text.len(), count.and_then(|code| char::from_u32(code as u32)).unwrap_or(' ')));
                return Ok(());
            }
            '|' | '+' => {
                self.stop_at(if letter == '+' {
                    self.segment_column + count.unwrap_or(8)
                } else {
                    count.unwrap_or(self.column())
                });
                return Ok(());
            }
            'W' => {
                let (term, options) = (self.argument()?, self.argument()?);
                text_with_options(self.machine, term, options)?
            }
            _ if !"wpqkaiscdDIrRfeg".contains(letter) => {
                return Err(format_error(&format!("unknown directive: ~{letter}")));
            }
            _ => {
                let argument = self.argument()?;
                convert(self.machine, letter, count, argument)?
            }
        };
        self.push(&text);
        Ok(())
    }

    fn push(&mut self, text: &str) {
        if let Some(newline) = text.rfind('\n') {
            (self.segment, self.segment_column) = (self.text.len() + newline + 1, 0);
            self.fills.clear();
        }
        self.text += text;
    }

    fn column(&self) -> usize {
        self.machine.heap.tab().charge(self.text.len() - self.segment);
        column_after(self.segment_column, &self.text[self.segment..])
    }

    /// Pads the column to end at `stop`. The last fills get what does not divide evenly.
    fn stop_at(&mut self, stop: usize) {
        let (slack, end) = (stop.saturating_sub(self.column()), stop.max(self.column()));
        let fills = if self.fills.is_empty() { vec![(self.text.len(), ' ')] } else { std::mem::take(&mut self.fills) };
        let unpadded = self.text.split_off(self.segment);
        let mut copied = 0;
        for (number, &(position, fill)) in fills.iter().enumerate() {
            let width = slack / fills.len() + usize::from(fills.len() - number <= slack % fills.len());
            self.text += &unpadded[copied..position - self.segment];
            self.text.extend(std::iter::repeat_n(fill, width));
            copied = position - self.segment;
        }
        self.text += &unpadded[copied..];
        (self.segment, self.segment_column) = (self.text.len(), end);
    }
}

/// The text for a directive that takes an argument.
fn convert(m: &mut State, letter: char, count: Option<usize>, argument: Word) -> Result<String, Exception> {
    let integer = |m: &mut State| match arithmetic::evaluate(m, argument)? {
        Number::Float(_) => Err(format_error(&format!("~{letter} expects an integer argument"))),
        number => {
            arithmetic::pay(m, number.price_of_printing())?;
            Ok(number.to_big()?)
        }
    };
    Ok(match letter {
        'i' => String::new(),
        'w' => term_text(m, argument, Style::PLAIN)?,
        'p' | 'q' => term_text(m, argument, Style::QUOTED)?,
        'k' => canonical_text(m, argument)?,
        'a' if !argument.is(Tag::Var) && !argument.is(Tag::List) => term_text(m, argument, Style::PLAIN)?,
        'a' | 's' => m.text_of(argument)?,
        'c' => m.character_of(argument)?.to_string().repeat(count.unwrap_or(1)),
        'd' => decimal(&integer(m)?.to_string(), count.unwrap_or(0), None),
        'D' => decimal(&integer(m)?.to_string(), count.unwrap_or(0), Some((3, ','))),
        'I' => decimal(&integer(m)?.to_string(), 0, Some((count.unwrap_or(3).max(1), '_'))),
        'r' | 'R' => {
            let radix = count
                .filter(|radix| (2..=36).contains(radix))
                .ok_or_else(|| format_error("~r needs a radix from 2 to 36"))?;
            let digits = integer(m)?.in_radix(radix as _).to_string();
            if letter == 'R' { digits.to_uppercase() } else { digits }
        }
        _ => float(letter, count.unwrap_or(6).min(MAX_PRECISION), &arithmetic::evaluate(m, argument)?)?,
    })
}

/// An integer with a point before its last `decimals` digits, and perhaps its other digits grouped.
fn decimal(integer: &str, decimals: usize, grouping: Option<(usize, char)>) -> String {
    let digits = integer.trim_start_matches('-');
    let padded = "0".repeat((decimals + 1).saturating_sub(digits.len())) + digits;
    let (whole, fraction) = padded.split_at(padded.len() - decimals);
    let mut text = integer[..integer.len() - digits.len()].to_string();
    for (position, digit) in whole.char_indices() {
        text.extend(
            grouping.filter(|(size, _)| position > 0 && (whole.len() - position) % size == 0).map(|(_, mark)| mark),
        );
        text.push(digit);
    }
    if decimals == 0 { text } else { format!("{text}.{fraction}") }
}

/// As C's `printf` does `%f`, `%e` and `%g`.
fn float(letter: char, precision: usize, number: &Number) -> Result<String, Exception> {
    if letter == 'f' && !number.is_float() {
        return Ok(number.to_big()?.to_string() + if precision == 0 { "" } else { "." } + &"0".repeat(precision));
    }
    let (value, precision) = (number.to_float()?, if letter == 'g' { precision.max(1) - 1 } else { precision });
    let scientific = format!("{value:.precision$e}");
    let Some((digits, Ok(exponent))) =
        scientific.split_once('e').map(|(digits, exponent)| (digits, exponent.parse::<isize>()))
    else {
        return Ok(scientific.to_lowercase());
    };
    let trimmed = |text: &str| {
        if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.').into() } else { text.to_string() }
    };
    Ok(match letter {
        'f' => format!("{value:.precision$}"),
        'e' => format!("{digits}e{exponent:+03}"),
        _ if (-4..=precision as isize).contains(&exponent) => {
            trimmed(&format!("{value:.*}", (precision as isize - exponent) as usize))
        }
        _ => format!("{}e{exponent:+03}", trimmed(digits)),
    })
}
