//! The executor that runs bytecode an instruction at a time. It defines what each instruction means: native code does
//! the common cases by itself, and leaves the rest to it.

mod joins;
mod patterns;

use crate::builtins::Primitive;
use crate::compile::Code;
use crate::compile::ir::{Instruction, Label, Operand, ProcedureId, Reg};
use crate::exception::Exception;
use crate::layout::history_flag;
use crate::load::Key;
use crate::runtime::meta_call::{self, MetaCall};
use crate::runtime::{Level, State, arithmetic, observe, wake};
use crate::signatures::BuiltinId;
use crate::term::{Tag, Word};
use std::sync::Arc;

/// Why an executor has stopped.
pub enum Stop {
    Finished {
        succeeded: bool,
    },
    /// The meta-call at `at` needs a procedure that has no number yet.
    Unlinked {
        missing: Key,
        at: Label,
    },
    /// This procedure is to be entered, and first it must be compiled, or another variant of the code is wanted.
    Entering(ProcedureId),
    Raised {
        exception: Exception,
        at: Label,
    },
}

pub type Next = Result<Label, Box<Stop>>;

#[repr(C)]
pub struct Interpreter {
    /// It comes first, so native code has one pointer for both.
    pub state: State,
    primitives: Arc<[Primitive]>,
    /// The arguments of the built-in that is running.
    arguments: Vec<Word>,
}

impl Interpreter {
    pub fn new(state: State, primitives: Arc<[Primitive]>) -> Interpreter {
        Interpreter { state, primitives, arguments: Vec::new() }
    }

    pub fn run(&mut self, code: &Code, mut at: Label) -> Stop {
        loop {
            match self.execute(code, at) {
                Ok(next) => at = next,
                Err(stop) => return *stop,
            }
        }
    }

    /// Runs one instruction, and gives the next.
    #[cfg(feature = "native")]
    #[inline(never)]
    pub fn step(&mut self, code: &Code, at: Label) -> Next {
        self.execute(code, at)
    }

    /// The same, for a loop to have in line.
    #[inline(always)]
    pub fn execute(&mut self, code: &Code, at: Label) -> Next {
        use Instruction::*;
        let state = &mut self.state;
        let raised = |exception| raised(exception, at);
        // A test goes on if it holds. As a conditional move, it would make the next fetch wait.
        let test = |holds: bool, otherwise: &Label| {
            if holds {
                Ok(at.next())
            } else {
                std::hint::cold_path();
                Ok(*otherwise)
            }
        };

        match code.at(at) {
            Call { procedure, args, resume } => {
                state.control.push_frame(code, &state.registers, *resume);
                state.registers.pass(args);
                return enter(state, code, *procedure, 0, at);
            }
            TailCall { procedure, args } => {
                state.registers.pass(args);
                return enter(state, code, *procedure, 0, at);
            }
            Instruction::MetaCall { extra, .. } => return call_by_name(state, code, extra.len(), at),
            Resume { saved } => state.control.pop_frame(&saved.0, &mut state.registers),
            Return => return Ok(state.control.continuation()),
            Instruction::Stop { succeeded } => return Err(self::Stop::Finished { succeeded: *succeeded }.into()),

            Jump { to } => return Ok(*to),
            Switch { term, cases, unbound, otherwise } => {
                return Ok(patterns::switch(&state.heap, state.registers[*term], cases, *unbound, *otherwise));
            }
            Try { resume } => state.control.push_choice(&mut state.heap, code, &state.registers, *resume),
            Fail => {
                state.work(4).map_err(raised)?;
                return Ok(state.backtrack());
            }
            Mark { into } => state.registers[into.0] = Word::count(state.control.level().0),
            Cut { level } => {
                let level = Level::of(state.heap.resolve(state.registers.value(*level)));
                state.control.cut(&mut state.heap, level);
            }
            SoftCut { level } => state.control.soft_cut(&mut state.heap, Level::of(state.registers[*level])),
            LeaveCatch { level, .. } => {
                let level = Level::of(state.registers[*level]);
                if level.0 + 1 == state.control.level().0 {
                    state.control.cut(&mut state.heap, level);
                }
            }

            Move { from, into } => state.registers[into.0] = state.registers.value(*from),
            NewVar { into } => state.registers[into.0] = state.heap.new_var(),
            Make { functor, args, into } => state.registers[into.0] = patterns::make(state, *functor, args),
            Literal { term, into } => state.registers[into.0] = state.heap.import_fresh(&mut state.atoms, term),
            Unpack { from, parts } => patterns::unpack(state, state.registers[*from], parts),
            Unify { left, right } => {
                state.poll().map_err(raised)?;
                let unifies = state.heap.unify(state.registers.value(*left), state.registers.value(*right));
                return test(unifies, &code.fixed().fail);
            }
            UnifyCompound { term, functor, args } => {
                return test(patterns::unify_compound(state, *term, *functor, args), &code.fixed().fail);
            }
            Wake { .. } if !state.heap.has_bindings() => {}
            TailWake if !state.heap.has_bindings() => return Ok(state.control.continuation()),
            Wake { resume } => {
                state.control.push_frame(code, &state.registers, *resume);
                return start_waking(state, code);
            }
            TailWake => return start_waking(state, code),
            WakeNext { resume, .. } => return wake_next(state, code, *resume, at),

            Binary { function, left, right, into } => {
                let (left, right) = (state.registers.value(*left), state.registers.value(*right));
                state.registers[into.0] = arithmetic::binary(state, *function, left, right).map_err(raised)?;
            }
            Unary { function, operand, into } => {
                let operand = state.registers.value(*operand);
                state.registers[into.0] = arithmetic::unary(state, *function, operand).map_err(raised)?;
            }

            Builtin { builtin, args, fenced, otherwise } => {
                return test(self.builtin(*builtin, args, *fenced).map_err(raised)?, otherwise);
            }
            Identical { left, right, same, otherwise } => {
                state.poll().map_err(raised)?;
                let (left, right) = (state.registers.value(*left), state.registers.value(*right));
                return test(state.heap.identical(left, right) == *same, otherwise);
            }
            Match { term, functor, otherwise, parts } => {
                return test(patterns::match_compound(state, *term, *functor, parts), otherwise);
            }
            Fits { term, top, otherwise } => {
                let term = state.heap.resolve(state.registers[*term]);
                return test(term.is(Tag::Var) || state.heap.top(term) == *top, otherwise);
            }
            Type { test: kind, term, otherwise } => {
                return test(patterns::has_type(&state.heap, state.registers.value(*term), *kind), otherwise);
            }
            Compare { accepted, left, right, otherwise } => {
                let (left, right) = (state.registers.value(*left), state.registers.value(*right));
                return test(arithmetic::compare(state, *accepted, left, right).map_err(raised)?, otherwise);
            }
            Order { accepted, left, right, otherwise } => {
                state.poll().map_err(raised)?;
                let (left, right) = (state.registers.value(*left), state.registers.value(*right));
                return test(accepted.includes(Some(state.heap.compare(&state.atoms, left, right))), otherwise);
            }

            StartGuard => state.control.start_guard(&state.heap),
            Fence => _ = state.control.fence(&mut state.heap),
            EndGuard { level } => {
                let level = Level::of(state.registers[*level]);
                state.heap.set_floor(state.control.choice(level).floor as usize);
                state.control.cut(&mut state.heap, level);
            }
            ExpectGround { constraint, terms, .. } => {
                if !joins::are_ground(state, *constraint, terms).map_err(raised)? {
                    return Err(self::Stop::Entering(ProcedureId(constraint.0)).into());
                }
            }

            Inhabited { index, otherwise } => return test(!state.store.index(*index).is_empty(), otherwise),
            Lookup { index, key, via, otherwise, into, queue } => {
                return test(joins::look_up(state, *index, [key, via], into.0, *queue), otherwise);
            }
            Gather { constraint, otherwise, into, queue } => {
                return test(joins::gather(state, *constraint, into.0, queue.0), otherwise);
            }
            Instruction::Next { candidate, queue, link, to } => {
                state.work(1).map_err(raised)?;
                return test(!joins::advance(state, *candidate, *queue, *link), to);
            }
            Distinct { left, right, otherwise } => {
                return test(state.registers[*left] != state.registers[*right], otherwise);
            }
            Alive { constraint, otherwise } => {
                return test(state.heap.is_alive(state.registers[*constraint]), otherwise);
            }

            Unfired { rule, tuple, active, by_age, otherwise } => {
                let State { store, heap, registers, .. } = state;
                let tuple = tuple.iter().map(|&head| registers[head]);
                return test(!store.history().has_fired(heap, *rule, tuple, registers[*active], *by_age), otherwise);
            }
            Remember { rule, tuple, by_age } => {
                let State { store, heap, registers, .. } = state;
                store.history().remember(heap, *rule, tuple.iter().map(|&head| registers[head]), *by_age);
            }
            Unflagged { constraint, flag, otherwise } => {
                let stored = state.registers[*constraint];
                return test(stored == Word::NONE || state.heap.state(stored) & history_flag(*flag) == 0, otherwise);
            }
            Flag { constraint, flag } => {
                let stored = state.registers[*constraint];
                state.heap.set_state(stored, state.heap.state(stored) | history_flag(*flag));
            }
            Fire { rule } => {
                if state.meter.spend(1) {
                    state.check().map_err(raised)?;
                }
                state.observation.tally(*rule).firings += 1;
            }
            Remove { stored, .. } => {
                // A guard that posts constraints may have removed it.
                let stored = state.registers[*stored];
                if stored != Word::NONE && state.heap.is_alive(stored) {
                    state.store.remove(&mut state.heap, stored);
                }
            }
            Store { constraint, args, active } if state.registers[*active] == Word::NONE => {
                let stored = state.store.insert(&mut state.heap, *constraint, state.registers.first(args.len()));
                state.registers[*active] = stored;
                // As in SWI-Prolog, a guard may no more constrain a head's variable than bind it.
                let is_allowed = state.heap.floor() == 0 || !state.store.watches_older(&mut state.heap, stored);
                return test(is_allowed, &code.fixed().fail);
            }
            Store { .. } => {}

            Count { rule, is_attempt: true } => state.observation.tally(*rule).attempts += 1,
            Count { rule, .. } => state.observation.tally(*rule).candidates += 1,
            Observe { probe } => observe::probe(state, probe).map_err(raised)?,
        }
        Ok(at.next())
    }

    #[inline(never)]
    pub fn builtin(&mut self, builtin: BuiltinId, args: &[Operand], fenced: bool) -> Result<bool, Exception> {
        let state = &mut self.state;
        state.work(8)?;
        self.arguments.clear();
        self.arguments.extend(args.iter().map(|&arg| state.heap.resolve(state.registers.value(arg))));

        let floor = if fenced { state.control.fence(&mut state.heap) } else { state.heap.floor() };
        let outcome = self.primitives[builtin.0 as usize].call(state, &self.arguments);
        state.heap.set_floor(floor);
        outcome
    }
}

#[cold]
pub fn raised(exception: Exception, at: Label) -> Box<Stop> {
    Stop::Raised { exception, at }.into()
}

/// Passes the safe point of a call, whose arguments are in their registers.
#[inline(always)]
fn enter(state: &mut State, code: &Code, id: ProcedureId, extra_steps: u8, at: Label) -> Next {
    let procedure = code.procedure(id);
    if state.is_check_due(procedure.steps + extra_steps) {
        state.safe_point(procedure.parameters).map_err(|exception| raised(exception, at))?;
        if state.observation.variant() != code.variant() {
            return Err(Stop::Entering(id).into());
        }
    }
    procedure.entry.ok_or_else(|| Stop::Entering(id).into())
}

#[inline(never)]
pub fn call_by_name(state: &mut State, code: &Code, extra: usize, at: Label) -> Next {
    state.heap.tab().charge(2);
    match meta_call::prepare(state, code, extra).map_err(|exception| raised(exception, at))? {
        // A goal that only calls itself must meet the limit on steps too.
        MetaCall::Ready(id) => {
            let is_another = &*code.procedure(id).key.name == "call";
            enter(state, code, id, is_another.into(), at)
        }
        MetaCall::Missing(missing) => Err(Stop::Unlinked { missing, at }.into()),
    }
}

fn start_waking(state: &mut State, code: &Code) -> Next {
    state.registers[Reg(0)] = state.waker.agenda(&mut state.heap, &mut state.store);
    Ok(code.fixed().wake)
}

#[inline(never)]
fn wake_next(state: &mut State, code: &Code, resume: Label, at: Label) -> Next {
    match wake::start_task(state, code, resume) {
        Some(procedure) => enter(state, code, procedure, 0, at),
        None => Ok(state.control.continuation()),
    }
}
