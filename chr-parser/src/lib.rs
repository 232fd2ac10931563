//! Text to terms, terms to rules, and terms back to text.
//!
//! A [`Source`] is decoded text. The pest grammar cuts it into tokens, and a [`Reader`] assembles those into one
//! [`Term`] at a time. Operators are not in the grammar, because a file may declare its own as it goes: the reader
//! takes the current [`Operators`] on every call. [`Item::from_term`] then tells rules, clauses and declarations apart.
//!
//! This crate is a part of `chr`. Only what `chr` re-exports is a stable interface.

mod characters;
mod diagnostic;
mod grammar_rules;
mod item;
mod lexer;
mod operators;
mod plain_tokens;
mod reader;
mod rule;
mod source;
mod syntax;
mod term;
mod writer;

pub use characters::typographic_hint;
pub use diagnostic::{Diagnostic, Fix, Place, Severity, SyntaxError};
pub use item::{Clause, Declaration, Item};
pub use lexer::parse_number;
pub use num_bigint::BigInt;
pub use operators::{Fixity, Operator, Operators};
pub use reader::{DICT, DoubleQuotes, MAX_NESTING, Reader, is_unfinished, parse_term};
pub use rule::{Head, Rule};
pub use source::{Source, Span, utf8_or_latin1};
pub use syntax::Syntax;
pub use term::{CONS, Kind, Name, Term, with_stack};
pub use writer::{Style, Written};
