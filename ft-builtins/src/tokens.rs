//! The notation's text to tokens.
//!
//! Every text has tokens, and `End` comes only where the text ends: a sign that means nothing is still a `Mark`, so
//! that the reader can say what is wrong and where.

use chr_parser::Span;
use std::ops::Range;

const LONG_MARKS: [&str; 4] = ["|=", "!=", "!~", "=>"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Token<'t> {
    Word(&'t str),
    /// The text between the quotes, with its escapes still in it.
    Quoted(&'t str),
    /// A sign, in its ASCII spelling if it has one.
    Mark(&'t str),
    End,
}

/// Reads the tokens in a range of a text. A clone looks ahead.
#[derive(Clone)]
pub struct Lexer<'t> {
    /// The text up to the end of the range.
    text: &'t str,
    /// Where the latest token ended.
    position: usize,
}

impl<'t> Lexer<'t> {
    pub fn new(text: &'t str, range: Range<usize>) -> Lexer<'t> {
        Lexer { text: &text[..range.end], position: range.start }
    }

    /// The next token. `End` stands right after the last one, however often it is asked for.
    pub fn next_token(&mut self) -> (Token<'t>, Span) {
        let rest = without_layout(&self.text[self.position..]);
        let Some(first) = rest.chars().next() else {
            return (Token::End, span(self.position, self.position));
        };

        let (token, length) = if is_word_character(first) {
            let length = word_length(rest);
            (Token::Word(&rest[..length]), length)
        } else if let Some(length) = quoted_length(rest) {
            (Token::Quoted(&rest[1..length - 1]), length)
        } else {
            let is_long = LONG_MARKS.iter().any(|mark| rest.starts_with(mark));
            let length = if is_long { 2 } else { first.len_utf8() };
            (Token::Mark(ascii_spelling(&rest[..length])), length)
        };

        let start = self.text.len() - rest.len();
        self.position = start + length;
        (token, span(start, self.position))
    }
}

fn span(start: usize, end: usize) -> Span {
    Span { source: 1, start: start as u32, end: end as u32 }
}

fn without_layout(mut text: &str) -> &str {
    loop {
        text = text.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}' || c == '\u{200b}');
        match text.strip_prefix('%') {
            Some(comment) => text = comment.trim_start_matches(|c| c != '\n'),
            None => return text,
        }
    }
}

/// Unicode lets `·` continue a name, but here it ends the variables of a quantifier.
fn is_word_character(character: char) -> bool {
    unicode_ident::is_xid_continue(character) && character != '·'
}

fn word_length(text: &str) -> usize {
    text.find(|c| !is_word_character(c) && c != '\'' && c != '′').unwrap_or(text.len())
}

/// The length, quotes included, of the quoted name that `text` starts with.
fn quoted_length(text: &str) -> Option<usize> {
    let mut characters = text.strip_prefix('"')?.char_indices();
    loop {
        match characters.next()? {
            (offset, '"') => return Some(offset + 2),
            (_, '\n') => return None,
            (_, '\\') => _ = characters.next(),
            _ => {}
        }
    }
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
    name.starts_with(is_word_character) && word_length(name) == name.len()
}

/// The name that stood between quotes, or else where in it an unknown escape is.
pub fn unescape(quoted: &str) -> Result<String, Range<usize>> {
    let mut name = String::with_capacity(quoted.len());
    let mut characters = quoted.char_indices();
    while let Some((start, character)) = characters.next() {
        if character != '\\' {
            name.push(character);
            continue;
        }
        name.push(match characters.next().map(|(_, letter)| letter) {
            Some('n') => '\n',
            Some('r') => '\r',
            Some('t') => '\t',
            Some(itself @ ('\\' | '"')) => itself,
            _ => return Err(start..characters.offset()),
        });
    }
    Ok(name)
}

pub fn quote(text: &str) -> String {
    let escaped = text.replace('\\', "\\\\").replace('"', "\\\"");
    format!("\"{}\"", escaped.replace('\n', "\\n").replace('\r', "\\r").replace('\t', "\\t"))
}

#[cfg(test)]
mod tests {
    use super::Token::{End, Mark, Quoted, Word};
    use super::*;

    fn tokens(text: &str) -> Vec<Token<'_>> {
        let mut lexer = Lexer::new(text, 0..text.len());
        std::iter::repeat_with(|| lexer.next_token().0).take_while(|&token| token != End).collect()
    }

    #[test]
    fn signs_get_their_ascii_spelling_and_comments_go() {
        assert_eq!(
            tokens("r′ ≁∅ é % no \"more\n|=∃y·"),
            [Word("r′"), Mark("!~"), Mark("∅"), Word("é"), Mark("|="), Mark("∃"), Word("y"), Mark(".")]
        );
    }

    #[test]
    fn a_quote_ends_on_its_line_or_is_a_mark() {
        assert_eq!(tokens(r#""a\"%" b"#), [Quoted(r#"a\"%"#), Word("b")]);
        assert_eq!(tokens("\"a\nb"), [Mark("\""), Word("a"), Word("b")]);
    }

    #[test]
    fn only_the_end_of_the_range_is_the_end() {
        assert_eq!(tokens(&"x \0 ".repeat(500_000)).len(), 1_000_000);

        let mut lexer = Lexer::new("a b  c", 2..4);
        assert_eq!(lexer.next_token(), (Word("b"), span(2, 3)));
        assert_eq!([lexer.next_token(), lexer.next_token()], [(End, span(3, 3)); 2]);
    }

    #[test]
    fn unescaping_undoes_quoting_and_refuses_other_escapes() {
        let name = "a\\x\"\n\t\r";
        let quoted = quote(name);
        assert_eq!(unescape(&quoted[1..quoted.len() - 1]), Ok(name.into()));
        assert_eq!(unescape(r"a\x2d"), Err(1..3));
    }

    #[test]
    fn a_word_starts_with_no_prime_and_holds_no_sign() {
        assert_eq!(["r'", "'r", "a.b", "", "1é_"].map(is_word), [true, false, false, false, true]);
    }
}
