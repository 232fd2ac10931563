//! What the writer of a problem probably meant.

use crate::tokens::{Token, quote};
use chr_parser::{Span, SyntaxError};

/// A token with its place.
pub type Placed<'t> = (Token<'t>, Span);

/// The longest run of tokens that is taken for one name.
const MAX_NAME_TOKENS: usize = 200;

/// The error for a connective of another language, if there is one where reading stopped at `current`.
pub fn foreign_connective([previous, current, next]: [Placed; 3]) -> Option<SyntaxError> {
    let two_signs = |(first, start): Placed, (second, end): Placed| match (first, second) {
        (Token::Mark(first), Token::Mark(second)) if start.end == end.start => {
            Some((format!("{first}{second}"), start.to(end)))
        }
        _ => None,
    };
    let one_token = |(token, span): Placed| match token {
        Token::Word(text) | Token::Mark(text) => Some((text.to_string(), span)),
        _ => None,
    };
    // `not` has been read as a variable by the time that anything is wrong.
    let negation = one_token(previous).filter(|(word, _)| word.eq_ignore_ascii_case("not"));

    let candidates = [two_signs(previous, current), two_signs(current, next), negation, one_token(current)];
    candidates.into_iter().flatten().find_map(|(written, span)| {
        let help = native_spelling(&written.to_lowercase())?;
        Some(SyntaxError::new(format!("`{written}` is not a connective of this notation"), span).with_help(help))
    })
}

fn native_spelling(connective: &str) -> Option<&'static str> {
    Some(match connective {
        "&&" | "and" | "/\\" => "a conjunction is `p & q`",
        "||" | "or" | "\\/" => "a disjunction is `p | q`",
        "not" | "\\+" => "a negation is `!p`",
        "==" => "an equation is `x = y`",
        "<>" | "\\=" | "/=" => "a disequality is `x != y`",
        "->" | "→" | "implies" => "an implication is `!p | q`, and `p |= q` asks whether it always holds",
        _ => return None,
    })
}

/// The error for a feature such as `libc.so.6` without its quotes, if `tokens` start with one.
pub fn unquoted_feature<'t>(text: &str, tokens: impl Iterator<Item = Placed<'t>>) -> Option<SyntaxError> {
    let mut name: Option<Span> = None;
    for (token, span) in tokens.take(MAX_NAME_TOKENS) {
        match token {
            Token::Mark("]" | "," | "}" | "=>") => {
                let name = name?;
                let written = &text[name.start as usize..name.end as usize];
                let error = SyntaxError::new(format!("the feature `{written}` needs quotes"), name);
                return Some(error.with_help(format!("write {}", quote(written))));
            }
            Token::Mark("[" | "{" | "\"" | "“" | "”" | "‘" | "’" | "'") | Token::Quoted(_) | Token::End => {
                return None;
            }
            _ if name.is_some_and(|name| name.end != span.start) => return None,
            _ => name = Some(name.map_or(span, |name| name.to(span))),
        }
    }
    None
}

/// The warning for a feature that looks like a path.
pub fn slash_in_feature(feature: &str, span: Span) -> SyntaxError {
    let quoted = quote(feature);
    SyntaxError::new(format!("{quoted} is the name of one entry, and not a path"), span)
        .with_help(format!("to follow a path from x to y, write `resolve(x, \"/\", {quoted}, y)`"))
}

/// The warning for a bare name in a ψ-term that is a variable elsewhere.
pub fn sort_named_as_node(name: &str, span: Span) -> SyntaxError {
    SyntaxError::new(format!("`{name}` is a sort here, although it also names a node"), span)
        .with_help(format!("for the node, write `{name} : _`; for the sort, write `\"{name}\"`"))
}
