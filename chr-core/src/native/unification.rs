//! Machine code that binds plain variables. The interpreter binds constrained ones, and unifies two structures.

use super::emitter::{Emitter, HEAP, LENGTH, Shape};
use super::seen::Kinds;
use super::terms::tag_of;
use crate::compile::ir::{Operand, Slot};
use crate::term::{Heap, Tag, Undo, Word};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};

pub const TRAIL: usize = HEAP + Heap::TRAIL;
/// The tags of `Undo::Cell` and `Undo::Chain`.
pub const CELL: usize = 0;
pub const CHAIN: usize = 1;

impl Emitter<'_> {
    /// The operand, if it has only ever been an unbound variable, and so must be one. Binding it checks that it still is.
    fn expected_variable(&mut self, operand: Operand) -> Option<Value> {
        if self.kinds(operand) != Kinds::only(Tag::Var) {
            return None;
        }
        let term = self.read(operand);
        let is_var = self.has_tag(term, Tag::Var);
        self.require(is_var);
        Some(term)
    }

    /// Pushes a trail entry, for which there must be room. It has two halves, of which the first is `kind`, and a word.
    pub fn record(&mut self, kind: usize, half: Value, word: Value) {
        let length = self.field(TRAIL + LENGTH);
        let entry = self.item(TRAIL, length, size_of::<Undo>());
        let kind = self.number(kind);
        self.save_half(entry, 0, kind);
        self.save_half(entry, 4, half);
        self.save(entry, 8, word);
        let length = self.plus(length, 1);
        self.set_field(TRAIL + LENGTH, length);
    }

    /// Gives up unless `var` can be bound without waking anything, and makes backtracking unbind it.
    fn prepare_to_bind(&mut self, var: Value) {
        let cell = self.cell(var, Tag::Var, 0);
        let is_plain = self.equals(cell, Word::UNBOUND.0);
        self.require(is_plain);

        let (address, mark) = (self.function.ins().ushr_imm_u(var, 3), self.field(HEAP + Heap::MARK));
        let is_new = self.compare(IntCC::UnsignedGreaterThanOrEqual, address, mark);
        self.either(
            is_new,
            |_| {},
            |this| {
                // A guard makes a choice point before its fence, so only an old variable can be behind that.
                let floor = this.field(HEAP + Heap::FLOOR);
                let is_fenced = this.compare(IntCC::UnsignedLessThan, address, floor);
                this.go_to_if(is_fenced, this.code.fixed().fail);
                this.require_room(TRAIL, 1);
                this.record(CELL, address, cell);
            },
        );
    }

    fn bind(&mut self, var: Value, value: Value) {
        self.set_cell(var, Tag::Var, 0, value);
        self.known.note_binding();
    }

    pub fn unify(&mut self, left: Operand, right: Operand) {
        for [own, other] in [[left, right], [right, left]] {
            if (!self.kinds(other).has(Tag::Var) || self.shape(other).is_bound())
                && let Some(var) = self.expected_variable(own)
            {
                let value = self.resolved(other);
                if !self.shape(other).is_bound() {
                    let is_var = self.has_tag(value, Tag::Var);
                    self.forbid(is_var);
                }
                self.prepare_to_bind(var);
                return self.bind(var, value);
            }
        }

        let terms = [left, right].map(|side| self.resolved(side));
        if self.is_immediate(right) {
            self.unify_with_constant(terms[0], terms[1]);
        } else if self.is_immediate(left) {
            self.unify_with_constant(terms[1], terms[0]);
        } else {
            self.unify_resolved(terms[0], terms[1]);
        }
    }

    /// `term` is resolved.
    fn unify_with_constant(&mut self, term: Value, constant: Value) {
        let differ = self.compare(IntCC::NotEqual, term, constant);
        self.when(differ, |this| {
            let is_var = this.has_tag(term, Tag::Var);
            this.go_to_unless(is_var, this.code.fixed().fail);
            this.prepare_to_bind(term);
            this.bind(term, constant);
        });
    }

    fn unify_resolved(&mut self, left: Value, right: Value) {
        let differ = self.compare(IntCC::NotEqual, left, right);
        self.when(differ, |this| {
            // Of two variables the younger is bound.
            let [left_var, right_var] = [left, right].map(|term| {
                let (is_var, none) = (this.has_tag(term, Tag::Var), this.number(0));
                this.function.ins().select(is_var, term, none)
            });
            let var = this.function.ins().umax(left_var, right_var);
            this.either(
                var,
                |_| {},
                |this| {
                    let [left, right] = [left, right].map(|term| this.pointer_bits(term));
                    let both = this.function.ins().umin(left, right);
                    this.forbid(both);
                    this.go_to(this.code.fixed().fail);
                },
            );

            this.prepare_to_bind(var);
            let both = this.function.ins().bxor(left, right);
            let value = this.function.ins().bxor(both, var);
            this.bind(var, value);
        });
    }

    pub fn unify_compound(&mut self, operand: Operand, functor: Word, args: &[Slot]) {
        if let Some(var) = self.expected_variable(operand) {
            return self.bind_to_new(var, functor, args);
        }
        let term = self.resolved(operand);
        if self.shape(operand) == Shape::Compound(functor) {
            return self.unify_arguments(term, functor, args);
        }

        let (is_var, kinds) = (self.has_tag(term, Tag::Var), self.kinds(operand));
        match (kinds.has(Tag::Var), !kinds.is_always(Tag::Var)) {
            (true, true) => {
                self.either(
                    is_var,
                    |this| this.bind_to_new(term, functor, args),
                    |this| this.unify_bound(term, functor, args),
                );
            }
            (true, false) => {
                self.require(is_var);
                self.bind_to_new(term, functor, args);
            }
            (false, _) => {
                if !self.shape(operand).is_bound() {
                    self.forbid(is_var);
                }
                self.unify_bound(term, functor, args);
            }
        }
    }

    fn unify_bound(&mut self, term: Value, functor: Word, args: &[Slot]) {
        self.test_top(term, functor, self.code.fixed().fail);
        self.unify_arguments(term, functor, args);
    }

    fn unify_arguments(&mut self, term: Value, functor: Word, args: &[Slot]) {
        for (slot, offset) in args.iter().zip(1..) {
            let cell = self.cell(term, tag_of(functor), offset);
            match *slot {
                Slot::New(into) => self.write(into, cell, Shape::Any),
                Slot::Known(value) if value.word().is_immediate() => {
                    let (constant, cell) = (self.read(value), self.resolve(cell));
                    self.unify_with_constant(cell, constant);
                }
                Slot::Known(value) => {
                    let value = self.read(value);
                    let (value, cell) = (self.resolve(value), self.resolve(cell));
                    self.unify_resolved(value, cell);
                }
            }
        }
    }

    fn bind_to_new(&mut self, var: Value, functor: Word, args: &[Slot]) {
        self.prepare_to_bind(var);
        let new = args.iter().filter(|slot| matches!(slot, Slot::New(_))).count();
        let start = self.allocate(new + args.len() + usize::from(functor != Word::CONS));

        let (mut operands, mut made) = (Vec::new(), 0..);
        for slot in args {
            operands.push(match *slot {
                Slot::Known(value) => value,
                Slot::New(into) => {
                    let var = self.put_var(start, made.next().unwrap_or_default());
                    self.write(into, var, Shape::Any);
                    into.into()
                }
            });
        }
        let compound = self.put_compound(start, new, functor, &operands);
        self.bind(var, compound);
        for slot in args {
            if let Slot::New(into) = *slot {
                let var = self.read(into);
                self.learn(into.into(), var, Shape::Resolved);
            }
        }
    }
}
