//! A diagram for Graphviz.

use super::diagram::{Diagram, Link, Look, Node};

fn label<'a>(lines: impl IntoIterator<Item = &'a String>) -> String {
    let escaped = |line: &String| {
        line.replace('\\', "\\\\")
            .replace('"', "\\\"")
            .replace('&', "&amp;")
    };
    format!(
        "label=\"{}\"",
        Vec::from_iter(lines.into_iter().map(escaped)).join("\\n")
    )
}

pub fn write(diagram: &Diagram) -> String {
    let mut text = format!("// boundsynth {}\n", env!("CARGO_PKG_VERSION"));
    text += "digraph {\n  node [shape=box, style=\"rounded,filled\"];\n";
    text += &format!("  {};\n", label(diagram.legend.iter()));
    for (node, Node { lines, look, .. }) in diagram.nodes.iter().enumerate() {
        let style = match look {
            Look::Plain | Look::Forced => "color=\"#1f3b57\", fillcolor=\"#e3eefa\"",
            Look::Initial => "color=\"#1f3b57\", fillcolor=\"#ffe9a8\", peripheries=2",
            Look::Faint => "color=\"#9a9a9a\", fillcolor=\"#ffffff\"",
        };
        text += &format!("  {node} [{}, {style}];\n", label(lines));
    }
    for (&Link { from, to, look }, lines) in &diagram.links {
        let style = match look {
            Look::Faint => ", style=dashed, color=\"#9a9a9a\", fontcolor=\"#666666\"",
            Look::Forced => ", style=dotted",
            Look::Plain | Look::Initial => "",
        };
        text += &format!("  {from} -> {to} [{}{style}];\n", label(lines));
    }
    text + "}\n"
}
