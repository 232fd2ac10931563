//! A file tree that shows a finding.

use chr_parser::{Term, with_stack};
use ft_builtins::Formula;
use serde::Serialize;
use std::collections::BTreeMap;
use std::fmt;

/// A starting tree. It serializes and displays as a model of `chr ft solve` does, with the root `before`.
#[derive(Clone, Debug, Serialize)]
pub struct Tree {
    nodes: Vec<Node>,
    roots: BTreeMap<&'static str, usize>,
}

#[derive(Clone, Debug, Serialize)]
struct Node {
    kind: String,
    /// The position of each entry's node, if this is a directory.
    #[serde(skip_serializing_if = "Option::is_none")]
    features: Option<BTreeMap<String, usize>>,
}

impl Tree {
    /// Reads `Kind-Entries`, where an entry is `Name-Tree`.
    pub(crate) fn read(term: &Term) -> Option<Tree> {
        let mut tree = Tree { nodes: Vec::new(), roots: [("before", 0)].into() };
        tree.add(term)?;
        Some(tree)
    }

    fn add(&mut self, term: &Term) -> Option<usize> {
        let [kind, entries] = term.args() else { return None };
        let position = self.nodes.len();
        self.nodes.push(Node { kind: kind.as_atom()?.into(), features: None });

        let mut features = BTreeMap::new();
        for entry in entries.as_list()? {
            let [name, child] = entry.args() else { return None };
            features.insert(name.as_atom()?.into(), with_stack(|| self.add(child))?);
        }
        self.nodes[position].features = (kind.as_atom() == Some("dir")).then_some(features);
        Some(position)
    }

    fn draw_entries(&self, f: &mut fmt::Formatter, node: usize, indent: &str) -> fmt::Result {
        let Some(features) = &self.nodes[node].features else { return Ok(()) };
        for (position, (name, &child)) in features.iter().enumerate() {
            let is_last = position + 1 == features.len();
            let (branch, trunk) = if is_last { ("└── ", "    ") } else { ("├── ", "│   ") };
            writeln!(f, "{indent}{branch}{}: {}", in_notation(name), self.nodes[child].kind)?;
            with_stack(|| self.draw_entries(f, child, &format!("{indent}{trunk}")))?;
        }
        Ok(())
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "before: {}", self.nodes[0].kind)?;
        self.draw_entries(f, 0, "")
    }
}

/// A name as the notation of formulas writes it, in quotes unless it is a word.
pub(crate) fn in_notation(name: &str) -> String {
    let literal = Formula::absent("x", name).to_string();
    literal["x[".len()..literal.len() - "]^".len()].into()
}
