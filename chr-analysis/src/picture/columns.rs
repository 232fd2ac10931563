//! How far to the right each vertex goes. `rust-sugiyama` orders each level for few crossings, and lines the levels up.

use super::layers::Layers;
use rust_sugiyama::configure::{Config, RankingType};
use std::collections::BTreeSet;

const GAP: f64 = 18.0;
/// The crate recurses along paths and levels, and has no limit on its time. A larger graph keeps the order that it has.
const MAX_ORDERED: usize = 4000;
const STACK: usize = MAX_ORDERED << 11;
/// Swapping neighbours removes a few more crossings, but is the slowest part.
const MAX_SWAPPED: usize = 400;

/// The centre of each vertex. Those of one level are at least [`GAP`] apart, and the leftmost starts at 0.
pub fn centres(layers: &Layers) -> Vec<f64> {
    let count = layers.vertices.len();
    let mut centres = if count <= MAX_ORDERED { aligned(layers) } else { vec![0.0; count] };
    for level in layers.levels() {
        separate(level, layers, &mut centres);
    }

    let lefts = centres.iter().zip(&layers.vertices).map(|(centre, vertex)| centre - vertex.width / 2.0);
    let leftmost = lefts.fold(f64::INFINITY, f64::min);
    centres.iter().map(|centre| centre - leftmost).collect()
}

fn aligned(layers: &Layers) -> Vec<f64> {
    let vertices = &layers.vertices;
    let sizes: Vec<_> = (0..).zip(vertices).map(|(number, vertex)| (number, (vertex.width, vertex.height))).collect();
    // With every hop pointing down, the crate finds the levels that the vertices have.
    let downward = |[a, b]: [usize; 2]| if vertices[a].level < vertices[b].level { (a, b) } else { (b, a) };
    let hops: BTreeSet<_> = layers.hops().map(downward).collect();
    // It visits the latest edge first.
    let hops: Vec<_> = hops.into_iter().rev().map(|(upper, lower)| (upper as u32, lower as u32)).collect();
    let config = Config {
        vertex_spacing: GAP,
        ranking_type: RankingType::Up,
        transpose: vertices.len() <= MAX_SWAPPED,
        ..Config::default()
    };

    let (mut centres, mut free_from) = (vec![0.0; vertices.len()], 0.0);
    let place = || rust_sugiyama::from_vertices_and_edges(&sizes, &hops, &config);
    for (component, ..) in stacker::maybe_grow(STACK, STACK, place) {
        let placed: Vec<_> =
            component.iter().map(|&(vertex, (x, _))| (vertex, if x.is_finite() { x } else { 0.0 })).collect();
        let left = placed.iter().map(|&(vertex, x)| x - vertices[vertex].width / 2.0).fold(f64::INFINITY, f64::min);
        let shift = free_from - left;
        for (vertex, x) in placed {
            centres[vertex] = x + shift;
            free_from = f64::max(free_from, centres[vertex] + vertices[vertex].width / 2.0 + 2.0 * GAP);
        }
    }
    centres
}

/// Pushes apart what overlaps.
fn separate(mut level: Vec<usize>, layers: &Layers, centres: &mut [f64]) {
    level.sort_by(|&a, &b| centres[a].total_cmp(&centres[b]));
    for &[left, right] in level.array_windows() {
        let least_distance = (layers.vertices[left].width + layers.vertices[right].width) / 2.0 + GAP;
        centres[right] = centres[right].max(centres[left] + least_distance);
    }
}
