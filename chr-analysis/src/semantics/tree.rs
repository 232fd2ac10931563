//! Simple terms, with matching and unification.

use super::{Undecided, spend};
use chr_parser::{Kind, Syntax, Term};
use hashbrown::HashMap;
use std::rc::Rc;

/// The most nodes in one term. This also bounds the depth of every recursion here.
pub const MAX_SIZE: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(pub u32);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Tree {
    Var(Var),
    Int(i64),
    /// An atom or a compound.
    Node(Rc<str>, Rc<[Tree]>),
    /// Any other constant.
    Constant(Term),
}

pub fn too_large() -> Undecided {
    format!("a term has more than {MAX_SIZE} parts or digits")
}

impl Tree {
    pub fn node(name: &str, args: impl IntoIterator<Item = Tree>) -> Tree {
        Tree::Node(name.into(), args.into_iter().collect())
    }

    /// Converts a term. A variable's number is its position in `names`, to which new ones are added.
    pub fn from_term(term: &Term, names: &mut Vec<String>) -> Result<Tree, Undecided> {
        fn convert(term: &Term, names: &mut Vec<String>) -> Tree {
            match term.kind() {
                Kind::Var(name) => Tree::Var(Var(names.iter().position(|known| **known == **name).unwrap_or_else(|| {
                    names.push(name.to_string());
                    names.len() - 1
                }) as u32)),
                Kind::Int(value) => Tree::Int(*value),
                Kind::Atom(name) | Kind::Compound(name, _) => {
                    Tree::node(name, term.args().iter().map(|arg| convert(arg, names)))
                }
                _ => Tree::Constant(term.clone()),
            }
        }
        let is_huge = |part: &Term| matches!(part.kind(), Kind::BigInt(value) if value.bits() > 4 * MAX_SIZE as u64);
        if term.subterms().nth(MAX_SIZE).is_some() || term.subterms().any(is_huge) {
            Err(too_large())
        } else {
            Ok(convert(term, names))
        }
    }

    pub fn to_term(&self, variable: &mut impl FnMut(Var) -> Term) -> Term {
        match self {
            Tree::Var(var) => variable(*var),
            Tree::Int(value) => (*value).into(),
            Tree::Node(name, args) => Term::compound(&**name, args.iter().map(|arg| arg.to_term(variable))),
            Tree::Constant(term) => term.clone(),
        }
    }

    /// As a term whose variables are named by their numbers.
    pub fn to_plain_term(&self) -> Term {
        self.to_term(&mut |Var(number)| Term::var(format!("V{number}")))
    }

    pub fn as_var(&self) -> Option<Var> {
        if let Tree::Var(var) = self { Some(*var) } else { None }
    }

    /// The name and arguments, to match on. Both are empty for what is not a node.
    pub fn parts(&self) -> (&str, &[Tree]) {
        if let Tree::Node(name, args) = self { (name, args) } else { ("", &[]) }
    }

    pub fn args(&self) -> &[Tree] {
        self.parts().1
    }

    pub fn functor(&self) -> (&str, usize) {
        (self.parts().0, self.args().len())
    }

    pub fn subtrees(&self) -> impl Iterator<Item = &Tree> {
        let mut pending = vec![self];
        std::iter::from_fn(move || pending.pop().inspect(|tree| pending.extend(tree.args().iter().rev())))
    }

    /// Each occurrence of a variable.
    pub fn vars(&self) -> impl Iterator<Item = Var> {
        self.subtrees().filter_map(Tree::as_var)
    }

    pub fn is_ground(&self) -> bool {
        self.vars().next().is_none()
    }

    pub fn map_vars(&self, replace: &mut impl FnMut(Var) -> Tree) -> Tree {
        spend(1);
        match self {
            Tree::Var(var) => replace(*var),
            Tree::Node(name, args) if !args.is_empty() => {
                Tree::Node(name.clone(), args.iter().map(|arg| arg.map_vars(replace)).collect())
            }
            constant => constant.clone(),
        }
    }

    /// This tree with `offset` added to the number of each variable.
    pub fn shifted(&self, offset: u32) -> Tree {
        self.map_vars(&mut |var| Tree::Var(Var(var.0 + offset)))
    }

    /// Whether the two differ only in the names of their variables.
    pub fn is_variant_of(&self, other: &Tree) -> bool {
        self.matches(other, &mut HashMap::new()) && other.matches(self, &mut HashMap::new())
    }

    /// Whether `instance` is this pattern with its variables replaced, in agreement with `known`, which grows.
    pub fn matches(&self, instance: &Tree, known: &mut HashMap<Var, Tree>) -> bool {
        spend(1);
        match (self, instance) {
            (Tree::Var(var), _) => known.entry(*var).or_insert_with(|| instance.clone()) == instance,
            (Tree::Node(_, patterns), Tree::Node(_, args)) => {
                self.functor() == instance.functor()
                    && patterns.iter().zip(&**args).all(|(pattern, arg)| pattern.matches(arg, known))
            }
            _ => self == instance,
        }
    }
}

/// A substitution. No bound variable occurs in a value.
#[derive(Clone, Default)]
pub struct Bindings(pub HashMap<Var, Tree>);

impl Bindings {
    pub fn apply(&self, tree: &Tree) -> Result<Tree, Undecided> {
        if self.0.is_empty() {
            return Ok(tree.clone());
        }
        let applied = tree.map_vars(&mut |var| self.0.get(&var).cloned().unwrap_or(Tree::Var(var)));
        if applied.subtrees().nth(MAX_SIZE).is_some() { Err(too_large()) } else { Ok(applied) }
    }

    /// Unifies two trees. Of two variables, the one with the higher number is bound.
    pub fn unify(&mut self, left: &Tree, right: &Tree) -> Result<bool, Undecided> {
        let mut pending = vec![(left.clone(), right.clone())];
        while let Some((left, right)) = pending.pop() {
            match (self.apply(&left)?, self.apply(&right)?) {
                (left, right) if left == right => {}
                (Tree::Var(left), Tree::Var(right)) => self.bind(left.max(right), Tree::Var(left.min(right)))?,
                (Tree::Var(var), value) | (value, Tree::Var(var)) => self.bind(var, value)?,
                (left @ Tree::Node(..), right @ Tree::Node(..)) if left.functor() == right.functor() => {
                    pending.extend(left.args().iter().cloned().zip(right.args().iter().cloned()));
                }
                _ => return Ok(false),
            }
        }
        Ok(true)
    }

    fn bind(&mut self, var: Var, value: Tree) -> Result<(), Undecided> {
        if value.vars().any(|inner| inner == var) {
            return Err("an equation makes a cyclic term".into());
        }
        let single = Bindings([(var, value)].into());
        for known in self.0.values_mut() {
            *known = single.apply(known)?;
        }
        self.0.extend(single.0);
        Ok(())
    }
}
