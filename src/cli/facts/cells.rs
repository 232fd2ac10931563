//! What the text of a table's cell stands for.

use chr::Term;

/// A number, unless it has a leading zero as codes do, or else an atom. With `has_decimal_comma`, `2,5` is a float, and
/// `1.200` an atom, since its point may group digits.
pub fn value(text: &str, has_decimal_comma: bool) -> Term {
    number(text, has_decimal_comma).unwrap_or_else(|| Term::atom(text))
}

pub fn number(text: &str, has_decimal_comma: bool) -> Option<Term> {
    let without_plus = ("", text.strip_prefix('+').unwrap_or(text));
    let (sign, unsigned) = text.strip_prefix(['-', '\u{2212}']).map_or(without_plus, |rest| ("-", rest));
    let (whole, rest) = unsigned.split_at(unsigned.find(|c: char| !c.is_ascii_digit()).unwrap_or(unsigned.len()));
    let may_be_grouped = has_decimal_comma && rest.len() == 4 && rest.starts_with('.') && !whole.starts_with('0');
    if (whole.len() > 1 && whole.starts_with('0')) || unsigned.starts_with(['+', '-']) || may_be_grouped {
        return None;
    } else if rest.is_empty() {
        return text
            .parse::<i64>()
            .ok()
            .map(Term::from)
            .or_else(|| chr_parser::parse_number(&format!("{sign}{whole}")));
    }

    let rest = if has_decimal_comma { rest.replacen(',', ".", 1) } else { rest.into() };
    let is_float = rest.ends_with(|c: char| c.is_ascii_digit()) && rest.chars().all(|c| "0123456789.eE+-".contains(c));
    // `1e5` is as likely to be a code as a number, unless it has a point or its exponent has a sign.
    let is_plain = rest.contains(['.', '+', '-']);
    let float =
        format!("{sign}{whole}{rest}").parse::<f64>().ok().filter(|float| is_float && is_plain && float.is_finite());
    float.map(Term::from)
}

/// Whether a cell that is an atom looks like a number in some other notation, such as `1,234` or `12 %`.
pub fn resembles_number(text: &str) -> bool {
    let is_decoration = |c: char| ",.' \u{a0}\u{202f}%$€£()+-".contains(c);
    text.contains(|c: char| c.is_ascii_digit())
        && text.contains(is_decoration)
        && text.chars().all(|c| c.is_ascii_digit() || is_decoration(c))
}

#[cfg(test)]
mod tests {
    use super::value;

    #[test]
    fn numbers_are_told_from_codes() {
        let shown = |text| value(text, false).to_string();
        assert_eq!(["42", "-7", "2.50", ".5", "1.5e3", "0"].map(shown), ["42", "-7", "2.5", "0.5", "1500.0", "0"]);
        assert_eq!(
            ["007", "1e5", "0x10", "1.2.3", "nan", "", "2,5"].map(shown),
            ["'007'", "'1e5'", "'0x10'", "'1.2.3'", "nan", "''", "'2,5'"]
        );
        assert_eq!(["+5", "+9007199254740993", "+2.5"].map(shown), ["5", "9007199254740993", "2.5"]);
        assert_eq!(["+007", "+-5", "-+5", "+"].map(shown), ["'+007'", "'+-5'", "'-+5'", "+"]);
        assert_eq!(["2,5", "1.200", "1.25"].map(|text| value(text, true).to_string()), ["2.5", "'1.200'", "1.25"]);
    }
}
