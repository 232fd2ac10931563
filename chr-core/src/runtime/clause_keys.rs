//! What an index of clauses goes by.
//!
//! **Invariant.** If two heads unify and both have a key, it is the same key.

use crate::term::{Outline, SEED, Snapshot, Word, mix};
use std::collections::VecDeque;

/// How many of a compound's arguments can choose among clauses.
pub const INDEXED_ARGUMENTS: usize = 8;
/// A part is hashed as far as this many subterms, and counts as ground if they are.
const HASHED_SUBTERMS: usize = 512;
/// How many subterms of a head are considered as parts.
const CONSIDERED_PARTS: usize = 24;

/// The positions of the arguments that lead from a head to a subterm.
type Path = Vec<usize>;

#[derive(PartialEq)]
pub enum Basis {
    /// The top of one argument.
    Top(usize),
    /// The whole of some ground parts.
    Parts(Vec<Path>),
}

pub fn head_of(clause: &Snapshot) -> Word {
    clause.part(clause.root(), 0)
}

impl Basis {
    /// The largest parts that are ground both in a call and in a clause, if they say more than one top does.
    pub fn shared(terms: &impl Outline, call: Word, clause: &Snapshot, work: &mut usize) -> Option<Basis> {
        let (mut parts, mut says_more) = (Vec::new(), false);
        let mut pending = VecDeque::from([(Path::new(), call, head_of(clause))]);
        for _ in 0..CONSIDERED_PARTS {
            let Some((path, asked, own)) = pending.pop_front() else { break };
            let is_argument = !path.is_empty();
            if is_argument && hash(terms, asked, SEED, work).is_some() && hash(clause, own, SEED, work).is_some() {
                says_more |= asked.is_compound() || path.len() > 1 || !parts.is_empty();
                parts.push(path);
            } else if asked.is_compound() && own.is_compound() && terms.key(asked) == clause.key(own) {
                let arity = terms.key(asked)?.arity().min(INDEXED_ARGUMENTS);
                let below = |at| ([&path[..], &[at]].concat(), terms.part(asked, at), clause.part(own, at));
                pending.extend((0..arity).map(below));
            }
        }
        says_more.then_some(Basis::Parts(parts))
    }

    /// There is none if a variable stands in the way. Adds the subterms that it visits to `work`.
    pub fn key(&self, terms: &impl Outline, head: Word, work: &mut usize) -> Option<Word> {
        match self {
            Basis::Top(argument) => terms.key(terms.part(head, *argument)),
            Basis::Parts(paths) => {
                let add = |so_far, path: &Path| hash(terms, follow(terms, head, path), so_far, work);
                paths.iter().try_fold(SEED, add).map(Word)
            }
        }
    }
}

/// Goes along `path` as far as the term does.
fn follow(terms: &impl Outline, mut term: Word, path: &[usize]) -> Word {
    for &position in path {
        if !term.is_compound() || terms.key(term).is_none_or(|header| header.arity() <= position) {
            break;
        }
        term = terms.part(term, position);
    }
    term
}

/// Adds a term to a hash, unless it meets a variable.
fn hash(terms: &impl Outline, term: Word, so_far: u64, work: &mut usize) -> Option<u64> {
    let mut left = HASHED_SUBTERMS;
    let hash = hash_within(terms, term, so_far, &mut left);
    *work += HASHED_SUBTERMS - left;
    hash
}

fn hash_within(terms: &impl Outline, term: Word, so_far: u64, left: &mut usize) -> Option<u64> {
    *left -= 1;
    let top = terms.key(term)?;
    let mut hash = mix(so_far, top.0);
    for position in 0..if term.is_compound() { top.arity() } else { 0 } {
        if *left == 0 {
            break;
        }
        hash = hash_within(terms, terms.part(term, position), hash, left)?;
    }
    Some(hash)
}
