//! Unification, without an occurs check.

use super::{Attribute, Binding, Heap, Tag, Word};
use hashbrown::HashMap;

/// The pairs of compounds that a walk over two terms has entered. Taking them as equal from then on makes the walk end
/// on cyclic terms, and keeps it linear on shared ones.
#[derive(Default)]
pub(super) struct Entered {
    count: usize,
    /// A union-find forest, which only a long walk needs.
    parents: Option<HashMap<Word, Word>>,
}

impl Entered {
    const SHORT_WALK: usize = 4096;

    /// Notes the pair, and tells whether it is new.
    #[inline]
    pub fn insert(&mut self, left: Word, right: Word) -> bool {
        self.count += 1;
        self.count < Entered::SHORT_WALK || self.unite(left, right)
    }

    #[cold]
    fn unite(&mut self, left: Word, right: Word) -> bool {
        let parents = self.parents.get_or_insert_default();
        let [left, right] = [left, right].map(|mut node| {
            while let Some(&parent) = parents.get(&node) {
                let Some(&grandparent) = parents.get(&parent) else { return parent };
                parents.insert(node, grandparent);
                node = grandparent;
            }
            node
        });
        left != right && parents.insert(left, right).is_none()
    }
}

impl Heap {
    /// Binds an unbound variable, unless it is out of the running guard's reach.
    #[inline(always)]
    pub fn bind(&mut self, var: Word, value: Word) -> bool {
        if var.address() < self.floor {
            return false;
        }
        let cell = self[var.address()];
        if cell != Word::UNBOUND {
            self.bound.push(Binding { var, attributes: cell });
        }
        self.set(var.address(), value);
        true
    }

    #[inline(always)]
    pub fn unify(&mut self, left: Word, right: Word) -> bool {
        let (left, right) = (self.resolve(left), self.resolve(right));
        match (left.is(Tag::Var), right.is(Tag::Var)) {
            _ if left == right => true,
            (true, true) => self.alias(left, right),
            (true, false) => self.bind(left, right),
            (false, true) => self.bind(right, left),
            (false, false) => !left.is_immediate() && self.unify_structures(left, right),
        }
    }

    /// Binds the younger variable to the older, unless that would wake constraints for nothing. As in SWI-Prolog, a
    /// constrained variable is as old as its first constraint.
    #[inline]
    fn alias(&mut self, left: Word, right: Word) -> bool {
        let (older, younger) = (left.min(right), left.max(right));
        let number = |var| self.attribute(var, Attribute::Number);
        if !self.is_idle(younger)
            && older.address() >= self.floor
            && (number(older) > number(younger) || self.is_idle(older))
        {
            self.bind(older, younger)
        } else {
            self.bind(younger, older)
        }
    }

    fn unify_structures(&mut self, left: Word, right: Word) -> bool {
        let mut entered = Entered::default();
        self.pending.clear();
        self.pending.push((left, right));
        while let Some((left, right)) = self.pending.pop() {
            let (left, right) = (self.resolve(left), self.resolve(right));
            self.tab().charge(1);
            let unified = match (left.tag(), right.tag()) {
                _ if left == right => true,
                (Tag::Var, Tag::Var) => self.alias(left, right),
                (Tag::Var, _) => self.bind(left, right),
                (_, Tag::Var) => self.bind(right, left),
                (Tag::Boxed, Tag::Boxed) => self.box_cells(left) == self.box_cells(right),
                (Tag::Struct | Tag::List, _) if self.has_functor(right, self.functor(left)) => {
                    let arity = if entered.insert(left, right) { self.functor(left).arity() } else { 0 };
                    for offset in (1..=arity).rev() {
                        self.pending.push((self[left.address() + offset], self[right.address() + offset]));
                    }
                    true
                }
                _ => false,
            };
            if !unified {
                return false;
            }
        }
        true
    }

    /// Whether the tops of two terms already show that they do not unify.
    #[inline(always)]
    pub fn clash(&self, left: Word, right: Word) -> bool {
        let (left, right) = (self.resolve(left), self.resolve(right));
        let is_open = |term: Word| term.is(Tag::Var) || term.is(Tag::Boxed);
        !is_open(left) && !is_open(right) && self.top(left) != self.top(right)
    }

    /// The constant or the header at the top of a resolved term.
    #[inline(always)]
    pub fn top(&self, term: Word) -> Word {
        if term.is_compound() { self.functor(term) } else { term }
    }

    /// Whether the terms unify, leaving them as they are. What waits on their variables is not asked.
    pub fn can_unify(&mut self, left: Word, right: Word) -> bool {
        self.tentatively(|heap, _| heap.unify(left, right))
    }

    /// The value of the attribute `name` of an unbound variable.
    pub fn attribute_value(&self, var: Word, name: Word) -> Option<Word> {
        let mut value = None;
        self.walk_list(self.attribute(var, Attribute::Values)?, |pair| {
            value = value.or((self.arg(pair, 0) == name).then(|| self.arg(pair, 1)));
        });
        value
    }
}

#[cfg(test)]
mod tests {
    use crate::term::{Atom, Heap, Word};

    /// A term with 2^60 leaves in 60 compounds.
    fn doubled(heap: &mut Heap, leaf: Word) -> Word {
        (0..60).fold(leaf, |half, _| heap.compound(Atom::PLUS, &[half, half]))
    }

    #[test]
    fn shared_terms_unify_in_time_that_fits_their_cells() {
        let mut heap = Heap::new();
        let var = heap.new_var();
        let (left, right) = (doubled(&mut heap, var), doubled(&mut heap, Word::int(7)));
        assert!(!heap.identical(left, right));
        assert!(heap.unify(left, right));
        assert_eq!(heap.resolve(var), Word::int(7));
        assert!(heap.identical(left, right) && heap.tab().is_due());
    }

    #[test]
    fn a_variable_below_the_floor_is_not_bound() {
        let mut heap = Heap::new();
        let old = heap.new_var();
        heap.set_floor(heap.len());
        let new = heap.new_var();
        assert!(!heap.unify(old, Word::NIL));
        assert!(heap.unify(old, new));
        assert_eq!(heap.resolve(new), old);
    }
}
