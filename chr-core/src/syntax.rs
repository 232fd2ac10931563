//! What the host language's goals look like, for every pass that reads them.

use chr_parser::{DICT, Syntax, Term};

/// The most arguments that a predicate or a constraint may have.
pub const MAX_ARITY: usize = 1024;

/// The most heads that a rule may have.
pub const MAX_HEADS: usize = 100;

/// Whether `name` is among the space-separated `names`.
pub fn is_listed(names: &str, name: &str) -> bool {
    names.split(' ').any(|listed| listed == name)
}

/// A test of what kind of term something is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TypeTest {
    Var,
    Nonvar,
    Atom,
    Number,
    Integer,
    Float,
    Atomic,
    Compound,
    Callable,
    String,
    /// An integer that fits a word. Only the compiler asks this.
    Small,
}

impl TypeTest {
    pub fn named(name: &str) -> Option<TypeTest> {
        Some(match name {
            "var" => TypeTest::Var,
            "nonvar" => TypeTest::Nonvar,
            "atom" => TypeTest::Atom,
            "number" => TypeTest::Number,
            "integer" => TypeTest::Integer,
            "float" => TypeTest::Float,
            "atomic" => TypeTest::Atomic,
            "compound" => TypeTest::Compound,
            "callable" => TypeTest::Callable,
            "string" => TypeTest::String,
            _ => return None,
        })
    }
}

/// The outcomes of a comparison that make it succeed, one bit each: less, equal, greater, not ordered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Accepted(u8);

impl Accepted {
    /// For `<`, `=:=` and the like.
    pub fn arithmetic(name: &str) -> Option<Accepted> {
        Some(Accepted(match name {
            "<" => 0b0001,
            "=:=" => 0b0010,
            "=<" => 0b0011,
            ">" => 0b0100,
            ">=" => 0b0110,
            "=\\=" => 0b1101,
            _ => return None,
        }))
    }

    /// For `@<` and the like.
    pub fn standard_order(name: &str) -> Option<Accepted> {
        Accepted::arithmetic(name.strip_prefix('@').filter(|name| !matches!(*name, "=:=" | "=\\="))?)
    }

    pub fn name(self) -> &'static str {
        let names = ["<", "=:=", "=<", ">", ">=", "=\\="];
        names.into_iter().find(|name| Accepted::arithmetic(name) == Some(self)).unwrap_or_default()
    }

    #[inline(always)]
    pub fn includes(self, order: Option<std::cmp::Ordering>) -> bool {
        self.0 >> order.map_or(3, |order| order as i8 + 1) & 1 == 1
    }
}

/// Whether this is a control construct, whose arguments are goals and may hold a cut.
pub fn is_control(name: &str, arity: usize) -> bool {
    matches!((name, arity), ("," | ";" | "|" | "->" | "*->", 2) | ("!", 0))
}

/// The inline goals that have words for names.
pub const INLINE_NAMES: &str = "true fail false call not once ignore forall findall catch var nonvar atom number \
    integer float atomic compound callable string";

/// Whether the compiler turns this goal into instructions, rather than a call.
pub fn is_inline(name: &str, arity: usize) -> bool {
    is_control(name, arity)
        || match arity {
            1.. if name == "call" => true,
            0 => matches!(name, "true" | "otherwise" | "fail" | "false"),
            1 => {
                matches!(name, "\\+" | "not" | "once" | "ignore" | "$cut_level" | "$cut")
                    || TypeTest::named(name).is_some()
            }
            2 => {
                matches!(name, "=" | "\\=" | "==" | "\\==" | "is" | ":" | "forall")
                    || Accepted::arithmetic(name).or(Accepted::standard_order(name)).is_some()
            }
            3 => matches!(name, "findall" | "catch"),
            _ => false,
        }
}

/// Whether a program may not define this. As in SWI-Prolog, it may define what is not in the ISO core.
pub fn is_protected(name: &str, arity: usize) -> bool {
    is_inline(name, arity)
        && !name.starts_with('$')
        && !matches!(name, "not" | "ignore" | "forall" | "otherwise" | "string")
}

/// Whether this arithmetic function gives another value each time.
pub fn varies(name: &str) -> bool {
    matches!(name, "random" | "random_float" | "cputime" | "realtime")
}

/// Whether `library(name)` is always loaded.
pub fn is_standard_library(name: &str) -> bool {
    let names = "chr lists apply pairs ordsets assoc yall gensym terms sort aggregate random error debug dif when \
                 strings occurs between solution_sequences backcomp quintus statistics apply_macros listing system \
                 chr/chr_runtime dialect/hprolog edinburgh heaps rbtrees ugraphs option dcg/basics varnumbers readutil \
                 time date filesex plunit";
    is_listed(names, name)
}

/// The arguments of `goal` that are goals in their turn, if it is a control construct or acts like one.
pub fn inner_goals(goal: &Term) -> Option<Vec<&Term>> {
    match goal.parts()? {
        ("," | ";" | "|" | "->" | "*->" | "forall", [left, right]) | ("catch", [left, _, right]) => {
            Some(vec![left, right])
        }
        ("\\+" | "not" | "once" | "ignore" | "call", [inner]) | ("findall", [_, inner, _]) => Some(vec![inner]),
        _ => None,
    }
}

/// The goals that `body` calls, from left to right, looking inside control constructs.
pub fn called_goals(body: &Term) -> Vec<&Term> {
    let (mut called, mut pending) = (Vec::new(), vec![body]);
    while let Some(goal) = pending.pop() {
        match inner_goals(goal) {
            Some(inner) => pending.extend(inner.into_iter().rev()),
            None => called.push(goal),
        }
    }
    called
}

/// `body` with `call/1` round each goal that is a variable, so that a cut that it is later bound to stays local.
pub fn with_explicit_calls(body: &Term) -> Term {
    body.rewrite(&mut |goal| match goal.parts() {
        Some((name, args)) if is_control(name, args.len()) => None,
        _ if goal.as_var().is_some() => Some(Term::compound("call", [goal.clone()])),
        _ => Some(goal.clone()),
    })
}

/// A goal that raises an error, if `term` has the syntax of dicts in it.
pub fn refusal_of_dicts(term: &Term) -> Option<Term> {
    let dict = term.subterms().find(|part| part.name() == Some(DICT))?;
    let formal = Term::compound("representation_error", [Term::atom("dict")]);
    Some(Term::compound("throw", [Term::compound("error", [formal, Term::var("_")])]).at(dict.span()))
}

/// `body` with such a goal in place of each that has a dict.
pub fn without_dicts(body: &Term) -> Term {
    if refusal_of_dicts(body).is_none() {
        return body.clone();
    }
    body.rewrite(&mut |goal| match goal.parts() {
        Some((name, args)) if is_control(name, args.len()) => None,
        _ => Some(refusal_of_dicts(goal).unwrap_or_else(|| goal.clone())),
    })
}

/// The heads of the clauses that `body` visibly asserts, or makes room for.
pub fn asserted_heads(body: &Term) -> impl Iterator<Item = &Term> {
    body.subterms().filter_map(|goal| match goal.parts()? {
        ("assert" | "asserta" | "assertz" | "retractall", [clause]) => clause.operands(":-")[0].operands(":").pop(),
        _ => None,
    })
}

/// Whether `goal` is a test that never binds, raises or writes, so that it may run at any time.
pub fn is_harmless_test(goal: &Term) -> bool {
    match goal.parts() {
        Some((name, [_])) => TypeTest::named(name).is_some(),
        Some((name, [_, _])) => matches!(name, "==" | "\\==") || Accepted::standard_order(name).is_some(),
        _ => false,
    }
}

/// Whether `goal` compares sums and products, which cannot raise an error on small integers.
pub fn is_polynomial_comparison(goal: &Term) -> bool {
    let is_polynomial = |term: &Term| {
        term.as_var().is_some()
            || term.as_int().is_some()
            || matches!(term.parts(), Some(("+" | "-" | "*" | "min" | "max", [_, _]) | ("-" | "abs", [_])))
    };
    matches!(goal.parts(), Some((name, [_, _])) if Accepted::arithmetic(name).is_some())
        && goal.subterms().skip(1).all(is_polynomial)
}
