//! A term as a flat list, so that neither side recurses over it.
//!
//! **Invariant.** The tokens are in postfix order: a stack machine that reads them ends with the one term. What the term
//! shares is given once, so the list is as long as the term is large, however long its text would be.

use crate::{BigInt, Diagnostic, Error, Kind, Term};
use chr_parser::{CONS, Syntax};
use serde::{Deserialize, Serialize};
use std::collections::HashMap;

/// Every integer up to this is exact in JavaScript's numbers.
const GREATEST_SAFE: u64 = (1 << 53) - 1;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Token {
    Int(i64),
    /// In hexadecimal, perhaps after a `-`.
    Big(String),
    /// As text, because JSON has no infinity.
    Float(String),
    Atom(String),
    String(String),
    Var(String),
    /// Takes so many terms off the stack.
    Compound(String, usize),
    List(usize),
    /// The term that the token at this position made.
    Same(usize),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Flat(Vec<Token>);

enum Task<'t> {
    Visit(&'t Term),
    Close(&'t Term, Token),
}

fn identity(compound: &Term) -> (*const u8, *const Term) {
    (compound.name().unwrap_or_default().as_ptr(), compound.args().as_ptr())
}

impl From<&Term> for Flat {
    fn from(term: &Term) -> Flat {
        let (mut tokens, mut positions) = (Vec::new(), HashMap::new());
        // The cells of a list that turned out to be partial, whose tails need not be looked at again.
        let mut partial = std::collections::HashSet::new();
        let mut tasks = vec![Task::Visit(term)];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Close(compound, token) => {
                    positions.insert(identity(compound), tokens.len());
                    tokens.push(token);
                }
                Task::Visit(leaf) if leaf.args().is_empty() => tokens.push(constant(leaf)),
                Task::Visit(known) if positions.contains_key(&identity(known)) => {
                    tokens.push(Token::Same(positions[&identity(known)]))
                }
                Task::Visit(compound) => {
                    let (token, parts) =
                        match (!partial.contains(&identity(compound))).then(|| compound.as_list()).flatten() {
                            Some(items) => (Token::List(items.len()), items),
                            None => {
                                partial.extend(
                                    compound.args().get(1).filter(|_| compound.name() == Some(CONS)).map(identity),
                                );
                                (
                                    Token::Compound(compound.name().unwrap_or_default().into(), compound.args().len()),
                                    compound.args().iter().collect(),
                                )
                            }
                        };
                    tasks.push(Task::Close(compound, token));
                    tasks.extend(parts.into_iter().rev().map(Task::Visit));
                }
            }
        }
        Flat(tokens)
    }
}

fn constant(term: &Term) -> Token {
    match term.kind() {
        Kind::Int(value) if value.unsigned_abs() <= GREATEST_SAFE => Token::Int(*value),
        Kind::Int(value) => Token::Big(BigInt::from(*value).to_str_radix(16)),
        Kind::BigInt(value) => Token::Big(value.to_str_radix(16)),
        Kind::Float(value) if value.is_infinite() => {
            Token::Float(if *value < 0.0 { "-Infinity" } else { "Infinity" }.into())
        }
        Kind::Float(value) => Token::Float(format!("{value:?}")),
        Kind::String(text) => Token::String(text.to_string()),
        Kind::Var(_) if term.is_anonymous() => Token::Var("_".into()),
        Kind::Var(name) => Token::Var(name.to_string()),
        Kind::Atom(name) => Token::Atom(name.to_string()),
        _ => Token::List(0),
    }
}

impl TryFrom<Flat> for Term {
    type Error = Error;

    fn try_from(Flat(tokens): Flat) -> Result<Term, Error> {
        build(tokens).ok_or_else(|| Diagnostic::error("a value is not a term").into())
    }
}

fn build(tokens: Vec<Token>) -> Option<Term> {
    let (mut stack, mut made) = (Vec::new(), Vec::<Term>::new());
    for token in tokens {
        let term = match token {
            Token::Int(value) => value.into(),
            Token::Big(digits) => BigInt::parse_bytes(digits.as_bytes(), 16)?.into(),
            Token::Float(text) => text.parse::<f64>().ok()?.into(),
            Token::Atom(name) => Term::atom(name),
            Token::String(text) => Term::string(text),
            Token::Var(name) => Term::var(name),
            Token::Compound(name, count) => Term::compound(name, stack.split_off(stack.len().checked_sub(count)?)),
            Token::List(count) => Term::list(stack.split_off(stack.len().checked_sub(count)?)),
            Token::Same(position) => made.get(position)?.clone(),
        };
        made.push(term.clone());
        stack.push(term);
    }
    stack.pop().filter(|_| stack.is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_of_term_comes_back() {
        let text = r#"f(X, [1, -2.5, 1.0Inf, "s"], [], '[]', [a, b|T], 9007199254740993, -100000000000000000000000)"#;
        let term = crate::load("").unwrap().parse(text).unwrap();
        assert_eq!(Term::try_from(Flat::from(&term)).unwrap(), term);
    }

    #[test]
    fn what_is_shared_is_given_once() {
        let term = (0..60).fold(Term::atom("z"), |half, _| Term::compound("f", [half.clone(), half]));
        assert!(Flat::from(&term).0.len() < 200);
    }
}
