//! Any text is read as a feature-tree problem or refused, and what is read can be written and read back.
#![no_main]

use chr::ft::{Problem, Theory};

libfuzzer_sys::fuzz_target!(|text: &str| {
    for theory in [Theory::Files, Theory::Records] {
        match Problem::parse(theory, text).map(|problem| problem.to_string()) {
            Ok(written) => _ = Problem::parse(theory, &written).unwrap_or_else(|error| panic!("{written}: {error}")),
            Err(error) => assert!(error.to_string().contains("--> problem:")),
        }
    }
});
