//! The predicates that are written in Prolog. Each is parsed only when a program first needs it.

use super::{Key, ModuleId};
use chr_parser::{Clause, Item, Operators, Reader, Term};
use hashbrown::HashMap;
use std::sync::OnceLock;

/// Files that are embedded in the binary, as `(path, text)`. The library is those under `lib/`.
pub type Bundle = &'static [(&'static str, &'static str)];

/// For an argument that is a goal, how many arguments are added when it is called.
pub type MetaArgument = Option<usize>;

/// The clauses of one name, at all its arities.
#[derive(Default)]
struct Paragraph {
    pieces: Vec<&'static str>,
    by_arity: OnceLock<HashMap<usize, Predicate>>,
}

#[derive(Default)]
struct Predicate {
    clauses: Vec<Clause>,
    meta_arguments: Vec<MetaArgument>,
}

pub struct Library {
    paragraphs: HashMap<&'static str, Paragraph>,
}

impl Library {
    /// Finds each name's clauses without parsing: a clause starts in the first column, with its name.
    pub fn index(bundle: Bundle) -> Library {
        let mut paragraphs = HashMap::<_, Paragraph>::new();
        for &(_, file) in bundle.iter().filter(|(path, _)| path.starts_with("lib/")) {
            let mut starts: Vec<(usize, &str)> = Vec::new();
            let mut offset = 0;
            for line in file.split_inclusive('\n') {
                starts.extend(name_at_start(line).map(|name| (offset, name)));
                offset += line.len();
            }
            starts.dedup_by_key(|&mut (_, name)| name);
            for (start, name) in starts.into_iter().rev() {
                paragraphs.entry(name).or_default().pieces.insert(0, &file[start..offset]);
                offset = start;
            }
        }
        Library { paragraphs }
    }

    pub fn clauses(&self, key: &Key) -> Option<&[Clause]> {
        self.predicate(key).map(|predicate| predicate.clauses.as_slice()).filter(|clauses| !clauses.is_empty())
    }

    pub fn meta_arguments(&self, key: &Key) -> &[MetaArgument] {
        self.predicate(key).map_or(&[], |predicate| &predicate.meta_arguments)
    }

    /// The names that programs may use.
    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        self.paragraphs.keys().copied().filter(|name| !is_private(name) && !name.starts_with('$'))
    }

    fn predicate(&self, key: &Key) -> Option<&Predicate> {
        let visible = key.module == ModuleId::SYSTEM || !is_private(&key.name);
        self.paragraphs.get(&*key.name).filter(|_| visible)?.parsed().get(&key.arity)
    }
}

fn is_private(name: &str) -> bool {
    name.ends_with('_')
}

fn name_at_start(line: &str) -> Option<&str> {
    let line = line.strip_prefix(":- meta_predicate ").unwrap_or(line);
    match line.strip_prefix('\'') {
        Some(quoted) => quoted.split('\'').next(),
        None if line.starts_with(|c: char| c.is_ascii_lowercase()) => line.split(['(', ' ', '.', '\n']).next(),
        None => None,
    }
}

impl Paragraph {
    fn parsed(&self) -> &HashMap<usize, Predicate> {
        self.by_arity.get_or_init(|| {
            let mut by_arity = HashMap::<usize, Predicate>::new();
            let text = self.pieces.concat();
            let mut reader = Reader::new(&text, 0, 0);
            while let Some(term) = reader.next_term(Operators::standard()) {
                match term.and_then(|term| Item::from_term(&term)) {
                    Ok(Item::Clause(clause)) => {
                        by_arity.entry(clause.head.args().len()).or_default().clauses.push(clause)
                    }
                    Ok(Item::Directive(goal)) => {
                        for spec in goal.args() {
                            by_arity.entry(spec.args().len()).or_default().meta_arguments = meta_arguments(spec);
                        }
                    }
                    other => debug_assert!(false, "in the library: {other:?}"),
                }
            }
            by_arity
        })
    }
}

/// Which arguments a `meta_predicate` declaration marks as goals.
pub fn meta_arguments(spec: &Term) -> Vec<MetaArgument> {
    let added = |arg: &Term| match arg.as_atom() {
        Some(":" | "^") => Some(0),
        Some("//") => Some(2),
        _ => arg.as_int().map(|count| usize::try_from(count).unwrap_or(0)),
    };
    spec.args().iter().map(added).collect()
}
