//! Reading a model off a store.

use chr_core::{Answer, Error};
use chr_parser::{Diagnostic, Operators, Style, Syntax, Term};
use hashbrown::HashMap;
use std::collections::BTreeMap;

/// A tree for each free variable. Trees share nodes, and those of records may form cycles. It displays as a drawing.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Model {
    /// All the nodes.
    pub nodes: Vec<Node>,
    /// Each free variable, in order of appearance, with the position of its node.
    pub roots: Vec<(String, usize)>,
}

/// One node of a model.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Node {
    /// Its kind or its sort.
    pub label: String,
    /// The position of the child under each feature.
    pub features: BTreeMap<String, usize>,
}

impl Model {
    /// For each node, the variables that stand for it.
    pub fn variables(&self) -> Vec<Vec<&str>> {
        let mut variables = vec![Vec::new(); self.nodes.len()];
        for (variable, node) in &self.roots {
            variables[*node].push(variable.as_str());
        }
        variables
    }

    /// Follows the `node/2` and `edge/3` constraints of `answer` from each of the `variables`.
    pub(crate) fn read(answer: &Answer, variables: &[Term]) -> Result<Model, Error> {
        let text = |name: &Term| Operators::standard().show(name, Style::PLAIN).to_string();
        let (mut labels, mut edges) = (HashMap::new(), HashMap::<_, BTreeMap<_, _>>::new());
        for constraint in &answer.store {
            match constraint.parts() {
                Some(("node", [node, label])) => _ = labels.insert(node, label),
                Some(("edge", [node, feature, child])) => {
                    _ = edges.entry(node).or_default().insert(text(feature), child)
                }
                _ => {}
            }
        }
        let values: HashMap<&str, &Term> = answer.bindings.iter().map(|(name, value)| (name.as_str(), value)).collect();
        let (mut order, mut model) = (Numbering::default(), Model { nodes: Vec::new(), roots: Vec::new() });
        for (variable, name) in variables.iter().filter_map(|variable| Some((variable, variable.as_var()?))) {
            model.roots.push((name[1..].into(), order.number(values.get(name).unwrap_or(&variable))));
        }
        while let Some(&node) = order.nodes.get(model.nodes.len()) {
            let label = labels
                .get(node)
                .ok_or_else(|| Diagnostic::error("the rule file's model/1 has left a node without a node/2"))?;
            let children = edges.remove(node).unwrap_or_default().into_iter();
            model.nodes.push(Node {
                label: text(label),
                features: children.map(|(feature, child)| (feature, order.number(child))).collect(),
            });
        }
        Ok(model)
    }
}

#[derive(Default)]
struct Numbering<'a> {
    nodes: Vec<&'a Term>,
    numbers: HashMap<&'a Term, usize>,
}

impl<'a> Numbering<'a> {
    fn number(&mut self, node: &'a Term) -> usize {
        *self.numbers.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            self.nodes.len() - 1
        })
    }
}

#[cfg(test)]
mod tests {
    use super::Numbering;
    use chr_parser::Term;

    #[test]
    fn a_node_keeps_the_number_of_its_first_visit() {
        let (x, y, x_again) = (Term::var("X"), Term::var("Y"), Term::var("X"));
        let mut numbering = Numbering::default();
        assert_eq!([&x, &y, &x_again].map(|node| numbering.number(node)), [0, 1, 0]);
        assert_eq!(numbering.nodes, [&x, &y]);
    }
}
