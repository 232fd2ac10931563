//! Drawing a model, as `tree` would.

use crate::Model;
use crate::writer::name;
use std::fmt;

/// A deeper node starts a tree of its own, so that lines stay short.
const MAX_DEPTH: usize = 32;

struct Drawing<'m> {
    model: &'m Model,
    variables: Vec<Vec<&'m str>>,
    parents: Vec<usize>,
    is_drawn: Vec<bool>,
    /// The nodes that are to start a tree, the next one last.
    pending: Vec<usize>,
}

impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut parents = vec![0; self.nodes.len()];
        self.nodes.iter().flat_map(|node| node.features.values()).for_each(|&child| parents[child] += 1);
        let mut pending: Vec<usize> = self.roots.iter().rev().map(|&(_, node)| node).collect();
        pending.sort_by_key(|&node| parents[node] == 0);
        let mut drawing = Drawing {
            model: self,
            variables: self.variables(),
            parents,
            is_drawn: vec![false; self.nodes.len()],
            pending,
        };
        while let Some(node) = drawing.pending.pop() {
            if !drawing.is_drawn[node] {
                writeln!(f, "{}: {}", drawing.title(node), name(&self.nodes[node].label))?;
                drawing.children(f, node, "", 1)?;
            }
        }
        Ok(())
    }
}

impl Drawing<'_> {
    fn title(&self, node: usize) -> String {
        if self.variables[node].is_empty() { format!("#{node}") } else { self.variables[node].join(", ") }
    }

    fn children(&mut self, f: &mut fmt::Formatter, node: usize, indent: &str, depth: usize) -> fmt::Result {
        self.is_drawn[node] = true;
        let features = &self.model.nodes[node].features;
        for (position, (feature, &child)) in features.iter().enumerate() {
            let (branch, trunk) =
                if position + 1 == features.len() { ("└── ", "    ") } else { ("├── ", "│   ") };
            write!(f, "{indent}{branch}{}: {}", name(feature), name(&self.model.nodes[child].label))?;
            let has_children = !self.model.nodes[child].features.is_empty();
            if has_children && (self.is_drawn[child] || depth == MAX_DEPTH) {
                writeln!(f, " (see {})", self.title(child))?;
                self.pending.push(child);
                continue;
            } else if !self.variables[child].is_empty() || (has_children && self.parents[child] > 1) {
                write!(f, " ({})", self.title(child))?;
            }
            writeln!(f)?;
            self.children(f, child, &format!("{indent}{trunk}"), depth + 1)?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::MAX_DEPTH;
    use crate::{Model, Node};

    /// Directories with these entries, of which the first is x.
    fn drawn(entries: impl IntoIterator<Item = Vec<(&'static str, usize)>>) -> String {
        let node = |entries: Vec<(&str, usize)>| Node {
            label: "dir".into(),
            features: entries.into_iter().map(|(feature, child)| (feature.into(), child)).collect(),
        };
        Model { nodes: entries.into_iter().map(node).collect(), roots: vec![("x".into(), 0)] }.to_string()
    }

    #[test]
    fn a_shared_node_is_drawn_once() {
        let drawing = drawn([vec![("a", 1), ("b", 1)], vec![("up", 0)]]);
        assert_eq!(drawing, "x: dir\n├── a: dir (#1)\n│   └── up: dir (see x)\n└── b: dir (see #1)\n");
    }

    #[test]
    fn a_deep_node_starts_a_tree_of_its_own() {
        let chain = (1..=MAX_DEPTH + 1).map(|child| vec![("d", child)]).chain([vec![]]);
        let drawing = drawn(chain);
        assert!(drawing.ends_with("└── d: dir (see #32)\n#32: dir\n└── d: dir\n"), "{drawing}");
    }
}
