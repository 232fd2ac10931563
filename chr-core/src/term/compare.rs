//! Identity and the standard order of terms.

use super::unify::Entered;
use super::{Atom, Atoms, Boxed, Heap, Tag, Word};
use std::cmp::Ordering;

impl Heap {
    /// `==/2`.
    #[inline(always)]
    pub fn identical(&self, left: Word, right: Word) -> bool {
        left == right || {
            let (left, right) = (self.resolve(left), self.resolve(right));
            left == right || (!left.is_immediate() && !left.is(Tag::Var) && self.identical_structures(left, right))
        }
    }

    /// Both are resolved.
    #[inline]
    pub fn identical_structures(&self, mut left: Word, mut right: Word) -> bool {
        // Short lists of constants are the common case, and need no stack.
        for _ in 0..64 {
            if !left.is(Tag::List) || !right.is(Tag::List) {
                break;
            }
            let (own, other) = (self[left.address() + 1], self[right.address() + 1]);
            if own != other {
                return !(own.is_immediate() && other.is_immediate()) && self.identical_throughout(left, right);
            }
            left = self.arg(left, 1);
            right = self.arg(right, 1);
        }
        let is_simple = |term: Word| term.is_immediate() || term.is(Tag::Var);
        left == right || (!is_simple(left) && !is_simple(right) && self.identical_throughout(left, right))
    }

    #[inline(never)]
    fn identical_throughout(&self, left: Word, right: Word) -> bool {
        let tops = |left: Word, right: Word| match (left.tag(), right.tag()) {
            (Tag::Boxed, Tag::Boxed) if self.box_cells(left) == self.box_cells(right) => Ordering::Equal,
            (Tag::Struct | Tag::List, _) if self.has_functor(right, self.functor(left)) => Ordering::Equal,
            _ => Ordering::Less,
        };
        self.first_difference(left, right, tops).is_eq()
    }

    /// `compare/3`.
    #[inline]
    pub fn compare(&self, atoms: &Atoms, left: Word, right: Word) -> Ordering {
        if left.is(Tag::Int) && right.is(Tag::Int) {
            return left.value().cmp(&right.value());
        }
        let (left, right) = (self.resolve(left), self.resolve(right));
        if left == right {
            Ordering::Equal
        } else if left.is_compound() && right.is_compound() {
            self.first_difference(left, right, |left, right| self.compare_tops(atoms, left, right))
        } else {
            self.compare_tops(atoms, left, right)
        }
    }

    /// Walks two terms together from left to right, until `tops` finds two subterms that differ at the top.
    pub fn first_difference(&self, left: Word, right: Word, mut tops: impl FnMut(Word, Word) -> Ordering) -> Ordering {
        let mut entered = Entered::default();
        let mut outer = Vec::new();
        let mut level: (&[Word], &[Word]) = (&[left], &[right]);
        loop {
            let ([left, lefts @ ..], [right, rights @ ..]) = level else {
                let Some(rest) = outer.pop() else { return Ordering::Equal };
                level = rest;
                continue;
            };
            let (left, right) = (self.resolve(*left), self.resolve(*right));
            level = (lefts, rights);
            self.tab().charge(1);
            if left == right {
                continue;
            }
            let order = tops(left, right);
            if order.is_ne() {
                return order;
            } else if left.is_compound() && entered.insert(left, right) {
                outer.extend((!lefts.is_empty()).then_some(level));
                level = (self.args(left), self.args(right));
            }
        }
    }

    fn compare_tops(&self, atoms: &Atoms, left: Word, right: Word) -> Ordering {
        if left.is(Tag::Int) && right.is(Tag::Int) {
            return left.value().cmp(&right.value());
        }
        let rank = |term: Word| match term.tag() {
            Tag::Var => 0,
            Tag::Boxed if self.is_box(term, Boxed::String) => 2,
            Tag::Int | Tag::Boxed => 1,
            Tag::Atom if term == Word::NIL => 3,
            Tag::Atom => 4,
            _ => 5,
        };
        let name = |atom: Atom| {
            self.tab().charge(atoms.name(atom).len() / 32);
            atoms.name(atom)
        };
        rank(left).cmp(&rank(right)).then_with(|| match (self.callable(left), self.callable(right)) {
            (Some(left), Some(right)) if left == right => Ordering::Equal,
            (Some(left), Some(right)) => (left.arity(), name(left.name())).cmp(&(right.arity(), name(right.name()))),
            _ if left.is(Tag::Var) => left.cmp(&right),
            _ => match (self.number(left), self.number(right)) {
                (Some(left), Some(right)) => left.standard_order(&right),
                _ => self.string(left).cmp(&self.string(right)),
            },
        })
    }
}
