//! Code for a large table of clauses. Where a switch leaves many, the database's indexes choose among them.

use super::builder::{BACKTRACK, Builder, first_registers};
use super::ir::{Case, Instruction, Label, Operand};
use crate::load::{Key, ModuleId};
use crate::term::Word;
use chr_parser::Term;

/// With fewer clauses than this, trying each is no slower than a look-up.
const MANY_CLAUSES: usize = 64;
/// A look-up pays only if an argument has this many different values.
const MANY_VALUES: usize = 32;

/// Whether an index on the argument at `position` would tell these heads apart.
pub fn is_key<'t>(heads: impl ExactSizeIterator<Item = &'t Term>, position: usize) -> bool {
    let count = heads.len();
    if count < MANY_CLAUSES {
        return false;
    }
    let (mut known, mut values) = (0, Vec::new());
    for value in heads.filter_map(|head| ground_start(&head.args()[position])) {
        known += 1;
        if values.len() < MANY_VALUES && !values.contains(&value) {
            values.push(value);
        }
    }
    values.len() == MANY_VALUES && known * 8 >= count * 7
}

/// The term if it is ground, or else its first argument if that is, as in `[word|Rest]`.
fn ground_start(term: &Term) -> Option<&Term> {
    [Some(term), term.args().first()]
        .into_iter()
        .flatten()
        .find(|term| super::scope::variable_names(term).next().is_none())
}

/// Whether the database can be asked for this predicate by its name.
pub fn can_look_up(key: &Key) -> bool {
    key.module != ModuleId::SYSTEM && !key.name.starts_with('$') && &*key.name != ":"
}

impl Builder<'_, '_> {
    /// Goes to each of the `entries` whose clause may suit the arguments, in turn.
    pub fn look_up(&mut self, key: &Key, entries: impl Iterator<Item = Label>) {
        let module = self.build(&self.linker.program.module_term(key.module));
        let functor = Word::header(self.linker.atoms.pin(&key.name), key.arity);
        let args = first_registers(key.arity).into_iter().map(Operand::from).collect();
        let head = self.compute(|into| Instruction::Make { functor, args, into });
        let number = self.new_var();

        let procedure = self.linker.procedure(&Key { module: ModuleId::SYSTEM, name: "$candidate".into(), arity: 3 });
        let resume = self.new_label();
        self.emit(Instruction::Call { procedure, args: [module, head.into(), number.into()].into(), resume });
        self.place_resume(resume);

        let cases = entries.zip(1..).map(|(to, number)| Case { top: Word::count(number), to }).collect();
        self.emit(Instruction::Switch { term: number, cases, unbound: BACKTRACK, otherwise: BACKTRACK });
    }
}
