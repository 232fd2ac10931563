//! Text to tokens, with their values.

use crate::plain_tokens::plain_token;
use crate::{Kind, Name, Span, SyntaxError, Term, with_stack};
use grammar::Grammar;
pub(crate) use grammar::Rule;
use hashbrown::HashSet;
use num_bigint::BigInt;
use pest::Parser;
use std::collections::VecDeque;
use std::iter::Peekable;
use std::str::Chars;

const MOST_DIGITS: usize = 5_100_000;

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "tokens.pest"]
    pub struct Grammar;
}

#[derive(Clone)]
pub(crate) enum Lexeme {
    Name(Name),
    /// A name in single quotes, which is never an operator.
    QuotedName(Name),
    Var(Name),
    Number(Term),
    DoubleQuoted(String),
    BackQuoted(String),
    Punctuation(char),
    /// The full stop after a clause.
    End,
    EndOfText,
    Invalid(Box<SyntaxError>),
}

#[derive(Clone)]
pub(crate) struct Token {
    pub lexeme: Lexeme,
    pub span: Span,
}

pub(crate) struct Lexer<'t> {
    pub text: &'t str,
    source: u32,
    position: usize,
    /// Where the latest token ends, which is where the end of the text is reported.
    end_of_last: u32,
    ahead: VecDeque<Token>,
    /// Each name is allocated once, however often it occurs.
    names: HashSet<Name>,
}

impl<'t> Lexer<'t> {
    pub fn new(text: &'t str, source: u32, start: usize) -> Lexer<'t> {
        let position = if text.starts_with("#!") { text.find('\n').unwrap_or(text.len()) } else { start };
        Lexer { text, source, position, end_of_last: position as u32, ahead: VecDeque::new(), names: HashSet::new() }
    }

    /// The token that is `distance` ahead.
    pub fn peek(&mut self, distance: usize) -> &Token {
        while self.ahead.len() <= distance {
            self.read_token();
        }
        &self.ahead[distance]
    }

    pub fn next(&mut self) -> Token {
        self.peek(0);
        self.ahead.pop_front().expect("peeking leaves a token")
    }

    fn read_token(&mut self) {
        let (start, source) = (self.position, self.source);
        let rest = self.text.get(start..).unwrap_or_default();
        if rest.is_empty() {
            let span = Span { source, start: self.end_of_last, end: self.end_of_last };
            return self.ahead.push_back(Token { lexeme: Lexeme::EndOfText, span });
        }

        let token = plain_token(rest.as_bytes()).map_or_else(|| token_by_grammar(rest), Ok);
        self.position += token.as_ref().map_or(rest.len(), |&(_, length)| length);
        let lexeme = match token {
            Ok((Rule::blank | Rule::comment, _)) => return,
            token => token.and_then(|(rule, length)| self.lexeme(rule, &rest[..length])),
        };

        let span = Span { source, start: start as u32, end: self.position as u32 };
        let lexeme = lexeme.unwrap_or_else(|message| Lexeme::Invalid(SyntaxError::new(message, span).into()));
        self.ahead.push_back(Token { lexeme, span });
        self.end_of_last = span.end;
    }

    fn lexeme(&mut self, rule: Rule, text: &str) -> Result<Lexeme, String> {
        let first = text.chars().next().unwrap_or_default();
        Ok(match rule {
            Rule::punctuation => Lexeme::Punctuation(first),
            Rule::atom | Rule::symbols | Rule::solo => Lexeme::Name(self.intern(text)),
            Rule::variable => Lexeme::Var(self.intern(text)),
            Rule::end => Lexeme::End,
            Rule::quoted => match (first, unescape(&text[1..text.len() - 1], first)?) {
                ('\'', name) => Lexeme::QuotedName(self.intern(&name)),
                ('"', text) => Lexeme::DoubleQuoted(text),
                (_, text) => Lexeme::BackQuoted(text),
            },
            Rule::unclosed if first == '/' => return Err("this comment is never closed with `*/`".into()),
            Rule::unclosed => return Err(format!("this quote is never closed with {first}")),
            Rule::stray => return Err(format!("unexpected character U+{:04X}", u32::from(first))),
            _ => Lexeme::Number(number(rule, text)?),
        })
    }

    fn intern(&mut self, text: &str) -> Name {
        self.names.get_or_insert_with(text, |text| text.into()).clone()
    }
}

/// The kind and the length of the token at the start of `text`. Every text has one, so pest fails only when it is short
/// of stack or has met its limit on calls.
pub(crate) fn token_by_grammar(text: &str) -> Result<(Rule, usize), String> {
    let unreadable = |cause: &str| format!("the text cannot be read from here on: {cause}");
    let mut pairs =
        with_stack(|| Grammar::parse(Rule::token, text)).map_err(|error| unreadable(&error.variant.message()))?;
    pairs.next().map(|pair| (pair.as_rule(), pair.as_str().len())).ok_or_else(|| unreadable("there is no token"))
}

/// The number that the whole of `text` spells, with an optional sign.
pub fn parse_number(text: &str) -> Option<Term> {
    if let Ok(value) = text.parse::<i64>() {
        return Some(value.into());
    }
    let digits = text.strip_prefix(['-', '+']).unwrap_or(text);
    let pair = Grammar::parse(Rule::number, digits).ok()?.next().filter(|pair| pair.as_str() == digits)?;
    let value = number(pair.as_rule(), digits).ok()?;
    Some(if text.starts_with('-') { negate(&value) } else { value })
}

pub(crate) fn negate(number: &Term) -> Term {
    match number.kind() {
        Kind::Int(value) => value.checked_neg().map_or_else(|| (-BigInt::from(*value)).into(), Term::from),
        Kind::BigInt(value) => (-&**value).into(),
        Kind::Float(value) if !value.is_nan() => (-value).into(),
        _ => number.clone(),
    }
}

fn number(rule: Rule, text: &str) -> Result<Term, String> {
    let integer = |digits: &str, radix: u32| {
        if digits.len() > MOST_DIGITS {
            return Err(format!("an integer may have at most {MOST_DIGITS} digits"));
        }
        let parse_big = || big_integer(digits.as_bytes(), radix).map(Term::from);
        let value = i64::from_str_radix(digits, radix).ok().map(Term::from).or_else(parse_big);
        value.ok_or_else(|| format!("`{digits}` is not a number in base {radix}"))
    };
    match rule {
        Rule::character_code => {
            let character = unescape(&text[2..], '\'')?.chars().next().ok_or("`0'` needs a character after it")?;
            Ok(i64::from(u32::from(character)).into())
        }
        Rule::prefixed if text.starts_with("0x") => integer(&text[2..], 16),
        Rule::prefixed if text.starts_with("0o") => integer(&text[2..], 8),
        Rule::prefixed => integer(&text[2..], 2),
        Rule::in_radix => match text.split_once('\'').map(|(radix, digits)| (radix.parse(), digits)) {
            Some((Ok(radix @ 2..=36), digits)) => integer(digits, radix),
            _ => Err("a base is between 2 and 36".into()),
        },
        Rule::float if text.ends_with("Inf") => Ok(f64::INFINITY.into()),
        Rule::float if text.ends_with("NaN") => Ok(f64::NAN.into()),
        Rule::float => match text.parse::<f64>() {
            Ok(value) if value.is_finite() => Ok(value.into()),
            _ => Err("this number is too large for a float".into()),
        },
        _ if text.contains(['_', ' ']) => integer(&text.replace(['_', ' '], ""), 10),
        _ => integer(text, 10),
    }
}

/// By halves, because digit by digit the time would grow with the square of the length.
fn big_integer(digits: &[u8], radix: u32) -> Option<BigInt> {
    if digits.len() <= 2000 {
        return BigInt::parse_bytes(digits, radix);
    }
    let (high, low) = digits.split_at(digits.len() / 2);
    Some(big_integer(high, radix)? * BigInt::from(radix).pow(low.len() as u32) + big_integer(low, radix)?)
}

fn unescape(raw: &str, quote: char) -> Result<String, String> {
    let (mut text, mut characters) = (String::with_capacity(raw.len()), raw.chars().peekable());
    while let Some(character) = characters.next() {
        if character == '\\' {
            text.extend(escape(&mut characters)?);
        } else {
            characters.next_if(|&next| character == quote && next == quote);
            text.push(character);
        }
    }
    Ok(text)
}

/// The character that an escape sequence stands for. One that continues a line stands for none.
fn escape(characters: &mut Peekable<Chars>) -> Result<Option<char>, String> {
    let letter = characters.next_if(|c| !c.is_digit(8));
    let (radix, length) = match letter {
        None => (8, usize::MAX),
        Some('x') => (16, usize::MAX),
        Some('u') => (16, 4),
        Some('U') => (16, 8),
        Some('\n') => return Ok(None),
        Some('c') => {
            while characters.next_if(|c| c.is_whitespace()).is_some() {}
            return Ok(None);
        }
        Some(letter) => {
            let meaning = "abefnrstv\\'\"`".find(letter).map(|at| b"\x07\x08\x1b\x0c\n\r \t\x0b\\'\"`"[at].into());
            return meaning.map(Some).ok_or_else(|| format!("unknown escape sequence `\\{letter}`"));
        }
    };
    let digits: String = std::iter::from_fn(|| characters.next_if(|c| c.is_digit(radix))).take(length).collect();
    characters.next_if(|&c| length == usize::MAX && c == '\\');
    let character = u32::from_str_radix(&digits, radix).ok().and_then(char::from_u32);
    character.map(Some).ok_or_else(|| format!("the escape `\\{}{digits}` is no character", letter.unwrap_or('0')))
}
