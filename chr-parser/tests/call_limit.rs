//! pest's limit on calls is one for the whole process, so this test has a process of its own.

use chr_parser::{Operators, Reader};

#[test]
fn a_text_that_pest_gives_up_on_is_an_error_and_not_the_end() {
    pest::set_call_limit(Some(2.try_into().unwrap()));
    let read = Reader::new("'a' <=> b. c <=> d.", 0, 0).next_term(Operators::standard());
    assert!(read.unwrap().unwrap_err().message.contains("cannot be read"));
}
