//! Exceptions, global variables, clocks and switches.

use super::{Outcome, Table};
use crate::Purity::Effects;
use crate::exception::{Exception, Raised};
use crate::machine::Machine;
use crate::number::Number;
use crate::term::{SEED, Tag, Undo, Word};
use chr_parser::Term;
use std::time::SystemTime;

pub const THROW: Table = &[("throw", 1, Effects, |m, a| {
    Err(if a[0].is(Tag::Var) { Exception::instantiation_error() } else { Raised::Ball(m.heap.snapshot(a[0])).into() })
})];

pub const TABLE: Table = &[
    ("halt", 0, Effects, |_, _| Err(Raised::Halt(0).into())),
    ("halt", 1, Effects, |m, a| Err(Raised::Halt(m.integer_of(a[0])? as i32).into())),
    ("b_setval", 2, Effects, |m, a| {
        let name = m.atom_of(a[0])?;
        m.heap.trail.push(Undo::Global { name, old: m.globals.insert(name, a[1]).unwrap_or(Word::UNBOUND) });
        Ok(true)
    }),
    ("nb_setval", 2, Effects, set_lasting),
    ("b_getval", 2, Effects, get_global),
    ("nb_getval", 2, Effects, get_global),
    ("$global_exists", 1, Effects, |m, a| {
        Ok(a[0].as_atom().is_some_and(|name| m.globals.contains_key(&name) || m.lasting_globals.contains_key(&name)))
    }),
    ("set_random", 1, Effects, |m, a| {
        m.random
            .seed(m.heap.hash(SEED, *m.heap.args(a[0]).first().ok_or_else(|| m.wrong_type("random_option", a[0]))?));
        Ok(true)
    }),
    ("get_time", 1, Effects, |m, a| m.unify_number(a[0], Number::Float(seconds_since_1970()))),
    ("$memory_used", 1, Effects, |m, a| m.unify(a[0], Word::count(m.memory()))),
    ("$steps", 1, Effects, |m, a| m.unify(a[0], Word::int(m.budget.steps() as i64))),
    ("chr_trace", 0, Effects, |m, _| set_tracing(m, true)),
    ("chr_notrace", 0, Effects, |m, _| set_tracing(m, false)),
];

pub fn seconds_since_1970() -> f64 {
    SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64()
}

fn set_lasting(m: &mut Machine, a: &[Word]) -> Outcome {
    let (name, value) = (m.atom_of(a[0])?, m.heap.snapshot(a[1]));
    m.reserve(value.bytes(), 1)?;
    m.globals.remove(&name);
    m.snapshot_bytes += value.bytes();
    m.snapshot_bytes -= m.lasting_globals.insert(name, value).map_or(0, |old| old.bytes());
    Ok(true)
}

fn get_global(m: &mut Machine, a: &[Word]) -> Outcome {
    let name = m.atom_of(a[0])?;
    match m.globals.get(&name).copied().or_else(|| Some(m.heap.restore(m.lasting_globals.get(&name)?))) {
        Some(value) => m.unify(a[1], value),
        None => Err(Exception::error("existence_error", [Term::atom("variable"), m.term(a[0])])),
    }
}

fn set_tracing(m: &mut Machine, is_tracing: bool) -> Outcome {
    m.observation.is_tracing = is_tracing;
    m.budget.request_safe_point();
    Ok(true)
}
