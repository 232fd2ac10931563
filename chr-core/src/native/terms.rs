//! Machine code that builds and matches terms.

use super::emitter::{Emitter, HEAP, LENGTH, Shape, WORD};
use super::region::helpers;
use super::seen::Kinds;
use crate::compile::ir::{Case, Label, Operand, Part, Reg};
use crate::syntax::TypeTest;
use crate::term::{Heap, Tag, Word};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};

const CELLS: usize = HEAP + Heap::CELLS;

/// A `Switch` with more cases is searched by the interpreter.
const MOST_CASES: usize = 16;

pub fn tag_of(functor: Word) -> Tag {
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

    /// The operand with its bindings followed. It is expected to be of the kinds that it has been.
    pub fn resolved(&mut self, operand: Operand) -> Value {
        let (term, kinds) = (self.read(operand), self.kinds(operand));
        if self.shape(operand) != Shape::Any {
            return term;
        }

        let (resolved, mut shape) = if kinds.has_chains() {
            (self.resolve(term), Shape::Resolved)
        } else if kinds.has_bindings() || kinds.has(Tag::Var) {
            (self.resolve_once(term, kinds), if kinds.has(Tag::Var) { Shape::Resolved } else { Shape::Bound })
        } else {
            (term, Shape::Any)
        };

        if kinds.is_always(Tag::Int) {
            self.require_integer(resolved);
            shape = Shape::Integer;
        } else if !kinds.has(Tag::Var) && shape != Shape::Bound {
            let is_var = self.has_tag(resolved, Tag::Var);
            self.forbid(is_var);
            shape = Shape::Bound;
        }
        self.learn(operand, resolved, shape);
        resolved
    }

    /// Follows at most one binding, and gives up on a variable that is not of these kinds.
    fn resolve_once(&mut self, term: Value, kinds: Kinds) -> Value {
        let (done, resolved) = self.meeting();
        let is_var = self.has_tag(term, Tag::Var);
        self.jump_unless(is_var, done, &[term]);

        let value = self.cell(term, Tag::Var, 0);
        if kinds.has(Tag::Var) {
            let is_unbound = self.has_tag(value, Tag::Unbound);
            if kinds.has_bindings() {
                self.jump_if(is_unbound, done, &[term]);
            } else {
                self.require(is_unbound);
                self.jump(done, &[term]);
            }
        }
        if self.is_open {
            // As `Word::is_value`.
            let next_tag = self.plus(value, 1);
            let is_value = self.pointer_bits(next_tag);
            self.require(is_value);
            self.jump(done, &[value]);
        }
        self.open(done);
        if kinds.has_bindings() { resolved } else { term }
    }

    pub fn require_ground(&mut self, registers: &[Reg]) {
        for operand in registers.iter().map(|&register| Operand::from(register)) {
            let term = self.resolved(operand);
            if self.shape(operand) == Shape::Integer {
                continue;
            }
            let bits = self.pointer_bits(term);
            if self.kinds(operand).has_structures() {
                self.when(bits, |this| {
                    let is_ground = this.call(helpers::is_ground as *const (), &[term]);
                    this.require(is_ground);
                });
            } else {
                self.forbid(bits);
                self.learn(operand, term, Shape::Bound);
            }
        }
    }

    // Building.

    /// Adds `count` cells, which the caller must fill. Gives their distance in bytes from the start of the heap.
    pub fn allocate(&mut self, count: usize) -> Value {
        let length = self.require_room(CELLS, count);
        self.known.is_settled = false;
        let end = self.plus(length, count as i64);
        self.set_field(CELLS + LENGTH, end);
        self.function.ins().ishl_imm_u(length, 3)
    }

    /// Fills one of the cells at `start` with a new variable.
    pub fn put_var(&mut self, start: Value, offset: usize) -> Value {
        let unbound = self.word(Word::UNBOUND);
        self.set_cell(start, Tag::Int, offset, unbound);
        self.plus(start, (offset * WORD) as i64 + Tag::Var as i64)
    }

    /// Fills the cells from `offset` on with a compound.
    pub fn put_compound(&mut self, start: Value, offset: usize, functor: Word, args: &[Operand]) -> Value {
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
        self.write(into, var, Shape::Resolved);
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
    pub fn test_top(&mut self, term: Value, top: Word, otherwise: Label) {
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

    pub fn is_immediate(&self, operand: Operand) -> bool {
        operand.word().is_immediate() || self.shape(operand) == Shape::Integer
    }

    pub fn identical(&mut self, left: Operand, right: Operand, same: bool, otherwise: Label) {
        let has_structures = [left, right].iter().all(|&side| self.kinds(side).has_structures());
        let terms = [left, right].map(|side| self.resolved(side));
        let is_simple = self.is_immediate(left) || self.is_immediate(right);
        let [left, right] = terms;
        let is_equal = self.compare(IntCC::Equal, left, right);
        if has_structures && !is_simple {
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
        if same && is_simple {
            self.go_to_unless(is_equal, otherwise);
        } else if same {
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
}
