//! The logical reading of rules.

use crate::semantics::letter;
use crate::{Conclusion, Report};
use chr_core::{Outline, Program};
use chr_parser::{Rule, Style, Syntax, Term, with_stack};
use hashbrown::{HashMap, HashSet};
use serde_json::{Value, json};

/// Each sign in Unicode and in LaTeX.
const SIGNS: [(&str, &str, &str); 23] = [
    (",", "∧", "\\land"),
    (";", "∨", "\\lor"),
    ("\\+", "¬", "\\lnot "),
    ("true", "⊤", "\\top"),
    ("false", "⊥", "\\bot"),
    ("fail", "⊥", "\\bot"),
    ("all", "∀", "\\forall "),
    ("some", "∃", "\\exists "),
    ("==>", "→", "\\rightarrow"),
    ("<=>", "↔", "\\leftrightarrow"),
    ("=", "=", "="),
    ("==", "=", "="),
    ("is", "=", "="),
    ("=:=", "=", "="),
    ("\\=", "≠", "\\neq"),
    ("\\==", "≠", "\\neq"),
    ("=\\=", "≠", "\\neq"),
    ("=<", "≤", "\\leq"),
    (">=", "≥", "\\geq"),
    ("if", "if", "\\textbf{if }"),
    ("then", "then", "\\textbf{ then }"),
    ("else", "else", "\\textbf{ else }"),
    ("space", " ", "\\; "),
];

/// The logical reading of each rule. The text is in LaTeX if `latex` is set, and the JSON has both forms.
pub fn logic(program: &Program, latex: bool) -> Report {
    let (mut text, mut rules) = (String::new(), Vec::new());
    for (_, (name, rule)) in Outline(program).own_rules() {
        let [reading, in_latex] =
            [false, true].map(|latex| Writer { program, latex }.rule(&with_named_variables(rule)));
        let source = rule.to_source(Outline(program).operators());
        let gap = if text.is_empty() { "" } else { "\n" };
        text += &if latex {
            format!("{gap}% {source}\n\\[ {in_latex} \\]\n")
        } else {
            format!("{gap}{source}\n  {reading}\n")
        };
        rules.push(json!({ "name": name, "rule": source, "reading": reading, "latex": in_latex }));
    }
    Report { conclusion: Conclusion::Holds, text, json: json!({ "rules": Value::from(rules) }) }
}

/// The logical reading of one of the program's rules.
pub fn reading(program: &Program, rule: &Rule) -> String {
    Writer { program, latex: false }.rule(&with_named_variables(rule))
}

/// A quantifier needs a name for each `_`.
fn with_named_variables(rule: &Rule) -> Rule {
    let whole =
        Term::list(rule.heads.iter().map(|head| head.term.clone()).chain([rule.guard.clone(), rule.body.clone()]));
    let taken: HashSet<&str> = whole.variable_occurrences().collect();
    let anonymous = whole.variables().into_iter().filter(|name| Term::var(*name).is_anonymous());
    let names: HashMap<&str, String> =
        anonymous.zip((0..).map(letter).filter(|name| !taken.contains(name.as_str()))).collect();
    let (mut named, rename) = (rule.clone(), &mut |part: &Term| Some(Term::var(names.get(part.as_var()?)?.as_str())));
    for term in named.heads.iter_mut().map(|head| &mut head.term).chain([&mut named.guard, &mut named.body]) {
        *term = term.rewrite(rename);
    }
    named
}

struct Writer<'p> {
    program: &'p Program,
    latex: bool,
}

impl Writer<'_> {
    fn sign(&self, name: &str) -> Option<&'static str> {
        SIGNS.iter().find(|sign| sign.0 == name).map(|sign| if self.latex { sign.2 } else { sign.1 })
    }

    fn joined(&self, sign: &str, parts: impl IntoIterator<Item = String>) -> String {
        parts.into_iter().collect::<Vec<_>>().join(&format!(" {} ", self.sign(sign).unwrap_or_default()))
    }

    fn quantified(&self, quantifier: &str, variables: &[&str], formula: String) -> String {
        let names: Vec<String> = variables.iter().map(|name| self.term(&Term::var(*name), 0)).collect();
        let [quantifier, space] = [quantifier, "space"].map(|sign| self.sign(sign).unwrap_or_default());
        if names.is_empty() { formula } else { format!("{quantifier}{}{space}({formula})", names.join(",")) }
    }

    fn rule(&self, rule: &Rule) -> String {
        let heads =
            |removed: bool| rule.heads.iter().filter(move |head| head.removed == removed).map(|head| head.term.clone());
        let guard = || rule.guard_goals().into_iter().cloned();
        let (arrow, left, premises): (_, Vec<Term>, Vec<Term>) = if rule.is_propagation() {
            ("==>", heads(false).collect(), guard().collect())
        } else {
            ("<=>", heads(true).collect(), heads(false).chain(guard()).collect())
        };
        let outside = Term::list(rule.heads.iter().map(|head| head.term.clone()).chain(guard()));
        let universal = outside.variables();
        let is_universal: HashSet<&str> = universal.iter().copied().collect();
        let locals: Vec<&str> = rule.body.variables().into_iter().filter(|name| !is_universal.contains(name)).collect();
        let body = self.quantified("some", &locals, self.formula(&rule.body, false));
        let core = self.joined(arrow, [self.formula(&Term::conjunction(left), false), body]);
        let whole = if premises.is_empty() {
            core
        } else {
            self.joined("==>", [self.formula(&Term::conjunction(premises), false), format!("({core})")])
        };
        self.quantified("all", &universal, whole)
    }

    /// `in_conjunction` tells whether a disjunction needs brackets.
    fn formula(&self, goal: &Term, in_conjunction: bool) -> String {
        with_stack(|| match goal.parts().unwrap_or_default() {
            ("," | "->" | "*->", [first, second]) => self.joined(
                ",",
                [first, second].into_iter().flat_map(|part| part.operands(",")).map(|part| self.formula(part, true)),
            ),
            (";", [left, right]) => {
                let condition = matches!(left.parts(), Some(("->" | "*->", [_, _]))).then(|| &left.args()[0]);
                // A condition is read twice, so each that is inside another would double the text.
                let is_branching = |part: &Term| matches!(part.parts(), Some(("->" | "*->", [_, _])));
                if let Some(condition) = condition.filter(|condition| condition.subterms().any(is_branching)) {
                    let [condition, then, otherwise] =
                        [condition, &left.args()[1], right].map(|part| self.formula(part, false));
                    let [word_if, word_then, word_else] =
                        ["if", "then", "else"].map(|word| self.sign(word).unwrap_or_default());
                    return format!("({word_if} {condition} {word_then} {then} {word_else} {otherwise})");
                }
                let unless = condition.map(|condition| Term::compound("\\+", [condition.clone()]));
                let right = Term::conjunction(unless.into_iter().chain([right.clone()]));
                let either = self.joined(";", [left, &right].map(|side| self.formula(side, false)));
                if in_conjunction { format!("({either})") } else { either }
            }
            ("\\+", [inner]) => format!("{}({})", self.sign("\\+").unwrap_or_default(), self.formula(inner, false)),
            (truth @ ("true" | "false" | "fail"), []) => self.sign(truth).unwrap_or_default().into(),
            (name @ ("=" | "==" | "is" | "=:=" | "\\=" | "\\==" | "=\\=" | "=<" | ">=" | "<" | ">"), [left, right]) => {
                format!("{} {} {}", self.term(left, 699), self.sign(name).unwrap_or(name), self.term(right, 699))
            }
            _ => self.term(goal, 999),
        })
    }

    fn term(&self, term: &Term, priority: u16) -> String {
        let text = Outline(self.program).operators().show(term, Style { priority, ..Style::GOAL }).to_string();
        let escaped = |c: char| match c {
            '_' | '%' | '&' | '#' | '$' | '{' | '}' | ' ' => format!("\\{c}"),
            '\\' => "\\backslash{}".into(),
            '^' => "\\hat{}".into(),
            '~' => "\\sim{}".into(),
            _ => c.into(),
        };
        if self.latex {
            format!("\\mathit{{{}}}", text.replace(", ", ",").chars().map(escaped).collect::<String>())
        } else {
            text
        }
    }
}
