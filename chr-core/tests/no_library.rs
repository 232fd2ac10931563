//! The core by itself, as the other crates' unit tests load it.

use chr_core::{Engine, Loader};

#[test]
fn a_missing_procedure_is_an_error_without_the_library_too() {
    let program = Loader::with_bundle(&[]).text("test", "p :- missing.").load().unwrap();
    // The first engine compiles what it calls, and the second the whole program.
    for _ in 0..2 {
        let error = Engine::new(&program).post(&program.parse("p").unwrap()).unwrap_err();
        assert!(error.to_string().contains("missing/0"), "{error}");
    }
}
