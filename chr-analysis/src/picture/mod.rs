//! Drawing a graph, as DOT or as SVG.

mod layout;
mod svg;

/// The length at which a node's text is broken.
const LINE_LENGTH: usize = 40;

/// What a node stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Look {
    /// Nothing special.
    Plain,
    /// Where the graph starts.
    Start,
    /// A final state.
    Final,
    /// The failed state.
    Failed,
    /// A state whose transitions are not all known.
    Unexplored,
}

impl Look {
    fn fill(self) -> &'static str {
        ["#ffffff", "#dbeafe", "#dcfce7", "#fee2e2", "#f1f1f1"][self as usize]
    }
}

/// A directed graph with labels.
#[derive(Clone, Debug)]
pub struct Picture {
    /// Each node's text and look.
    pub nodes: Vec<(String, Look)>,
    /// From, to and label.
    pub edges: Vec<(usize, usize, String)>,
}

impl Picture {
    /// The graph in Graphviz's language.
    pub fn to_dot(&self) -> String {
        let quoted =
            |text: &str| text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;").replace('\n', "\\n");
        let nodes = self.nodes.iter().enumerate().map(|(number, (text, look))| {
            format!("  s{number} [label=\"{}\", fillcolor=\"{}\"];\n", quoted(&wrapped(text).join("\n")), look.fill())
        });
        let edges =
            self.edges.iter().map(|(from, to, label)| format!("  s{from} -> s{to} [label=\"{}\"];\n", quoted(label)));
        format!(
            "digraph {{\n  node [shape=box, style=\"rounded,filled\"];\n{}}}\n",
            nodes.chain(edges).collect::<String>()
        )
    }
}

/// Breaks text after the commas that are outside brackets.
fn wrapped(text: &str) -> Vec<String> {
    let (mut lines, mut depth) = (vec![String::new()], 0usize);
    let mut goal = String::new();
    for piece in text.split_inclusive(", ") {
        depth = (depth + piece.matches(['(', '[']).count()).saturating_sub(piece.matches([')', ']']).count());
        goal += piece;
        if depth == 0 || !piece.ends_with(", ") {
            match lines.last_mut().filter(|line| line.is_empty() || line.len() + goal.len() <= LINE_LENGTH) {
                Some(line) => *line += &std::mem::take(&mut goal),
                None => lines.push(std::mem::take(&mut goal)),
            }
        }
    }
    lines.iter().chain((!goal.is_empty()).then_some(&goal)).map(|line| line.trim_end().into()).collect()
}
