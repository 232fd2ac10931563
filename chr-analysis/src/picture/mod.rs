//! Drawing a graph, as DOT or as SVG.

mod columns;
mod layers;
mod layout;
mod svg;

/// The length at which a node's text is broken.
const LINE_LENGTH: usize = 40;

const LONGEST_DOT_LINE: usize = 200;
const LONGEST_DOT_STRING: usize = 8000;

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
    fn name(self) -> &'static str {
        ["plain", "start", "final", "failed", "unexplored"][self as usize]
    }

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
        let nodes = self.nodes.iter().enumerate().map(|(number, (text, look))| {
            format!("  s{number} [label={}, fillcolor=\"{}\"];\n", dot_string(&wrapped(text).join("\n")), look.fill())
        });
        let edges =
            self.edges.iter().map(|(from, to, label)| format!("  s{from} -> s{to} [label={}];\n", dot_string(label)));
        format!(
            "digraph {{\n  node [shape=box, style=\"rounded,filled\"];\n{}}}\n",
            nodes.chain(edges).collect::<String>()
        )
    }
}

/// Graphviz takes no control character, no string of over 16,384 bytes, and no node that is too wide. So a long text is
/// broken into lines, and given as a sum of strings.
fn dot_string(text: &str) -> String {
    let (mut quoted, mut piece_start, mut column) = (String::from('"'), 0, 0);
    for character in text.chars() {
        column = if character == '\n' { 0 } else { column + 1 };
        match character {
            '\\' | '"' => quoted.extend(['\\', character]),
            '&' => quoted += "&amp;",
            '\n' => quoted += "\\n",
            _ if character.is_control() => quoted += &format!("\\\\x{:X}\\\\", u32::from(character)),
            _ => quoted.push(character),
        }
        if column == LONGEST_DOT_LINE {
            quoted += "\\n";
            column = 0;
        }
        if quoted.len() - piece_start > LONGEST_DOT_STRING {
            quoted += "\" + \"";
            piece_start = quoted.len();
        }
    }
    quoted + "\""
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_label_has_no_control_character() {
        assert_eq!(dot_string("a\0\"b\n&"), r#""a\\x0\\\"b\n&amp;""#);
    }

    #[test]
    fn a_long_label_is_whole_and_in_short_strings() {
        let label = dot_string(&"é".repeat(40_000));
        assert_eq!(label.matches('é').count(), 40_000);
        assert!(label.split(" + ").all(|string| string.len() < 16_384));
    }
}
