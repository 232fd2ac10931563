//! What the waiting tests of the standard order, such as `X @< Y`, say about one another.

use super::{State, Tree};

/// A test as `low @< high` or `low @=< high`, with whether it is strict.
fn as_order(goal: &Tree) -> Option<(&Tree, &Tree, bool)> {
    match goal.parts() {
        (name @ ("@<" | "@=<"), [low, high]) | (name @ ("@>" | "@>="), [high, low]) => {
            Some((low, high, !name.contains('=')))
        }
        _ => None,
    }
}

impl State {
    fn orders(&self, low: &Tree, high: &Tree, strictly: bool) -> bool {
        let known: Vec<_> = self.pending.iter().filter_map(|(_, goal)| as_order(goal)).collect();
        let (mut reached, mut visited) = (vec![(low, false)], 0);
        while let Some(&(term, is_strict)) = reached.get(visited) {
            visited += 1;
            for &(from, to, step_is_strict) in &known {
                if from == term && !reached.contains(&(to, is_strict || step_is_strict)) {
                    reached.push((to, is_strict || step_is_strict));
                }
            }
        }
        reached.contains(&(high, true)) || (!strictly && reached.contains(&(high, false)))
    }

    /// The truth of a test of the standard order, if it follows.
    pub(super) fn decide_order(&self, goal: &Tree) -> Option<bool> {
        let (low, high, is_strict) = as_order(goal)?;
        if self.orders(low, high, is_strict) { Some(true) } else { self.orders(high, low, !is_strict).then_some(false) }
    }

    /// Whether a waiting test says that two terms differ.
    pub(super) fn tells_apart(&self, left: &Tree, right: &Tree) -> bool {
        let says_so = |goal: &Tree| matches!(goal.parts(), ("\\==" | "\\=", [one, other]) if [[one, other], [other, one]].contains(&[left, right]));
        self.pending.iter().any(|(_, goal)| says_so(goal))
            || self.orders(left, right, true)
            || self.orders(right, left, true)
    }
}
