//! What a guard can depend on or change, beyond its arguments.

use crate::load::{Callee, Definitions, Key, ModuleId};
use crate::signatures::Purity;
use crate::syntax;
use chr_parser::{Syntax, Term};
use hashbrown::{HashMap, HashSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effect {
    /// The same arguments always give the same outcome.
    None,
    /// Output, the database, random numbers and the like.
    State,
    /// It may read or change the constraint store.
    Store,
}

pub struct Effects<'p> {
    program: &'p Definitions,
    known: HashMap<Key, Effect>,
}

impl<'p> Effects<'p> {
    pub fn new(program: &'p Definitions) -> Effects<'p> {
        Effects { program, known: HashMap::new() }
    }

    pub fn of(&mut self, module: ModuleId, body: &Term) -> Effect {
        let mut called = Vec::new();
        let own = self.direct(module, body, &mut called);
        called.into_iter().map(|key| self.of_predicate(key)).fold(own, Effect::max)
    }

    fn of_predicate(&mut self, start: Key) -> Effect {
        let (mut effect, mut seen, mut pending) = (Effect::None, HashSet::new(), vec![start.clone()]);
        while let Some(key) = pending.pop().filter(|_| effect < Effect::Store) {
            if let Some(&known) = self.known.get(&key) {
                effect = effect.max(known);
            } else if let (Callee::Clauses(home, clauses), true) = (self.program.resolve(&key), seen.insert(key)) {
                let effects = clauses.iter().map(|clause| self.direct(home.module, &clause.body, &mut pending));
                effect = effects.fold(effect, Effect::max);
            }
        }
        self.known.insert(start, effect);
        effect
    }

    /// The effect of `body` apart from the clauses that it calls, which go into `called`.
    fn direct(&self, module: ModuleId, body: &Term, called: &mut Vec<Key>) -> Effect {
        let of_goal = |goal: &Term| match Key::of(module, goal).map(|key| (self.program.resolve(&key), key)) {
            Some((Callee::Clauses(home, _), _)) => {
                called.push(home);
                Effect::None
            }
            Some((Callee::Inline, key)) if !matches!(&*key.name, "call" | ":") => {
                let varies = |term: &Term| term.name().is_some_and(syntax::varies);
                if goal.subterms().any(varies) { Effect::State } else { Effect::None }
            }
            Some((Callee::Primitive(primitive), _)) if primitive.purity != Purity::Effects => Effect::None,
            Some((Callee::Primitive(_), key)) if key.name.starts_with("$bag") || &*key.name == "throw" => Effect::None,
            Some((Callee::Primitive(_), key)) if &*key.name != "$constraints" => Effect::State,
            _ => Effect::Store,
        };
        syntax::called_goals(body).into_iter().map(of_goal).max().unwrap_or(Effect::None)
    }
}
