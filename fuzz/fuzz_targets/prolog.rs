//! Any bytes are read as Prolog or refused, and what is read can be written and read back.
#![no_main]

use chr_parser::{Item, Operators, Reader, Source, Style, Syntax, Term, parse_term};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(source) = Source::decode("input", bytes) else { return };
    let (mut reader, operators) = (Reader::new(source.text(), 0, 0), Operators::standard());
    while let Some(term) = reader.next_term(operators) {
        if let Ok(term) = &term {
            let text = operators.show(term, Style { numbered_variables: false, ..Style::QUOTED }).to_string();
            let again = parse_term(&text, operators).unwrap_or_else(|error| panic!("{text}: {error:?}"));
            assert!(again == *term || term.subterms().any(Term::is_anonymous), "{text}");
        }
        if let Err(error) = term.and_then(|term| Item::from_term(&term)) {
            assert!(error.in_source(&source).to_string().contains("--> input:"));
        }
    }
});
