//! Classes of characters.

/// Whether `c` can be a part of a name like `foo` or `Bar_1`.
pub(crate) fn is_word(c: char) -> bool {
    c == '_' || c.is_ascii_alphanumeric() || (!c.is_ascii() && pest::unicode::XID_CONTINUE(c))
}

/// Whether `c` can start an unquoted atom like `foo`.
pub(crate) fn starts_atom(c: char) -> bool {
    c.is_ascii_lowercase() || (!c.is_ascii() && pest::unicode::XID_START(c) && !pest::unicode::UPPERCASE(c))
}

/// Whether `c` can be a part of a name like `=..` or `≤`.
pub(crate) fn is_symbol(c: char) -> bool {
    use pest::unicode::{PUNCTUATION, SYMBOL};
    if c.is_ascii() { "+-*/\\^<>=~:.?@#&$".contains(c) } else { (SYMBOL(c) || PUNCTUATION(c)) && !is_word(c) }
}

/// For a character that a word processor or a slide puts in place of ASCII: its name, and what to type instead.
pub fn typographic_hint(c: char) -> Option<(&'static str, &'static str)> {
    Some(match c {
        '‘' | '’' | '‚' | '′' | '´' => ("typographic quote", "'"),
        '“' | '”' | '„' | '″' | '«' | '»' => ("typographic quote", "\""),
        '⇔' | '⟺' | '↔' | '⟷' => ("arrow", "<=>"),
        '⇒' | '⟹' => ("arrow", "==>"),
        '→' | '⟶' => ("arrow", "->"),
        '←' | '⟵' | '⇐' => ("arrow", ":-"),
        '–' | '—' | '−' | '‐' | '‑' => ("dash", "-"),
        '≤' | '⩽' => ("sign", "=<"),
        '≥' | '⩾' => ("sign", ">="),
        '≠' => ("sign", "\\="),
        '×' | '∗' => ("sign", "*"),
        '∖' => ("sign", "\\"),
        '∣' | '│' | '¦' => ("bar", "|"),
        '∧' | '，' => ("sign", ","),
        '∨' | '；' => ("sign", ";"),
        '…' => ("ellipsis", "..."),
        _ => return None,
    })
}
