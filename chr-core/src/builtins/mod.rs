//! The predicates written in Rust. Each has at most one solution; those that search are in the library, on top of the
//! ones here whose names start with `$`.

mod arguments;
mod attributes;
mod database;
mod format;
mod lists;
mod reading;
mod system;
mod terms;
mod text;
mod writing;

pub use system::seconds_since_1970;

use crate::exception::Exception;
use crate::machine::Machine;
use crate::term::Word;
use crate::{Builtin, Call, Purity};
use hashbrown::HashMap;
use std::sync::{Arc, LazyLock};

type Outcome = Result<bool, Exception>;
/// It gets as many arguments as its table says, each resolved.
type Function = fn(&mut Machine, &[Word]) -> Outcome;
type Table = &'static [(&'static str, usize, Purity, Function)];

/// Those that use nothing but their arguments and the output, and those that use more.
const STATELESS: [Table; 5] = [lists::TABLE, terms::TABLE, text::TABLE, writing::TABLE, system::THROW];
const STATEFUL: [Table; 4] = [attributes::TABLE, database::TABLE, reading::TABLE, system::TABLE];

#[derive(Clone)]
pub enum Primitive {
    Standard(Purity, Function),
    Stateful(Function),
    Extension(Arc<dyn Builtin>),
}

/// `=/2`, for the guards that cannot use the instruction.
pub const UNIFY: Primitive = Primitive::Standard(Purity::Function, |m, a| Ok(m.heap.unify(a[0], a[1])));

impl Primitive {
    pub fn purity(&self) -> Purity {
        match self {
            Primitive::Standard(purity, _) => *purity,
            Primitive::Stateful(_) => Purity::Effects,
            Primitive::Extension(builtin) => builtin.purity(),
        }
    }

    #[inline]
    pub fn call(&self, machine: &mut Machine, args: &[Word]) -> Outcome {
        match self {
            Primitive::Standard(_, function) => function(machine, args),
            Primitive::Stateful(function) => {
                machine.observation.has_used_state = true;
                function(machine, args)
            }
            Primitive::Extension(builtin) => Call::run(machine, args, &**builtin),
        }
    }
}

pub fn standard(name: &str, arity: usize) -> Option<Primitive> {
    static BY_NAME: LazyLock<HashMap<&str, Vec<(usize, Primitive)>>> = LazyLock::new(|| {
        let mut by_name = HashMap::<_, Vec<_>>::new();
        for &(name, arity, purity, function) in STATELESS.into_iter().flatten() {
            by_name.entry(name).or_default().push((arity, Primitive::Standard(purity, function)));
        }
        for &(name, arity, _, function) in STATEFUL.into_iter().flatten() {
            by_name.entry(name).or_default().push((arity, Primitive::Stateful(function)));
        }
        by_name
    });
    BY_NAME.get(name)?.iter().find(|entry| entry.0 == arity).map(|entry| entry.1.clone())
}

/// The name and arity of each.
pub fn signatures() -> impl Iterator<Item = (&'static str, usize)> {
    STATELESS.into_iter().chain(STATEFUL).flatten().map(|&(name, arity, ..)| (name, arity))
}
