//! Reading and writing terms.

use chr_parser::{Item, Kind, MAX_NESTING, Operators, Reader, Source, Style, Term, parse_term};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn parse(text: &str) -> Term {
    parse_term(text, Operators::standard()).unwrap_or_else(|error| panic!("{text}: {error:?}"))
}

fn errors(text: &str) -> Vec<String> {
    let source = Source::new("f.chr", text);
    let mut reader = Reader::new(source.text(), 0, 0);
    let items = std::iter::from_fn(|| Some(reader.next_term(Operators::standard())?.and_then(|t| Item::from_term(&t))));
    items.filter_map(Result::err).map(|error| error.in_source(&source).to_string()).collect()
}

#[test]
fn writes_as_swi_prolog_does() {
    for (text, written) in [
        ("-(1)", "- 1"),
        ("-(-1)", "- -1"),
        ("-(2)^2", "(- 2)^2"),
        ("- 2^2", "- 2^2"),
        ("f(a:-b)", "f((a:-b))"),
        ("\\+ (a,b)", "\\+ (a,b)"),
        ("a mod(b+c)", "a mod (b+c)"),
        ("(a+b) mod c", "(a+b)mod c"),
        ("- = -", "(-)=(-)"),
        ("[- - -]", "[- - (-)]"),
        ("[1e22, 1.0e-4, 1.5e-7, 1 000, 0'a, 16'ff]", "[1.0e+22,0.0001,1.5e-7,1000,97,255]"),
        ("['[]', [], {}, '{}'(a), 'a\\x1b\\', \"a\"\"\"]", "['[]',[],{},{a},'a\\x1B\\',\"a\\\"\"]"),
    ] {
        assert_eq!(parse(text).to_string(), written);
    }
}

#[test]
fn every_bad_clause_is_reported_with_its_line() {
    let found = errors("a <=> b.\nf(x <=> c.\nok.\np ⇔ q.\n");
    assert_eq!(found.len(), 2);
    assert!(found[0].ends_with("f.chr:2:10\n  |\n2 | f(x <=> c.\n  |          ^"), "{}", found[0]);
    assert!(found[1].contains("`⇔` (U+21D4)") && found[1].contains("type `<=>`"), "{}", found[1]);
}

#[test]
fn a_wrong_arrow_is_named() {
    for arrow in ["=>", "->", "<="] {
        let found = errors(&format!("a, b {arrow} c.")).concat();
        assert!(found.contains(&format!("`{arrow}`")) && found.contains("<=>"), "{found}");
    }
}

#[test]
fn nesting_is_limited_but_length_is_not() {
    let nested = |depth| format!("{}a{}", "f(".repeat(depth), ")".repeat(depth));
    assert_eq!(parse(&nested(MAX_NESTING)).to_string(), nested(MAX_NESTING));
    assert!(errors(&nested(MAX_NESTING + 1))[0].contains("nest more than 2000 deep"));
    let chain = "a,".repeat(100_000) + "a";
    assert_eq!(parse(&chain).to_string(), chain);
}

fn any_term() -> impl Strategy<Value = Term> {
    let operators: Vec<String> = Operators::standard().all().iter().map(|(name, _)| name.to_string()).collect();
    let name =
        prop_oneof![4 => proptest::sample::select(operators), 1 => "[a-c]", 1 => ".{0,3}", 1 => r"\[\|\]|\{\}|\.|!"];
    let leaf = prop_oneof![
        name.clone().prop_map(Term::atom),
        "[A-C]".prop_map(Term::var),
        (-3..3i64).prop_map(Term::from),
        any::<i128>().prop_map(|value| chr_parser::BigInt::from(value).into()),
        any::<f64>().prop_map(Term::from),
        ".{0,3}".prop_map(Term::string),
        Just(Kind::Nil.into()),
    ];
    leaf.prop_recursive(5, 30, 3, move |inner| {
        (name.clone(), prop::collection::vec(inner, 1..4)).prop_map(|(name, args)| Term::compound(name, args))
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 5000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn printing_then_parsing_gives_the_term_back(term in any_term(), spaced: bool, ignore_operators: bool) {
        let text = Operators::standard().show(&term, Style { spaced, ignore_operators, ..Style::QUOTED }).to_string();
        prop_assert_eq!(parse(&text), term, "{}", text);
    }

    #[test]
    fn arbitrary_text_is_read_or_refused_with_a_place(
        text in r#"([-a-cX_0-9(),.|\[\]{}'"`\\%/* \n@#<=>]|<=>|-->|0'|\PC){0,40}"#,
    ) {
        for error in errors(&text) {
            prop_assert!(error.contains("--> f.chr:"), "{}", error);
        }
    }
}
