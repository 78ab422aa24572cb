//! Answers for people to read.

use super::certificate;
use super::guards::GuardPrinter;
use super::rows::{Row, leave_a_choice, rows};
use super::table::{aligned, columns, play_table};
use super::wishes;
use crate::model::table::{Cell, solved_cells};
use crate::model::wording::counted;
use crate::model::{
    Change, Covering, Decision, DifferenceStep, TreeMachine, Verdict, Witness, changed_edges,
    query, signal_names,
};
use boundsynth_data::typed::Signal;
use boundsynth_data::{Alphabet, Bdd, Machine, Player, ProcessMachine, Role, Side};

/// An edge with more answers shows each output as a function of the inputs.
const MAX_ROWS: usize = 8;

/// The most answers of one edge that get a line each. Each value of a typed signal takes a line or
/// a term anyway.
pub fn most_rows(writes: &Side) -> usize {
    let counts = writes.typed.iter().map(|own| own.domain.count());
    match writes.lettered {
        true => writes.count(),
        false => counts.fold(MAX_ROWS, usize::saturating_add),
    }
}

/// What the moves read and write, in few lines.
pub fn edge_lines(moves: Bdd, role: Role, printer: &GuardPrinter) -> Vec<[String; 2]> {
    let line = |Row { read, written }| {
        [
            printer.letters(role.reads, read),
            printer.letters(role.writes, written),
        ]
    };
    if leave_a_choice(moves, role) {
        return rows(moves, role).into_iter().map(line).collect();
    }
    if let Some(answers) = role.answers(moves, most_rows(role.writes)) {
        return answers
            .into_iter()
            .map(|written| {
                line(Row {
                    read: moves.given(written),
                    written,
                })
            })
            .collect();
    }
    let read = role.domain(moves);
    let condition = |value: Bdd, when: Bdd| match when.given(read) {
        Bdd::TRUE => printer.formula(value),
        Bdd::FALSE => printer.formula(!value),
        when => format!("({} <-> {})", printer.formula(value), printer.formula(when)),
    };
    let settings = role.settings(moves);
    let function = |signal| match signal {
        Signal::Boolean(place) => vec![condition(
            Bdd::var(role.writes.vars[place]),
            settings[place],
        )],
        Signal::Typed(typed) => {
            let field = role.writes.field(typed);
            let written = moves.exists(role.read_vars & role.write_vars.exists(field.cube()));
            let numbers = field.intervals(written).flatten();
            let value =
                |number| condition(field.code(number), role.domain(moves & field.code(number)));
            numbers.map(value).collect()
        }
    };
    let functions = role
        .writes
        .signals(printer.audience)
        .into_iter()
        .flat_map(function);
    vec![[
        printer.letters(role.reads, read),
        Vec::from_iter(functions).join(" & "),
    ]]
}

/// Each row of a learned machine also has the basis of its edge.
fn machine_table(machine: &Machine, witness: &Witness, alphabet: &Alphabet) -> String {
    let printer = GuardPrinter::new(alphabet);
    let role = alphabet.role(machine.player);
    let names = machine.state_names();
    let mut rows = vec![["state", "reads", "writes", "next", ""].map(String::from)];
    for (state, edges) in machine.edges.iter().enumerate() {
        let mut name = names[state].clone();
        for (edge, (letters, basis)) in witness
            .bases(state)
            .into_iter()
            .flat_map(|part| edges.iter().map(move |edge| (edge, part)))
        {
            for [read, written] in edge_lines(edge.moves & letters, role, &printer) {
                rows.push([
                    std::mem::take(&mut name),
                    read,
                    written,
                    names[edge.target].clone(),
                    basis.map(|basis| basis.to_string()).unwrap_or_default(),
                ]);
            }
        }
    }
    let kind = if machine.player == Player::System {
        "machine"
    } else {
        "environment"
    };
    format!(
        "{kind} with {}, starting in {}\n{}",
        counted(machine.states(), "state"),
        names[0],
        columns(rows)
    )
}

/// A heading for each with what it reads and writes, and then its machine.
pub fn processes(parts: &[ProcessMachine]) -> Vec<String> {
    let described = |ProcessMachine {
                         process, machine, ..
                     }: &ProcessMachine| {
        let late = process.late_inputs();
        let timed = |name: String| {
            if late.contains(&name) {
                name + " (a step late)"
            } else {
                name
            }
        };
        let reads = Vec::from_iter(process.inputs_from(|_| true).into_iter().map(timed));
        let reads = if reads.is_empty() {
            "nothing".into()
        } else {
            reads.join(", ")
        };
        let writes = signal_names(&process.alphabet.outputs).join(", ");
        format!(
            "process {} reads {reads}; it writes {writes}\n{}",
            process.name,
            machine_table(machine, &Witness::None, &process.alphabet)
        )
    };
    parts.iter().map(described).collect()
}

/// Each row has an edge as it is, and then as it was.
pub fn changes(changes: &[Change]) -> String {
    let row = |change: &Change| {
        let Change {
            state,
            reads,
            writes,
            next,
            old_writes,
            old_next,
            ..
        } = change.clone();
        let [old_writes, old_next] =
            [old_writes, old_next].map(|part| part.unwrap_or_else(|| "(new)".into()));
        [state, reads, writes, next, old_writes, old_next]
    };
    let heading = ["state", "reads", "writes", "next", "wrote", "went to"].map(String::from);
    match changed_edges(changes) {
        0 => "no edge is changed\n".into(),
        count => format!(
            "{}\n{}",
            counted(count as usize, "changed edge"),
            columns([heading].into_iter().chain(changes.iter().map(row)))
        ),
    }
}

pub fn difference(steps: &[DifferenceStep]) -> String {
    let row = |(number, step): (usize, &DifferenceStep)| {
        [
            number.to_string(),
            step.reads.clone(),
            step.first.clone(),
            step.second.clone(),
        ]
    };
    let heading = ["step", "reads", "first writes", "second writes"].map(String::from);
    columns([heading].into_iter().chain((1..).zip(steps).map(row)))
}

fn tree_top(covering: &Covering) -> String {
    let mut text = "tree, with filler in parentheses\n".to_owned();
    for node in &covering.top {
        text += &"  ".repeat(node.depth);
        if let Some((_, direction)) = node.parent {
            text += &format!("{}: ", covering.directions[direction]);
        }
        let label = &covering.labels[node.label];
        text += &if node.is_covering {
            format!("{label}\n")
        } else {
            format!("({label})\n")
        };
    }
    text
}

fn tree_machine(covering: &Covering, machine: &TreeMachine) -> String {
    let size = counted(machine.names.len(), "state");
    let root = &covering.labels[machine.tree.root_label];
    let initial = &machine.names[0];
    let rows = [["state", "direction", "label", "next"]]
        .into_iter()
        .chain(covering.rows(machine));
    let table = columns(rows.map(|row| row.map(String::from)));
    format!("tree machine with {size}; the root is labelled {root} and is in {initial}\n{table}")
}

/// The certificate, and then the top of the tree if that was asked for, or else the tree machine.
fn tree(covering: &Covering) -> String {
    let tree = match &covering.machine {
        _ if !covering.top.is_empty() => tree_top(covering),
        Some(machine) => tree_machine(covering, machine),
        None => String::new(),
    };
    certificate::text(covering) + &tree
}

pub const TABLE_LEGEND: &str = "* solved; the other cells are inferred";

/// With the headings, by the system's bound and then the environment's.
pub fn verdict_cells(verdicts: &[Vec<Verdict>]) -> Vec<Vec<String>> {
    let solved = solved_cells(verdicts);
    let word = |verdict: &Verdict, cell: Cell| {
        let word = verdict
            .truth()
            .map_or("?", |truth| if truth { "yes" } else { "no" });
        format!("{word}{}", if solved.contains(&cell) { "*" } else { "" })
    };
    let environment_bounds = (1..=verdicts[0].len()).map(|m| m.to_string());
    let mut rows = vec![
        ["n \\ m".to_owned()]
            .into_iter()
            .chain(environment_bounds)
            .collect(),
    ];
    for (row, n) in verdicts.iter().zip(1..) {
        rows.push(
            [n.to_string()]
                .into_iter()
                .chain(
                    row.iter()
                        .zip(1..)
                        .map(|(verdict, m)| word(verdict, (n, m))),
                )
                .collect(),
        );
    }
    rows
}

/// The verdict, its reason, and the witness. Notes and warnings go to standard error, and are
/// not part of it. An explanation takes the place of the witness.
pub fn write(decision: &Decision, alphabet: &Alphabet) -> String {
    let mut text = format!("{}\n", decision.verdict);
    let reason = decision.reason.iter().map(|reason| format!("{reason}\n"));
    let findings = decision
        .findings
        .iter()
        .map(|finding| format!("{finding}\n"));
    let wishes = wishes::text(&decision.possibilities, &decision.preferences);
    if decision.is_explanation {
        text.extend(findings.chain(reason));
        return text + &wishes;
    }
    text.extend(reason);
    if matches!(decision.verdict, Verdict::Violated | Verdict::Holds) {
        text.extend(findings);
    }
    match &decision.witness {
        Witness::Tree(covering) => text += &tree(covering),
        Witness::Play { play, .. } => {
            text += &play_table(GuardPrinter::new(alphabet).steps(play), play.loop_start);
        }
        Witness::Table(verdicts) => {
            text += &format!("{}{TABLE_LEGEND}\n", aligned(&verdict_cells(verdicts)));
        }
        Witness::Difference(steps) => text += &difference(steps),
        Witness::Processes { parts, .. } => return text + &processes(parts).join("\n") + &wishes,
        Witness::None
        | Witness::Machine(_)
        | Witness::Learned { .. }
        | Witness::Environments(_) => {}
    }
    for machine in decision.witness.machines() {
        text += &machine_table(machine, &decision.witness, alphabet);
    }
    text.extend(decision.changes.as_deref().map(changes));
    text + &wishes + &query::as_traces(&decision.queries)
}
