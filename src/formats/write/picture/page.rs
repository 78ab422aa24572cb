//! One page that needs no network: the answer with its picture, and the machine to play against.

use super::diagram::Diagram;
use super::pictured::Pictured;
use super::playable::{MAX_EDGES, of_tree, playable};
use super::selection::Extent;
use super::svg;
use crate::formats::write::text_answer::{self, TABLE_LEGEND, verdict_cells};
use crate::formats::write::wishes;
use crate::model::{Decision, FindingKind, VERSION, Verdict, Witness};
use boundsynth_automata::Buchi;
use boundsynth_data::bdd::NodeList;
use serde_json::{Value, json};

/// Of more environments, the first are shown.
const MAX_MACHINES: usize = 50;
const MAX_RULE_EDGES: usize = 50_000;

/// An assumption, a guarantee or a hint, with the plays that keep it.
pub struct Rule {
    pub text: String,
    pub is_assumption: bool,
    /// Each of its states accepts some word.
    pub automaton: Option<Buchi>,
}

/// By the `rules`, the page tells a user who plays the system when they have lost.
pub fn write(decision: &Decision, pictured: Pictured, rules: &[Rule]) -> String {
    let mut guards = NodeList::default();
    let (witness, mut remarks) = (
        &decision.witness,
        Vec::from_iter(decision.reason.iter().chain(&decision.notes).cloned()),
    );
    let diagrams = match witness.machines().len() {
        0 => Vec::from_iter(Diagram::of(pictured, Extent::Readable)),
        count => (0..count.min(MAX_MACHINES))
            .map(|number| Diagram::of_machine(pictured, number))
            .collect(),
    };
    let machines = Vec::from_iter(diagrams.iter().enumerate().map(
        |(number, diagram)| match witness {
            Witness::Tree(covering) => of_tree(covering, pictured, diagram, &mut guards),
            _ => playable(
                witness.machines().get(number)?,
                pictured,
                diagram,
                &mut guards,
            ),
        },
    ));
    remarks.extend(omissions(decision, &machines));
    let rules = Vec::from_iter(rules.iter().map(|own| rule(own, &mut guards)));

    let mut texts = Vec::from_iter(decision.findings.iter().map(ToString::to_string));
    let mut tables = Vec::from_iter(decision.changes.as_deref().map(text_answer::changes));
    texts.push(wishes::text(&decision.possibilities, &decision.preferences));
    if let Witness::Difference(steps) = witness {
        tables.push(text_answer::difference(steps));
    }
    tables.extend(text_answer::processes(witness.processes()));
    texts.retain(|text| !text.is_empty());
    let answer = json!({
        "version": VERSION,
        "verdict": decision.verdict,
        "findings": texts,
        "tables": tables,
        "remarks": remarks,
        "machines": machines,
        "rules": rules,
        "guards": guards.nodes,
        "queries": decision.queries,
    });
    let is_unjudged = decision.verdict == Verdict::Unknown && !witness.machines().is_empty();
    format!(
        include_str!("page/page.html"),
        title = if is_unjudged {
            "Machine".into()
        } else {
            decision.verdict.to_string()
        },
        picture_style = svg::STYLE,
        style = include_str!("page/page.css"),
        pictures = String::from_iter(diagrams.iter().map(svg::write)),
        table = table_of_verdicts(witness) + &picture_of_wires(pictured),
        // No text of the user's can then end the script, or open a comment in it.
        answer = answer.to_string().replace('<', "\\u003c"),
        script = [
            include_str!("page/elements.js"),
            include_str!("page/steps.js"),
            include_str!("page/view.js"),
            include_str!("page/neighbourhood.js"),
            include_str!("page/monitor.js"),
            include_str!("page/words.js"),
            include_str!("page/play.js"),
            include_str!("page/page.js"),
        ]
        .concat(),
    )
}

/// What the page lacks, and where to get it.
fn omissions(decision: &Decision, machines: &[Option<Value>]) -> Vec<String> {
    let count = decision.witness.machines().len();
    let has_conflict = decision
        .findings
        .iter()
        .any(|finding| finding.kind == FindingKind::Conflict);
    let is_table = matches!(decision.witness, Witness::Table(_));
    let can_be_run = count > 0 || matches!(decision.witness, Witness::Tree(_));
    let remarks = [
        (
            count > MAX_MACHINES,
            format!(
                "Only the first {MAX_MACHINES} of the {count} environments are shown; --format json has all."
            ),
        ),
        (
            can_be_run && (machines.is_empty() || machines.contains(&None)),
            format!(
                "A machine with more than {MAX_EDGES} edges cannot be run on this page; `run` takes it."
            ),
        ),
        (
            decision.verdict == Verdict::Unrealizable && !has_conflict && !is_table,
            "This page has no minimal conflict; `explain` looks for one.".into(),
        ),
    ];
    remarks
        .into_iter()
        .filter(|&(applies, _)| applies)
        .map(|(_, remark)| remark)
        .collect()
}

fn rule(
    Rule {
        text,
        is_assumption,
        automaton,
    }: &Rule,
    guards: &mut NodeList,
) -> Value {
    let automaton = automaton
        .as_ref()
        .filter(|own| own.guards().count() <= MAX_RULE_EDGES)
        .map(|Buchi { initial, edges, .. }| {
            let edges = edges.iter().map(|own| {
                Value::from_iter(
                    own.iter()
                        .map(|edge| json!([guards.add(edge.guard), edge.target, edge.accepting])),
                )
            });
            json!({"initial": initial, "edges": Value::from_iter(edges)})
        });
    json!({"text": text, "isAssumption": is_assumption, "automaton": automaton})
}

/// The machine that the page runs is then the composition.
fn picture_of_wires(pictured: Pictured) -> String {
    let has_processes = !pictured.witness.processes().is_empty();
    let diagram = has_processes
        .then(|| Diagram::of(pictured, Extent::Whole))
        .flatten();
    diagram.map_or(String::new(), |wires| {
        format!("<figure id=\"wires\">{}</figure>\n", svg::write(&wires))
    })
}

fn table_of_verdicts(witness: &Witness) -> String {
    let Witness::Table(verdicts) = witness else {
        return String::new();
    };
    let mut html =
        "<table id=\"verdicts\"><caption>Systems of n states against environments of m</caption>\n"
            .to_owned();
    for (row, cells) in verdict_cells(verdicts).iter().enumerate() {
        html += "<tr>";
        for (column, cell) in cells.iter().enumerate() {
            let tag = if row == 0 || column == 0 { "th" } else { "td" };
            html += &format!("<{tag}>{cell}</{tag}>");
        }
        html += "</tr>\n";
    }
    format!("{html}</table>\n<p>{TABLE_LEGEND}</p>\n")
}
