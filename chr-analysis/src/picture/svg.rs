//! A picture as SVG.

use super::layout::{CHARACTER, Frame, LINE, Layout, PADDING, Point, curve};
use super::{Look, Picture};
use std::collections::BTreeMap;

const STROKE: &str = "#7b8494";
const FONT: &str = r#"font-family="ui-monospace, Menlo, Consolas, monospace" font-size="13" text-anchor="middle""#;
const MARKER: &str = r#"id="tip" viewBox="0 0 10 10" refX="9" refY="5" markerWidth="7" markerHeight="7" orient="auto""#;
/// How many nodes, and how many other labels, a label keeps clear of. It bounds the work on a huge graph.
const OBSTACLES: usize = 500;

impl Picture {
    /// The graph as an image, in rows from the start down.
    pub fn to_svg(&self) -> String {
        let Layout { frames, width, height } = self.lay_out();
        let size = format!(r#"width="{width:.0}" height="{height:.0}" viewBox="0 0 {width:.0} {height:.0}""#);
        let mut elements = vec![
            format!(r#"<svg xmlns="http://www.w3.org/2000/svg" {size} {FONT}>"#),
            format!(r#"<marker {MARKER}><path d="M0 0L10 5L0 10z" fill="{STROKE}"/></marker>"#),
        ];
        let (edges, mut labels) = (self.merged_edges(), Vec::new());
        for (&(from, to), names) in &edges {
            let (path, spots) = curve(&frames[from], &frames[to], from == to);
            elements.push(format!(
                r#"<path d="{path}" fill="none" stroke="{STROKE}" stroke-width="1.4" marker-end="url(#tip)"/>"#
            ));
            labels.push(place_label(names, spots, &frames, &labels));
        }
        for (frame, (_, look)) in frames.iter().zip(&self.nodes) {
            let (fill, dashes) = (look.fill(), if *look == Look::Unexplored { "4 3" } else { "none" });
            let style = format!(r#"rx="7" fill="{fill}" stroke="{STROKE}" stroke-dasharray="{dashes}""#);
            elements.push(rectangle(frame, &style));
            for (line, number) in frame.lines.iter().zip(1..) {
                let baseline = frame.top + PADDING + LINE * f64::from(number) - 5.0;
                elements.push(text((frame.centre, baseline), r##"fill="#111827""##, line));
            }
        }
        for (label, names) in labels.iter().zip(edges.values()) {
            elements.push(rectangle(label, r##"rx="4" fill="#f8fafc""##));
            elements.push(text((label.centre, label.top + 12.0), r##"font-size="11" fill="#475569""##, names));
        }
        elements.join("\n") + "\n</svg>\n"
    }

    /// One edge for each pair of nodes, with all the labels between them.
    fn merged_edges(&self) -> BTreeMap<(usize, usize), String> {
        let mut labels = BTreeMap::<_, Vec<&str>>::new();
        for (from, to, label) in &self.edges {
            labels.entry((*from, *to)).or_default().push(label);
        }
        labels.into_iter().map(|(ends, labels)| (ends, labels.join(", "))).collect()
    }
}

/// The first of `spots` that hides nothing; or else one that hides no node.
fn place_label(names: &str, spots: [Point; 7], nodes: &[Frame], labels: &[Frame]) -> Frame {
    let width = names.chars().count() as f64 * CHARACTER * 0.85 + 8.0;
    let places = spots.map(|spot| Frame::label(spot, width));
    let is_off_nodes = |place: &&Frame| !nodes.iter().take(OBSTACLES).any(|node| node.overlaps(place));
    let is_off_labels = |place: &&Frame| !labels.iter().rev().take(OBSTACLES).any(|label| label.overlaps(place));
    let mut off_nodes = places.iter().filter(is_off_nodes);
    off_nodes.clone().find(is_off_labels).or(off_nodes.next()).unwrap_or(&places[0]).clone()
}

fn rectangle(frame: &Frame, style: &str) -> String {
    let (left, Frame { top, width, height, .. }) = (frame.left(), frame);
    format!(r#"<rect x="{left:.1}" y="{top:.1}" width="{width:.1}" height="{height:.1}" {style}/>"#)
}

fn text((x, y): Point, style: &str, content: &str) -> String {
    format!(r#"<text x="{x:.1}" y="{y:.1}" {style}>{}</text>"#, escaped(content))
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace(|c: char| c.is_control() || c == '\u{fffe}' || c == '\u{ffff}', " ")
}
