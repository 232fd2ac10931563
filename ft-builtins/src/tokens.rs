//! The notation's text to tokens.

use chr_parser::Span;
use grammar::{Grammar, Rule};
use pest::Parser;
use std::ops::Range;

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "notation.pest"]
    pub struct Grammar;
}

#[derive(Clone, Copy, PartialEq)]
pub enum Token<'t> {
    Word(&'t str),
    /// The text between the quotes, with its escapes still in it.
    Quoted(&'t str),
    /// A sign, in its ASCII spelling if it has one.
    Mark(&'t str),
    End,
}

/// The tokens in a range of `text`, and then `End`.
pub fn tokens(text: &str, range: Range<usize>) -> Vec<(Token<'_>, Span)> {
    let span = |start: usize, end: usize| Span {
        source: 1,
        start: (range.start + start) as u32,
        end: (range.start + end) as u32,
    };
    let token = |pair: pest::iterators::Pair<'_, Rule>| {
        let (start, end) = (pair.as_span().start(), pair.as_span().end());
        let text = &text[range.start + start..range.start + end];
        let token = match pair.as_rule() {
            Rule::word => Token::Word(text),
            Rule::quoted => Token::Quoted(&text[1..text.len() - 1]),
            _ => Token::Mark(ascii_spelling(text)),
        };
        (token, span(start, end))
    };
    let mut tokens: Vec<_> =
        Grammar::parse(Rule::tokens, &text[range.clone()]).into_iter().flatten().map(token).collect();
    let end = tokens.last().map_or(span(0, 0), |&(_, last)| Span { start: last.end, ..last });
    tokens.push((Token::End, end));
    tokens
}

fn ascii_spelling(mark: &str) -> &str {
    match mark {
        "¬" => "!",
        "∧" => "&",
        "∨" => "|",
        "≠" => "!=",
        "∼" => "~",
        "≁" => "!~",
        "↑" => "^",
        "⊨" | "⊧" => "|=",
        "⋅" | "·" => ".",
        "⇒" => "=>",
        _ => mark,
    }
}

/// Whether `name` can be written without quotes.
pub fn is_word(name: &str) -> bool {
    Grammar::parse(Rule::word, name).is_ok_and(|word| word.as_str() == name)
}

pub fn unescape(quoted: &str) -> String {
    let mut characters = quoted.chars();
    let escaped = |letter| match letter {
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        other => other,
    };
    std::iter::from_fn(|| {
        characters.next().and_then(|c| if c == '\\' { characters.next().map(escaped) } else { Some(c) })
    })
    .collect()
}

pub fn quote(text: &str) -> String {
    let escaped = text.replace('\\', "\\\\").replace('"', "\\\"");
    format!("\"{}\"", escaped.replace('\n', "\\n").replace('\r', "\\r").replace('\t', "\\t"))
}
