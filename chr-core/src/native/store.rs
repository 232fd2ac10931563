//! Machine code for the store: look-ups, loops over partners, the history, and adding and removing constraints.

use super::emitter::{Emitter, HEAP, LENGTH, STORE, Shape, TRUSTED};
use super::region::helpers;
use super::terms::TRAIL;
use crate::compile::ir::{IndexId, Label, Operand, Reg};
use crate::layout::{AGE_SHIFT, ALIVE, ARGUMENTS, STATE, WATCHED, history_flag};
use crate::load::ConstraintId;
use crate::runtime::store::{Chains, History, Index, Store};
use crate::term::{Attribute, Heap, NEARBY, SEED, SPREAD, Tag, Word};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, InstBuilder, Value};

const COUNT: usize = Index::CHAINS + Chains::COUNT;
const SLOTS: usize = Index::CHAINS + Chains::SLOTS;
const ROOM: usize = Index::CHAINS + Chains::ROOM;

impl Emitter<'_> {
    /// The address of an index.
    fn index(&mut self, index: IndexId) -> Value {
        let all = self.field(STORE + Store::INDEXES);
        self.plus(all, (index.0 as usize * size_of::<Index>()) as i64)
    }

    /// Not zero if the index has a constraint.
    fn occupancy(&mut self, index: IndexId) -> Value {
        let place = self.index(index);
        self.load(place, if self.store.index(index).has_key() { COUNT } else { Index::ONLY_CHAIN })
    }

    fn state_of(&mut self, constraint: Value) -> Value {
        self.cell(constraint, Tag::Struct, STATE)
    }

    fn constraint_at(&mut self, address: Value) -> Value {
        let distance = self.function.ins().ishl_imm_u(address, 3);
        self.plus(distance, Tag::Struct as i64)
    }

    pub fn inhabited(&mut self, index: IndexId, otherwise: Label) {
        let occupancy = self.occupancy(index);
        self.go_to_unless(occupancy, otherwise);
    }

    pub fn lookup(&mut self, index: IndexId, key: &[Operand], into: Reg, otherwise: Label) {
        let occupancy = self.occupancy(index);
        self.go_to_unless(occupancy, otherwise);
        if key.is_empty() {
            return self.write(into, occupancy, Shape::Bound);
        }

        let seed = self.number(SEED as usize);
        let hash = key.iter().fold(seed, |hash, &part| self.hash(hash, part));
        let hash = self.chain_hash(hash);
        let slot = self.find_slot(index, hash);
        let first = self.load_half(slot, 4);
        self.go_to_unless(first, otherwise);
        let first = self.constraint_at(first);
        self.write(into, first, Shape::Bound);
    }

    /// As `Heap::hash`.
    fn hash(&mut self, hash: Value, part: Operand) -> Value {
        if self.shape(part) == Shape::Integer || part.word().is_immediate() {
            let term = self.read(part);
            return self.mix_nearby(hash, term);
        } else if self.seen.has_structures() || part.register().is_none() {
            let term = self.read(part);
            return self.call(helpers::hash as *const (), &[hash, term]);
        }

        let term = if self.seen.has_variables() { self.resolved(part) } else { self.read(part) };
        let bits = self.pointer_bits(term);
        if !self.seen.has(Tag::Var) {
            self.forbid(bits);
            return self.mix_nearby(hash, term);
        }

        let (known, identity) = self.meeting();
        self.jump_unless(bits, known, &[term]);
        let is_var = self.has_tag(term, Tag::Var);
        self.require(is_var);
        let attributes = self.cell(term, Tag::Var, 0);
        let is_plain = self.equals(attributes, Word::UNBOUND.0);
        let unnumbered = self.number(Tag::Var as usize);
        self.jump_if(is_plain, known, &[unnumbered]);

        let number = self.cell(attributes, Tag::Unbound, Attribute::Number as usize);
        let number = self.plus(number, Tag::Var as i64);
        self.jump(known, &[number]);
        self.open(known);
        self.mix_nearby(hash, identity)
    }

    fn mix_nearby(&mut self, hash: Value, word: Value) -> Value {
        let [seed, spread] = [SEED, SPREAD].map(|constant| self.number(constant as usize));
        let far = self.masked(word, !NEARBY);
        let far = self.function.ins().bxor(far, seed);
        let (high, low) = (self.function.ins().umulhi(far, spread), self.function.ins().imul(far, spread));
        let mixed = self.function.ins().bxor(high, low);

        let near = self.masked(word, NEARBY);
        let near = self.function.ins().ushr_imm_u(near, 3);
        let earlier = self.function.ins().imul_imm_u(hash, 17);
        let sum = self.function.ins().iadd(earlier, near);
        self.function.ins().iadd(sum, mixed)
    }

    /// The 32 bits that a table keeps of a hash.
    fn chain_hash(&mut self, hash: Value) -> Value {
        let half = self.narrowed(hash);
        let half = self.function.ins().bor_imm_u(half, 1 << 31);
        self.function.ins().uextend(I64, half)
    }

    /// The address of the slot that has `hash`, or else of the unused one that would get it: as `Chains::position`.
    fn find_slot(&mut self, index: IndexId, hash: Value) -> Value {
        let index = self.index(index);
        let (slots, length) = (self.load(index, SLOTS), self.load(index, SLOTS + LENGTH));
        let mask = self.plus(length, -1);
        let ((search, position), (found, slot)) = (self.meeting(), self.meeting());
        self.jump(search, &[hash]);

        self.open(search);
        for step in 0..2 {
            let neighbour = self.plus(position, step);
            let neighbour = self.function.ins().band(neighbour, mask);
            let distance = self.function.ins().ishl_imm_u(neighbour, 3);
            let candidate = self.function.ins().iadd(slots, distance);
            let held = self.load_half(candidate, 0);
            let is_it = self.compare(IntCC::Equal, held, hash);
            self.jump_if(is_it, found, &[candidate]);
            self.jump_unless(held, found, &[candidate]);
        }

        let upper = self.function.ins().ushr_imm_u(hash, 8);
        let product = self.function.ins().imul_imm_u(upper, 0x9e37_79b9);
        let product = self.masked(product, u32::MAX.into());
        let stride = self.function.ins().ushr_imm_u(product, 8);
        let stride = self.function.ins().bor_imm_u(stride, 1);
        let further = self.function.ins().iadd(position, stride);
        self.jump(search, &[further]);
        self.open(found);
        slot
    }

    /// Covers the cases in which the candidates plainly come in the order of their chain.
    pub fn keep_order(&mut self, via: &[Operand], candidate: Reg, link: u32, queue: Reg) {
        if via.iter().any(|&term| self.shape(term) != Shape::Integer) {
            let offset = (STORE + Store::HAS_MERGES) as i32;
            let has_merges = self.function.ins().uload8(I64, TRUSTED, self.common.state, offset);
            self.when(has_merges, |this| {
                let candidate = this.read(candidate);
                let next = this.cell(candidate, Tag::Struct, link as usize + 1);
                this.when(next, |this| via.iter().for_each(|&term| this.require_unmerged(term)));
            });
        }
        let none = self.word(Word::NONE);
        self.write(queue, none, Shape::Integer);
    }

    fn require_unmerged(&mut self, term: Operand) {
        let term = self.resolved(term);
        let bits = self.pointer_bits(term);
        self.when(bits, |this| {
            let is_var = this.has_tag(term, Tag::Var);
            this.require(is_var);
            let attributes = this.cell(term, Tag::Var, 0);
            let is_plain = this.equals(attributes, Word::UNBOUND.0);
            this.forbid(is_plain);
            let merged = this.cell(attributes, Tag::Unbound, Attribute::Merged as usize);
            this.forbid(merged);
        });
    }

    pub fn next(&mut self, candidate: Reg, queue: Option<Reg>, link: u32, to: Label) {
        let end = self.function.create_block();
        if let Some(queue) = queue {
            let queue = self.read(queue);
            self.when(queue, |this| {
                this.interpret();
                this.jump(end, &[]);
            });
        }
        self.charge(1);

        let first = self.read(candidate);
        let (step, current) = self.meeting();
        self.jump(step, &[first]);
        self.open(step);
        let next = self.cell(current, Tag::Struct, link as usize + 1);
        self.jump_unless(next, end, &[]);
        let state = self.state_of(next);
        let is_alive = self.masked(state, ALIVE);
        self.jump_unless(is_alive, step, &[next]);
        self.write(candidate, next, Shape::Bound);
        self.go_to(to);
        self.open(end);
    }

    pub fn alive(&mut self, constraint: Reg, otherwise: Label) {
        let constraint = self.read(constraint);
        let state = self.state_of(constraint);
        let is_alive = self.masked(state, ALIVE);
        self.go_to_unless(is_alive, otherwise);
    }

    // The history.

    fn states(&mut self, tuple: &[Reg]) -> Vec<Value> {
        let constraints: Vec<Value> = tuple.iter().map(|&head| self.read(head)).collect();
        constraints.into_iter().map(|constraint| self.state_of(constraint)).collect()
    }

    pub fn require_unwatched(&mut self, tuple: &[Reg]) {
        let states = self.states(tuple);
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

            // The age is the top of a state.
            let partners: Vec<Reg> = tuple.iter().copied().filter(|&head| head != active).collect();
            for state in this.states(&partners) {
                let is_newer = this.compare(IntCC::UnsignedGreaterThan, state, own);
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
    fn overwrite(&mut self, constraint: Value, offset: usize, value: Value) {
        let (address, mark) = (self.function.ins().ushr_imm_u(constraint, 3), self.field(HEAP + Heap::MARK));
        let is_old = self.compare(IntCC::UnsignedLessThan, address, mark);
        self.when(is_old, |this| {
            let (address, old) = (this.plus(address, offset as i64), this.cell(constraint, Tag::Struct, offset));
            this.record(0, address, old);
        });
        self.set_cell(constraint, Tag::Struct, offset, value);
    }

    // Adding and removing. The runtime does it if an index must trail its chains or grow, or a variable be watched.

    /// Goes to `slow` unless each of the indexes can be changed without more ado.
    fn expect_ready(&mut self, indexes: &[IndexId], slow: Block) {
        let epoch = self.field(HEAP + Heap::EPOCH);
        for &index in indexes {
            let place = self.index(index);
            let stamp = self.load(place, Index::STAMP);
            let must_trail = self.compare(IntCC::UnsignedLessThan, stamp, epoch);
            self.jump_if(must_trail, slow, &[]);
            if self.store.index(index).has_key() {
                let room = self.load(place, ROOM);
                self.jump_unless(room, slow, &[]);
            }
        }
    }

    fn indexes_of(&self, kind: ConstraintId) -> Vec<IndexId> {
        self.store.layout(kind).indexes.clone().map(|index| IndexId(index as u32)).collect()
    }

    /// An index that is `ready` was empty at the newest choice point, so none of its constraints needs the trail.
    pub fn remove(&mut self, kind: ConstraintId, stored: Reg) {
        let (constraint, indexes) = (self.read(stored), self.indexes_of(kind));
        let [slow, done] = [(); 2].map(|()| self.function.create_block());
        self.jump_unless(constraint, done, &[]);
        let state = self.state_of(constraint);
        let is_alive = self.masked(state, ALIVE);
        self.jump_unless(is_alive, done, &[]);

        self.expect_ready(&indexes, slow);
        let state = self.masked(state, !ALIVE);
        self.set_cell(constraint, Tag::Struct, STATE, state);
        indexes.into_iter().for_each(|index| self.unlink(index, constraint));
        self.jump(done, &[]);

        self.open(slow);
        self.call(helpers::remove as *const (), &[constraint]);
        self.jump(done, &[]);
        self.open(done);
    }

    fn unlink(&mut self, index: IndexId, constraint: Value) {
        let link = self.store.index(index).link();
        let [previous, next] = [link, link + 1].map(|offset| self.cell(constraint, Tag::Struct, offset));
        let is_first = self.has_tag(previous, Tag::Int);
        let from_front = |this: &mut Self| {
            let hash = this.function.ins().ushr_imm_u(previous, 3);
            this.replace_first(index, hash, next, false);
        };
        self.either(is_first, from_front, |this| {
            this.set_cell(previous, Tag::Struct, link + 1, next);
            let none = this.word(Word::NONE);
            this.set_cell(constraint, Tag::Struct, link, none);
        });
        self.when(next, |this| this.set_cell(next, Tag::Struct, link, previous));
    }

    /// Makes `first` the start of a chain. If it `is_new`, gives the constraint that was; if not, there was one.
    fn replace_first(&mut self, index: IndexId, hash: Value, first: Value, is_new: bool) -> Value {
        let place = self.index(index);
        if !self.store.index(index).has_key() {
            let old = self.load(place, Index::ONLY_CHAIN);
            self.save(place, Index::ONLY_CHAIN, first);
            return old;
        }

        let slot = self.find_slot(index, hash);
        let (old_hash, old) = (self.load_half(slot, 0), self.load_half(slot, 4));
        let address = self.function.ins().ushr_imm_u(first, 3);
        self.save_half(slot, 4, address);
        if !is_new {
            self.count_if_zero(place, COUNT, first, -1);
            return first;
        }

        self.save_half(slot, 0, hash);
        self.count_if_zero(place, ROOM, old_hash, -1);
        self.count_if_zero(place, COUNT, old, 1);
        let constraint = self.constraint_at(old);
        self.function.ins().select(old, constraint, old)
    }

    fn count_if_zero(&mut self, index: Value, counter: usize, value: Value, change: i64) {
        let count = self.load(index, counter);
        let changed = self.plus(count, change);
        let count = self.function.ins().select(value, count, changed);
        self.save(index, counter, count);
    }

    pub fn store(&mut self, kind: ConstraintId, args: &[Reg], active: Reg) {
        let indexes = self.indexes_of(kind);
        let [slow, done] = [(); 2].map(|()| self.function.create_block());
        let stored = self.read(active);
        self.jump_if(stored, done, &[]);

        let is_flat = |&index: &IndexId| self.store.index(index).key().iter().all(|part| part.steps.is_empty());
        if indexes.iter().all(is_flat) && (!self.seen.has(Tag::Var) || self.seen.exits_often()) {
            self.expect_ready(&indexes, slow);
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

    fn insert(&mut self, kind: ConstraintId, args: &[Reg], active: Reg, slow: Block) {
        let layout = self.store.layout(kind);
        let mut values = Vec::new();
        let keys = self.indexes_of(kind).into_iter().flat_map(|index| self.store.index(index).key());
        let keyed: Vec<usize> = keys.map(|part| part.argument).collect();
        for (&arg, list) in args.iter().zip(&layout.watch_lists) {
            let term = self.read(arg);
            let term = if self.seen.has_variables() && self.shape(arg.into()) == Shape::Any {
                self.resolve(term)
            } else {
                term
            };
            if (list.is_some() || keyed.contains(&arg.index())) && self.shape(arg.into()) != Shape::Integer {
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
        values
            .iter()
            .zip(ARGUMENTS..)
            .for_each(|(&value, offset)| self.set_cell(constraint, Tag::Struct, offset, value));

        for index in self.indexes_of(kind) {
            let (key, link) = (self.store.index(index).key(), self.store.index(index).link());
            let seed = self.number(SEED as usize);
            let hash = key.iter().fold(seed, |hash, part| self.mix_nearby(hash, values[part.argument]));
            let hash = self.chain_hash(hash);
            let next = self.replace_first(index, hash, constraint, true);

            let previous = self.function.ins().ishl_imm_u(hash, 3);
            self.set_cell(constraint, Tag::Struct, link, previous);
            self.set_cell(constraint, Tag::Struct, link + 1, next);
            self.when(next, |this| this.set_cell(next, Tag::Struct, link, constraint));
        }
        self.write(active, constraint, Shape::Bound);
    }
}
