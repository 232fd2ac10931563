//! Where a picture's nodes and edges go: in rows, from the start down.

use super::{Picture, wrapped};
use petgraph::algo::toposort;
use petgraph::graph::DiGraph;
use std::cmp::Ordering;
use std::collections::VecDeque;

/// The font has a fixed width, so text can be measured by counting.
pub const CHARACTER: f64 = 7.9;
pub const LINE: f64 = 18.0;
pub const PADDING: f64 = 10.0;
const GAP: f64 = 84.0;

pub type Point = (f64, f64);

/// A node's box.
#[derive(Clone, Default)]
pub struct Frame {
    pub lines: Vec<String>,
    row: usize,
    pub centre: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
}

impl Frame {
    fn around(text: &str) -> Frame {
        let lines = wrapped(text);
        let columns = lines.iter().map(|line| line.chars().count()).max().unwrap_or(0);
        let width = columns as f64 * CHARACTER + 2.0 * PADDING;
        let height = lines.len() as f64 * LINE + 2.0 * PADDING;
        Frame { lines, width, height, ..Frame::default() }
    }

    /// The box of one line of `width`, around a point.
    pub fn label((x, y): Point, width: f64) -> Frame {
        Frame { centre: x, top: y - 8.0, width, height: 16.0, ..Frame::default() }
    }

    pub fn left(&self) -> f64 {
        self.centre - self.width / 2.0
    }

    pub fn overlaps(&self, other: &Frame) -> bool {
        (self.centre - other.centre).abs() <= (self.width + other.width) / 2.0
            && self.top <= other.top + other.height
            && other.top <= self.top + self.height
    }
}

pub struct Layout {
    pub frames: Vec<Frame>,
    pub width: f64,
    pub height: f64,
}

impl Picture {
    pub(super) fn lay_out(&self) -> Layout {
        let mut frames: Vec<Frame> = self.nodes.iter().map(|(text, _)| Frame::around(text)).collect();
        let rows = self.rows();
        let row_width = |row: &[usize], frames: &[Frame]| row.iter().map(|&node| frames[node].width + GAP).sum::<f64>();
        let width = rows.iter().map(|row| row_width(row, &frames)).fold(0.0, f64::max) + 2.0 * GAP;
        let mut top = GAP / 2.0;
        for (number, row) in rows.iter().enumerate() {
            let mut left = (width - row_width(row, &frames) + GAP) / 2.0;
            for &node in row {
                let frame = &mut frames[node];
                (frame.row, frame.top, frame.centre) = (number, top, left + frame.width / 2.0);
                left += frame.width + GAP;
            }
            top += row.iter().map(|&node| frames[node].height).fold(0.0, f64::max) + GAP;
        }
        Layout { frames, width, height: top - GAP / 4.0 }
    }

    /// The length of the longest path to each node, unless there is a cycle. With these as rows, every edge goes down.
    fn depths(&self) -> Option<Vec<usize>> {
        let graph = DiGraph::<(), (), usize>::from_edges(self.edges.iter().map(|&(from, to, _)| (from, to)));
        let mut depths = vec![0; self.nodes.len()];
        for node in toposort(&graph, None).ok()? {
            for next in graph.neighbors(node) {
                depths[next.index()] = depths[next.index()].max(depths[node.index()] + 1);
            }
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
}

/// An edge's path, and points on it for its label, the best first.
pub fn curve(from: &Frame, to: &Frame, is_loop: bool) -> (String, [Point; 7]) {
    // Within a row a longer edge bows further, so that it clears the shorter ones.
    let bow = (GAP / 4.0 + (from.centre - to.centre).abs() / 14.0).min(GAP * 0.7);
    let bottom = |frame: &Frame, shift: f64| (frame.centre + shift, frame.top + frame.height);
    let side = |frame: &Frame, shift: f64| (frame.centre + frame.width / 2.0, frame.top + frame.height / 2.0 + shift);
    let (start, end, pulls) = match to.row.cmp(&from.row) {
        Ordering::Greater => (bottom(from, 0.0), (to.centre, to.top), [(0.0, GAP / 3.0), (0.0, -GAP / 3.0)]),
        Ordering::Equal if !is_loop && from.centre < to.centre => {
            (bottom(from, 12.0), bottom(to, -12.0), [(0.0, bow); 2])
        }
        Ordering::Equal if !is_loop => ((from.centre - 12.0, from.top), (to.centre + 12.0, to.top), [(0.0, -bow); 2]),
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
