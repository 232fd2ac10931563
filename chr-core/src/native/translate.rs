//! Bytecode to one function of machine code.

use super::emitter::{Common, Emitter, Shape};
use super::profile::Profile;
use super::region::{Region, helpers};
use crate::compile::Code;
use crate::compile::ir::{Instruction, Label, Role};
use crate::runtime::store::Store;
use crate::term::Tag;
use cranelift_codegen::Context;
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{
    AbiParam, Block, InstBuilder, JumpTableData, Signature, StackSlotData, StackSlotKind, Value,
};
use cranelift_codegen::isa::{CallConv, OwnedTargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use hashbrown::HashSet;

type Failure = Box<dyn std::error::Error>;

fn target() -> Result<OwnedTargetIsa, Failure> {
    if cfg!(not(all(target_pointer_width = "64", target_endian = "little"))) {
        return Err("the processor's words are not laid out as the code expects".into());
    } else if cfg!(not(any(target_arch = "x86_64", target_arch = "aarch64"))) {
        return Err("Cranelift pins no register on this processor".into());
    }
    let mut flags = settings::builder();
    // The optimiser finds next to nothing in this code, and takes time.
    flags.set("opt_level", "none")?;
    flags.set("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" })?;
    flags.set("enable_pinned_reg", "true")?;
    flags.set("unwind_info", "false")?;
    Ok(cranelift_native::builder()?.finish(settings::Flags::new(flags))?)
}

fn signature(convention: CallConv, parameters: usize) -> Signature {
    let word = AbiParam::new(I64);
    Signature { params: vec![word; parameters], returns: vec![word], call_conv: convention }
}

/// Compiles the instructions that the profile has chosen.
pub fn translate(code: &Code, profile: &Profile, store: &Store) -> Result<Region, Failure> {
    let target = target()?;
    let chosen: Vec<Label> = (0..code.len() as u32).map(Label).filter(|&at| profile.is_compiled(at)).collect();

    let (mut context, mut scratch) = (Context::new(), FunctionBuilderContext::new());
    context.func.signature = signature(target.default_call_conv(), 3);
    let mut function = FunctionBuilder::new(&mut context.func, &mut scratch);
    let common = prologue(&mut function, target.default_call_conv());
    let mut emitter = Emitter::new(function, code, profile, store, common);
    let starts = emitter.instructions(&chosen);
    let mut entries: Box<[u32]> = vec![0; chosen.last().map_or(0, |last| last.index() + 1)].into();
    starts.iter().zip(1..).for_each(|(start, number)| entries[start.index()] = number);
    emitter.shared_blocks(&chosen, &starts, &entries);
    emitter.function.seal_all_blocks();
    emitter.function.finalize(target.frontend_config());

    let compiled =
        context.compile(&*target, &mut ControlPlane::default()).map_err(|error| format!("{:?}", error.inner))?;
    if !compiled.buffer.relocs().is_empty() {
        return Err("the code would need a linker".into());
    }
    log::debug!("{} instructions compiled to {} bytes", chosen.len(), compiled.code_buffer().len());
    Ok(Region::new(compiled.code_buffer(), entries)?)
}

fn prologue(function: &mut FunctionBuilder, convention: CallConv) -> Common {
    let [start, dispatch, leave, backtrack] = [(); 4].map(|()| function.create_block());
    function.append_block_params_for_function_params(start);
    function.append_block_param(dispatch, I64);
    function.append_block_param(leave, I64);
    let signatures = [1, 2, 3].map(|parameters| function.import_signature(signature(convention, parameters)));

    function.switch_to_block(start);
    let [state, own, at] = [0, 1, 2].map(|position| function.block_params(start)[position]);
    let callers = function.ins().get_pinned_reg(I64);
    let [activation, displaced] = [own, callers].map(|value| {
        let slot = function.create_sized_stack_slot(StackSlotData::new(StackSlotKind::ExplicitSlot, 8, 3));
        function.ins().stack_store(I64, value, slot, 0);
        slot
    });
    function.ins().set_pinned_reg(state);
    function.ins().jump(dispatch, &[at.into()]);
    Common { activation, displaced, dispatch, leave, backtrack, signatures }
}

/// The blocks that are reached by a return or a jump back, when they may already have been translated.
fn unforeseen_meetings(code: &Code, chosen: &[Label]) -> HashSet<Label> {
    let mut meetings = HashSet::from([code.fixed().fail, code.fixed().proceed, code.fixed().wake]);
    for &at in chosen {
        meetings.extend(matches!(code.at(at), Instruction::Resume { .. }).then_some(at));
        meetings.extend(targets(code.at(at)).into_iter().filter(|&target| target <= at));
    }
    meetings
}

fn targets(instruction: &Instruction) -> Vec<Label> {
    let mut targets = Vec::new();
    instruction.roles(&mut |role| targets.extend(if let Role::GoesTo(label) = role { Some(label) } else { None }));
    targets
}

impl Emitter<'_> {
    /// Gives the blocks that assume nothing, and so can be entered from anywhere.
    fn instructions(&mut self, chosen: &[Label]) -> Vec<Label> {
        let profile = self.profile;
        let entries: HashSet<Label> = self.code.procedures().iter().filter_map(|procedure| procedure.entry).collect();
        let (mut starts, meetings) = (Vec::new(), unforeseen_meetings(self.code, chosen));
        self.is_open = false;
        for &at in chosen {
            if self.code.starts_block(at) {
                let block = self.block(at);
                self.open(block);
                if entries.contains(&at) || meetings.contains(&at) {
                    self.forget();
                }
                starts.extend(self.known.is_empty().then_some(at));
                self.known.is_settled |= entries.contains(&at) && !meetings.contains(&at);
            }
            if self.is_open {
                self.at = at;
                self.seen = profile.seen(at);
                self.instruction();
                self.finish_fallback();
            }
            if self.is_open && (!profile.is_compiled(at.next()) || self.code.starts_block(at.next())) {
                self.go_to(at.next());
            }
        }

        let mut cold: Vec<(Label, Block)> = self.blocks.iter().map(|(&label, &block)| (label, block)).collect();
        cold.retain(|&(label, _)| !profile.is_compiled(label));
        cold.sort();
        for (label, block) in cold {
            self.leave_from(block, label);
        }
        starts
    }

    fn leave_from(&mut self, block: Block, at: Label) {
        self.function.set_cold_block(block);
        self.open(block);
        let position = self.number(at.index());
        self.jump(self.common.leave, &[position]);
    }

    /// Emits what the present instruction does in the cases that its machine code does not cover. If they are rare it
    /// returns to the interpreter, which costs the common case nothing. If not, it calls the interpreter for one step.
    fn finish_fallback(&mut self) {
        let Some(fallback) = self.fallback.take() else { return };
        let (after, goes_on) = (self.function.create_block(), self.is_open);
        self.jump(after, &[]);

        if (goes_on && self.falls_back_often()) || matches!(self.code.at(self.at), Instruction::WakeNext { .. }) {
            self.open(fallback);
            self.interpret();
            self.jump(after, &[]);
        } else {
            self.leave_from(fallback, self.at);
        }
        if goes_on {
            self.open(after);
        }
    }

    fn falls_back_often(&self) -> bool {
        use Instruction::*;
        let seen = self.seen.any();
        self.seen.exits_often
            || match self.code.at(self.at) {
                // Machine code evaluates the commonest compounds itself.
                Binary { .. } | Unary { .. } | Compare { .. } | Type { .. } => seen.has(Tag::Boxed),
                Order { .. } => seen.has_structures() || seen.has(Tag::Atom) || seen.has(Tag::Var),
                Unfired { .. } | Remember { .. } => true,
                Lookup { .. } => seen.has(Tag::Var),
                _ => false,
            }
    }

    /// Lets the interpreter run the present instruction, and gives where it goes on.
    fn step(&mut self) -> Value {
        let position = self.number(self.at.index());
        let activation = self.function.ins().stack_load(I64, I64, self.common.activation, 0);
        let next = self.call(helpers::step as *const (), &[activation, position]);
        self.known.note_binding();
        self.code.at(self.at).roles(&mut |role| match role {
            // Some instructions update what they read.
            Role::Writes(register) | Role::Reads(register) => self.known.forget(register),
            Role::GoesTo(_) => {}
        });
        next
    }

    /// The same, and follows it.
    pub fn interpret(&mut self) {
        let (next, instruction) = (self.step(), self.code.at(self.at));
        if instruction.ends_block() {
            self.forget();
            // The others need no block, and a switch may have millions.
            let profile = self.profile;
            for target in targets(instruction).into_iter().filter(|&target| profile.is_compiled(target)) {
                let block = self.block(target);
                self.arrive(block);
            }
            return self.dispatch_after_step(next);
        }

        let goes_on = self.equals(next, self.at.next().0.into());
        self.either(
            goes_on,
            |_| {},
            |this| {
                for target in targets(instruction) {
                    let goes_there = this.equals(next, target.0.into());
                    this.go_to_if(goes_there, target);
                }
                this.dispatch_after_step(next);
            },
        );
    }

    fn dispatch_after_step(&mut self, next: Value) {
        let position = self.masked(next, u32::MAX.into());
        self.dispatch(position);
    }

    /// Where backtracking has most often gone.
    fn likely_alternatives(&self, chosen: &[Label]) -> Vec<Label> {
        let tried = chosen
            .iter()
            .filter_map(|&at| if let Instruction::Try { resume } = *self.code.at(at) { Some(resume) } else { None });
        let mut alternatives: Vec<Label> = tried.filter(|&resume| self.profile.is_compiled(resume)).collect();
        alternatives.sort_by_key(|&resume| std::cmp::Reverse(self.profile.heat(resume)));
        alternatives.truncate(3);
        alternatives
    }

    fn shared_blocks(&mut self, chosen: &[Label], starts: &[Label], entries: &[u32]) {
        let Common { dispatch, leave, backtrack, .. } = self.common;
        self.open(backtrack);
        self.forget();
        self.backtrack(&self.likely_alternatives(chosen));
        if let Some(fallback) = self.fallback.take() {
            self.leave_from(fallback, self.code.fixed().fail);
        }

        self.open(dispatch);
        self.forget();
        let position = self.function.block_params(dispatch)[0];
        let is_covered = self.function.ins().icmp_imm_u(IntCC::UnsignedLessThan, position, entries.len() as i64);
        self.jump_unless(is_covered, leave, &[position]);
        let table = self.number(entries.as_ptr() as usize);
        let distance = self.function.ins().ishl_imm_u(position, 2);
        let entry = self.function.ins().iadd(table, distance);
        let number = self.load_half(entry, 0);
        let number = self.narrowed(number);

        let missing = self.function.create_block();
        let blocks = [missing].into_iter().chain(starts.iter().map(|start| self.blocks[start]));
        let calls: Vec<_> = blocks.map(|block| self.function.func.dfg.block_call(block, &[])).collect();
        let table = self.function.create_jump_table(JumpTableData::new(calls[0], &calls));
        self.function.ins().br_table(number, table);
        self.open(missing);
        self.jump(leave, &[position]);

        self.open(leave);
        let position = self.function.block_params(leave)[0];
        let displaced = self.function.ins().stack_load(I64, I64, self.common.displaced, 0);
        self.function.ins().set_pinned_reg(displaced);
        self.function.ins().return_(&[position]);
    }

    fn instruction(&mut self) {
        use Instruction::*;
        match *self.code.at(self.at) {
            Call { procedure, ref args, resume } => self.call_procedure(procedure, args, Some(resume)),
            TailCall { procedure, ref args } => self.call_procedure(procedure, args, None),
            Resume { ref saved } => self.pop_frame(&saved.0),
            Return | TailWake => self.return_to_caller(),
            Jump { to } => self.go_to(to),
            Switch { term, ref cases, unbound, otherwise } => self.switch(term, cases, unbound, otherwise),
            Try { resume } => self.push_choice(resume),
            Fail => self.jump(self.common.backtrack, &[]),
            Mark { into } => self.mark(into.0),
            Cut { level } => self.cut(level),
            StartGuard => self.start_guard(),
            Fence => self.fence(),
            EndGuard { level } => self.end_guard(level),
            Wake { .. } => {}
            WakeNext { agenda, resume } => self.wake_next(agenda, resume),

            Move { from, into } => {
                let value = self.read(from);
                self.write(into.0, value, self.shape(from));
            }
            NewVar { into } => self.new_var(into.0),
            Make { functor, ref args, into } => self.make(functor, args, into.0),
            Unpack { from, ref parts } => {
                let compound = self.read(from);
                self.unpack(compound, Tag::Struct, parts);
            }
            Unify { left, right } => self.unify(left, right),
            UnifyCompound { term, functor, ref args } => self.unify_compound(term, functor, args),
            Identical { left, right, same, otherwise } => self.identical(left, right, same, otherwise),
            Match { term, functor, otherwise, ref parts } => self.match_compound(term, functor, parts, otherwise),
            Fits { term, top, otherwise } => self.fits(term, top, otherwise),
            Type { test, term, otherwise } => self.test_type(test, term, otherwise),
            ExpectGround { ref terms, .. } => self.require_ground(terms),

            Binary { function, left, right, into } => match self.binary(function, left, right) {
                Some(result) => self.write(into.0, result, Shape::Integer),
                None => self.interpret(),
            },
            Unary { function, operand, into } => match self.unary(function, operand) {
                Some(result) => self.write(into.0, result, Shape::Integer),
                None => self.interpret(),
            },
            Compare { accepted, left, right, otherwise } => {
                self.compare_integers(accepted, [left, right], true, otherwise)
            }
            Order { accepted, left, right, otherwise } => {
                self.compare_integers(accepted, [left, right], false, otherwise)
            }

            Inhabited { index, otherwise } => self.inhabited(index, otherwise),
            Lookup { index, ref key, ref via, otherwise, into, queue } => {
                self.look_up(index, [key, via], into.0, queue, otherwise)
            }
            Next { candidate, queue, link, to } => self.next(candidate, queue, link, to),
            Distinct { left, right, otherwise } => {
                let (left, right) = (self.read(left), self.read(right));
                let is_same = self.compare(IntCC::Equal, left, right);
                self.go_to_if(is_same, otherwise);
            }
            Alive { constraint, otherwise } => self.alive(constraint, otherwise),
            Unfired { ref tuple, active, by_age: true, otherwise, .. } => self.unfired_by_age(tuple, active, otherwise),
            Remember { ref tuple, by_age: true, .. } => self.require_unwatched(tuple),
            Unflagged { constraint, flag, otherwise } => self.unflagged(constraint, flag, otherwise),
            Flag { constraint, flag } => self.flag(constraint, flag),
            Fire { rule } => self.fire(rule),
            Remove { constraint, stored } => self.remove(constraint, stored),
            Store { constraint, ref args, active } => self.store(constraint, args, active),

            MetaCall { .. } | Stop { .. } | SoftCut { .. } | LeaveCatch { .. } | Literal { .. } => self.interpret(),
            Builtin { .. } | Gather { .. } | Unfired { .. } | Remember { .. } | Count { .. } | Observe { .. } => {
                self.interpret()
            }
        }
    }
}
