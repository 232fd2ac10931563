//! Machine code for calls, frames and choice points.

use super::emitter::{CONTROL, Emitter, HEAP, LENGTH, Shape, TRUSTED, WORD};
use super::region::helpers;
use crate::compile::ir::{Label, Operand, ProcedureId, Reg};
use crate::layout::ARGUMENTS;
use crate::load::{ConstraintId, RuleId};
use crate::meter::Meter;
use crate::runtime::observe::Observation;
use crate::runtime::{Choice, Collector, Control, State, Tally};
use crate::term::{Heap, Tag, Word};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, Value};
use std::mem::offset_of;

const FUEL: usize = offset_of!(State, meter) + Meter::FUEL;
const COLLECTION_DUE_AT: usize = offset_of!(State, collector) + Collector::DUE_AT;
const TALLIES: usize = offset_of!(State, observation) + Observation::TALLIES;
const FRAME: usize = CONTROL + Control::FRAME;
const PROTECTED: usize = CONTROL + Control::PROTECTED;
const STACK: usize = CONTROL + Control::STACK;
const CHOICES: usize = CONTROL + Control::CHOICES;
const HEAP_LENGTH: usize = HEAP + Heap::CELLS + LENGTH;

/// The interpreter wakes the other constraints, which bounds the code for it.
const MOST_WOKEN_KINDS: usize = 6;
const MOST_WOKEN_ARGUMENTS: usize = 8;

impl Emitter<'_> {
    fn forbid_negative(&mut self, value: Value) {
        let is_negative = self.function.ins().icmp_imm_s(IntCC::SignedLessThan, value, 0);
        self.forbid(is_negative);
    }

    /// Charges work. If that would make a check due, the interpreter does both.
    pub fn charge(&mut self, units: i64) {
        let tab = self.field(HEAP + Heap::TAB);
        let left = self.plus(tab, -units);
        self.forbid_negative(left);
        self.set_field(HEAP + Heap::TAB, left);
    }

    pub fn fire(&mut self, rule: RuleId) {
        let fuel = self.field(FUEL);
        let left = self.plus(fuel, -1);
        self.forbid_negative(left);
        self.set_field(FUEL, left);

        let (tallies, offset) =
            (self.field(TALLIES), rule.0 as usize * size_of::<Tally>() + offset_of!(Tally, firings));
        let firings = self.load(tallies, offset);
        let firings = self.plus(firings, 1);
        self.save(tallies, offset, firings);
    }

    /// The interpreter makes the call if its safe point has anything to do.
    pub fn call_procedure(&mut self, procedure: ProcedureId, args: &[Operand], resume: Option<Label>) {
        let procedure = self.code.procedure(procedure);
        let Some(entry) = procedure.entry else { return self.interpret() };
        let fuel = self.field(FUEL);
        let left = self.plus(fuel, -i64::from(procedure.steps));
        if procedure.steps > 0 {
            self.forbid_negative(left);
        }
        self.require_no_check();

        if let Some(resume) = resume {
            let frame = self.write_frame(resume);
            self.set_field(FRAME, frame);
        }
        if procedure.steps > 0 {
            self.set_field(FUEL, left);
        }

        let moved = args.iter().zip((0..).map(Reg)).filter(|(arg, register)| arg.register() != Some(*register));
        let values: Vec<_> = moved.map(|(&arg, register)| (register, self.read(arg))).collect();
        values.into_iter().for_each(|(register, value)| self.write(register, value, Shape::Any));
        self.go_to(entry);
    }

    fn require_no_check(&mut self) {
        if !self.known.is_settled {
            let tab = self.field(HEAP + Heap::TAB);
            self.forbid_negative(tab);
            let (length, due_at) = (self.field(HEAP_LENGTH), self.field(COLLECTION_DUE_AT));
            let has_room = self.compare(IntCC::UnsignedLessThan, length, due_at);
            self.require(has_room);
        }
    }

    /// As `wake::start_task`, for the kinds of constraint that are woken most.
    pub fn wake_next(&mut self, agenda: Reg, resume: Label) {
        self.require_no_check();
        let (whole, (step, list)) = (self.read(agenda), self.meeting());
        self.jump(step, &[whole]);
        self.open(step);
        let is_empty = self.equals(list, Word::NIL.0);
        self.when(is_empty, Self::return_to_caller);

        let [task, rest] = [1, 2].map(|offset| self.cell(list, Tag::List, offset));
        let is_constraint = self.has_tag(task, Tag::Struct);
        self.require(is_constraint);
        let is_alive = self.is_alive(task);
        self.jump_unless(is_alive, step, &[rest]);

        let header = self.cell(task, Tag::Struct, 0);
        for (kind, entry) in self.woken_kinds() {
            let (layout, other) = (self.store.layout(kind), self.function.create_block());
            let is_it = self.equals(header, layout.header.0);
            self.jump_unless(is_it, other, &[]);

            // The register itself must keep the whole agenda, for as long as the interpreter may take over.
            self.known.learn(agenda, rest, Shape::Bound);
            let has_more = self.function.ins().icmp_imm_u(IntCC::NotEqual, rest, Word::NIL.0 as i64);
            self.when(has_more, |this| {
                let frame = this.write_frame(resume);
                this.set_field(FRAME, frame);
            });

            let arity = layout.functor.arity();
            for position in 0..arity {
                let argument = self.cell(task, Tag::Struct, ARGUMENTS + position);
                let argument = self.resolve(argument);
                self.write(Reg(position as u32), argument, Shape::Any);
            }
            self.write(Reg(arity as u32), task, Shape::Bound);
            self.go_to(entry);
            self.open(other);
        }
        let fallback = self.fallback();
        self.jump(fallback, &[]);
    }

    /// The hottest constraints that have machine code and can be woken, with their entries.
    fn woken_kinds(&self) -> Vec<(ConstraintId, Label)> {
        let can_wake = |&kind: &ConstraintId| {
            let lists = &self.store.layout(kind).watch_lists;
            lists.iter().any(Option::is_some) && lists.len() <= MOST_WOKEN_ARGUMENTS
        };
        let with_entry = |kind: ConstraintId| Some((kind, self.code.procedure(ProcedureId(kind.0)).entry?));
        let mut kinds: Vec<_> = self.store.kinds().filter(can_wake).filter_map(with_entry).collect();
        kinds.retain(|&(_, entry)| self.profile.is_compiled(entry));
        kinds.sort_by_key(|&(_, entry)| std::cmp::Reverse(self.profile.heat(entry)));
        kinds.truncate(MOST_WOKEN_KINDS);
        kinds
    }

    /// Gives the position just past the frame.
    fn write_frame(&mut self, resume: Label) -> Value {
        let saved = self.code.saved_at(resume);
        let (previous, protected) = (self.field(FRAME), self.field(PROTECTED));
        let base = self.function.ins().umax(previous, protected);
        let end = self.plus(base, saved.len() as i64 + 1);
        let length = self.field(STACK + LENGTH);
        let fits = self.compare(IntCC::UnsignedLessThanOrEqual, end, length);
        self.require(fits);

        let place = self.item(STACK, base, WORD);
        for (position, &register) in saved.iter().enumerate() {
            let value = self.read(register);
            self.save(place, position * WORD, value);
        }
        let returns_to = self.number(resume.index() << 32);
        let link = self.function.ins().bor(returns_to, previous);
        self.save(place, saved.len() * WORD, link);
        end
    }

    /// The address of the current frame's word that is `depth` before its end.
    fn in_frame(&mut self, depth: usize) -> Value {
        let frame = self.field(FRAME);
        let end = self.item(STACK, frame, WORD);
        self.plus(end, -((depth * WORD) as i64))
    }

    pub fn pop_frame(&mut self, saved: &[Reg]) {
        let place = self.in_frame(saved.len() + 1);
        for (position, &register) in saved.iter().enumerate() {
            let value = self.load(place, position * WORD);
            self.write(register, value, Shape::Any);
        }
        let previous = self.load_half(place, saved.len() * WORD);
        self.set_field(FRAME, previous);
    }

    fn continuation(&mut self) -> Value {
        let link = self.in_frame(1);
        self.load_half(link, 4)
    }

    pub fn return_to_caller(&mut self) {
        let resume = self.continuation();
        self.resume(resume, self.profile.continuations(self.at));
    }

    /// A test for the `likely` places is quicker than the table of all.
    fn resume(&mut self, resume: Value, likely: impl Iterator<Item = Label>) {
        for place in likely {
            let goes_there = self.equals(resume, place.0.into());
            self.go_to_if(goes_there, place);
        }
        self.dispatch(resume);
    }

    pub fn push_choice(&mut self, resume: Label) {
        let level = self.require_room(CHOICES, 1);
        let frame = self.write_frame(resume);
        let clock = self.field(CONTROL + Control::CLOCK);
        let epoch = self.plus(clock, 1);
        self.set_field(CONTROL + Control::CLOCK, epoch);

        let [heap, trail, floor] =
            [HEAP_LENGTH, HEAP + Heap::TRAIL + LENGTH, HEAP + Heap::FLOOR].map(|at| self.field(at));
        let choice = self.item(CHOICES, level, size_of::<Choice>());
        self.save_half(choice, offset_of!(Choice, frame), frame);
        self.save_half(choice, offset_of!(Choice, heap), heap);
        self.save_half(choice, offset_of!(Choice, trail), trail);
        self.save_half(choice, offset_of!(Choice, floor), floor);
        self.save(choice, offset_of!(Choice, epoch), epoch);
        let no = self.number(0);
        self.save(choice, offset_of!(Choice, is_spent), no);

        let count = self.plus(level, 1);
        self.set_field(CHOICES + LENGTH, count);
        self.protect(frame, heap, epoch);
    }

    fn protect(&mut self, frame: Value, heap: Value, epoch: Value) {
        self.set_field(PROTECTED, frame);
        self.set_field(HEAP + Heap::MARK, heap);
        self.set_field(HEAP + Heap::EPOCH, epoch);
    }

    pub fn mark(&mut self, into: Reg) {
        let level = self.field(CHOICES + LENGTH);
        let mark = self.function.ins().ishl_imm_u(level, 3);
        self.write(into, mark, Shape::Integer);
    }

    pub fn cut(&mut self, mark: Operand) {
        let mark = self.integer(mark);
        let (level, count) = (self.function.ins().ushr_imm_u(mark, 3), self.field(CHOICES + LENGTH));
        let drops_any = self.compare(IntCC::UnsignedLessThan, level, count);
        self.when(drops_any, |this| this.keep_choices(level));
    }

    /// A query's barrier is below every mark, so a choice point is always left.
    fn keep_choices(&mut self, level: Value) {
        self.set_field(CHOICES + LENGTH, level);
        let last = self.plus(level, -1);
        let newest = self.item(CHOICES, last, size_of::<Choice>());
        let [frame, heap] = [offset_of!(Choice, frame), offset_of!(Choice, heap)].map(|at| self.load_half(newest, at));
        let epoch = self.load(newest, offset_of!(Choice, epoch));
        self.protect(frame, heap, epoch);
    }

    pub fn backtrack(&mut self, likely: &[Label]) {
        self.charge(4);
        let count = self.field(CHOICES + LENGTH);
        let level = self.plus(count, -1);
        let choice = self.item(CHOICES, level, size_of::<Choice>());

        let (trail, then) =
            (self.field(HEAP + Heap::TRAIL + LENGTH), self.load_half(choice, offset_of!(Choice, trail)));
        let is_spent = self.function.ins().uload8(I64, TRUSTED, choice, offset_of!(Choice, is_spent) as i32);
        let changes = self.function.ins().bxor(trail, then);
        let is_awkward = self.function.ins().bor(changes, is_spent);
        let is_last = self.equals(level, 0);
        let in_runtime = self.function.create_block();
        self.jump_if(is_awkward, in_runtime, &[]);
        self.jump_if(is_last, in_runtime, &[]);
        self.restore(choice, level);
        let resume = self.continuation();
        self.resume(resume, likely.iter().copied());

        self.open(in_runtime);
        let resume = self.call(helpers::backtrack as *const (), &[]);
        self.dispatch(resume);
    }

    /// As `Control::restore`.
    fn restore(&mut self, choice: Value, level: Value) {
        let copies = [
            (offset_of!(Choice, heap), HEAP_LENGTH),
            (offset_of!(Choice, floor), HEAP + Heap::FLOOR),
            (offset_of!(Choice, frame), FRAME),
        ];
        for (saved, field) in copies {
            let value = self.load_half(choice, saved);
            self.set_field(field, value);
        }

        let era = self.field(HEAP + Heap::ERA);
        let era = self.plus(era, 1);
        self.set_field(HEAP + Heap::ERA, era);
        self.keep_choices(level);
    }

    pub fn start_guard(&mut self) {
        let length = self.field(HEAP_LENGTH);
        self.set_field(CONTROL + Control::GUARD_START, length);
    }

    pub fn fence(&mut self) {
        let start = self.field(CONTROL + Control::GUARD_START);
        self.set_field(HEAP + Heap::FLOOR, start);
    }

    pub fn end_guard(&mut self, mark: Reg) {
        let mark = self.read(mark);
        let level = self.function.ins().ushr_imm_u(mark, 3);
        let choice = self.item(CHOICES, level, size_of::<Choice>());
        let floor = self.load_half(choice, offset_of!(Choice, floor));
        self.set_field(HEAP + Heap::FLOOR, floor);
        self.keep_choices(level);
    }
}
