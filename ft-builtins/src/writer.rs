//! Formulas to the notation.

use crate::Formula;
use crate::formula::VARIABLE_MARK;
use crate::tokens::{is_word, quote};
use chr_parser::{Kind, Syntax, Term, with_stack};
use std::fmt;

/// How tightly a formula binds, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Quantifier,
    Or,
    And,
    Not,
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write(f, &with_short_names(&self.term, &[]), Binding::Quantifier)
    }
}

/// Gives the variables that the user has not named the names `v1`, `v2`, ..., other than those in `taken`.
pub fn with_short_names(term: &Term, taken: &[Term]) -> Term {
    let used: hashbrown::HashSet<&str> =
        term.variable_occurrences().chain(taken.iter().filter_map(Term::as_var)).collect();
    let unused = (1..).map(|number| format!("{VARIABLE_MARK}v{number}")).filter(|name| !used.contains(name.as_str()));
    let unnamed = term.variables().into_iter().filter(|name| !name.starts_with(VARIABLE_MARK));
    let names: hashbrown::HashMap<&str, String> = unnamed.zip(unused).collect();
    term.rewrite(&mut |part| Some(Term::var(names.get(part.as_var()?)?.as_str())))
}

/// A feature, a kind or a sort.
pub fn name(text: &str) -> String {
    if is_word(text) { text.into() } else { quote(text) }
}

fn argument(term: &Term) -> String {
    match (term.kind(), term.as_list()) {
        (_, Some(features)) => format!("{{{}}}", features.into_iter().map(argument).collect::<Vec<_>>().join(",")),
        (Kind::Var(name), _) => name[1..].into(),
        (Kind::Atom(text), _) => name(text),
        (Kind::String(text), _) => quote(text),
        _ => term.to_string(),
    }
}

fn write(f: &mut fmt::Formatter, formula: &Term, context: Binding) -> fmt::Result {
    let (name, args) = formula.parts().unwrap_or_default();
    let parts = args.first().and_then(Term::as_list).unwrap_or_default();
    let (binding, separator) = match (name, args, &parts[..]) {
        ("and", _, []) => return f.write_str("true"),
        ("or", _, []) => return f.write_str("false"),
        ("and" | "or", _, &[only]) | ("exists" | "forall", [_, only], []) => {
            return with_stack(|| write(f, only, context));
        }
        ("and", ..) => (Binding::And, " & "),
        ("or", ..) => (Binding::Or, " | "),
        ("exists" | "forall", [_, _], _) => (Binding::Quantifier, ""),
        ("not", [inner], _) if matches!(inner.name(), Some("eq" | "sim")) => {
            return bracketed(f, context == Binding::Not, |f| literal(f, inner, "!"));
        }
        ("not", [inner], _) => return f.write_str("!").and_then(|()| with_stack(|| write(f, inner, Binding::Not))),
        _ => return literal(f, formula, ""),
    };
    bracketed(f, binding < context, |f| {
        if binding == Binding::Quantifier {
            write!(f, "{name} {}. ", parts.iter().map(|variable| argument(variable)).collect::<Vec<_>>().join(" "))?;
            return write(f, &args[1], binding);
        }
        parts.iter().enumerate().try_for_each(|(position, part)| {
            f.write_str(if position == 0 { "" } else { separator }).and_then(|()| write(f, part, binding))
        })
    })
}

fn bracketed(
    f: &mut fmt::Formatter,
    is_bracketed: bool,
    inside: impl FnOnce(&mut fmt::Formatter) -> fmt::Result,
) -> fmt::Result {
    let (open, close) = if is_bracketed { ("(", ")") } else { ("", "") };
    f.write_str(open).and_then(|()| with_stack(|| inside(f))).and_then(|()| f.write_str(close))
}

fn literal(f: &mut fmt::Formatter, literal: &Term, negation: &str) -> fmt::Result {
    let args: Vec<String> = literal.args().iter().map(argument).collect();
    match (literal.name().unwrap_or_default(), &args[..]) {
        ("eq", [x, y]) => write!(f, "{x} {negation}= {y}"),
        ("sim", [x, features, y]) => write!(f, "{x} {negation}~{features} {y}"),
        ("feat", [x, feature, y]) => write!(f, "{x}[{feature}]{y}"),
        ("maybe", [x, feature, y]) => write!(f, "{x}[{feature}]{y}?"),
        ("absent", [x, feature]) => write!(f, "{x}[{feature}]^"),
        ("fence", [x, features]) => write!(f, "{x}[{features}]"),
        ("kind" | "sort", [x, label]) => write!(f, "{label}({x})"),
        (truth, []) => f.write_str(truth),
        (path_macro, _) => write!(f, "{path_macro}({})", args.join(", ")),
    }
}

#[cfg(test)]
mod tests {
    use crate::{Formula, Theory};

    fn rewritten(theory: Theory, text: &str) -> String {
        Formula::parse(theory, text).unwrap().to_string()
    }

    #[test]
    fn only_the_brackets_and_quotes_that_matter_are_kept() {
        for text in ["(x = y | x != z) & !(x[f]^ & dir(y))", r#"(forall y. x["a.b"]y?) | !(exists z. x ~{f,g} z)"#] {
            assert_eq!(rewritten(Theory::Files, text), text);
        }
        assert_eq!(rewritten(Theory::Files, r#"((x["f"]y) & (reg(y))) | !(x = y)"#), "x[f]y & reg(y) | x != y");
    }

    #[test]
    fn an_unnamed_node_gets_a_name_that_is_not_taken() {
        assert_eq!(rewritten(Theory::Records, "v1 : a[f => b]"), "exists v2. a(v1) & v1[f]v2 & b(v2)");
    }
}
