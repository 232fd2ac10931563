//! Which terms can reach which places. Places that may hold the same term are put in one class.
//!
//! This tells which variables are computed with, whether the rules themselves can put a non-integer there, and which
//! terms are worth trying in a goal.

use super::functions::keeps_integers;
use super::{Comparison, Functor, Kind, Rule, System, Tree, Var, functor_of, simple_goals};
use hashbrown::HashMap;
use petgraph::unionfind::UnionFind;
use std::collections::BTreeMap;

/// The class of whole constraints.
const STORE: usize = 0;
const MAX_SAMPLES: usize = 6;

#[derive(Default)]
struct Class {
    is_computed_with: bool,
    /// A rule that makes a term of this class that can be evaluated, and is no integer.
    maker_of_others: Option<String>,
    /// A rule that leaves the term and its parts to a predicate.
    maker_of_anything: Option<String>,
    /// The classes of the arguments, for each kind of term that the rules name.
    shapes: BTreeMap<Functor, Vec<usize>>,
    /// The integers, and `[]`.
    constants: Vec<Tree>,
}

pub struct Types {
    sets: UnionFind<usize>,
    classes: Vec<Class>,
}

impl Types {
    pub fn of(system: &System) -> Types {
        let mut types = Types { sets: UnionFind::new(1), classes: vec![Class::default()] };
        for rule in &system.rules {
            let vars = rule.names.iter().map(|_| types.new_class()).collect();
            let mut reader = Reader { types: &mut types, system, rule, vars, seen: Vec::new(), integers: Vec::new() };
            rule.head_trees().for_each(|head| reader.constraint(head, false));
            rule.guard.iter().flat_map(simple_goals).for_each(|goal| reader.goal(goal, false));
            simple_goals(&rule.body).into_iter().for_each(|goal| reader.goal(goal, true));
        }
        types
    }

    fn new_class(&mut self) -> usize {
        self.classes.push(Class::default());
        self.sets.new_set()
    }

    fn class(&self, member: usize) -> &Class {
        &self.classes[self.sets.find(member)]
    }

    fn class_mut(&mut self, member: usize) -> &mut Class {
        &mut self.classes[self.sets.find(member)]
    }

    fn merge(&mut self, left: usize, right: usize) {
        let mut pending = vec![(left, right)];
        while let Some((left, right)) = pending.pop() {
            if self.sets.equiv(left, right) {
                continue;
            }
            let [mut kept, other] = [left, right].map(|member| std::mem::take(self.class_mut(member)));
            kept.is_computed_with |= other.is_computed_with;
            kept.maker_of_others = kept.maker_of_others.or(other.maker_of_others);
            kept.maker_of_anything = kept.maker_of_anything.or(other.maker_of_anything);
            kept.constants.extend(other.constants);
            for (functor, parts) in other.shapes {
                pending.extend(kept.shapes.entry(functor).or_insert(parts.clone()).iter().copied().zip(parts));
            }
            self.sets.union(left, right);
            *self.class_mut(left) = kept;
        }
    }

    /// A rule that may put something other than an integer where a rule computes.
    pub fn maker_of_non_integers(&self) -> Option<&str> {
        self.classes.iter().find_map(|class| {
            let within = || class.maker_of_anything.as_deref().filter(|_| self.holds_numbers(class));
            class.maker_of_others.as_deref().filter(|_| class.is_computed_with).or_else(within)
        })
    }

    fn holds_numbers(&self, class: &Class) -> bool {
        let mut seen: Vec<&Class> = vec![class];
        let mut visited = 0;
        while let Some(class) = seen.get(visited) {
            visited += 1;
            for part in class.shapes.values().flatten().map(|&member| self.class(member)) {
                if !seen.iter().any(|known| std::ptr::eq(*known, part)) {
                    seen.push(part);
                }
            }
        }
        seen.iter().any(|class| class.is_computed_with)
    }

    /// The classes of each variable of `constraints`.
    fn classes_in(&self, constraints: &[Tree]) -> HashMap<Var, Vec<usize>> {
        let mut found = HashMap::<Var, Vec<usize>>::new();
        let mut pending: Vec<(usize, &Tree)> = constraints.iter().map(|constraint| (STORE, constraint)).collect();
        while let Some((class, tree)) = pending.pop() {
            match (tree, self.class(class).shapes.get(&functor_of(tree))) {
                (Tree::Var(var), _) => found.entry(*var).or_default().push(class),
                (_, parts) => pending.extend(parts.into_iter().flatten().copied().zip(tree.args())),
            }
        }
        found
    }

    /// Whether the rules may compute with `var`, as it stands in `constraints`.
    pub fn is_number(&self, constraints: &[Tree], var: Var) -> bool {
        self.classes_in(constraints).get(&var).into_iter().flatten().any(|&class| self.class(class).is_computed_with)
    }

    /// Small ground terms that the rules would take for `var`.
    pub fn samples(&self, constraints: &[Tree], var: Var) -> Vec<Tree> {
        let classes = self.classes_in(constraints).remove(&var).unwrap_or_default();
        classes.into_iter().flat_map(|class| self.terms(class, 3)).take(MAX_SAMPLES).collect()
    }

    fn terms(&self, class: usize, depth: usize) -> Vec<Tree> {
        let Class { shapes, constants, is_computed_with, .. } = self.class(class);
        let mut terms = constants.clone();
        for ((name, _), parts) in shapes.iter().filter(|(_, parts)| parts.is_empty() || depth > 0).take(MAX_SAMPLES) {
            let options: Vec<Vec<Tree>> = parts.iter().take(4).map(|&part| self.terms(part, depth - 1)).collect();
            // Turning all the arguments at once keeps the elements of a list apart.
            let pick = |turn: usize, index: usize| {
                let options = &options[index.min(3)];
                options[(turn + if options.len() == 2 { depth } else { 0 }) % options.len()].clone()
            };
            terms.extend((0..3).map(|turn| Tree::node(name, (0..parts.len()).map(|index| pick(turn, index)))));
        }
        if terms.is_empty() || *is_computed_with {
            terms.extend(if *is_computed_with {
                [1, 2].map(Tree::Int)
            } else {
                ["a", "b"].map(|name| Tree::node(name, []))
            });
        }
        terms.sort_by_key(|term| term.subtrees().count());
        let mut seen = hashbrown::HashSet::new();
        terms.into_iter().filter(|term| seen.insert(term.clone())).take(MAX_SAMPLES).collect()
    }
}

struct Reader<'r> {
    types: &'r mut Types,
    system: &'r System<'r>,
    rule: &'r Rule,
    /// The class of each of the rule's variables.
    vars: Vec<usize>,
    seen: Vec<Var>,
    /// Those that the guard has tested with `integer/1`.
    integers: Vec<Var>,
}

impl Reader<'_> {
    fn constraint(&mut self, constraint: &Tree, is_made: bool) {
        let class = self.term(constraint, is_made);
        self.types.merge(STORE, class);
    }

    fn term(&mut self, tree: &Tree, is_made: bool) -> usize {
        let class = self.types.new_class();
        match tree {
            Tree::Var(var) => {
                self.seen.push(*var);
                self.types.merge(class, self.vars[var.0 as usize]);
            }
            Tree::Constant(term) if !matches!(term.kind(), chr_parser::Kind::Nil) => {}
            Tree::Int(_) | Tree::Constant(_) => self.types.class_mut(class).constants.push(tree.clone()),
            Tree::Node(_, args) => {
                let parts = args.iter().map(|arg| self.term(arg, is_made)).collect();
                self.types.class_mut(class).shapes.insert(functor_of(tree), parts);
            }
        }
        let is_other = match tree {
            Tree::Node(_, args) => !args.is_empty() || self.system.is_number(self.rule.home, tree),
            _ => !keeps_integers(tree),
        };
        if is_made && is_other {
            self.types.class_mut(class).maker_of_others = Some(self.rule.name.clone());
        }
        class
    }

    fn goal(&mut self, goal: &Tree, is_in_body: bool) {
        let (name, is_new) = (Some(self.rule.name.clone()), |var: &Var| !self.seen.contains(var));
        let new: Vec<Var> = goal.vars().filter(is_new).collect();
        match (goal.parts(), self.system.kind(self.rule.home, goal)) {
            (_, Kind::Constraint) => self.constraint(goal, true),
            (("=" | "==", [left, right]), _) => {
                let is_made =
                    is_in_body || [left, right].iter().any(|side| side.as_var().is_some_and(|var| new.contains(&var)));
                let [left, right] = [left, right].map(|side| self.term(side, is_made));
                self.types.merge(left, right);
            }
            (("integer", [Tree::Var(var)]), _) if self.rule.guard.contains(goal) => self.integers.push(*var),
            ((operator, [left, right]), _) if Comparison::is_arithmetic(goal) => {
                let inputs = left.vars().filter(|_| operator != "is").chain(right.vars());
                for var in inputs.filter(|var| !self.integers.contains(var)) {
                    self.types.class_mut(self.vars[var.0 as usize]).is_computed_with = true;
                }
                if operator == "is" && !keeps_integers(right) {
                    let class = self.term(left, false);
                    self.types.class_mut(class).maker_of_others = name;
                }
            }
            (("length" | "atom_length" | "string_length" | "succ" | "between" | "plus" | "char_code", _), _) => {}
            (_, Kind::Output) => {}
            _ => {
                // A body's goal may bind a variable of the heads, too.
                let may_bind = is_in_body && goal.args().len() > 1 && !goal.parts().0.starts_with(['@', '\\']);
                for var in goal.vars().filter(|var| may_bind || new.contains(var)) {
                    self.types.class_mut(self.vars[var.0 as usize]).maker_of_anything = name.clone();
                }
            }
        }
        self.seen.extend(new);
    }
}
