//! Pictures of witnesses, in DOT and SVG.

use super::guards::GuardPrinter;
use super::text_answer::edge_lines;
use crate::answer::{Finding, Witness};
use crate::error::{Error, Result};
use crate::limits;
use crate::search::Covering;
use boundsynth_automata::{Alphabet, Bdd, Machine};
use layout::backends::svg::SVGWriter;
use layout::core::base::Orientation;
use layout::core::color::Color;
use layout::core::geometry::{Point, get_size_for_str};
use layout::core::style::{LineStyleKind, StyleAttr};
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;
use std::collections::BTreeMap;

const FONT_SIZE: usize = 14;

#[derive(Clone, Copy, PartialEq)]
enum Look {
    Plain,
    Initial,
    /// Filler, or completed without an example.
    Faint,
}

impl Look {
    /// The colours of the line and the filling.
    fn colours(self) -> [&'static str; 2] {
        match self {
            Look::Plain => ["#1f3b57", "#e3eefa"],
            Look::Initial => ["#1f3b57", "#ffe9a8"],
            Look::Faint => ["#9a9a9a", "#ffffff"],
        }
    }
}

#[derive(Default)]
pub struct Diagram {
    nodes: Vec<(String, Look)>,
    /// The lines of each arrow, by its ends and whether it is faint.
    arrows: BTreeMap<(usize, usize, bool), Vec<String>>,
}

fn one_line(text: &str) -> String {
    text.chars()
        .map(
            |character| {
                if character.is_control() { character.escape_default().to_string() } else { character.to_string() }
            },
        )
        .collect()
}

impl Diagram {
    pub fn of(finding: &Finding, alphabet: &Alphabet) -> Option<Diagram> {
        let (mut diagram, printer) = (Diagram::default(), GuardPrinter::new(alphabet));
        match &finding.witness {
            Witness::Tree(covering) => diagram.add_tree(covering),
            Witness::Learned(machine, learned) => diagram.add_machine(machine, Some(learned), &printer),
            Witness::Play(play, None) => {
                for (at, [input, output]) in printer.steps(play).into_iter().enumerate() {
                    diagram.add_node(&(at + 1).to_string(), at == 0, false);
                    diagram.add_line((at, play.after(at), false), &input, &output);
                }
            }
            _ => finding.machines().iter().for_each(|machine| diagram.add_machine(machine, None, &printer)),
        }
        (!diagram.nodes.is_empty()).then_some(diagram)
    }

    fn add_node(&mut self, name: &str, initial: bool, faint: bool) {
        self.nodes.push((
            one_line(name),
            if initial {
                Look::Initial
            } else if faint {
                Look::Faint
            } else {
                Look::Plain
            },
        ));
    }

    fn add_line(&mut self, arrow: (usize, usize, bool), read: &str, written: &str) {
        self.arrows.entry(arrow).or_default().push(one_line(&format!("{read} / {written}")));
    }

    fn add_machine(&mut self, machine: &Machine, learned: Option<&[Bdd]>, printer: &GuardPrinter) {
        let (first, role) = (self.nodes.len(), printer.alphabet.role(machine.player));
        for (state, name) in machine.state_names().iter().enumerate() {
            self.add_node(name, state == 0, false);
            let solid = learned.map_or(Bdd::TRUE, |learned| learned[state]);
            for (edge, faint) in machine.edges[state].iter().flat_map(|edge| [(edge, false), (edge, true)]) {
                for [read, written] in edge_lines(edge.moves & if faint { !solid } else { solid }, role, printer) {
                    self.add_line((first + state, first + edge.target, faint), &read, &written);
                }
            }
        }
    }

    fn add_tree(&mut self, covering: &Covering) {
        for (at, node) in covering.top.iter().enumerate() {
            self.add_node(&covering.labels[node.label], at == 0, !node.covering);
            self.arrows.extend(node.parent.map(|(parent, direction)| {
                ((parent, at, !node.covering), vec![one_line(&covering.directions[direction])])
            }));
        }
        let Some(machine) = covering.machine.as_ref().filter(|_| covering.top.is_empty()) else { return };
        for (state, children) in machine.children.iter().enumerate() {
            let root = if state == 0 { format!(" (root {})", covering.labels[machine.root]) } else { String::new() };
            self.add_node(&(machine.names[state].clone() + &root), state == 0, !machine.covering[state]);
            for (direction, &(label, child)) in covering.directions.iter().zip(children) {
                self.add_line((state, child, !machine.covering[child]), direction, &covering.labels[label]);
            }
        }
    }

    pub fn dot(&self) -> String {
        let escaped = |text: &String| text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
        let mut text = format!(
            "// boundsynth {}\ndigraph {{\n  node [shape=box, style=\"rounded,filled\"];\n",
            env!("CARGO_PKG_VERSION")
        );
        for (at, (name, look)) in self.nodes.iter().enumerate() {
            let ([line, fill], ring) = (look.colours(), if *look == Look::Initial { ", peripheries=2" } else { "" });
            text += &format!("  {at} [label=\"{}\", color=\"{line}\", fillcolor=\"{fill}\"{ring}];\n", escaped(name));
        }
        for (&(from, to, faint), lines) in &self.arrows {
            let style = if faint { ", style=dashed, color=\"#9a9a9a\", fontcolor=\"#666666\"" } else { "" };
            text += &format!(
                "  {from} -> {to} [label=\"{}\"{style}];\n",
                lines.iter().map(escaped).collect::<Vec<_>>().join("\\n")
            );
        }
        text + "}\n"
    }

    pub fn svg(&self) -> Result<String> {
        if self.nodes.len() + self.arrows.len() > limits::PICTURE_ITEMS {
            return Err(Error::usage(format!(
                "the picture passes the limit of {} nodes and arrows; use --format dot",
                limits::PICTURE_ITEMS
            )));
        }
        let style = |look: Look| {
            let [line, fill] = look.colours().map(Color::from_name);
            StyleAttr::new(
                line.unwrap_or(Color::fast("black")),
                if look == Look::Initial { 3 } else { 1 },
                fill,
                12,
                FONT_SIZE,
            )
        };
        let mut graph = VisualGraph::new(Orientation::TopToBottom);
        let mut add = |(name, look): &(String, Look)| {
            let size = Point::new(get_size_for_str(name, FONT_SIZE).x * 0.65 + 28.0, 34.0);
            graph.add_node(Element::create(ShapeKind::new_box(name), style(*look), Orientation::TopToBottom, size))
        };
        let handles: Vec<_> = self.nodes.iter().map(&mut add).collect();
        for (&(from, to, faint), lines) in &self.arrows {
            let mut arrow = Arrow::simple(&lines.join("\n"));
            (arrow.look, arrow.line_style) = if faint {
                (style(Look::Faint), LineStyleKind::Dashed)
            } else {
                (style(Look::Plain), LineStyleKind::Normal)
            };
            graph.add_edge(arrow, handles[from], handles[to]);
        }
        let mut writer = SVGWriter::new();
        graph.do_it(false, false, false, &mut writer);
        // The writer's own canvas cuts off labels at the right, so we measure it anew.
        let corners = || graph.iter_nodes().map(|node| graph.pos(node).bbox(true).1);
        let [width, height] = [
            corners().map(|corner| corner.x).fold(0.0, f64::max),
            corners().map(|corner| corner.y).fold(0.0, f64::max),
        ]
        .map(|side| side.ceil() + 10.0);
        let drawing = writer.finalize();
        let content = drawing
            .split_once("<svg")
            .and_then(|(_, rest)| rest.split_once('>'))
            .map_or("</svg>", |(_, content)| content);
        Ok(format!(
            "<svg width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" xmlns=\"http://www.w3.org/2000/svg\">\n\
             <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n\
             <style>text {{ paint-order: stroke; stroke: white; stroke-width: 3px; stroke-linejoin: round; }}</style>{content}\n"
        ))
    }
}
