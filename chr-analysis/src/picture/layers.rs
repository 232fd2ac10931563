//! A picture as a layered graph, in which an edge takes up room like a node.
//!
//! **Invariant.** Nodes are on even levels and labels on odd ones. A route has a vertex on every level that it crosses, so
//! where vertices do not overlap, no edge passes behind a node or a label. Only a huge graph goes without those bends.

use super::{Picture, wrapped};
use petgraph::algo::toposort;
use petgraph::graph::DiGraph;
use std::collections::{BTreeMap, VecDeque};

/// The font has a fixed width, so text can be measured by counting.
const CHARACTER: f64 = 7.9;
const LABEL_CHARACTER: f64 = 7.3;
pub const LINE: f64 = 18.0;
pub const PADDING: f64 = 8.0;
/// Bends can be as many as nodes times edges.
const MAX_BENDS: usize = 200_000;

/// A node, an edge's label, or a bend, which has no text.
#[derive(Default)]
pub struct Vertex {
    pub lines: Vec<String>,
    pub level: usize,
    pub width: f64,
    pub height: f64,
}

/// All the edges from one node to another.
pub struct Route {
    /// The vertices on the way, with both ends.
    pub stops: Vec<usize>,
    pub label: usize,
}

pub struct Layers {
    /// The picture's nodes come first, with their own numbers.
    pub vertices: Vec<Vertex>,
    pub routes: Vec<Route>,
}

/// East Asian scripts and emoji take two columns.
fn columns(line: &str) -> f64 {
    line.chars().map(|character| if character >= '\u{2e80}' { 2.0 } else { 1.0 }).sum()
}

impl Vertex {
    fn node(text: &str, level: usize) -> Vertex {
        let lines = wrapped(text);
        let width = lines.iter().map(|line| columns(line)).fold(2.0, f64::max) * CHARACTER + 2.5 * PADDING;
        let height = lines.len() as f64 * LINE + 2.0 * PADDING;
        Vertex { lines, level, width, height }
    }

    fn label(text: String, level: usize) -> Vertex {
        Vertex { width: columns(&text) * LABEL_CHARACTER + PADDING, height: LINE, lines: vec![text], level }
    }
}

impl Layers {
    pub fn new(picture: &Picture) -> Layers {
        let rows = longest_paths(picture).unwrap_or_else(|| shortest_paths(picture));
        let nodes = picture.nodes.iter().zip(&rows).map(|((text, _), row)| Vertex::node(text, 2 * row));
        let mut layers = Layers { vertices: nodes.collect(), routes: Vec::new() };

        let edges = merged_edges(picture);
        let bends: usize = edges.keys().map(|&(from, to)| 2 * rows[from].abs_diff(rows[to])).sum();
        for ((from, to), names) in edges {
            layers.add_route(from, to, names.join(", "), bends <= MAX_BENDS);
        }
        layers
    }

    /// The label is next to the edge's source. An edge within a row dips to the level below.
    fn add_route(&mut self, from: usize, to: usize, text: String, has_bends: bool) {
        let (start, end) = (self.vertices[from].level, self.vertices[to].level);
        let is_upward = end < start;
        let label = self.add(Vertex::label(text, if is_upward { start - 1 } else { start + 1 }));

        let mut stops = vec![from, label];
        for distance in (2..start.abs_diff(end)).take_while(|_| has_bends) {
            let level = if is_upward { start - distance } else { start + distance };
            stops.push(self.add(Vertex { level, ..Vertex::default() }));
        }
        stops.push(to);
        self.routes.push(Route { stops, label });
    }

    fn add(&mut self, vertex: Vertex) -> usize {
        self.vertices.push(vertex);
        self.vertices.len() - 1
    }

    /// The vertices of each level.
    pub fn levels(&self) -> Vec<Vec<usize>> {
        let count = self.vertices.iter().map(|vertex| vertex.level + 1).max().unwrap_or(0);
        let mut levels = vec![Vec::new(); count];
        for (number, vertex) in self.vertices.iter().enumerate() {
            levels[vertex.level].push(number);
        }
        levels
    }

    /// Every two consecutive stops, route by route.
    pub fn hops(&self) -> impl Iterator<Item = [usize; 2]> {
        self.routes.iter().flat_map(|route| route.stops.array_windows().copied())
    }
}

fn merged_edges(picture: &Picture) -> BTreeMap<(usize, usize), Vec<&str>> {
    let mut edges = BTreeMap::<_, Vec<&str>>::new();
    for (from, to, name) in &picture.edges {
        edges.entry((*from, *to)).or_default().push(name);
    }
    edges
}

/// The length of the longest path to each node, unless there is a cycle. With these as rows, every edge goes down.
fn longest_paths(picture: &Picture) -> Option<Vec<usize>> {
    let ends = picture.edges.iter().map(|&(from, to, _)| (from, to)).filter(|(from, to)| from != to);
    let graph = DiGraph::<(), (), usize>::from_edges(ends);
    let mut lengths = vec![0; picture.nodes.len()];
    for node in toposort(&graph, None).ok()? {
        for next in graph.neighbors(node) {
            lengths[next.index()] = lengths[next.index()].max(lengths[node.index()] + 1);
        }
    }
    Some(lengths)
}

/// Each node's distance from the first root that reaches it.
fn shortest_paths(picture: &Picture) -> Vec<usize> {
    let count = picture.nodes.len();
    let (mut children, mut has_parent) = (vec![Vec::new(); count], vec![false; count]);
    for &(from, to, _) in &picture.edges {
        children[from].push(to);
        has_parent[to] = true;
    }

    let mut distances = vec![None; count];
    for root in (0..count).filter(|&node| !has_parent[node]).chain(0..count) {
        let mut pending = VecDeque::from([(root, 0)]);
        while let Some((node, distance)) = pending.pop_front() {
            if distances[node].is_none() {
                distances[node] = Some(distance);
                pending.extend(children[node].iter().map(|&child| (child, distance + 1)));
            }
        }
    }
    distances.into_iter().flatten().collect()
}
