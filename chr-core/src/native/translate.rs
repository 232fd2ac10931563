//! Bytecode to one function of machine code.

use super::emitter::{Common, Emitter, Shape};
use super::profile::Profile;
use super::region::{Region, helpers};
use crate::compile::Code;
use crate::compile::ir::{Instruction, Label};
use crate::runtime::State;
use crate::runtime::store::Store;
use crate::term::Tag;
use cranelift_codegen::Context;
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{AbiParam, Block, InstBuilder, JumpTableData, Signature, Value};
use cranelift_codegen::isa::{CallConv, OwnedTargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use std::mem::offset_of;

type Failure = Box<dyn std::error::Error>;

fn target() -> Result<OwnedTargetIsa, Failure> {
    if cfg!(not(all(target_pointer_width = "64", target_endian = "little"))) {
        return Err("the processor's words are not laid out as the code expects".into());
    }
    let mut flags = settings::builder();
    flags.set("opt_level", &std::env::var("OPT").unwrap_or("none".into()))?;
    flags.set("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" })?;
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
    let starts: Vec<Label> = chosen.iter().copied().filter(|&at| code.starts_block(at)).collect();
    let mut entries: Box<[u32]> = vec![0; chosen.last().map_or(0, |last| last.index() + 1)].into();
    starts.iter().zip(1..).for_each(|(start, number)| entries[start.index()] = number);

    let (mut context, mut scratch) = (Context::new(), FunctionBuilderContext::new());
    context.func.signature = signature(target.default_call_conv(), 3);
    let mut function = FunctionBuilder::new(&mut context.func, &mut scratch);
    let common = prologue(&mut function, target.default_call_conv());
    let mut emitter = Emitter::new(function, code, store, common);
    emitter.instructions(&chosen, profile);
    emitter.shared_blocks(&starts, &entries);
    emitter.function.seal_all_blocks();
    emitter.function.finalize(target.frontend_config());

    let compiled = context.compile(&*target, &mut ControlPlane::default()).map_err(|error| format!("{:?}", error.inner))?;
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
    let [state, activation, at] = [0, 1, 2].map(|position| function.block_params(start)[position]);
    let registers = function.ins().load(I64, super::emitter::TRUSTED, state, offset_of!(State, registers) as i32);
    function.ins().jump(dispatch, &[at.into()]);
    Common { state, activation, registers, dispatch, leave, backtrack, signatures }
}

impl Emitter<'_> {
    fn instructions(&mut self, chosen: &[Label], profile: &Profile) {
        self.is_open = false;
        for &at in chosen {
            if self.code.starts_block(at) {
                let block = self.block(at);
                self.open(block);
                self.forget();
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

        if goes_on && self.falls_back_often() {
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
        let seen = self.seen;
        seen.exits_often()
            || match self.code.at(self.at) {
                Binary { .. } | Unary { .. } | Compare { .. } | Identical { .. } | ExpectGround { .. } => {
                    seen.has_structures()
                }
                Type { .. } => seen.has(Tag::Boxed),
                Order { .. } => seen.has_structures() || seen.has(Tag::Atom) || seen.has(Tag::Var),
                Unify { .. } | Wake { .. } | Unfired { .. } | Remember { .. } => true,
                UnifyCompound { .. } | Reorder { .. } => seen.has(Tag::Var),
                _ => false,
            }
    }

    /// Lets the interpreter run the present instruction, and follows it.
    pub fn interpret(&mut self) {
        let position = self.number(self.at.index());
        let next = self.call(helpers::step as *const (), &[self.common.activation, position]);
        let instruction = self.code.at(self.at);
        if instruction.ends_block() {
            return self.dispatch(next);
        }

        let goes_on = self.equals(next, self.at.next().0.into());
        self.either(goes_on, |_| {}, |this| this.follow(instruction, next));
    }

    fn follow(&mut self, instruction: &Instruction, next: Value) {
        if let Instruction::Builtin { otherwise, .. } | Instruction::Identical { otherwise, .. } = *instruction {
            let has_failed = self.equals(next, otherwise.0.into());
            self.go_to_if(has_failed, otherwise);
        }
        self.dispatch(next);
    }

    fn shared_blocks(&mut self, starts: &[Label], entries: &[u32]) {
        let Common { dispatch, leave, backtrack, .. } = self.common;
        self.open(backtrack);
        self.forget();
        self.backtrack();
        if let Some(fallback) = self.fallback.take() {
            self.leave_from(fallback, self.code.fixed().fail);
        }

        self.open(dispatch);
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
        self.function.ins().return_(&[position]);
    }

    fn instruction(&mut self) {
        use Instruction::*;
        match *self.code.at(self.at) {
            Call { procedure, ref args, resume } => self.call_procedure(procedure, args, Some(resume)),
            TailCall { procedure, ref args } => self.call_procedure(procedure, args, None),
            Resume { ref saved } => self.pop_frame(&saved.0),
            Return => self.return_to_caller(),
            Jump { to } => self.go_to(to),
            Switch { term, ref cases, unbound, otherwise } => self.switch(term, cases, unbound, otherwise),
            Try { resume } => self.push_choice(resume),
            Fail => self.jump(self.common.backtrack, &[]),
            Mark { into } => self.mark(into.0),
            Cut { level } => self.cut(level),
            StartGuard => self.start_guard(),
            Fence => self.fence(),
            EndGuard { level } => self.end_guard(level),
            Wake { .. } => self.require_no_bindings(),
            TailWake => self.tail_wake(),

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
            ExpectGround { ref terms, .. } => self.require_immediates(terms),

            Binary { function, left, right, into } => match self.binary(function, left, right) {
                Some(result) => self.write(into.0, result, Shape::Integer),
                None => self.interpret(),
            },
            Unary { function, operand, into } => match self.unary(function, operand) {
                Some(result) => self.write(into.0, result, Shape::Integer),
                None => self.interpret(),
            },
            Compare { accepted, left, right, otherwise } => self.compare_integers(accepted, [left, right], true, otherwise),
            Order { accepted, left, right, otherwise } => self.compare_integers(accepted, [left, right], false, otherwise),

            Inhabited { index, otherwise } => self.inhabited(index, otherwise),
            Lookup { index, ref key, otherwise, into } => self.lookup(index, key, into.0, otherwise),
            Reorder { ref via, candidate, link, queue } => self.keep_order(via, candidate, link, queue.0),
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

            MetaCall { .. } | Stop { .. } | SoftCut { .. } | LeaveCatch { .. } | Literal { .. } | WakeNext { .. } => self.interpret(),
            Builtin { .. } | Gather { .. } | Unfired { .. } | Remember { .. } | Count { .. } | Observe { .. } => self.interpret(),
        }
    }
}
