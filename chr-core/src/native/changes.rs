//! Machine code that adds and removes constraints. The runtime does it if a table must grow, or a variable be watched.
//!
//! An index whose stamp is that of the newest choice point was empty there, so none of its constraints needs the trail.
//! Code that has only met such indexes has no trailing in it.

use super::emitter::{Emitter, HEAP, STORE, Shape};
use super::region::helpers;
use super::store::COUNT;
use super::unification::{CHAIN, TRAIL};
use crate::compile::ir::{IndexId, Reg};
use crate::layout::{AGE_SHIFT, ALIVE, ARGUMENTS, STATE};
use crate::load::ConstraintId;
use crate::runtime::store::{Chains, Index, Store, UNHASHED};
use crate::term::{Heap, Tag, Word};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, Value};

const ROOM: usize = Index::CHAINS + Chains::ROOM;
/// The most trail entries that a change to one index makes.
const ENTRIES_PER_INDEX: usize = 3;

impl Emitter<'_> {
    /// Not zero if a change to the index's chains must be trailed.
    fn must_trail(&mut self, index: IndexId) -> Value {
        let (place, epoch) = (self.index(index), self.field(HEAP + Heap::EPOCH));
        let stamp = self.load(place, Index::STAMP);
        self.compare(IntCC::UnsignedLessThan, stamp, epoch)
    }

    /// Goes to `slow` unless the code that follows can make its changes to the indexes.
    fn expect_ready(&mut self, indexes: &[IndexId], slow: Block) {
        if self.seen.trails {
            self.require_room(TRAIL, 1 + ENTRIES_PER_INDEX * indexes.len());
        } else {
            for &index in indexes {
                let must_trail = self.must_trail(index);
                self.jump_if(must_trail, slow, &[]);
            }
        }
    }

    fn change(&mut self, constraint: Value, offset: usize, value: Value) {
        if self.seen.trails {
            self.overwrite(constraint, offset, value);
        } else {
            self.set_cell(constraint, Tag::Struct, offset, value);
        }
    }

    /// Notes that the chain for `hash` started with the constraint `old`.
    fn trail_chain(&mut self, index: IndexId, hash: Value, old: Value) {
        if self.seen.trails {
            let must_trail = self.must_trail(index);
            self.when(must_trail, |this| {
                let address = this.function.ins().ushr_imm_u(old, 3);
                let upper = this.function.ins().ishl_imm_u(address, 32);
                let (both, index) = (this.function.ins().bor(upper, hash), this.number(index.0 as usize));
                this.record(CHAIN, index, both);
            });
        }
    }

    fn cold_block(&mut self) -> Block {
        let block = self.function.create_block();
        self.function.set_cold_block(block);
        block
    }

    pub fn remove(&mut self, kind: ConstraintId, stored: Reg) {
        let (constraint, indexes) = (self.read(stored), self.indexes_of(kind));
        // An active constraint is often removed before it has been stored.
        if self.kinds(stored.into()).is_always(Tag::Int) {
            return self.forbid(constraint);
        }

        let (slow, done) = (self.cold_block(), self.function.create_block());
        self.jump_unless(constraint, done, &[]);
        let state = self.state_of(constraint);
        let is_alive = self.masked(state, ALIVE);
        self.jump_unless(is_alive, done, &[]);

        self.expect_ready(&indexes, slow);
        let state = self.masked(state, !ALIVE);
        self.change(constraint, STATE, state);
        indexes.into_iter().for_each(|index| self.unlink(index, constraint));
        self.jump(done, &[]);

        if !self.seen.trails {
            self.open(slow);
            self.call(helpers::remove as *const (), &[constraint]);
            self.jump(done, &[]);
        }
        self.open(done);
    }

    fn unlink(&mut self, index: IndexId, constraint: Value) {
        let link = self.store.index(index).link();
        let [previous, next] = [link, link + 1].map(|offset| self.cell(constraint, Tag::Struct, offset));
        let is_first = self.has_tag(previous, Tag::Int);
        let from_front = |this: &mut Self| {
            let hash = this.function.ins().ushr_imm_u(previous, 3);
            this.trail_chain(index, hash, constraint);
            this.shorten_chain(index, hash, next);
        };
        self.either(is_first, from_front, |this| {
            this.change(previous, link + 1, next);
            let none = this.word(Word::NONE);
            this.change(constraint, link, none);
        });
        self.when(next, |this| this.change(next, link, previous));
    }

    /// Makes a chain start with its second constraint, `next`.
    fn shorten_chain(&mut self, index: IndexId, hash: Value, next: Value) {
        let unhashed = |this: &mut Self| _ = this.replace_unhashed(index, next);
        let in_table = |this: &mut Self| {
            let (slot, address) = (this.find_slot(index, hash), this.function.ins().ushr_imm_u(next, 3));
            this.save_half(slot, 4, address);
            this.count_if_zero(index, COUNT, next, -1);
        };
        if !self.store.index(index).has_key() {
            unhashed(self);
        } else if self.may_have_loose_keys(index) {
            let is_hashed = self.function.ins().icmp_imm_u(IntCC::NotEqual, hash, UNHASHED.address() as i64);
            self.either(is_hashed, in_table, unhashed);
        } else {
            in_table(self);
        }
    }

    fn replace_unhashed(&mut self, index: IndexId, first: Value) -> Value {
        let place = self.index(index);
        let old = self.load(place, Index::UNHASHED);
        self.save(place, Index::UNHASHED, first);
        old
    }

    /// Makes `first` the start of a chain, and gives the constraint that was.
    fn lengthen_chain(&mut self, index: IndexId, hash: Value, first: Value) -> Value {
        if !self.store.index(index).has_key() {
            return self.replace_unhashed(index, first);
        }

        let slot = self.find_slot(index, hash);
        let (old_hash, old) = (self.load_half(slot, 0), self.load_half(slot, 4));
        let address = self.function.ins().ushr_imm_u(first, 3);
        self.save_half(slot, 4, address);
        self.save_half(slot, 0, hash);
        self.count_if_zero(index, ROOM, old_hash, -1);
        self.count_if_zero(index, COUNT, old, 1);

        let constraint = self.constraint_at(old);
        self.function.ins().select(old, constraint, old)
    }

    fn count_if_zero(&mut self, index: IndexId, counter: usize, value: Value, change: i64) {
        let place = self.index(index);
        let count = self.load(place, counter);
        let changed = self.plus(count, change);
        let count = self.function.ins().select(value, count, changed);
        self.save(place, counter, count);
    }

    pub fn store(&mut self, kind: ConstraintId, args: &[Reg], active: Reg) {
        let (stored, indexes) = (self.read(active), self.indexes_of(kind));
        if self.kinds(active.into()).is_always(Tag::Struct) {
            return self.require(stored);
        }
        let is_flat = |&index: &IndexId| self.store.index(index).key().iter().all(|part| part.steps.is_empty());
        let is_watched =
            |(&arg, list): (&Reg, &Option<_>)| list.is_some() && self.kinds(arg.into()).is_always(Tag::Var);
        let is_inline =
            indexes.iter().all(is_flat) && !args.iter().zip(&self.store.layout(kind).watch_lists).any(is_watched);

        let [slow, done] = [(); 2].map(|()| self.function.create_block());
        self.jump_if(stored, done, &[]);
        if is_inline {
            self.function.set_cold_block(slow);
            self.expect_ready(&indexes, slow);
            indexes.into_iter().for_each(|index| self.expect_place(index, slow));
            self.insert(kind, args, active, slow);
            self.jump(done, &[]);
        }
        self.jump(slow, &[]);

        self.open(slow);
        let floor = self.field(HEAP + Heap::FLOOR);
        self.forbid(floor);
        let [kind, arity] = [kind.0 as usize, args.len()].map(|number| self.number(number));
        let constraint = self.call(helpers::insert as *const (), &[kind, arity]);
        self.write(active, constraint, Shape::Bound);
        self.jump(done, &[]);
        self.open(done);
    }

    /// Goes to `slow` if the index's table is full, or if it is empty and could be given a new stamp.
    fn expect_place(&mut self, index: IndexId, slow: Block) {
        if self.store.index(index).has_key() {
            let place = self.index(index);
            let room = self.load(place, ROOM);
            self.jump_unless(room, slow, &[]);
        }
        if self.seen.trails {
            let must_trail = self.must_trail(index);
            self.when(must_trail, |this| {
                let occupancy = this.occupancy(index);
                this.jump_unless(occupancy, slow, &[]);
            });
        }
    }

    fn insert(&mut self, kind: ConstraintId, args: &[Reg], active: Reg, slow: Block) {
        let layout = self.store.layout(kind);
        let keys = self.indexes_of(kind).into_iter().flat_map(|index| self.store.index(index).key());
        let keyed: Vec<usize> = keys.map(|part| part.argument).collect();
        let mut values = Vec::new();
        for (&arg, list) in args.iter().zip(&layout.watch_lists) {
            let (term, shape) = (self.read(arg), self.shape(arg.into()));
            let term =
                if shape == Shape::Any && self.kinds(arg.into()).has_bindings() { self.resolve(term) } else { term };
            if (list.is_some() || keyed.contains(&arg.index())) && shape != Shape::Integer {
                let bits = self.pointer_bits(term);
                self.jump_if(bits, slow, &[]);
            }
            values.push(term);
        }

        let start = self.allocate(layout.header.arity() + 1);
        let constraint = self.plus(start, Tag::Struct as i64);
        let age = self.field(STORE + Store::NEXT_AGE);
        let next_age = self.plus(age, 1);
        self.set_field(STORE + Store::NEXT_AGE, next_age);
        let state = self.function.ins().ishl_imm_u(age, i64::from(AGE_SHIFT));
        let (header, state) = (self.word(layout.header), self.plus(state, ALIVE as i64));
        self.set_cell(constraint, Tag::Struct, 0, header);
        self.set_cell(constraint, Tag::Struct, STATE, state);
        for (&value, offset) in values.iter().zip(ARGUMENTS..) {
            self.set_cell(constraint, Tag::Struct, offset, value);
        }

        for index in self.indexes_of(kind) {
            let (key, link) = (self.store.index(index).key(), self.store.index(index).link());
            let hash = key.iter().fold(None, |hash, part| Some(self.mix_in_order(hash, values[part.argument])));
            let hash = self.chain_hash(hash);
            let next = self.lengthen_chain(index, hash, constraint);
            self.trail_chain(index, hash, next);

            let previous = self.function.ins().ishl_imm_u(hash, 3);
            self.set_cell(constraint, Tag::Struct, link, previous);
            self.set_cell(constraint, Tag::Struct, link + 1, next);
            self.when(next, |this| this.change(next, link, constraint));
        }
        self.write(active, constraint, Shape::Bound);
    }
}
