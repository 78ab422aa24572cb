//! Draws a diagram in SVG. Its text is monospaced, so that its width is known without a font.

use super::diagram::{Diagram, Link};
use super::layout::{Arrow, Layout, Route, Size, Slot, layout};
use crate::formats::write::markup::escaped;
use boundsynth_data::budget;
use std::collections::BTreeMap;
use std::fmt::Write;

const CHARACTER_WIDTH: f64 = 7.3;
const LINE_HEIGHT: f64 = 15.0;
const MARGIN: f64 = 14.0;
const LABEL_PADDING: f64 = 4.0;
const NODE_PADDING: f64 = 11.0;
/// How far a loop reaches before its label begins.
const LOOP_WIDTH: f64 = 30.0;
const BETWEEN_PORTS: f64 = 9.0;

/// What a label has beyond these is in its tooltip.
const MAX_LINES: usize = 5;
const MAX_COLUMNS: usize = 44;
const LEGEND_COLUMNS: usize = 60;

pub const STYLE: &str = "\
.picture text { font: 12px 'DejaVu Sans Mono', Menlo, Consolas, monospace; text-anchor: middle; fill: #14202b; white-space: pre }
.picture .legend text { text-anchor: start; fill: #55616d }
.picture .node rect { fill: #e3eefa; stroke: #1f3b57 }
.picture .node text:first-of-type { font-weight: bold }
.picture .node.initial rect { fill: #ffe9a8; stroke-width: 2.5 }
.picture .node.faint rect { fill: #fff; stroke: #9a9a9a }
.picture .link path { fill: none; stroke: #1f3b57; stroke-width: 1.2 }
.picture .link polygon { fill: #1f3b57 }
.picture .link rect { fill: #f6f8fa; stroke: #d5dce3 }
.picture .link.forced path { stroke-width: 1.6; stroke-dasharray: 1.5 3 }
.picture .link.changed path { stroke: #b3125d; stroke-width: 3 }
.picture .link.changed polygon, .picture .link.changed text { fill: #b3125d }
.picture .link.faint path { stroke: #8a8f94; stroke-dasharray: 5 3 }
.picture .link.faint polygon { fill: #8a8f94 }
.picture .link.faint text { fill: #5d666e }
";

/// East Asian scripts take two columns.
fn columns(text: &str) -> usize {
    text.chars()
        .map(|character| if character >= '\u{2e80}' { 2 } else { 1 })
        .sum()
}

/// Breaks the text at blanks, and a word that is longer than a line anywhere.
fn wrapped(text: &str, width: usize) -> Vec<String> {
    let mut lines = vec![String::new()];
    for word in text.split_inclusive(' ') {
        for piece in Vec::from_iter(word.chars()).chunks(width) {
            let piece = String::from_iter(piece);
            match lines.last_mut() {
                Some(line)
                    if line.is_empty() || columns(line) + columns(piece.trim_end()) <= width =>
                {
                    *line += &piece;
                }
                _ => lines.push(piece),
            }
        }
    }
    lines
        .iter()
        .map(|line| line.trim_end().to_owned())
        .collect()
}

/// Lines in a box.
struct Text<'a> {
    whole: Vec<&'a str>,
    /// Each with the place of the whole line that it is a part of.
    shown: Vec<(usize, String)>,
    size: Size,
    is_cut: bool,
}

impl<'a> Text<'a> {
    fn new(whole: impl Iterator<Item = &'a String>, padding: f64) -> Self {
        let whole = Vec::from_iter(whole.map(String::as_str));
        let parts = whole.iter().enumerate().flat_map(|(place, line)| {
            wrapped(line, MAX_COLUMNS)
                .into_iter()
                .map(move |part| (place, part))
        });
        let mut shown = Vec::from_iter(parts.take(MAX_LINES + 1));
        let is_cut = shown.len() > MAX_LINES;
        if is_cut {
            shown.splice(MAX_LINES - 1.., [(whole.len(), "…".to_owned())]);
        }
        let widest = shown
            .iter()
            .map(|(_, line)| columns(line))
            .max()
            .unwrap_or(0);
        let size = Size {
            width: widest as f64 * CHARACTER_WIDTH + 2.0 * padding,
            height: shown.len() as f64 * LINE_HEIGHT + padding,
        };
        Text {
            whole,
            shown,
            size,
            is_cut,
        }
    }

    fn draw(&self, centre: Point, radius: f64, out: &mut String) {
        let Size { width, height } = self.size;
        if self.is_cut {
            _ = write!(out, "<title>{}</title>", escaped(&self.whole.join("\n")));
        }
        let (left, top) = (centre.x - width / 2.0, centre.y - height / 2.0);
        _ = write!(
            out,
            r#"<rect x="{left:.1}" y="{top:.1}" width="{width:.1}" height="{height:.1}" rx="{radius}"/>"#
        );
        for (place, (number, line)) in self.shown.iter().enumerate() {
            let baseline =
                centre.y + (place as f64 - self.shown.len() as f64 / 2.0 + 0.76) * LINE_HEIGHT;
            _ = write!(
                out,
                r#"<text x="{:.1}" y="{baseline:.1}" data-line="{number}">{}</text>"#,
                centre.x,
                escaped(line)
            );
        }
    }
}

#[derive(Clone, Copy)]
struct Point {
    x: f64,
    y: f64,
}

impl std::fmt::Display for Point {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{:.1},{:.1}", self.x, self.y)
    }
}

impl Point {
    fn moved(self, x: f64, y: f64) -> Point {
        Point {
            x: self.x + x,
            y: self.y + y,
        }
    }
}

/// An arrowhead with its tip here, which points along the unit vector.
fn head(tip: Point, [x, y]: [f64; 2]) -> String {
    let base = tip.moved(-8.0 * x, -8.0 * y);
    format!(
        r#"<polygon points="{tip} {} {}"/>"#,
        base.moved(3.5 * y, -3.5 * x),
        base.moved(-3.5 * y, 3.5 * x)
    )
}

struct Drawing<'a> {
    diagram: &'a Diagram,
    nodes: Vec<Text<'a>>,
    /// In the order of the layout's routes.
    arrows: Vec<(Link, Text<'a>)>,
    /// By node.
    loops: Vec<Vec<(Link, Text<'a>)>>,
    layout: Layout,
    /// Where an arrow meets a slot, from its centre; by that slot and the arrow's next one.
    ports: BTreeMap<[usize; 2], f64>,
}

impl<'a> Drawing<'a> {
    fn new(diagram: &'a Diagram) -> Self {
        let mut nodes = Vec::from_iter(
            diagram
                .nodes
                .iter()
                .map(|node| Text::new(node.lines.iter(), NODE_PADDING)),
        );
        let mut loops = Vec::from_iter(nodes.iter().map(|_| Vec::new()));
        let mut arrows = Vec::new();
        let mut degrees = vec![0.0; nodes.len()];
        for (&link, lines) in &diagram.links {
            let labelled = (
                link,
                Text::new(lines.iter().map(|caption| &caption.text), LABEL_PADDING),
            );
            if link.from == link.to {
                loops[link.from].push(labelled);
            } else {
                arrows.push(labelled);
                degrees[link.from] += 1.0;
                degrees[link.to] += 1.0;
            }
        }
        let mut slots = Vec::new();
        for ((node, loops), degree) in nodes.iter_mut().zip(&loops).zip(degrees) {
            node.size.width = node.size.width.max(BETWEEN_PORTS * (0.7 * degree + 2.0));
            let sizes = || loops.iter().map(|(_, label): &(Link, Text)| label.size);
            let beside = Size {
                width: sizes()
                    .map(|size| size.width + LOOP_WIDTH)
                    .fold(0.0, f64::max),
                height: sizes().map(|size| size.height + LABEL_PADDING).sum(),
            };
            slots.push(Slot {
                size: node.size,
                beside,
                ..Slot::default()
            });
        }
        let arrow = |(link, label): &(Link, Text)| Arrow {
            from: link.from,
            to: link.to,
            label: label.size,
        };
        let layout = layout(slots, &Vec::from_iter(arrows.iter().map(arrow)));
        Drawing {
            diagram,
            nodes,
            arrows,
            loops,
            ports: ports(&layout),
            layout,
        }
    }

    /// Where an arrow between the two slots meets the border of the first, and that of its row.
    fn exit(&self, slot: usize, other: usize) -> [Point; 2] {
        let own = self.layout.slots[slot];
        let sign = if self.layout.slots[other].row > own.row {
            0.5
        } else {
            -0.5
        };
        let port = Point {
            x: own.x + self.ports[&[slot, other]],
            y: own.y,
        };
        [own.size.height, self.layout.row_heights[own.row]]
            .map(|height| port.moved(0.0, sign * height))
    }

    fn arrow(&self, route: &Route) -> String {
        let mut path = String::new();
        let mut tip = String::new();
        for pair in route.slots.windows(2) {
            let [start, leaving] = self.exit(pair[0], pair[1]);
            let [end, entering] = self.exit(pair[1], pair[0]);
            let way = (entering.y - leaving.y).signum();
            // The last stretch is straight, for the head.
            let entering = entering.moved(0.0, -way * 6.0);
            let bend = (entering.y - leaving.y) * 0.55;
            _ = write!(
                path,
                "M{start}L{leaving}C{} {} {entering}L{end}",
                leaving.moved(0.0, bend),
                entering.moved(0.0, -bend)
            );
            tip = head(end, [0.0, way]);
        }
        format!(r#"<path d="{path}"/>{tip}"#)
    }

    fn open_link(&self, link: Link, out: &mut String) {
        let [from, to] = [link.from, link.to].map(|node| self.diagram.nodes[node].state);
        _ = write!(
            out,
            r#"<g class="link{}" data-from="{from}" data-to="{to}">"#,
            link.look.class()
        );
    }

    fn draw_loops(&self, node: usize, out: &mut String) {
        let slot = self.layout.slots[node];
        let count = self.loops[node].len() as f64;
        let mut top = slot.y - slot.beside.height / 2.0;
        for (place, (link, label)) in self.loops[node].iter().enumerate() {
            let border = Point {
                x: slot.x + slot.size.width / 2.0,
                y: slot.y + (place as f64 + 0.5 - count / 2.0) * 12.0,
            };
            let far = Point {
                x: border.x + LOOP_WIDTH,
                y: top + (label.size.height + LABEL_PADDING) / 2.0,
            };
            let reach = 6.0 / count;
            let (start, end) = (border.moved(0.0, -reach), border.moved(0.0, reach));
            self.open_link(*link, out);
            _ = write!(
                out,
                r#"<path d="M{start}C{} {} {far}C{} {} {end}"/>{}"#,
                start.moved(12.0, -4.0),
                far.moved(0.0, -12.0),
                far.moved(0.0, 12.0),
                end.moved(12.0, 4.0),
                head(end, [-0.95, -0.3])
            );
            label.draw(far.moved(label.size.width / 2.0, 0.0), 3.0, out);
            *out += "</g>\n";
            top += label.size.height + LABEL_PADDING;
        }
    }

    fn draw(&self, out: &mut String) {
        let centre = |slot: usize| Point {
            x: self.layout.slots[slot].x,
            y: self.layout.slots[slot].y,
        };
        for ((link, label), route) in self.arrows.iter().zip(&self.layout.routes) {
            budget::checkpoint();
            self.open_link(*link, out);
            *out += &self.arrow(route);
            label.draw(centre(route.label), 3.0, out);
            *out += "</g>\n";
        }
        for (place, (node, text)) in self.diagram.nodes.iter().zip(&self.nodes).enumerate() {
            self.draw_loops(place, out);
            _ = write!(
                out,
                r#"<g class="node{}" data-state="{}">"#,
                node.look.class(),
                node.state
            );
            text.draw(centre(place), 9.0, out);
            *out += "</g>\n";
        }
    }
}

/// Spreads the arrows over the upper and the lower border of each slot, in the order of where they
/// lead.
fn ports(layout: &Layout) -> BTreeMap<[usize; 2], f64> {
    let slots = &layout.slots;
    let mut borders: BTreeMap<(usize, usize), Vec<usize>> = BTreeMap::new();
    for pair in layout
        .routes
        .iter()
        .flat_map(|route| route.slots.windows(2))
    {
        for [slot, other] in [[pair[0], pair[1]], [pair[1], pair[0]]] {
            borders
                .entry((slot, slots[other].row))
                .or_default()
                .push(other);
        }
    }
    let mut ports = BTreeMap::new();
    for ((slot, _), mut others) in borders {
        others.sort_by(|&first, &second| slots[first].x.total_cmp(&slots[second].x));
        let count = others.len() as f64;
        let step = (slots[slot].size.width / (count + 1.0)).min(2.0 * BETWEEN_PORTS);
        for (place, other) in others.into_iter().enumerate() {
            ports.insert([slot, other], (place as f64 + 0.5 - count / 2.0) * step);
        }
    }
    ports
}

pub fn write(diagram: &Diagram) -> String {
    let drawing = Drawing::new(diagram);
    let graph = drawing.layout.size;
    let legend_columns = LEGEND_COLUMNS.max((graph.width / CHARACTER_WIDTH) as usize);
    let legend = Vec::from_iter(
        diagram
            .legend
            .iter()
            .flat_map(|line| wrapped(line, legend_columns)),
    );
    let legend_width =
        legend.iter().map(|line| columns(line)).max().unwrap_or(0) as f64 * CHARACTER_WIDTH;
    let width = (graph.width.max(legend_width) + 2.0 * MARGIN).ceil();
    let legend_top = graph.height + 2.0 * MARGIN;
    let height = (legend_top + legend.len() as f64 * LINE_HEIGHT + MARGIN).ceil();
    let mut out = format!(
        "<svg class=\"picture\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
         xmlns=\"http://www.w3.org/2000/svg\">\n<style>\n{STYLE}</style>\n\
         <rect class=\"paper\" width=\"100%\" height=\"100%\" fill=\"white\"/>\n\
         <g transform=\"translate({:.1},{MARGIN})\">\n",
        (width - graph.width) / 2.0
    );
    drawing.draw(&mut out);
    out += "</g>\n<g class=\"legend\">";
    for (place, line) in legend.iter().enumerate() {
        let baseline = legend_top + (place as f64 + 0.76) * LINE_HEIGHT;
        _ = write!(
            out,
            r#"<text x="{MARGIN}" y="{baseline:.1}">{}</text>"#,
            escaped(line)
        );
    }
    out + "</g>\n</svg>\n"
}
