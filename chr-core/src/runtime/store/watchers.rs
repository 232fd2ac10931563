//! The lists of constraints that a variable's binding wakes.

use crate::term::{Attribute, Heap, Word};

/// How many watchers a variable may gain between sweeps, beyond as many as it has.
const SPARE_CREDIT: usize = 8;

pub const WATCHERS: [Attribute; 2] = [Attribute::Joiners, Attribute::Bystanders];

impl Heap {
    /// Makes a binding of `var` wake `constraint`, by putting it in one of the lists of watchers.
    #[inline]
    pub fn watch(&mut self, var: Word, constraint: Word, list: Attribute) {
        let record = self.ensure_attributes(var);
        let (watchers, credit) = (record + list as usize, record + Attribute::Credit as usize);
        let rest = self.skip_removed(self[watchers]);
        if rest != Word::NIL && self[rest.first_cell()] == constraint {
            return;
        }
        let list = self.cons(constraint, rest);
        self.set(watchers, list);
        self.set(credit, Word::int(self[credit].value() - 1));
        if self[credit] == Word::NONE {
            self.sweep_watchers(record);
        }
    }

    #[inline]
    fn skip_removed(&self, mut watchers: Word) -> Word {
        while watchers != Word::NIL && !self.is_alive(self[watchers.first_cell()]) {
            watchers = self[watchers.first_cell() + 1];
        }
        watchers
    }

    #[cold]
    fn sweep_watchers(&mut self, record: usize) {
        let mut credit = SPARE_CREDIT;
        for list in WATCHERS {
            let alive: Vec<Word> = self.watchers(record, list).collect();
            let swept = self.list(&alive);
            self.set(record + list as usize, swept);
            credit += alive.len();
        }
        self.set(record + Attribute::Credit as usize, Word::count(credit));
    }

    /// The stored constraints in one list of the variable with these attributes.
    #[inline]
    pub fn watchers(&self, record: usize, list: Attribute) -> impl Iterator<Item = Word> {
        let mut rest = self[record + list as usize];
        std::iter::from_fn(move || {
            let cell = Some(self.skip_removed(rest)).filter(|&list| list != Word::NIL)?.first_cell();
            rest = self[cell + 1];
            Some(self[cell])
        })
    }

    /// The stored constraints that mention an unbound variable, perhaps repeated.
    pub fn all_watchers(&self, var: Word) -> impl Iterator<Item = Word> {
        self.attributes(var)
            .into_iter()
            .flat_map(move |record| WATCHERS.into_iter().flat_map(move |list| self.watchers(record, list)))
    }

    /// Whether nothing waits on an unbound variable any more.
    #[inline]
    pub fn is_idle(&self, var: Word) -> bool {
        self.attributes(var).is_none_or(|record| {
            self[record + Attribute::Values as usize] == Word::NIL
                && WATCHERS.iter().all(|&list| self.skip_removed(self[record + list as usize]) == Word::NIL)
        })
    }
}
