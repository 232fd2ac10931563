//! The dispatch loop.

use super::meta_call::MetaCall;
use super::record::history_flag;
use super::{Machine, Registers};
use crate::compile::{Address, Code, Instruction, Linker, REGISTERS, Reg};
use crate::error::Error;
use crate::exception::Exception;
use crate::load::Key;
use crate::term::{Tag, Word};
use std::sync::Arc;

/// Why the dispatch loop has ended.
enum Pause {
    Stopped {
        succeeded: bool,
    },
    /// The code must change before the instruction at `at` runs, which it cannot while the loop reads it.
    Relink {
        missing: Option<Key>,
        at: usize,
    },
}

impl Machine {
    /// Runs `goal` to its first solution. It pushes a barrier, which only failure drops.
    pub fn start(&mut self, registers: &mut Registers, goal: Word) -> Result<bool, Error> {
        self.push_barrier(registers);
        self.frame = self.push_frame(&self.code.clone(), registers, Address::SUCCEEDED.0 as usize);
        registers[Reg(0)] = goal;
        self.run(registers, Address::CALL)
    }

    /// Backtracks for the next solution.
    pub fn retry(&mut self, registers: &mut Registers) -> Result<bool, Error> {
        self.run(registers, Address::FAIL)
    }

    fn run(&mut self, registers: &mut Registers, start: Address) -> Result<bool, Error> {
        let (mut at, mut missing) = (start.0 as usize, None);
        loop {
            self.relink(registers, missing.take());
            match self.dispatch(&self.code.clone(), registers, at) {
                Ok(Pause::Stopped { succeeded }) => return Ok(succeeded),
                Ok(Pause::Relink { missing: key, at: resume }) => (missing, at) = (key, resume),
                Err(exception) => match self.catch(registers, &exception) {
                    Some(recovery) => at = recovery.0 as usize,
                    None => return Err(self.report(registers, exception)),
                },
            }
        }
    }

    fn relink(&mut self, registers: &mut Registers, missing: Option<Key>) {
        let wanted = self.wanted_instrumentation();
        if missing.is_some() || wanted != self.instrumentation {
            let linker = Linker::new(
                &self.program.definitions,
                &self.program.plan,
                Arc::make_mut(&mut self.code),
                &mut self.atoms,
            );
            match missing {
                Some(key) => _ = linker.link_procedure(&key),
                None => {
                    linker.instrument(wanted);
                    self.instrumentation = wanted;
                }
            }
        }
        for (position, &constant) in self.code.constants.iter().enumerate().skip(self.constants_loaded) {
            registers.0[REGISTERS - 1 - position] = constant;
        }
        self.constants_loaded = self.code.constants.len();
    }

    fn dispatch(&mut self, code: &Code, r: &mut Registers, mut next: usize) -> Result<Pause, Exception> {
        use Instruction::*;
        let mut spilled = Vec::new();

        macro_rules! attempt {
            ($work:expr) => {
                match $work {
                    Ok(value) => value,
                    Err(exception) => return Err(self.raised(exception, next - 1)),
                }
            };
        }
        macro_rules! require {
            ($holds:expr) => {
                require!($holds, Address::FAIL)
            };
            ($holds:expr, $otherwise:expr) => {
                if !$holds {
                    next = $otherwise.0 as usize;
                    // Keeps this a branch. As a conditional move, it would make the next fetch wait for the test.
                    std::hint::cold_path();
                }
            };
        }
        // A unification is mostly followed by a `Wake` with nothing to do, which this steps over without a dispatch.
        macro_rules! unify {
            ($unifies:expr) => {{
                require!($unifies);
                if matches!(code.instructions[next], Wake) && self.heap.bound.is_empty() {
                    next += 2;
                }
            }};
        }
        macro_rules! enter {
            ($entry:expr, $arity:expr, $steps:expr) => {{
                next = $entry.0 as usize;
                if self.is_check_due($steps) && attempt!(self.safe_point(code, r, $arity + 1)) {
                    return Ok(Pause::Relink { missing: None, at: next });
                }
            }};
        }

        loop {
            next += 1;
            match code.instructions[next - 1] {
                Call { to, args, steps } => {
                    self.frame = self.push_frame(code, r, next);
                    let arity = r.pass(code, args, &mut spilled);
                    enter!(to, arity, steps);
                }
                TailCall { to, args, steps } => {
                    let arity = r.pass(code, args, &mut spilled);
                    enter!(to, arity, steps);
                }
                Instruction::MetaCall { extra } => match attempt!(self.meta_call(code, r, extra.into())) {
                    self::MetaCall::Ready { entry, arity, steps } => {
                        attempt!(self.work(1));
                        enter!(entry, arity, steps);
                    }
                    self::MetaCall::Missing(key) => return Ok(Pause::Relink { missing: Some(key), at: next - 1 }),
                },
                Resume { .. } => unreachable!("a `Resume` is only read"),
                Return => next = self.pop_frame(code, r),
                Stop { succeeded } => return Ok(Pause::Stopped { succeeded }),

                Jump { to } => next = to.0 as usize,
                Switch { term, list, table } => next = self.switch(code, r[term], list, table).0 as usize,
                SwitchOnList { term, head, tail, list, table } => match self.heap.resolve(r[term]) {
                    cell if cell.is(Tag::List) => {
                        (r[head], r[tail], next) = (self.heap.arg(cell, 0), self.heap.arg(cell, 1), list.0 as usize)
                    }
                    other => next = self.choose_case(&code.switches[table as usize], other).0 as usize,
                },
                Try { to } => self.push_choice(code, r, to),
                Attempt { level, fenced, to } => {
                    r[level] = Word::count(self.choices.len());
                    self.push_choice(code, r, to);
                    self.heap.floor = if fenced { self.guard_start } else { self.heap.floor };
                }
                Fail => {
                    attempt!(self.work(1));
                    next = self.backtrack(code, r);
                }
                Mark { level } => r[level] = Word::count(self.choices.len()),
                Cut { level } => self.cut(self.heap.resolve(r[level]).address()),
                SoftCut { level } => self.soft_cut(r[level].address()),
                LeaveCatch { level } if r[level].address() + 1 == self.choices.len() => self.cut(r[level].address()),
                LeaveCatch { .. } => {}

                Load { into, word } => r[into] = word,
                LoadLiteral { into, literal } => {
                    r[into] = self.heap.import_fresh(&mut self.atoms, &code.literals[literal as usize])
                }
                NewVar { into } => r[into] = self.heap.new_var(),
                MakeList { into, head, tail } => r[into] = self.heap.cons(r[head], r[tail]),
                MakeStruct { into, functor, args } => r[into] = self.make_struct(code, r, functor, args),
                Unify { left, right } => unify!(self.heap.unify(r[left], r[right])),
                UnifyList { term, head, tail, head_is_new, tail_is_new } => {
                    unify!(self.unify_list(r, r[term], [(head, head_is_new), (tail, tail_is_new)]));
                }
                UnifyStruct { term, functor, args } => {
                    unify!(self.unify_struct(r, r[term], functor, code.list(args)))
                }
                Builtin { builtin, args } => require!(attempt!(self.builtin(code, r, builtin, args, &mut spilled))),
                Wake if self.heap.bound.is_empty() => next += 1,
                TailWake if self.heap.bound.is_empty() => next = self.pop_frame(code, r),
                wake @ (Wake | TailWake) => {
                    if matches!(wake, Wake) {
                        self.frame = self.push_frame(code, r, next);
                    }
                    (r[Reg(0)], next) = (self.agenda(), Address::WAKE.0 as usize);
                }
                WakeNext => {
                    let (entry, arity) = self.start_task(code, r);
                    if entry == Address::RETURN { next = self.pop_frame(code, r) } else { enter!(entry, arity, 0) }
                }

                Add { into, left, right } => r[into] = attempt!(self.add(r[left], r[right])),
                Subtract { into, left, right } => r[into] = attempt!(self.subtract(r[left], r[right])),
                Binary { function, into, left, right } => r[into] = attempt!(self.binary(function, r[left], r[right])),
                Unary { function, into, operand } => r[into] = attempt!(self.unary(function, r[operand])),

                Identical { same, left, right, to } => require!(self.heap.identical(r[left], r[right]) == same, to),
                Match { term, functor, into, to } => require!(self.match_compound(r, r[term], r[functor], into), to),
                Fits { term, top, to } => {
                    let term = self.heap.resolve(r[term]);
                    require!(term.is(Tag::Var) || self.top(term) == r[top], to);
                }
                Type { test, term, to } => require!(self.has_type(r[term], test), to),
                Compare { accepted, left, right, to } => {
                    require!(attempt!(self.compare(accepted, r[left], r[right])), to)
                }
                CompareResult { accepted, function, left, right, other, to } => {
                    let result = attempt!(self.binary(function, r[left], r[right]));
                    require!(attempt!(self.compare(accepted, result, r[other])), to);
                }
                Order { accepted, left, right, to } => {
                    require!(accepted.includes(Some(self.heap.compare(&self.atoms, r[left], r[right]))), to);
                }
                Test { builtin, fenced, args, to } => {
                    let floor = self.heap.floor;
                    self.heap.floor = if fenced { self.guard_start } else { floor };
                    let outcome = self.builtin(code, r, builtin, args, &mut spilled);
                    self.heap.floor = floor;
                    require!(attempt!(outcome), to);
                }

                StartGuard => self.guard_start = self.heap.len(),
                EndGuard { level } => {
                    self.heap.floor = self.choices[r[level].address()].floor as usize;
                    self.cut(r[level].address());
                }

                Inhabited { index, to } => require!(!self.store.indexes[index.0 as usize].is_empty(), to),
                Lookup { index, key, into, to } => {
                    attempt!(self.work(1));
                    require!(self.lookup(r, index, code.list(key), into), to);
                }
                Next { into, link, arity, to } => require!(!self.next(r, into, link, arity), to),
                Sift { into, link, .. } if self.heap.next_alive(r[into], link.into()) == Word::NONE => {}
                Sift { into, link, arity, to } => require!(!self.sift(code, r, into, link, arity, to), to),
                Distinct { left, right, to } => require!(r[left] != r[right], to),
                Alive { constraint, to } => require!(self.heap.is_alive(r[constraint]), to),

                Unfired { rule, tuple, active, by_age, to } => {
                    require!(!self.has_fired(r, rule, code.list(tuple), r[active], by_age), to)
                }
                Remember { rule, tuple, by_age } => self.remember(r, rule, code.list(tuple), by_age),
                Unflagged { constraint, flag, to } => {
                    require!(
                        r[constraint] == Word::NONE || self.heap.state(r[constraint]) & history_flag(flag) == 0,
                        to
                    );
                }
                Flag { constraint, flag } => {
                    self.heap.set_state(r[constraint], self.heap.state(r[constraint]) | history_flag(flag))
                }
                Fire { rule, removed } => attempt!(self.fire(r, rule, code.list(removed))),
                Store { constraint, active } if r[active] == Word::NONE => {
                    r[active] = self.store.insert(&mut self.heap, constraint, &r.0[..active.0.into()]);
                }
                Store { .. } => {}

                Count { rule, is_attempt: true } => self.tallies[rule.0 as usize].attempts += 1,
                Count { rule, .. } => self.tallies[rule.0 as usize].candidates += 1,
                Observe { probe } => attempt!(self.probe(r, &code.probes[probe as usize])),
            }
        }
    }

    #[cold]
    fn raised(&mut self, exception: Exception, at: usize) -> Exception {
        self.raised_at = at;
        exception
    }

    #[inline(always)]
    fn fire(&mut self, r: &Registers, rule: crate::load::RuleId, removed: &[Reg]) -> Result<(), Exception> {
        self.step()?;
        self.tallies[rule.0 as usize].firings += 1;
        for &constraint in removed {
            if r[constraint] != Word::NONE {
                self.store.remove(&mut self.heap, r[constraint]);
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn builtin(
        &mut self,
        code: &Code,
        r: &Registers,
        builtin: u32,
        args: crate::compile::Regs,
        spilled: &mut Vec<Word>,
    ) -> Result<bool, Exception> {
        self.work(16)?;
        spilled.clear();
        spilled.extend(code.list(args).iter().map(|&arg| self.heap.resolve(r[arg])));
        code.builtins[builtin as usize].call(self, spilled)
    }
}
