//! Machine code for the store: searching its indexes, and consulting the history.

use super::emitter::{Emitter, HEAP, LENGTH, STORE};
use super::unification::{CELL, TRAIL};
use crate::compile::ir::{IndexId, Label, Reg};
use crate::layout::{AGE_SHIFT, STATE, WATCHED, history_flag};
use crate::load::ConstraintId;
use crate::runtime::store::{Chains, History, Index, Store, UNHASHED};
use crate::term::{Heap, IN_ORDER, SEED, SPREAD, Tag};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, Value};

pub const COUNT: usize = Index::CHAINS + Chains::COUNT;
const SLOTS: usize = Index::CHAINS + Chains::SLOTS;

impl Emitter<'_> {
    /// The address of an index.
    pub fn index(&mut self, index: IndexId) -> Value {
        let all = self.field(STORE + Store::INDEXES);
        self.plus(all, (index.0 as usize * size_of::<Index>()) as i64)
    }

    pub fn count_chains(&mut self, index: IndexId) -> Value {
        let place = self.index(index);
        self.load(place, COUNT)
    }

    pub fn may_have_loose_keys(&self, index: IndexId) -> bool {
        self.store.index(index).key().iter().any(|part| part.may_be_loose)
    }

    /// Not zero if the index has a constraint. If it has no key, that is the first one.
    pub fn occupancy(&mut self, index: IndexId) -> Value {
        let (place, has_key) = (self.index(index), self.store.index(index).has_key());
        let occupancy = self.load(place, if has_key { COUNT } else { Index::UNHASHED });
        if !self.may_have_loose_keys(index) {
            return occupancy;
        }
        let loose = self.load(place, Index::UNHASHED);
        self.function.ins().bor(occupancy, loose)
    }

    pub fn state_of(&mut self, constraint: Value) -> Value {
        self.cell(constraint, Tag::Struct, STATE)
    }

    pub fn constraint_at(&mut self, address: Value) -> Value {
        let distance = self.function.ins().ishl_imm_u(address, 3);
        self.plus(distance, Tag::Struct as i64)
    }

    fn times(&mut self, value: Value, factor: u64) -> Value {
        self.function.ins().imul_imm_s(value, factor as i64)
    }

    /// As the function of that name. No hash stands for zero.
    pub fn mix_in_order(&mut self, hash: Option<Value>, word: Value) -> Value {
        let far = self.masked(word, !IN_ORDER);
        let mut scattered = self.times(far, SPREAD);
        if let Some(hash) = hash {
            let earlier = self.times(hash, SEED);
            scattered = self.function.ins().iadd(scattered, earlier);
        }
        let (upper, near) = (self.function.ins().ushr_imm_u(scattered, 32), self.function.ins().ushr_imm_u(word, 3));
        self.function.ins().iadd(upper, near)
    }

    /// The 32 bits that a table keeps of a hash. No hash stands for that of the unhashed chain.
    pub fn chain_hash(&mut self, hash: Option<Value>) -> Value {
        let Some(hash) = hash else { return self.number(UNHASHED.address()) };
        let half = self.narrowed(hash);
        let half = self.function.ins().bor_imm_u(half, 1 << 31);
        self.function.ins().uextend(I64, half)
    }

    /// The address of the slot that has `hash`, or else of the unused one that would get it: as `Chains::position`.
    pub fn find_slot(&mut self, index: IndexId, hash: Value) -> Value {
        let index = self.index(index);
        let (slots, length) = (self.load(index, SLOTS), self.load(index, SLOTS + LENGTH));
        let mask = self.plus(length, -1);
        let (search, position) = self.meeting();
        let (step, found) = (self.function.append_block_param(search, I64), self.function.create_block());
        let one = self.number(1);
        self.jump(search, &[hash, one]);

        self.open(search);
        let within = self.function.ins().band(position, mask);
        let distance = self.function.ins().ishl_imm_u(within, 3);
        let slot = self.function.ins().iadd(slots, distance);
        let held = self.load_half(slot, 0);
        let (differs, collision) = (self.compare(IntCC::NotEqual, held, hash), self.function.create_block());
        self.branch(differs, [(collision, &[]), (found, &[])]);

        self.open(collision);
        self.function.set_cold_block(collision);
        self.jump_unless(held, found, &[]);
        self.function.set_cold_block(self.function.current_block().unwrap_or(collision));
        let upper = self.function.ins().ushr_imm_u(hash, 8);
        let product = self.times(upper, SPREAD);
        let stride = self.function.ins().ushr_imm_u(product, 32);
        let stride = self.function.ins().bor_imm_u(stride, 1);
        let further = self.function.ins().iadd(position, step);
        self.jump(search, &[further, stride]);
        self.open(found);
        slot
    }

    // The history.

    pub fn require_unwatched(&mut self, tuple: &[Reg]) {
        let constraints: Vec<Value> = tuple.iter().map(|&head| self.read(head)).collect();
        let states: Vec<Value> = constraints.into_iter().map(|constraint| self.state_of(constraint)).collect();
        let any = states[1..].iter().fold(states[0], |any, &state| self.function.ins().bor(any, state));
        let is_watched = self.masked(any, WATCHED);
        self.forbid(is_watched);
    }

    pub fn unfired_by_age(&mut self, tuple: &[Reg], active: Reg, otherwise: Label) {
        let stored = self.read(active);
        self.when(stored, |this| {
            let own = this.state_of(stored);
            let age = this.function.ins().ushr_imm_u(own, i64::from(AGE_SHIFT));
            let quiet_since = this.field(STORE + Store::HISTORY + History::QUIET_SINCE);
            let may_have_woken = this.compare(IntCC::UnsignedLessThan, age, quiet_since);
            this.when(may_have_woken, |this| this.require_unwatched(tuple));

            for &head in tuple.iter().filter(|&&head| head != active) {
                let partner = this.read(head);
                let is_newer = this.compare(IntCC::UnsignedGreaterThan, partner, stored);
                this.go_to_if(is_newer, otherwise);
            }
        });
    }

    pub fn unflagged(&mut self, constraint: Reg, flag: u8, otherwise: Label) {
        let stored = self.read(constraint);
        self.when(stored, |this| {
            let state = this.state_of(stored);
            let is_set = this.masked(state, history_flag(flag));
            this.go_to_if(is_set, otherwise);
        });
    }

    pub fn flag(&mut self, constraint: Reg, flag: u8) {
        self.require_room(TRAIL, 1);
        let stored = self.read(constraint);
        let state = self.state_of(stored);
        let state = self.function.ins().bor_imm_u(state, history_flag(flag) as i64);
        self.overwrite(stored, STATE, state);
    }

    /// As `Heap::set`, for a cell of a constraint. There must be room on the trail.
    pub fn overwrite(&mut self, constraint: Value, offset: usize, value: Value) {
        let (address, mark) = (self.function.ins().ushr_imm_u(constraint, 3), self.field(HEAP + Heap::MARK));
        let is_old = self.compare(IntCC::UnsignedLessThan, address, mark);
        self.when(is_old, |this| {
            let (address, old) = (this.plus(address, offset as i64), this.cell(constraint, Tag::Struct, offset));
            this.record(CELL, address, old);
        });
        self.set_cell(constraint, Tag::Struct, offset, value);
    }

    pub fn indexes_of(&self, kind: ConstraintId) -> Vec<IndexId> {
        self.store.layout(kind).indexes.clone().map(|index| IndexId(index as u32)).collect()
    }
}
