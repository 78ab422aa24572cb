//! Answers for people to read.

use super::counted;
use super::guards::GuardPrinter;
use crate::answer::{Finding, Witness};
use crate::search::Covering;
use boundsynth_automata::{Alphabet, Bdd, Machine, Player, Role};

/// An edge with more answers shows each output as a function of the inputs.
const MAX_ROWS: usize = 8;

/// Aligns the cells in columns.
pub fn columns<const N: usize>(rows: impl IntoIterator<Item = [String; N]>) -> String {
    aligned(&rows.into_iter().map(Vec::from).collect::<Vec<_>>())
}

pub fn aligned(rows: &[Vec<String>]) -> String {
    // One very long guard must not push every other line to the right.
    let width = |column: usize| {
        rows.iter().map(|row| row[column].chars().count()).filter(|&width| width <= 60).max().unwrap_or(0)
    };
    let widths: Vec<usize> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    let line = |row: &Vec<String>| {
        let cells = row.iter().zip(&widths).map(|(cell, &width)| format!("{:width$}  ", cell.replace('\n', "\\n")));
        cells.collect::<String>().trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

/// What the moves read and write, in few lines.
pub fn edge_lines(moves: Bdd, role: Role, printer: &GuardPrinter) -> Vec<[String; 2]> {
    let line = |written| [printer.letters(role.reads, moves.given(written)), printer.letters(role.writes, written)];
    if let Some(answers) = role.answers(moves, if role.writes.lettered { role.writes.count() } else { MAX_ROWS }) {
        return answers.into_iter().map(line).collect();
    }
    let read = role.domain(moves);
    let function = |(&var, setting): (_, Bdd)| match setting.given(read) {
        constant if constant.top().is_none() => printer.formula(Bdd::literal(var, constant == Bdd::TRUE)),
        when => format!("({} <-> {})", printer.formula(Bdd::var(var)), printer.formula(when)),
    };
    vec![[
        printer.letters(role.reads, read),
        role.writes.vars.iter().zip(role.settings(moves)).map(function).collect::<Vec<_>>().join(" & "),
    ]]
}

fn machine_table(machine: &Machine, learned: Option<&[Bdd]>, alphabet: &Alphabet) -> String {
    let (printer, role, names) = (GuardPrinter::new(alphabet), alphabet.role(machine.player), machine.state_names());
    let mut rows = vec![["state", "reads", "writes", "next", ""].map(String::from)];
    for (state, edges) in machine.edges.iter().enumerate() {
        let mut name = names[state].clone();
        let parts = learned
            .map_or(vec![(Bdd::TRUE, "")], |learned| vec![(learned[state], "learned"), (!learned[state], "completed")]);
        for (edge, (letters, origin)) in parts.into_iter().flat_map(|part| edges.iter().map(move |edge| (edge, part))) {
            for [read, written] in edge_lines(edge.moves & letters, role, &printer) {
                rows.push([std::mem::take(&mut name), read, written, names[edge.target].clone(), origin.into()]);
            }
        }
    }
    let kind = if machine.player == Player::System { "machine" } else { "environment" };
    format!("{kind} with {}, starting in {}\n{}", counted(machine.states(), "state"), names[0], columns(rows))
}

fn tree(covering: &Covering) -> String {
    let mut text = covering.summary.iter().map(|line| format!("{line}\n")).collect::<String>();
    if !covering.top.is_empty() {
        text += "tree, with filler in parentheses\n";
    }
    for node in &covering.top {
        let (label, indent) = (&covering.labels[node.label], "  ".repeat(node.depth));
        let direction =
            node.parent.map_or(String::new(), |(_, direction)| format!("{}: ", covering.directions[direction]));
        text += &if node.covering {
            format!("{indent}{direction}{label}\n")
        } else {
            format!("{indent}{direction}({label})\n")
        };
    }
    if let Some(machine) = covering.machine.as_ref().filter(|_| covering.top.is_empty()) {
        let (size, root) = (counted(machine.names.len(), "state"), &covering.labels[machine.root]);
        text += &format!("tree machine with {size}; the root is labelled {root} and is in {}\n", machine.names[0]);
        text += &columns(
            [["state", "direction", "label", "next"]]
                .into_iter()
                .chain(covering.rows())
                .map(|row| row.map(String::from)),
        );
    }
    text
}

pub fn write(finding: &Finding, alphabet: &Alphabet) -> String {
    let mut text = format!("{}\n", finding.verdict);
    text.extend(finding.reason.iter().map(|reason| format!("{reason}\n")));
    let mut learned = None;
    match &finding.witness {
        Witness::Learned(_, inputs) => learned = Some(&inputs[..]),
        Witness::Tree(covering) => text += &tree(covering),
        Witness::Play(play, _) => {
            let steps = GuardPrinter::new(alphabet).steps(play).into_iter().enumerate();
            let rows = steps.map(|(at, [input, output])| {
                [(at + 1).to_string(), input, output, if at >= play.loop_start { "repeats" } else { "" }.into()]
            });
            text += &columns([["step", "inputs", "outputs", ""].map(String::from)].into_iter().chain(rows));
        }
        Witness::Table(verdicts) => {
            let head = ["n \\ m".to_owned()].into_iter().chain((1..=verdicts[0].len()).map(|m| m.to_string()));
            let word = |verdict: &crate::Verdict| {
                verdict.truth().map_or("?", |truth| if truth { "yes" } else { "no" }).to_owned()
            };
            let rows = verdicts
                .iter()
                .zip(1..)
                .map(|(row, n)| [n.to_string()].into_iter().chain(row.iter().map(word)).collect());
            text += &aligned(&[head.collect()].into_iter().chain(rows).collect::<Vec<_>>());
        }
        _ => {}
    }
    text.extend(finding.machines().iter().map(|machine| machine_table(machine, learned, alphabet)));
    text
}
