//! Where a picture's boxes and lines go.
//!
//! **Invariant.** Each level has a band as high as its highest vertex. A line is vertical within a band, at a vertex of its
//! own route, and curves only between bands.

use super::columns::centres;
use super::layers::Layers;
use std::collections::BTreeMap;

const MARGIN: f64 = 12.0;
/// The straight piece at each end of a line, which holds the arrow's tip.
const STUB: f64 = 6.0;
/// The distance between lines that meet one side of a box.
const PORT_SPACING: f64 = 16.0;

pub type Point = (f64, f64);

/// A vertex's box.
#[derive(Clone, Copy)]
pub struct Frame {
    pub centre: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
}

/// The line from one stop to the next: straight to `leaves`, curved to `enters`, and straight to `end`.
#[derive(Clone, Copy)]
pub struct Hop {
    pub start: Point,
    pub leaves: Point,
    pub enters: Point,
    pub end: Point,
}

pub struct Layout {
    pub frames: Vec<Frame>,
    /// In the order of [`Layers::hops`].
    pub hops: Vec<Hop>,
    pub width: f64,
    pub height: f64,
}

#[derive(Clone, Copy)]
struct Band {
    top: f64,
    bottom: f64,
}

impl Frame {
    pub fn left(&self) -> f64 {
        self.centre - self.width / 2.0
    }
}

impl Layout {
    pub fn new(layers: &Layers) -> Layout {
        let centres = centres(layers);
        let bands = bands(layers, &centres);
        let frames = layers.vertices.iter().zip(&centres).map(|(vertex, centre)| {
            let Band { top, bottom } = bands[vertex.level];
            let top = (top + bottom - vertex.height) / 2.0;
            Frame { centre: centre + MARGIN, top, width: vertex.width, height: vertex.height }
        });
        let frames: Vec<Frame> = frames.collect();

        let hops = layers.hops().zip(ports(layers, &frames)).map(|([from, to], [from_x, to_x])| {
            let [from_level, to_level] = [from, to].map(|vertex| layers.vertices[vertex].level);
            let (start, leaves) = way_out(from_x, frames[from], bands[from_level], from_level < to_level);
            let (end, enters) = way_out(to_x, frames[to], bands[to_level], to_level < from_level);
            Hop { start, leaves, enters, end }
        });
        let width = frames.iter().map(|frame| frame.left() + frame.width).fold(0.0, f64::max) + MARGIN;
        let height = bands.last().map_or(0.0, |band| band.bottom) + MARGIN;
        Layout { hops: hops.collect(), frames, width, height }
    }
}

/// Where a line at `x` meets a box, and where it meets the edge of the box's band.
fn way_out(x: f64, frame: Frame, band: Band, is_below: bool) -> (Point, Point) {
    if is_below { ((x, frame.top + frame.height), (x, band.bottom)) } else { ((x, frame.top), (x, band.top)) }
}

/// Lines that go far sideways get more room, so that they can be told apart.
fn bands(layers: &Layers, centres: &[f64]) -> Vec<Band> {
    let levels = layers.levels();
    let mut travels = vec![0.0; levels.len()];
    for [from, to] in layers.hops() {
        let upper = layers.vertices[from].level.min(layers.vertices[to].level);
        travels[upper] = f64::max(travels[upper], (centres[from] - centres[to]).abs());
    }

    let (mut bands, mut top) = (Vec::new(), MARGIN);
    for (number, (level, travel)) in levels.iter().zip(travels).enumerate() {
        let stubs = if number.is_multiple_of(2) { 2.0 * STUB } else { 0.0 };
        let bottom = top + stubs + level.iter().map(|&vertex| layers.vertices[vertex].height).fold(0.0, f64::max);
        bands.push(Band { top, bottom });
        top = bottom + (10.0 + travel / 8.0).min(120.0);
    }
    bands
}

/// For each hop, the `x` of both ends. The lines on one side of a box are in the order of where they go.
fn ports(layers: &Layers, frames: &[Frame]) -> Vec<[f64; 2]> {
    let hops: Vec<[usize; 2]> = layers.hops().collect();
    let mut sides = BTreeMap::<_, Vec<(usize, usize)>>::new();
    for (hop, ends) in hops.iter().enumerate() {
        for end in [0, 1] {
            let is_below = layers.vertices[ends[end]].level < layers.vertices[ends[1 - end]].level;
            sides.entry((ends[end], is_below)).or_default().push((hop, end));
        }
    }

    let mut ports = vec![[0.0; 2]; hops.len()];
    let far_end = |&(hop, end): &(usize, usize)| frames[hops[hop][1 - end]].centre;
    for ((vertex, _), mut lines) in sides {
        lines.sort_by(|a, b| far_end(a).total_cmp(&far_end(b)));
        let (Frame { centre, width, .. }, count) = (frames[vertex], lines.len() as f64);
        let spacing = PORT_SPACING.min(0.9 * width / count);
        for (place, (hop, end)) in lines.into_iter().enumerate() {
            ports[hop][end] = centre + spacing * (place as f64 - (count - 1.0) / 2.0);
        }
    }
    ports
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Look, Picture};

    fn graph(nodes: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Picture {
        Picture {
            nodes: (0..nodes).map(|node| ("state(x), ".repeat(node * 7 % 9), Look::Plain)).collect(),
            edges: edges.into_iter().map(|(from, to)| (from, to, "rule".repeat(1 + to % 3))).collect(),
        }
    }

    /// Whether a box shares more than its border with the rectangle between two corners.
    fn meets(frame: &Frame, a: Point, b: Point) -> bool {
        let overlap = |low: f64, length: f64, a: f64, b: f64| a.max(b) > low + 0.01 && a.min(b) < low + length - 0.01;
        overlap(frame.left(), frame.width, a.0, b.0) && overlap(frame.top, frame.height, a.1, b.1)
    }

    fn assert_clear(picture: &Picture) {
        let Layout { frames, hops, width, height } = Layout::new(&Layers::new(picture));
        for (number, frame) in frames.iter().enumerate() {
            let (near, far) = ((frame.left(), frame.top), (frame.left() + frame.width, frame.top + frame.height));
            assert!(near.0 >= 0.0 && near.1 >= 0.0 && far.0 <= width && far.1 <= height, "outside: {picture:?}");
            assert!(!frames[..number].iter().any(|other| meets(other, near, far)), "boxes overlap: {picture:?}");

            // A curve stays within the rectangle between its ends.
            let mut pieces = hops.iter().flat_map(|h| [(h.start, h.leaves), (h.leaves, h.enters), (h.enters, h.end)]);
            assert!(!pieces.any(|(a, b)| meets(frame, a, b)), "a line passes behind a box: {picture:?}");
        }
    }

    #[test]
    fn an_edge_goes_round_the_rows_that_it_skips() {
        assert_clear(&graph(4, [(0, 1), (1, 2), (2, 3), (0, 3), (0, 2)]));
    }

    #[test]
    fn no_line_passes_behind_a_box_in_graphs_with_loops_cycles_or_several_parts() {
        for nodes in 1..25 {
            for stride in 1..8 {
                let edges =
                    || (0..nodes * stride / 3).map(|edge| (edge * stride % nodes, (edge * edge + stride) % nodes));
                assert_clear(&graph(nodes, edges()));
                assert_clear(&graph(nodes, edges().filter(|(from, to)| from < to)));
            }
        }
    }

    #[test]
    fn a_tree_has_no_crossing_however_it_is_numbered() {
        let layout = Layout::new(&Layers::new(&graph(7, [(0, 1), (0, 2), (1, 3), (2, 4), (1, 5), (2, 6)])));
        let is_left_of = |a: usize, b: usize| layout.frames[a].centre < layout.frames[b].centre;
        assert!([(3, 4), (3, 6), (5, 4), (5, 6)].iter().all(|&(a, b)| is_left_of(a, b) == is_left_of(1, 2)));
    }

    #[test]
    fn empty_and_huge_graphs_are_drawn() {
        assert!(graph(0, []).to_svg().ends_with("</svg>\n"));
        for nodes in [1900, 20_000] {
            let chain = (1..nodes).map(|node| (node - 1, node));
            let shortcuts = (2..nodes).map(|node| (0, node)).filter(|_| nodes > 2000);
            assert_eq!(graph(nodes, chain.chain(shortcuts)).to_svg().matches("data-look").count(), nodes);
        }
    }
}
