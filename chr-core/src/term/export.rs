//! Heap terms to trees.

use super::{Atoms, Attribute, Heap, Tag, Word};
use chr_parser::{Kind, Name, Term};
use hashbrown::{HashMap, HashSet};

/// About what one node of a tree costs, with its entry in the exporter's table.
const NODE_BYTES: usize = 120;

/// What a variable is called that has not been offered a name.
#[derive(PartialEq)]
enum Naming {
    /// By a number that lasts.
    Numbers,
    /// `_A`, `_B`, ... in order of appearance.
    Letters,
    /// So that it is no other term's variable.
    Anonymous,
}

/// Converts terms, naming their variables consistently.
pub struct Exporter<'h> {
    heap: &'h Heap,
    atoms: &'h Atoms,
    naming: Naming,
    letters_used: usize,
    names: HashMap<Word, Name>,
    taken: HashSet<Name>,
    /// Each compound met so far; `None` while its arguments are being converted.
    compounds: HashMap<Word, Option<Term>>,
    on_cycle: HashSet<Word>,
    nodes_left: usize,
    /// A tree cannot contain itself, so a compound that does is replaced by a variable, which is defined here.
    pub cycles: Vec<(Name, Term)>,
}

impl<'h> Exporter<'h> {
    /// An exporter that uses about `bytes` of memory at most, and puts `...` for what does not fit.
    pub fn new(heap: &'h Heap, atoms: &'h Atoms, bytes: usize) -> Exporter<'h> {
        let nodes_left = bytes / NODE_BYTES;
        Exporter {
            heap,
            atoms,
            naming: Naming::Numbers,
            letters_used: 0,
            names: HashMap::new(),
            taken: HashSet::new(),
            compounds: HashMap::new(),
            on_cycle: HashSet::new(),
            nodes_left,
            cycles: Vec::new(),
        }
    }

    pub fn lettered(self) -> Exporter<'h> {
        Exporter { naming: Naming::Letters, ..self }
    }

    pub fn anonymous(self) -> Exporter<'h> {
        Exporter { naming: Naming::Anonymous, ..self }
    }

    /// Whether something was left out for lack of memory.
    pub fn overflowed(&self) -> bool {
        self.nodes_left == 0
    }

    /// Offers `name` for `term`, should it be a variable or cyclic. The first offer stands.
    pub fn offer_name(&mut self, term: Word, name: &Name) {
        self.taken.insert(name.clone());
        self.names.entry(self.heap.resolve(term)).or_insert_with(|| name.clone());
    }

    fn name(&mut self, term: Word) -> Name {
        while !self.names.contains_key(&term) {
            let name = self.invent_name(term).into();
            if !self.taken.contains(&name) {
                self.names.insert(term, name);
            } else {
                self.naming = Naming::Letters;
            }
        }
        self.names[&term].clone()
    }

    fn invent_name(&mut self, term: Word) -> String {
        if self.naming == Naming::Anonymous {
            return Term::var("_").as_var().unwrap_or_default().into();
        } else if self.naming == Naming::Letters {
            let (round, letter) = (self.letters_used / 26, char::from(b'A' + (self.letters_used % 26) as u8));
            self.letters_used += 1;
            return if round == 0 { format!("_{letter}") } else { format!("_{letter}{round}") };
        }
        match term.is(Tag::Var).then(|| self.heap.attribute(term, Attribute::Number)) {
            Some(Some(number)) => format!("_{}", number.value()),
            Some(None) => format!("_G{}", term.address()),
            None => format!("_S{}", self.on_cycle.len()),
        }
    }

    pub fn export(&mut self, term: Word) -> Term {
        let mut finished = Vec::new();
        let mut pending = vec![(self.heap.resolve(term), false)];
        while let Some((term, has_args)) = pending.pop() {
            if has_args {
                let args = finished.drain(finished.len() - self.heap.args(term).len()..).collect();
                finished.push(self.close(term, args));
            } else if let Some(leaf) = self.leaf(term) {
                finished.push(leaf);
            } else {
                self.compounds.insert(term, None);
                pending.push((term, true));
                pending.extend(self.heap.args(term).iter().rev().map(|&arg| (self.heap.resolve(arg), false)));
            }
        }
        finished.pop().expect("one term went in")
    }

    /// The same, with any cycles spelled out as `@(Term, Equations)`.
    pub fn export_whole(&mut self, term: Word) -> Term {
        let term = self.export(term);
        let equation = |(name, value): &(Name, Term)| Term::compound("=", [Term::var(name.clone()), value.clone()]);
        if self.cycles.is_empty() {
            term
        } else {
            Term::compound("@", [term, Term::list(self.cycles.iter().map(equation))])
        }
    }

    /// The tree for `term`, unless its arguments must be converted first.
    fn leaf(&mut self, term: Word) -> Option<Term> {
        self.heap.tab().charge(8);
        self.nodes_left = self.nodes_left.saturating_sub(1);
        Some(match term.tag() {
            Tag::Var => Kind::Var(self.name(term)).into(),
            Tag::Atom if term == Word::NIL => Kind::Nil.into(),
            Tag::Atom => Term::atom(self.atoms.name(term.as_atom()?).clone()),
            Tag::Int => term.value().into(),
            _ if self.nodes_left <= self.heap.args(term).len() => {
                self.nodes_left = 0;
                Term::atom("...")
            }
            Tag::Boxed => {
                self.nodes_left = self.nodes_left.saturating_sub(self.heap.box_cells(term).len() * 8 / NODE_BYTES);
                self.heap.number(term).map(Term::from).or_else(|| self.heap.string(term).map(Term::string))?
            }
            _ => self.compounds.get(&term)?.clone().unwrap_or_else(|| {
                self.on_cycle.insert(term);
                Kind::Var(self.name(term)).into()
            }),
        })
    }

    fn close(&mut self, compound: Word, args: std::sync::Arc<[Term]>) -> Term {
        let mut tree = Kind::Compound(self.atoms.name(self.heap.functor(compound).name()).clone(), args).into();
        if self.on_cycle.contains(&compound) {
            let name = self.name(compound);
            self.cycles.push((name.clone(), std::mem::replace(&mut tree, Kind::Var(name).into())));
        }
        self.compounds.insert(compound, Some(tree.clone()));
        tree
    }
}
