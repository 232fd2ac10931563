//! The commonest tokens, cut without pest, which would take most of the time that a program needs to start.
//!
//! **Invariant.** What is cut here is what `tokens.pest` would cut. In any doubt, the grammar is left to decide.

use crate::lexer::Rule;

const SYMBOLS: &[u8] = b"=-:<>\\@+*^~?#&$";

/// The kind and the length of the token at the start of `text`.
pub fn plain_token(text: &[u8]) -> Option<(Rule, usize)> {
    let run = |is_part: fn(&u8) -> bool| text.iter().position(|byte| !is_part(byte)).unwrap_or(text.len());
    let word = || run(|&byte| byte.is_ascii_alphanumeric() || byte == b'_');
    let followed = |rule, length: usize, is_end: fn(u8) -> bool| is_end(*text.get(length)?).then_some((rule, length));

    match *text {
        [b' ', ..] => Some((Rule::blank, run(|&byte| byte == b' '))),
        [b'\n' | b'\t', ..] => Some((Rule::blank, 1)),
        [b',' | b'(' | b')' | b'[' | b']' | b'{' | b'|' | b'}', ..] => Some((Rule::punctuation, 1)),
        [b'!' | b';', ..] => Some((Rule::solo, 1)),
        [b'.', b'\n' | b' ', ..] => Some((Rule::end, 1)),
        [b'%', ..] => Some((Rule::comment, run(|&byte| byte != b'\n'))),
        [b'a'..=b'z', ..] => followed(Rule::atom, word(), |next| next.is_ascii()),
        [b'A'..=b'Z' | b'_', ..] => followed(Rule::variable, word(), |next| next.is_ascii()),
        [b'0'..=b'9', ..] => followed(Rule::decimal, run(u8::is_ascii_digit), |next| b",)]".contains(&next)),
        [first, ..] if SYMBOLS.contains(&first) => {
            followed(Rule::symbols, run(|byte| SYMBOLS.contains(byte)), |next| {
                next.is_ascii() && !b"./".contains(&next)
            })
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::plain_token;
    use crate::lexer::token_by_grammar;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 20_000, rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn the_grammar_agrees(text in "[ -~\n\té→]{1,4}|[-a0X_.,=/*' ]{1,6}") {
            if let Some(token) = plain_token(text.as_bytes()) {
                prop_assert_eq!(Ok(token), token_by_grammar(&text));
            }
        }
    }
}
