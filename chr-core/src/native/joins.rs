//! Machine code that looks partners up, and loops over them.

use super::emitter::{Emitter, STORE, Shape, TRUSTED};
use super::region::helpers;
use crate::compile::ir::{IndexId, Label, Operand, Out, Reg};
use crate::layout::ALIVE;
use crate::load::ConstraintId;
use crate::runtime::store::{Store, Summary};
use crate::term::{Attribute, Tag, Word};
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, InstBuilder, Value};

impl Emitter<'_> {
    pub fn inhabited(&mut self, index: IndexId, otherwise: Label) {
        let occupancy = self.occupancy(index);
        self.go_to_unless(occupancy, otherwise);
    }

    /// The runtime searches the watchers of a loose key's variable, and reorders candidates.
    pub fn look_up(
        &mut self,
        index: IndexId,
        [key, via]: [&[Operand]; 2],
        into: Reg,
        queue: Option<Out>,
        otherwise: Label,
    ) {
        let first = if key.is_empty() {
            self.first_unhashed(index, otherwise)
        } else {
            self.first_with_key(index, key, otherwise)
        };
        self.require_chain_order(via, first, self.store.index(index).link());

        self.write(into, first, Shape::Bound);
        if let Some(Out(queue)) = queue {
            let none = self.word(Word::NONE);
            self.write(queue, none, Shape::Integer);
        }
    }

    fn first_unhashed(&mut self, index: IndexId, otherwise: Label) -> Value {
        let first = self.occupancy(index);
        self.go_to_unless(first, otherwise);
        first
    }

    fn first_with_key(&mut self, id: IndexId, key: &[Operand], otherwise: Label) -> Value {
        let index = self.store.index(id);
        let parts =
            index.key().iter().zip(key).filter(|(part, term)| part.may_be_loose && !self.shape(**term).is_bound());
        let perhaps_loose: Vec<Operand> = parts.map(|(_, &term)| term).collect();
        if !perhaps_loose.is_empty() {
            self.inhabited(id, otherwise);
        }
        perhaps_loose.into_iter().for_each(|term| self.require_tight(term, index.kind(), otherwise));

        let chains = self.count_chains(id);
        self.go_to_unless(chains, otherwise);
        let hash = key.iter().fold(None, |hash, &part| Some(self.hash_part(hash, part)));
        let hash = self.chain_hash(hash);
        let slot = self.find_slot(id, hash);
        let first = self.load_half(slot, 4);
        self.go_to_unless(first, otherwise);
        self.constraint_at(first)
    }

    /// Gives up if a part makes the key loose, unless it is a variable that has no such joiner at all.
    fn require_tight(&mut self, part: Operand, kind: ConstraintId, otherwise: Label) {
        let term = self.resolved(part);
        if self.shape(part).is_bound() {
            return;
        }
        let is_var = self.has_tag(term, Tag::Var);
        self.when(is_var, |this| {
            let attributes = this.cell(term, Tag::Var, 0);
            let is_plain = this.equals(attributes, Word::UNBOUND.0);
            this.go_to_if(is_plain, otherwise);

            let summary = this.cell(attributes, Tag::Unbound, Attribute::Summary as usize);
            let may_have = this.masked(summary, Summary::bit(kind));
            this.go_to_unless(may_have, otherwise);
            let is_crowded = this.masked(summary, Summary::CROWDED);
            this.require(is_crowded);
        });
    }

    /// As `Heap::hash_part`.
    fn hash_part(&mut self, hash: Option<Value>, part: Operand) -> Value {
        if self.kinds(part).has_structures() && self.shape(part) != Shape::Integer {
            let (hash, term) = (hash.unwrap_or_else(|| self.number(0)), self.read(part));
            return self.call(helpers::hash_part as *const (), &[hash, term]);
        }

        let term = self.resolved(part);
        if self.shape(part) == Shape::Integer || part.register().is_none() {
            return self.mix_in_order(hash, term);
        }
        let bits = self.pointer_bits(term);
        if self.shape(part).is_bound() {
            self.forbid(bits);
            return self.mix_in_order(hash, term);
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
        self.mix_in_order(hash, identity)
    }

    /// Covers the cases in which the candidates plainly come in the order of their chain.
    fn require_chain_order(&mut self, via: &[Operand], first: Value, link: usize) {
        if via.iter().all(|&term| self.shape(term) == Shape::Integer) {
            return;
        }
        let (state, offset) = (self.state(), (STORE + Store::HAS_MERGES) as i32);
        let has_merges = self.function.ins().uload8(I64, TRUSTED, state, offset);
        self.when(has_merges, |this| {
            let next = this.cell(first, Tag::Struct, link + 1);
            this.when(next, |this| via.iter().for_each(|&term| this.require_unmerged(term)));
        });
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
            let list = self.read(queue);
            if self.kinds(queue.into()).has(Tag::Atom) || self.kinds(queue.into()).has(Tag::List) {
                self.when(list, |this| this.dequeue(candidate, queue, to, end));
            } else {
                self.forbid(list);
            }
        }
        self.charge(1);

        let first = self.read(candidate);
        let (step, current) = self.meeting();
        self.jump(step, &[first]);
        self.open(step);
        let next = self.cell(current, Tag::Struct, link as usize + 1);
        self.jump_unless(next, end, &[]);
        let is_alive = self.is_alive(next);
        self.jump_unless(is_alive, step, &[next]);
        self.write(candidate, next, Shape::Bound);
        self.go_to(to);
        self.open(end);
    }

    /// Making the queue has been charged for.
    fn dequeue(&mut self, candidate: Reg, queue: Reg, to: Label, end: Block) {
        let whole = self.read(queue);
        let (step, list) = self.meeting();
        self.jump(step, &[whole]);
        self.open(step);
        let is_empty = self.equals(list, Word::NIL.0);
        self.jump_if(is_empty, end, &[]);

        let [next, rest] = [1, 2].map(|offset| self.cell(list, Tag::List, offset));
        let is_alive = self.is_alive(next);
        self.jump_unless(is_alive, step, &[rest]);
        self.write(candidate, next, Shape::Bound);
        self.write(queue, rest, Shape::Bound);
        self.go_to(to);
    }

    /// Not zero if the constraint is still stored.
    pub fn is_alive(&mut self, constraint: Value) -> Value {
        let state = self.state_of(constraint);
        self.masked(state, ALIVE)
    }

    pub fn alive(&mut self, constraint: Reg, otherwise: Label) {
        let constraint = self.read(constraint);
        let is_alive = self.is_alive(constraint);
        self.go_to_unless(is_alive, otherwise);
    }
}
