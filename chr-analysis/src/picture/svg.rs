//! A picture as SVG.
//!
//! The playground reads the graph back from it: a node's group has `data-look`, and an edge's has `data-from` and
//! `data-to`, which count the nodes from 0.

use super::layers::{LINE, Layers, PADDING, Route, Vertex};
use super::layout::{Frame, Hop, Layout, Point};
use super::{Look, Picture};

const STROKE: &str = "#6b7484";
const FONT: &str = r#"font-family="ui-monospace, Menlo, Consolas, monospace" font-size="13" text-anchor="middle""#;
const MARKER: &str = r#"id="tip" viewBox="0 0 10 10" refX="9" refY="5" markerWidth="6" markerHeight="6" orient="auto""#;

impl Picture {
    /// The graph as an image, in rows from the start down.
    pub fn to_svg(&self) -> String {
        let layers = Layers::new(self);
        let Layout { frames, hops, width, height } = Layout::new(&layers);
        let size = format!(r#"width="{width:.0}" height="{height:.0}" viewBox="0 0 {width:.0} {height:.0}""#);
        let mut elements = vec![
            format!(r#"<svg xmlns="http://www.w3.org/2000/svg" {size} {FONT}>"#),
            format!(r#"<marker {MARKER}><path d="M0 0L10 5L0 10z" fill="{STROKE}"/></marker>"#),
        ];

        let mut hops = hops.into_iter();
        for route in &layers.routes {
            let path = path(hops.by_ref().take(route.stops.len() - 1));
            elements.push(edge(route, &path, &layers.vertices[route.label], &frames[route.label]));
        }
        for (number, (_, look)) in self.nodes.iter().enumerate() {
            elements.push(node(*look, &layers.vertices[number], &frames[number]));
        }
        elements.join("\n") + "\n</svg>\n"
    }
}

fn path(hops: impl Iterator<Item = Hop>) -> String {
    let piece = |Hop { start, leaves, enters, end }| {
        let middle = (leaves.1 + enters.1) / 2.0;
        let points = [start, leaves, (leaves.0, middle), (enters.0, middle), enters, end];
        let [start, leaves, first_pull, second_pull, enters, end] = points.map(|(x, y)| format!("{x:.1} {y:.1}"));
        format!("M{start}L{leaves}C{first_pull} {second_pull} {enters}L{end}")
    };
    hops.map(piece).collect()
}

fn edge(route: &Route, path: &str, label: &Vertex, frame: &Frame) -> String {
    let (from, to) = (route.stops[0], route.stops[route.stops.len() - 1]);
    let line = format!(r#"<path d="{path}" fill="none" stroke="{STROKE}" stroke-width="1.4" marker-end="url(#tip)"/>"#);
    let backing = rectangle(frame, r##"rx="4" fill="#f8fafc""##);
    let names = text((frame.centre, frame.top + 13.0), r##"font-size="12" fill="#334155""##, &label.lines[0]);
    format!(r#"<g data-from="{from}" data-to="{to}">{line}{backing}{names}</g>"#)
}

fn node(look: Look, vertex: &Vertex, frame: &Frame) -> String {
    let (fill, dashes) = (look.fill(), if look == Look::Unexplored { "4 3" } else { "none" });
    let mut parts = rectangle(frame, &format!(r#"rx="7" fill="{fill}" stroke="{STROKE}" stroke-dasharray="{dashes}""#));
    for (line, number) in vertex.lines.iter().zip(1..) {
        let baseline = frame.top + PADDING + LINE * f64::from(number) - 5.0;
        parts += &text((frame.centre, baseline), r##"fill="#111827""##, line);
    }
    format!(r#"<g data-look="{}">{parts}</g>"#, look.name())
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
