//! Calling a goal that is known only at run time.

use super::State;
use crate::compile::Code;
use crate::compile::ir::{ProcedureId, Reg};
use crate::exception::Exception;
use crate::load::{Callee, Definitions, Key, ModuleId};
use crate::syntax::{self, MAX_ARITY};
use crate::term::{Atom, Tag, Word};
use chr_parser::Term;
use hashbrown::HashMap;

/// More names than this are forgotten, which keeps a program that invents them in bounded space.
const MOST_TARGETS: usize = 1 << 12;

/// How a procedure gets a goal.
enum Passing {
    /// Its arguments. These ones are marked with the module.
    Arguments(Box<[usize]>),
    /// Its arguments, and that it is not stored.
    Constraint,
    /// The goal as a whole, and the module.
    Whole,
}

struct Target {
    procedure: ProcedureId,
    passing: Passing,
}

/// How the names that have been called are called. It is only a cache.
#[derive(Default)]
pub struct Targets {
    by_name: HashMap<(ModuleId, Word), Target>,
    modules: HashMap<Atom, ModuleId>,
}

pub enum MetaCall {
    /// The arguments are in their registers.
    Ready(ProcedureId),
    /// This procedure must be compiled first.
    Missing(Key),
}

/// Takes the `Module:` prefixes off a term.
#[inline(always)]
pub fn strip_module(state: &mut State, module: ModuleId, term: Word) -> Result<(ModuleId, Word), Exception> {
    let term = state.heap.resolve(term);
    if is_qualified(state, term) { strip_prefixes(state, term) } else { Ok((module, term)) }
}

#[inline(always)]
fn is_qualified(state: &State, term: Word) -> bool {
    state.heap.has_functor(term, Word::header(Atom::COLON, 2))
}

fn strip_prefixes(state: &mut State, mut term: Word) -> Result<(ModuleId, Word), Exception> {
    // Only a cyclic term has more prefixes than the heap has cells.
    for _ in 0..state.heap.len() {
        state.heap.tab().charge(1);
        let prefix = state.heap.arg(term, 0);
        let name = prefix.as_atom().ok_or_else(|| wrong_type(state, "atom", prefix))?;
        term = state.heap.arg(term, 1);
        if !is_qualified(state, term) {
            let named = || state.program.definitions.module_named(state.atoms.name(name));
            return Ok((*state.targets.modules.entry(name).or_insert_with(named), term));
        }
    }
    Err(Exception::type_error("acyclic_term", state.term(term)))
}

/// The error for a `term` that is not of the `expected` type.
pub fn wrong_type(state: &State, expected: &str, term: Word) -> Exception {
    if term.is(Tag::Var) { Exception::instantiation_error() } else { Exception::type_error(expected, state.term(term)) }
}

/// The header that `goal` has with `extra` more arguments.
#[inline(always)]
pub fn callable(state: &State, goal: Word, extra: usize) -> Result<Word, Exception> {
    let own = state.heap.callable(goal).ok_or_else(|| wrong_type(state, "callable", goal))?;
    if own.arity() + extra > MAX_ARITY {
        return Err(Exception::error("representation_error", [Term::atom("max_arity")]));
    }
    Ok(Word::header(own.name(), own.arity() + extra))
}

/// Readies the call of the goal in the first register, with `extra` more arguments from the next ones.
pub fn prepare(state: &mut State, code: &Code, extra: usize) -> Result<MetaCall, Exception> {
    let (module, goal) = strip_module(state, state.program.definitions.main, state.registers[Reg(0)])?;
    let functor = callable(state, goal, extra)?;
    let State { targets, registers, heap, atoms, program, .. } = state;
    let target = match targets.by_name.get(&(module, functor)) {
        Some(target) => target,
        None => {
            let key = Key { module, name: atoms.name(functor.name()).clone(), arity: functor.arity() };
            let target = match find_target(&program.definitions, code, &key) {
                Ok(target) => target,
                Err(missing) => return Ok(MetaCall::Missing(missing)),
            };
            if targets.by_name.len() >= MOST_TARGETS {
                *targets = Targets::default();
            }
            targets.by_name.entry((module, functor)).or_insert(target)
        }
    };

    let (arity, own) = (functor.arity(), functor.arity() - extra);
    let mut module_atom = || Word::atom(atoms.intern(&program.definitions.modules[module.0 as usize]));
    if let Passing::Whole = target.passing {
        let args = || [heap.args(goal), &registers.first(1 + extra)[1..]].concat();
        registers[Reg(0)] = if extra == 0 { goal } else { heap.compound(functor.name(), &args()) };
        registers[Reg(1)] = module_atom();
        return Ok(MetaCall::Ready(target.procedure));
    }

    let file = registers.first_mut(arity.max(1 + extra));
    if own != 1 {
        file.copy_within(1..=extra, own);
    }
    (0..own).for_each(|position| file[position] = heap.arg(goal, position));
    match &target.passing {
        Passing::Arguments(qualified) => {
            qualified.iter().for_each(|&at| file[at] = heap.compound(Atom::COLON, &[module_atom(), file[at]]));
        }
        _ => registers[Reg(arity as u32)] = Word::NONE,
    }
    Ok(MetaCall::Ready(target.procedure))
}

fn find_target(program: &Definitions, code: &Code, key: &Key) -> Result<Target, Key> {
    // Only the library's own source may use its `$` names, so no goal that is built at run time can.
    let is_hidden = key.name.starts_with('$') && key.module == ModuleId::SYSTEM;
    let whole = |procedure| Ok(Target { procedure, passing: Passing::Whole });
    let home = match program.resolve(key) {
        _ if syntax::is_control(&key.name, key.arity) => return whole(code.fixed().control),
        _ if is_hidden => return whole(code.fixed().dynamic),
        Callee::Dynamic(_) | Callee::Unknown => return whole(code.fixed().dynamic),
        Callee::Constraint(id) => return Ok(Target { procedure: ProcedureId(id.0), passing: Passing::Constraint }),
        Callee::Clauses(home, _) => home,
        Callee::Inline if matches!(&*key.name, "call" | "catch") => key.in_module(ModuleId::SYSTEM),
        Callee::Inline | Callee::Primitive(_) => key.clone(),
    };
    let procedure = code.find(&home).ok_or(home)?;
    Ok(Target { procedure, passing: Passing::Arguments(program.arguments_to_qualify(key, true).into()) })
}
