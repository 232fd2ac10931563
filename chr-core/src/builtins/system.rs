//! Exceptions, global variables, clocks and switches.

use super::{Outcome, Table};
use crate::exception::{Exception, Raised};
use crate::number::Number;
use crate::runtime::State;
use crate::signatures::Purity::Effects;
use crate::term::{SEED, Tag, Word};
use chr_parser::Term;
use std::time::Duration;

pub const THROW: Table = &[("throw", 1, Effects, |m, a| {
    Err(if a[0].is(Tag::Var) { Exception::instantiation_error() } else { Raised::Ball(m.heap.snapshot(a[0])).into() })
})];

pub const TABLE: Table = &[
    ("halt", 0, Effects, |_, _| Err(Raised::Halt(0).into())),
    ("halt", 1, Effects, |m, a| Err(Raised::Halt(m.integer_of(a[0])? as i32).into())),
    ("b_setval", 2, Effects, |m, a| {
        let name = m.atom_of(a[0])?;
        m.globals.set(&mut m.heap, name, a[1]);
        Ok(true)
    }),
    ("nb_setval", 2, Effects, set_lasting),
    ("b_getval", 2, Effects, get_global),
    ("nb_getval", 2, Effects, get_global),
    ("$global_exists", 1, Effects, |m, a| Ok(a[0].as_atom().is_some_and(|name| m.globals.exists(name)))),
    ("set_random", 1, Effects, |m, a| {
        let seed = *m.heap.args(a[0]).first().ok_or_else(|| m.wrong_type("random_option", a[0]))?;
        m.host.random().seed(m.heap.hash(SEED, seed));
        Ok(true)
    }),
    ("get_time", 1, Effects, |m, a| m.unify_number(a[0], Number::Float(m.host.now().as_secs_f64()))),
    ("$add_deadline", 2, Effects, |m, a| {
        let seconds = m.heap.number(a[0]).ok_or_else(|| m.wrong_type("number", a[0]))?.to_float()?;
        let depth = m.meter.add_deadline(Duration::try_from_secs_f64(seconds.max(0.0)).unwrap_or(Duration::MAX));
        m.unify(a[1], Word::count(depth))
    }),
    ("$drop_deadlines", 1, Effects, |m, a| {
        m.meter.drop_deadlines(m.count_of(a[0])?);
        Ok(true)
    }),
    ("$solvers", 1, Effects, |m, a| {
        let program = &m.program.definitions;
        let names = Term::list(program.solvers.iter().map(|&module| program.module_term(module)));
        let names = m.heap.import_fresh(&mut m.atoms, &names);
        m.unify(a[0], names)
    }),
    ("$memory_used", 1, Effects, |m, a| m.unify(a[0], Word::count(m.memory()))),
    ("$steps", 1, Effects, |m, a| m.unify(a[0], Word::int(m.meter.steps() as i64))),
    ("chr_trace", 0, Effects, |m, _| set_tracing(m, true)),
    ("chr_notrace", 0, Effects, |m, _| set_tracing(m, false)),
];

fn set_lasting(m: &mut State, a: &[Word]) -> Outcome {
    let (name, value) = (m.atom_of(a[0])?, m.heap.snapshot(a[1]));
    if m.globals.bytes_of(name).is_none_or(|old| old < value.bytes()) {
        m.reserve_lasting(value.bytes())?;
    }
    m.globals.set_lasting(name, value);
    Ok(true)
}

fn get_global(m: &mut State, a: &[Word]) -> Outcome {
    let name = m.atom_of(a[0])?;
    match m.globals.get(&mut m.heap, &mut m.control, name) {
        Some(value) => m.unify(a[1], value),
        None => Err(Exception::error("existence_error", [Term::atom("variable"), m.term(a[0])])),
    }
}

fn set_tracing(m: &mut State, is_tracing: bool) -> Outcome {
    m.observation.set_tracing(is_tracing);
    m.collector.request();
    Ok(true)
}
