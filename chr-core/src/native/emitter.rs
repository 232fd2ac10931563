//! The small steps that machine code is made of: reading and writing the state, branching, and giving up.
//!
//! **Invariant.** Every value that is written to a register is stored at once, so the interpreter can always take over.

pub use super::knowledge::Shape;

use super::knowledge::{Base, Knowledge};
use super::profile::Profile;
use super::seen::{Kinds, Seen};
use crate::compile::Code;
use crate::compile::ir::{Label, Operand, Reg};
use crate::runtime::State;
use crate::runtime::store::Store;
use crate::term::{Heap, Tag, Word};
use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{Block, BlockArg, InstBuilder, InstructionData, MemFlagsData, SigRef, StackSlot, Value};
use cranelift_frontend::FunctionBuilder;
use hashbrown::HashMap;
use std::mem::offset_of;

pub const TRUSTED: MemFlagsData = MemFlagsData::trusted();
pub const WORD: usize = size_of::<Word>();

/// Where the owners are in the state.
pub const HEAP: usize = offset_of!(State, heap);
pub const CONTROL: usize = offset_of!(State, control);
pub const STORE: usize = offset_of!(State, store);

/// Where a `Buffer` has its length and its capacity, after the address of its items.
pub const LENGTH: usize = 8;
pub const CAPACITY: usize = 16;

/// What the whole function has. The state's address is in the pinned register, so no value lives throughout.
#[derive(Clone, Copy)]
pub struct Common {
    pub activation: StackSlot,
    /// What the caller had in the pinned register.
    pub displaced: StackSlot,
    /// Both take a position: one goes on there in machine code if it can, and the other in the interpreter.
    pub dispatch: Block,
    pub leave: Block,
    pub backtrack: Block,
    /// The signatures of helpers with one, two and three parameters.
    pub signatures: [SigRef; 3],
}

pub struct Emitter<'e> {
    pub function: FunctionBuilder<'e>,
    pub code: &'e Code,
    pub profile: &'e Profile,
    pub store: &'e Store,
    pub common: Common,
    /// The instruction being translated, and what it has met.
    pub at: Label,
    pub seen: Seen,
    /// Where it goes in a case that its machine code does not cover, once anything does.
    pub fallback: Option<Block>,
    /// Whether the present block can take more instructions.
    pub is_open: bool,
    /// The block of each label that is gone to.
    pub blocks: HashMap<Label, Block>,
    pub known: Knowledge,
    /// What the jumps so far to each block agree on.
    arrivals: HashMap<Block, Knowledge>,
}

impl<'e> Emitter<'e> {
    pub fn new(
        function: FunctionBuilder<'e>,
        code: &'e Code,
        profile: &'e Profile,
        store: &'e Store,
        common: Common,
    ) -> Emitter<'e> {
        let (at, seen, blocks, known, arrivals) = Default::default();
        Emitter {
            function,
            code,
            profile,
            store,
            common,
            at,
            seen,
            fallback: None,
            is_open: true,
            blocks,
            known,
            arrivals,
        }
    }

    // Values.

    pub fn number(&mut self, value: usize) -> Value {
        self.function.ins().iconst(I64, value as i64)
    }

    pub fn word(&mut self, word: Word) -> Value {
        self.function.ins().iconst(I64, word.0 as i64)
    }

    pub fn plus(&mut self, value: Value, amount: i64) -> Value {
        if amount == 0 { value } else { self.function.ins().iadd_imm_s(value, amount) }
    }

    pub fn masked(&mut self, value: Value, mask: u64) -> Value {
        self.function.ins().band_imm_s(value, mask as i64)
    }

    pub fn compare(&mut self, condition: IntCC, left: Value, right: Value) -> Value {
        self.function.ins().icmp(condition, left, right)
    }

    pub fn equals(&mut self, value: Value, constant: u64) -> Value {
        self.function.ins().icmp_imm_s(IntCC::Equal, value, constant as i64)
    }

    pub fn has_tag(&mut self, term: Value, tag: Tag) -> Value {
        let untagged = self.plus(term, -(tag as i64));
        let bits = self.masked(untagged, 7);
        self.equals(bits, 0)
    }

    /// Zero for a small integer or an atom.
    pub fn pointer_bits(&mut self, term: Value) -> Value {
        self.masked(term, 5)
    }

    // Memory.

    pub fn load(&mut self, base: Value, offset: usize) -> Value {
        self.function.ins().load(I64, TRUSTED, base, offset as i32)
    }

    pub fn load_half(&mut self, base: Value, offset: usize) -> Value {
        self.function.ins().uload32(TRUSTED, base, offset as i32)
    }

    pub fn save(&mut self, base: Value, offset: usize, value: Value) {
        self.function.ins().store(TRUSTED, value, base, offset as i32);
    }

    pub fn save_half(&mut self, base: Value, offset: usize, value: Value) {
        self.function.ins().istore32(TRUSTED, value, base, offset as i32);
    }

    fn base(&mut self, base: Base) -> Value {
        let value = (*self.known.base(base)).unwrap_or_else(|| match base {
            Base::State => self.function.ins().get_pinned_reg(I64),
            Base::Registers => self.field(offset_of!(State, registers)),
            Base::Cells => self.field(HEAP + Heap::CELLS),
        });
        *self.known.base(base).insert(value)
    }

    pub fn state(&mut self) -> Value {
        self.base(Base::State)
    }

    /// A field of the state.
    pub fn field(&mut self, offset: usize) -> Value {
        let state = self.state();
        self.load(state, offset)
    }

    pub fn set_field(&mut self, offset: usize, value: Value) {
        let state = self.state();
        self.save(state, offset, value);
    }

    /// The address of an item of the `Buffer` that is at `buffer` in the state.
    pub fn item(&mut self, buffer: usize, index: Value, size: usize) -> Value {
        let start = self.field(buffer);
        let distance = match size.is_power_of_two() {
            true => self.function.ins().ishl_imm_u(index, i64::from(size.ilog2())),
            false => self.function.ins().imul_imm_u(index, size as i64),
        };
        self.function.ins().iadd(start, distance)
    }

    /// Gives up unless a `Buffer` has room for `count` more items. Gives its length.
    pub fn require_room(&mut self, buffer: usize, count: usize) -> Value {
        let (length, capacity) = (self.field(buffer + LENGTH), self.field(buffer + CAPACITY));
        let end = self.plus(length, count as i64);
        let fits = self.compare(IntCC::UnsignedLessThanOrEqual, end, capacity);
        self.require(fits);
        length
    }

    /// The start of the heap plus a pointer with its tag.
    pub fn locate(&mut self, pointer: Value) -> Value {
        let cells = self.base(Base::Cells);
        self.function.ins().iadd(cells, pointer)
    }

    /// The cell that is `offset` past the address in a pointer with this tag.
    pub fn cell(&mut self, pointer: Value, tag: Tag, offset: usize) -> Value {
        let place = self.locate(pointer);
        self.function.ins().load(I64, TRUSTED, place, (offset * WORD) as i32 - tag as i32)
    }

    /// Overwrites such a cell, with no entry on the trail.
    pub fn set_cell(&mut self, pointer: Value, tag: Tag, offset: usize, value: Value) {
        let place = self.locate(pointer);
        self.function.ins().store(TRUSTED, value, place, (offset * WORD) as i32 - tag as i32);
    }

    // Registers.

    pub fn read(&mut self, operand: impl Into<Operand>) -> Value {
        let operand = operand.into();
        let Some(register) = operand.register() else { return self.word(operand.word()) };
        let value = self.known.value(register).unwrap_or_else(|| {
            let registers = self.base(Base::Registers);
            self.load(registers, register.index() * WORD)
        });
        self.known.learn(register, value, self.known.shape(register));
        value
    }

    pub fn shape(&self, operand: Operand) -> Shape {
        match operand.register() {
            Some(register) => self.known.shape(register),
            None if operand.word().is(Tag::Int) => Shape::Integer,
            None => Shape::Bound,
        }
    }

    /// What the operand is expected to be.
    pub fn kinds(&self, operand: Operand) -> Kinds {
        let seen = |register| self.seen.kinds(self.code.at(self.at), register);
        operand.register().map_or_else(|| Kinds::only(operand.word().tag()), seen)
    }

    /// Notes that `value` is the same term as the operand. If bindings were followed to it, it takes their place.
    pub fn learn(&mut self, operand: Operand, value: Value, shape: Shape) {
        match operand.register() {
            Some(register) if self.known.value(register) == Some(value) => self.known.learn(register, value, shape),
            Some(register) => self.write(register, value, shape),
            None => {}
        }
    }

    pub fn write(&mut self, register: Reg, value: Value, shape: Shape) {
        let registers = self.base(Base::Registers);
        self.save(registers, register.index() * WORD, value);
        self.known.learn(register, value, shape);
    }

    pub fn forget(&mut self) {
        self.known = Knowledge::default();
    }

    // Control.

    pub fn call(&mut self, helper: *const (), args: &[Value]) -> Value {
        let address = self.number(helper as usize);
        let all = [&[self.state()], args].concat();
        let call = self.function.ins().call_indirect(self.common.signatures[args.len()], address, &all);
        self.known.forget_values();
        self.function.inst_results(call)[0]
    }

    pub fn block(&mut self, label: Label) -> Block {
        *self.blocks.entry(label).or_insert_with(|| self.function.create_block())
    }

    /// A new block that takes one value.
    pub fn meeting(&mut self) -> (Block, Value) {
        let block = self.function.create_block();
        (block, self.function.append_block_param(block, I64))
    }

    /// Notes that the present point may go to `block`. A loop must keep true what was known when its top was opened.
    pub fn arrive(&mut self, block: Block) {
        self.arrivals.entry(block).and_modify(|agreed| agreed.meet(&self.known)).or_insert_with(|| self.known.clone());
    }

    pub fn open(&mut self, block: Block) {
        self.known = self.arrivals.remove(&block).unwrap_or_default();
        self.function.switch_to_block(block);
        self.is_open = true;
    }

    pub fn jump(&mut self, block: Block, values: &[Value]) {
        if std::mem::take(&mut self.is_open) {
            self.arrive(block);
            self.function.ins().jump(block, &arguments(values));
        }
    }

    pub fn go_to(&mut self, label: Label) {
        let block = self.block(label);
        self.jump(block, &[]);
    }

    /// Goes to the first block if `condition` is not zero, and else to the second, which Cranelift then lays out next.
    pub fn branch(&mut self, condition: Value, [then, otherwise]: [(Block, &[Value]); 2]) {
        self.arrive(then.0);
        self.arrive(otherwise.0);
        self.function.ins().brif(condition, then.0, &arguments(then.1), otherwise.0, &arguments(otherwise.1));
        self.is_open = false;
    }

    pub fn jump_if(&mut self, condition: Value, block: Block, values: &[Value]) {
        let next = self.function.create_block();
        self.branch(condition, [(block, values), (next, &[])]);
        self.open(next);
    }

    pub fn jump_unless(&mut self, condition: Value, block: Block, values: &[Value]) {
        let negation = self.negation(condition);
        self.jump_if(negation, block, values);
    }

    fn negation(&mut self, condition: Value) -> Value {
        let graph = &self.function.func.dfg;
        match graph.value_def(condition).inst().map(|source| graph.insts[source]) {
            Some(InstructionData::IntCompare { cond, args: [left, right], .. }) => {
                self.compare(cond.complement(), left, right)
            }
            _ => self.equals(condition, 0),
        }
    }

    pub fn go_to_if(&mut self, condition: Value, label: Label) {
        let block = self.block(label);
        self.jump_if(condition, block, &[]);
    }

    pub fn go_to_unless(&mut self, condition: Value, label: Label) {
        let block = self.block(label);
        self.jump_unless(condition, block, &[]);
    }

    pub fn fallback(&mut self) -> Block {
        *self.fallback.get_or_insert_with(|| self.function.create_block())
    }

    /// Leaves the instruction to the interpreter unless `condition` holds. What it has done so far must bear repeating.
    pub fn require(&mut self, condition: Value) {
        let fallback = self.fallback();
        self.jump_unless(condition, fallback, &[]);
    }

    pub fn forbid(&mut self, condition: Value) {
        let fallback = self.fallback();
        self.jump_if(condition, fallback, &[]);
    }

    pub fn when(&mut self, condition: Value, emit: impl FnOnce(&mut Self)) {
        self.either(condition, emit, |_| {});
    }

    pub fn either(&mut self, condition: Value, then: impl FnOnce(&mut Self), otherwise: impl FnOnce(&mut Self)) {
        let [first, second, after] = [(); 3].map(|()| self.function.create_block());
        let negation = self.negation(condition);
        self.branch(negation, [(second, &[]), (first, &[])]);

        self.open(first);
        then(self);
        self.jump(after, &[]);

        self.open(second);
        otherwise(self);
        self.jump(after, &[]);
        self.open(after);
    }

    /// Goes on at the position in `position`, whichever executor has it.
    pub fn dispatch(&mut self, position: Value) {
        self.jump(self.common.dispatch, &[position]);
    }

    pub fn narrowed(&mut self, value: Value) -> Value {
        self.function.ins().ireduce(I32, value)
    }
}

fn arguments(values: &[Value]) -> Vec<BlockArg> {
    values.iter().map(|&value| value.into()).collect()
}
