//! Drawing a graph, as DOT or as SVG.

use petgraph::algo::toposort;
use petgraph::graph::DiGraph;
use std::collections::VecDeque;
use std::fmt::Write;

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

/// Sizes in the SVG. Its font has a fixed width, so text can be measured by counting.
const CHARACTER: f64 = 7.9;
const LINE: f64 = 18.0;
const PADDING: f64 = 10.0;
const GAP: f64 = 84.0;
const LINE_LENGTH: usize = 40;

#[derive(Clone, Default)]
struct Frame {
    lines: Vec<String>,
    row: usize,
    centre: f64,
    top: f64,
    width: f64,
    height: f64,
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
            "digraph states {{\n  node [shape=box, style=\"rounded,filled\"];\n{}}}\n",
            nodes.chain(edges).collect::<String>()
        )
    }

    /// The graph as an image, in rows from the start down.
    pub fn to_svg(&self) -> String {
        let (frames, width, height) = self.lay_out();
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" viewBox=\"0 0 {width:.0} {height:.0}\" \
             font-family=\"ui-monospace, Menlo, Consolas, monospace\" font-size=\"13\" text-anchor=\"middle\">\n\
             <marker id=\"tip\" viewBox=\"0 0 10 10\" refX=\"9\" refY=\"5\" markerWidth=\"7\" markerHeight=\"7\" orient=\"auto\">\
             <path d=\"M0 0L10 5L0 10z\" fill=\"#7b8494\"/></marker>\n"
        );
        let (mut labels, mut taken) = (String::new(), Vec::<(f64, f64, f64)>::new());
        for ((from, to), names) in self.merged_edges() {
            let (path, spots) = curve(&frames[from], &frames[to], from == to);
            _ = writeln!(
                svg,
                "<path d=\"{path}\" fill=\"none\" stroke=\"#7b8494\" stroke-width=\"1.4\" marker-end=\"url(#tip)\"/>"
            );
            let width = names.chars().count() as f64 * CHARACTER * 0.85 + 8.0;
            let is_free = |&(x, y): &(f64, f64)| {
                taken
                    .iter()
                    .rev()
                    .take(500)
                    .all(|other| (x - other.0).abs() > (width + other.2) / 2.0 || (y - other.1).abs() > 16.0)
            };
            let is_off_nodes = |&(x, y): &(f64, f64)| {
                frames.iter().take(500).all(|node| {
                    (x - node.centre).abs() > (width + node.width) / 2.0
                        || y < node.top - 8.0
                        || y > node.top + node.height + 8.0
                })
            };
            let mut clear = spots.into_iter().filter(is_off_nodes);
            let (x, y) = clear.clone().find(is_free).or(clear.next()).unwrap_or(spots[0]);
            taken.push((x, y, width));
            _ = writeln!(
                labels,
                "<rect x=\"{:.1}\" y=\"{:.1}\" width=\"{width:.1}\" height=\"16\" rx=\"4\" fill=\"#f8fafc\"/>",
                x - width / 2.0,
                y - 8.0
            );
            _ = writeln!(
                labels,
                "<text x=\"{x:.1}\" y=\"{:.1}\" font-size=\"11\" fill=\"#475569\">{}</text>",
                y + 4.0,
                escaped(&names)
            );
        }
        for (Frame { lines, centre, top, width, height, .. }, (_, look)) in frames.iter().zip(&self.nodes) {
            let dashes = if *look == Look::Unexplored { "4 3" } else { "none" };
            _ = writeln!(
                svg,
                "<rect x=\"{:.1}\" y=\"{top:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" rx=\"7\" fill=\"{}\" stroke=\"#7b8494\" stroke-dasharray=\"{dashes}\"/>",
                centre - width / 2.0,
                look.fill()
            );
            for (line, baseline) in lines.iter().zip((1..).map(|number| top + PADDING + LINE * f64::from(number) - 5.0))
            {
                _ = writeln!(
                    svg,
                    "<text x=\"{centre:.1}\" y=\"{baseline:.1}\" fill=\"#111827\">{}</text>",
                    escaped(line)
                );
            }
        }
        svg + &labels + "</svg>\n"
    }

    fn merged_edges(&self) -> std::collections::BTreeMap<(usize, usize), String> {
        let mut merged = std::collections::BTreeMap::<_, String>::new();
        for (from, to, label) in &self.edges {
            merged
                .entry((*from, *to))
                .and_modify(|names| *names += &format!(", {label}"))
                .or_insert_with(|| label.clone());
        }
        merged
    }

    /// The length of the longest path to each node, unless there is a cycle. With these as rows, every edge goes down.
    fn depths(&self) -> Option<Vec<usize>> {
        let graph = DiGraph::<(), (), usize>::from_edges(self.edges.iter().map(|&(from, to, _)| (from, to)));
        let mut depths = vec![0; self.nodes.len()];
        for node in toposort(&graph, None).ok()? {
            graph
                .neighbors(node)
                .for_each(|next| depths[next.index()] = depths[next.index()].max(depths[node.index()] + 1));
        }
        Some(depths)
    }

    /// The nodes of each row. Breadth first, so that children lie in the order of their parents.
    fn rows(&self) -> Vec<Vec<usize>> {
        let (mut children, mut has_parent) = (vec![Vec::new(); self.nodes.len()], vec![false; self.nodes.len()]);
        for &(from, to, _) in &self.edges {
            children[from].push(to);
            has_parent[to] = true;
        }
        let (mut rows, mut is_placed) = (Vec::<Vec<usize>>::new(), vec![false; self.nodes.len()]);
        let (all, depths) = (0..self.nodes.len(), self.depths());
        for root in all.clone().filter(|&node| !has_parent[node]).chain(all) {
            let mut pending = VecDeque::from([(root, 0)]);
            while let Some((node, row)) = pending.pop_front() {
                if !std::mem::replace(&mut is_placed[node], true) {
                    let row = depths.as_ref().map_or(row, |depths| depths[node]);
                    rows.resize(rows.len().max(row + 1), Vec::new());
                    rows[row].push(node);
                    pending.extend(children[node].iter().map(|&child| (child, row + 1)));
                }
            }
        }
        rows
    }

    fn lay_out(&self) -> (Vec<Frame>, f64, f64) {
        let frame = |(text, _): &(String, Look)| {
            let lines = wrapped(text);
            let width =
                lines.iter().map(|line| line.chars().count()).max().unwrap_or(0) as f64 * CHARACTER + 2.0 * PADDING;
            Frame { width, height: lines.len() as f64 * LINE + 2.0 * PADDING, lines, ..Frame::default() }
        };
        let (mut frames, rows): (Vec<Frame>, _) = (self.nodes.iter().map(frame).collect(), self.rows());
        let row_width = |row: &[usize], frames: &[Frame]| row.iter().map(|&node| frames[node].width + GAP).sum::<f64>();
        let width = rows.iter().map(|row| row_width(row, &frames)).fold(0.0, f64::max) + 2.0 * GAP;
        let mut top = GAP / 2.0;
        for (number, row) in rows.iter().enumerate() {
            let mut left = (width - row_width(row, &frames) + GAP) / 2.0;
            for &node in row {
                (frames[node].row, frames[node].top, frames[node].centre) =
                    (number, top, left + frames[node].width / 2.0);
                left += frames[node].width + GAP;
            }
            top += row.iter().map(|&node| frames[node].height).fold(0.0, f64::max) + GAP;
        }
        (frames, width, top - GAP / 4.0)
    }
}

/// An edge's path, and points on it for its label, the best first.
fn curve(from: &Frame, to: &Frame, is_loop: bool) -> (String, [(f64, f64); 7]) {
    // Within a row a longer edge bows further, so that it clears the shorter ones.
    let bow = (GAP / 4.0 + (from.centre - to.centre).abs() / 14.0).min(GAP * 0.7);
    let bottom = |frame: &Frame, shift: f64| (frame.centre + shift, frame.top + frame.height);
    let side = |frame: &Frame, shift: f64| (frame.centre + frame.width / 2.0, frame.top + frame.height / 2.0 + shift);
    let (start, end, pulls) = match to.row.cmp(&from.row) {
        std::cmp::Ordering::Greater => (bottom(from, 0.0), (to.centre, to.top), [(0.0, GAP / 3.0), (0.0, -GAP / 3.0)]),
        std::cmp::Ordering::Equal if !is_loop && from.centre < to.centre => {
            (bottom(from, 12.0), bottom(to, -12.0), [(0.0, bow); 2])
        }
        std::cmp::Ordering::Equal if !is_loop => {
            ((from.centre - 12.0, from.top), (to.centre + 12.0, to.top), [(0.0, -bow); 2])
        }
        _ => (side(from, -7.0), side(to, 7.0), [(GAP * 0.8, -12.0), (GAP * 0.8, 12.0)]),
    };
    let [first, second] = [(start.0 + pulls[0].0, start.1 + pulls[0].1), (end.0 + pulls[1].0, end.1 + pulls[1].1)];
    let along = |t: f64, [a, b, c, d]: [f64; 4]| {
        (1.0 - t).powi(3) * a + 3.0 * t * (1.0 - t) * ((1.0 - t) * b + t * c) + t.powi(3) * d
    };
    let spot = |t| (along(t, [start.0, first.0, second.0, end.0]), along(t, [start.1, first.1, second.1, end.1]));
    let [a, b, c, d] = [start, first, second, end].map(|(x, y)| format!("{x:.1} {y:.1}"));
    (format!("M{a}C{b} {c} {d}"), [0.5, 0.35, 0.65, 0.25, 0.75, 0.15, 0.85].map(spot))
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

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace(|c: char| c.is_control() || c == '\u{fffe}' || c == '\u{ffff}', " ")
}
