//! A diagram for Graphviz.

use super::diagram::{Diagram, Link, Node};
use super::pictured::Look;

/// The first line of a file that only pictures a witness.
pub const PICTURE_MARK: &str = "// boundsynth ";

pub fn label<'a>(lines: impl IntoIterator<Item = &'a String>) -> String {
    let escaped = |line: &String| {
        let plain = line
            .replace('\\', "\\\\")
            .replace('"', "\\\"")
            .replace('\n', "\\n");
        // Graphviz reads an entity such as `&lt;` as its character.
        if plain.contains(';') {
            plain.replace('&', "&amp;")
        } else {
            plain
        }
    };
    format!(
        "label=\"{}\"",
        Vec::from_iter(lines.into_iter().map(escaped)).join("\\n")
    )
}

pub fn node_style(look: Look) -> &'static str {
    match look {
        Look::Plain | Look::Forced | Look::Changed => "color=\"#1f3b57\", fillcolor=\"#e3eefa\"",
        Look::Initial => "color=\"#1f3b57\", fillcolor=\"#ffe9a8\", peripheries=2",
        Look::Faint => "color=\"#9a9a9a\", fillcolor=\"#ffffff\"",
    }
}

/// It follows the label.
pub fn link_style(look: Look) -> &'static str {
    match look {
        Look::Faint => ", style=dashed, color=\"#9a9a9a\", fontcolor=\"#666666\"",
        Look::Forced => ", style=dotted",
        Look::Changed => ", style=bold, color=\"#b3125d\", fontcolor=\"#b3125d\"",
        Look::Plain | Look::Initial => "",
    }
}

pub fn write(diagram: &Diagram) -> String {
    let mut text = format!("{PICTURE_MARK}{}\n", env!("CARGO_PKG_VERSION"));
    text += "digraph {\n  node [shape=box, style=\"rounded,filled\"];\n";
    text += &format!("  {};\n", label(diagram.legend.iter()));
    for (node, Node { lines, look, .. }) in diagram.nodes.iter().enumerate() {
        text += &format!("  {node} [{}, {}];\n", label(lines), node_style(*look));
    }
    for (&Link { from, to, look }, captions) in &diagram.links {
        let lines = captions.iter().map(|caption| &caption.text);
        text += &format!("  {from} -> {to} [{}{}];\n", label(lines), link_style(look));
    }
    text + "}\n"
}
