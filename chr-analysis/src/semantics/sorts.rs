//! What the waiting type tests, such as `atom(X)`, say about one another.

use super::{State, Tree, Var};

const INTEGER: u8 = 1;
const FLOAT: u8 = 2;
const ATOM: u8 = 4;
const COMPOUND: u8 = 8;
/// Strings, and `[]`.
const OTHER: u8 = 16;

/// The sorts of term that pass a test.
fn passing(test: &str) -> Option<u8> {
    Some(match test {
        "integer" => INTEGER,
        "float" => FLOAT,
        "number" => INTEGER | FLOAT,
        "atom" => ATOM,
        "atomic" => INTEGER | FLOAT | ATOM | OTHER,
        "compound" => COMPOUND,
        "nonvar" | "ground" => INTEGER | FLOAT | ATOM | OTHER | COMPOUND,
        _ => return None,
    })
}

impl State {
    /// The truth of a type test of `var`, if it follows from those that wait.
    pub(super) fn decide_sort(&self, test: &str, var: Var) -> Option<bool> {
        let on_it = self.pending.iter().map(|(_, goal)| goal.parts()).filter(|(_, args)| *args == [Tree::Var(var)]);
        let (possible, wanted) =
            (on_it.filter_map(|(known, _)| passing(known)).reduce(|one, other| one & other)?, passing(test)?);
        if possible & wanted == 0 { Some(false) } else { (possible & !wanted == 0).then_some(true) }
    }
}
