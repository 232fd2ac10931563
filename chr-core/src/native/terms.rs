//! Machine code that builds, matches and unifies terms.

use super::emitter::{Emitter, HEAP, LENGTH, Shape, WORD};
use super::region::helpers;
use crate::compile::ir::{Case, Label, Operand, Part, Reg, Slot};
use crate::syntax::TypeTest;
use crate::term::{Heap, Tag, Undo, Word};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};

const CELLS: usize = HEAP + Heap::CELLS;
pub const TRAIL: usize = HEAP + Heap::TRAIL;

/// A `Switch` with more cases is searched by the interpreter.
const MOST_CASES: usize = 16;

fn tag_of(functor: Word) -> Tag {
    if functor == Word::CONS { Tag::List } else { Tag::Struct }
}

impl Emitter<'_> {
    /// Follows bindings.
    pub fn resolve(&mut self, term: Value) -> Value {
        let ((follow, var), (done, resolved)) = (self.meeting(), self.meeting());
        let is_var = self.has_tag(term, Tag::Var);
        self.branch(is_var, [(follow, &[term]), (done, &[term])]);

        self.open(follow);
        let value = self.cell(var, Tag::Var, 0);
        let is_unbound = self.has_tag(value, Tag::Unbound);
        self.jump_if(is_unbound, done, &[var]);
        let is_var = self.has_tag(value, Tag::Var);
        self.branch(is_var, [(follow, &[value]), (done, &[value])]);
        self.open(done);
        resolved
    }

    /// The operand with its bindings followed. If it has never been a variable, it is expected not to be.
    pub fn resolved(&mut self, operand: Operand) -> Value {
        let term = self.read(operand);
        if self.shape(operand) != Shape::Any {
            return term;
        } else if !self.seen.has_variables() {
            let is_var = self.has_tag(term, Tag::Var);
            self.forbid(is_var);
            self.learn(operand, term, Shape::Bound);
            return term;
        }
        let resolved = self.resolve(term);
        self.learn(operand, resolved, Shape::Any);
        resolved
    }

    pub fn require_ground(&mut self, registers: &[Reg]) {
        for &register in registers {
            let term = self.resolved(register.into());
            let bits = self.pointer_bits(term);
            if self.seen.has_structures() {
                self.when(bits, |this| {
                    let is_ground = this.call(helpers::is_ground as *const (), &[term]);
                    this.require(is_ground);
                });
            } else {
                self.forbid(bits);
                self.learn(register.into(), term, Shape::Bound);
            }
        }
    }

    // Building.

    /// Adds `count` cells, which the caller must fill. Gives their distance in bytes from the start of the heap.
    pub fn allocate(&mut self, count: usize) -> Value {
        let length = self.require_room(CELLS, count);
        let end = self.plus(length, count as i64);
        self.set_field(CELLS + LENGTH, end);
        self.function.ins().ishl_imm_u(length, 3)
    }

    /// Fills one of the cells at `start` with a new variable.
    fn put_var(&mut self, start: Value, offset: usize) -> Value {
        let unbound = self.word(Word::UNBOUND);
        self.set_cell(start, Tag::Int, offset, unbound);
        self.plus(start, (offset * WORD) as i64 + Tag::Var as i64)
    }

    /// Fills the cells from `offset` on with a compound.
    fn put_compound(&mut self, start: Value, offset: usize, functor: Word, args: &[Operand]) -> Value {
        let header = (functor != Word::CONS).then_some(Operand::from(functor));
        for (position, &operand) in header.iter().chain(args).enumerate() {
            let value = self.read(operand);
            self.set_cell(start, Tag::Int, offset + position, value);
        }
        let address = offset as i64 - i64::from(functor == Word::CONS);
        self.plus(start, address * WORD as i64 + tag_of(functor) as i64)
    }

    pub fn new_var(&mut self, into: Reg) {
        let start = self.allocate(1);
        let var = self.put_var(start, 0);
        self.write(into, var, Shape::Any);
    }

    pub fn make(&mut self, functor: Word, args: &[Operand], into: Reg) {
        let start = self.allocate(args.len() + usize::from(functor != Word::CONS));
        let compound = self.put_compound(start, 0, functor, args);
        self.write(into, compound, Shape::Compound(functor));
    }

    // Testing.

    pub fn unpack(&mut self, compound: Value, tag: Tag, parts: &[Part]) {
        let values: Vec<Value> = parts.iter().map(|part| self.cell(compound, tag, part.offset as usize)).collect();
        parts.iter().zip(values).for_each(|(part, value)| self.write(part.into, value, Shape::Any));
    }

    /// Goes to `otherwise` unless a resolved term has this constant or header at its top.
    fn test_top(&mut self, term: Value, top: Word, otherwise: Label) {
        if top.is_immediate() {
            let is_equal = self.equals(term, top.0);
            return self.go_to_unless(is_equal, otherwise);
        }
        let has_tag = self.has_tag(term, tag_of(top));
        self.go_to_unless(has_tag, otherwise);
        if top != Word::CONS {
            let header = self.cell(term, Tag::Struct, 0);
            let is_equal = self.equals(header, top.0);
            self.go_to_unless(is_equal, otherwise);
        }
    }

    pub fn match_compound(&mut self, operand: Operand, functor: Word, parts: &[Part], otherwise: Label) {
        let term = self.resolved(operand);
        if self.shape(operand) != Shape::Compound(functor) {
            self.test_top(term, functor, otherwise);
            self.learn(operand, term, Shape::Compound(functor));
        }
        self.unpack(term, tag_of(functor), parts);
    }

    pub fn fits(&mut self, term: Reg, top: Word, otherwise: Label) {
        let term = self.resolved(term.into());
        let is_var = self.has_tag(term, Tag::Var);
        self.either(is_var, |_| {}, |this| this.test_top(term, top, otherwise));
    }

    pub fn switch(&mut self, register: Reg, cases: &[Case], unbound: Label, otherwise: Label) {
        if cases.len() > MOST_CASES {
            return self.interpret();
        }
        let term = self.resolved(register.into());
        let (simple, compounds): (Vec<&Case>, _) =
            cases.iter().partition(|case| case.top.is_immediate() || case.top == Word::CONS);
        let take_if = |this: &mut Self, suits: Value, case: &Case| {
            let before = this.known.clone();
            this.learn(
                register.into(),
                term,
                if case.top.is_immediate() { Shape::Bound } else { Shape::Compound(case.top) },
            );
            this.go_to_if(suits, case.to);
            this.known = before;
        };

        for case in simple.into_iter().rev() {
            let suits =
                if case.top == Word::CONS { self.has_tag(term, Tag::List) } else { self.equals(term, case.top.0) };
            take_if(self, suits, case);
        }
        let is_var = self.has_tag(term, Tag::Var);
        self.go_to_if(is_var, unbound);

        if !compounds.is_empty() {
            let is_compound = self.has_tag(term, Tag::Struct);
            self.go_to_unless(is_compound, otherwise);
            let header = self.cell(term, Tag::Struct, 0);
            for case in compounds {
                let suits = self.equals(header, case.top.0);
                take_if(self, suits, case);
            }
        }
        self.go_to(otherwise);
    }

    pub fn test_type(&mut self, test: TypeTest, operand: Operand, otherwise: Label) {
        let term = self.resolved(operand);
        if matches!(test, TypeTest::Number | TypeTest::Integer | TypeTest::Float | TypeTest::String) {
            let is_box = self.has_tag(term, Tag::Boxed);
            self.forbid(is_box);
        }

        let tags: &[Tag] = match test {
            TypeTest::Var => &[Tag::Var],
            TypeTest::Nonvar => &[Tag::Int, Tag::Atom, Tag::Struct, Tag::List, Tag::Boxed],
            TypeTest::Atom => &[Tag::Atom],
            TypeTest::Number | TypeTest::Integer | TypeTest::Small => &[Tag::Int],
            TypeTest::Float | TypeTest::String => &[],
            TypeTest::Atomic => &[Tag::Int, Tag::Atom, Tag::Boxed],
            TypeTest::Compound => &[Tag::Struct, Tag::List],
            TypeTest::Callable => &[Tag::Atom, Tag::Struct, Tag::List],
        };
        let holds = if let [tag] = *tags {
            self.has_tag(term, tag)
        } else {
            let set = self.number(tags.iter().map(|&tag| 1 << tag as usize).sum());
            let tag = self.masked(term, 7);
            let shifted = self.function.ins().ushr(set, tag);
            self.masked(shifted, 1)
        };
        self.go_to_unless(holds, otherwise);

        if matches!(test, TypeTest::Atom | TypeTest::Callable) {
            let is_nil = self.equals(term, Word::NIL.0);
            self.go_to_if(is_nil, otherwise);
        } else if tags == [Tag::Int] {
            self.learn(operand, term, Shape::Integer);
        }
    }

    pub fn identical(&mut self, left: Operand, right: Operand, same: bool, otherwise: Label) {
        let is_constant = |operand: Operand| operand.word().is_immediate();
        let is_simple = is_constant(left)
            || is_constant(right)
            || [left, right].map(|side| self.shape(side)).contains(&Shape::Integer);
        let (left, right) = (self.resolved(left), self.resolved(right));
        let is_equal = self.compare(IntCC::Equal, left, right);
        if self.seen.has_structures() && !is_simple {
            self.charge(1);
            let is_identical = self.call(helpers::identical as *const (), &[left, right]);
            return if same {
                self.go_to_unless(is_identical, otherwise)
            } else {
                self.go_to_if(is_identical, otherwise)
            };
        }

        // Only two structures can be identical and have different words.
        let require_simple = |this: &mut Self| {
            if !is_simple {
                let [left, right] = [left, right].map(|term| this.masked(term, 7));
                let lower = this.function.ins().umin(left, right);
                let is_simple = this.function.ins().icmp_imm_u(IntCC::UnsignedLessThan, lower, Tag::Struct as i64);
                this.require(is_simple);
            }
        };
        if same {
            self.either(
                is_equal,
                |_| {},
                |this| {
                    require_simple(this);
                    this.go_to(otherwise);
                },
            );
        } else {
            self.go_to_if(is_equal, otherwise);
            require_simple(self);
        }
    }

    // Unifying.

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

    /// Gives up unless `var` can be bound without waking anything. Gives its address.
    fn require_plain(&mut self, var: Value) -> Value {
        let cell = self.cell(var, Tag::Var, 0);
        let is_plain = self.equals(cell, Word::UNBOUND.0);
        self.require(is_plain);

        let (address, floor) = (self.function.ins().ushr_imm_u(var, 3), self.field(HEAP + Heap::FLOOR));
        let is_fenced = self.compare(IntCC::UnsignedLessThan, address, floor);
        self.go_to_if(is_fenced, self.code.fixed().fail);
        address
    }

    /// Makes backtracking unbind the plain variable at `address`.
    fn trail_binding(&mut self, address: Value) {
        let mark = self.field(HEAP + Heap::MARK);
        let is_old = self.compare(IntCC::UnsignedLessThan, address, mark);
        self.when(is_old, |this| {
            this.require_room(TRAIL, 1);
            let unbound = this.word(Word::UNBOUND);
            this.record(0, address, unbound);
        });
    }

    pub fn unify(&mut self, left: Operand, right: Operand) {
        let is_simple = |side: Operand| side.word().is_immediate() || self.shape(side) == Shape::Integer;
        if is_simple(left) || is_simple(right) {
            let (constant, other) = if is_simple(left) { (left, right) } else { (right, left) };
            let (constant, other) = (self.read(constant), self.read(other));
            return self.unify_with_constant(other, constant);
        }
        let [left, right] = [left, right].map(|side| {
            let term = self.read(side);
            if self.shape(side) == Shape::Any { self.resolve(term) } else { term }
        });
        self.unify_resolved(left, right);
    }

    fn unify_with_constant(&mut self, term: Value, constant: Value) {
        let term = self.resolve(term);
        let differ = self.compare(IntCC::NotEqual, term, constant);
        self.when(differ, |this| {
            let is_var = this.has_tag(term, Tag::Var);
            this.go_to_unless(is_var, this.code.fixed().fail);
            let address = this.require_plain(term);
            this.trail_binding(address);
            this.set_cell(term, Tag::Var, 0, constant);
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

            let address = this.require_plain(var);
            this.trail_binding(address);
            let both = this.function.ins().bxor(left, right);
            let value = this.function.ins().bxor(both, var);
            this.set_cell(var, Tag::Var, 0, value);
        });
    }

    pub fn unify_compound(&mut self, operand: Operand, functor: Word, args: &[Slot]) {
        let term = self.resolved(operand);
        if self.shape(operand) == Shape::Compound(functor) {
            return self.unify_arguments(term, functor, args);
        }

        let is_var = self.has_tag(term, Tag::Var);
        match (self.seen.has(Tag::Var), self.seen.has(tag_of(functor))) {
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
                if self.seen.has_variables() {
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
                    let constant = self.read(value);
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
        let address = self.require_plain(var);
        self.trail_binding(address);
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
        self.set_cell(var, Tag::Var, 0, compound);
    }
}
