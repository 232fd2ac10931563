//! An index on one argument of a dynamic predicate.

use crate::term::Word;
use hashbrown::HashMap;
use std::collections::BTreeSet;
use std::ops::Range;

/// A clause's position is its generation, negated if it was added at the front. So positions give the order.
pub type Position = i64;

/// The positions of the clauses by the top of one argument, which is `None` for a variable.
pub type Index = HashMap<Option<Word>, Positions>;

/// Most keys have one clause, which needs no tree.
pub enum Positions {
    One(Position),
    Many(BTreeSet<Position>),
}

impl Positions {
    pub fn len(&self) -> usize {
        if let Positions::Many(all) = self { all.len() } else { 1 }
    }

    pub fn first_within(&self, range: Range<Position>, suits: impl Fn(&Position) -> bool) -> Option<Position> {
        match self {
            Positions::One(only) => Some(*only).filter(|only| range.contains(only) && suits(only)),
            Positions::Many(all) => all.range(range).copied().find(suits),
        }
    }

    /// Tells whether none is left.
    pub fn remove(&mut self, position: Position) -> bool {
        match self {
            Positions::One(only) => *only == position,
            Positions::Many(all) => all.remove(&position) && all.is_empty(),
        }
    }
}

pub fn file(index: &mut Index, key: Option<Word>, position: Position) {
    let add = |positions: &mut Positions| match positions {
        Positions::One(only) => *positions = Positions::Many([*only, position].into()),
        Positions::Many(all) => _ = all.insert(position),
    };
    index.entry(key).and_modify(add).or_insert(Positions::One(position));
}
