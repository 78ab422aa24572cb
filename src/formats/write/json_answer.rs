//! Answers as one JSON object.

use super::declaration::{Declaration, bus_names, domains};
use super::guards::GuardPrinter;
use super::stamp::stamped;
use super::{aiger, certificate, rows};
use crate::model::table::solved_cells;
use crate::model::{
    Basis, Covering, Decision, Fingerprint, Format, Statistics, TreeNode, VERSION, Witness,
    signal_names,
};
use boundsynth_data::machine::Edge;
use boundsynth_data::typed::Audience;
use boundsynth_data::{Alphabet, Machine, Player, ProcessMachine, budget};
use serde_json::{Value, json};

/// Every key of an answer but `version`.
pub const KEYS: [&str; 23] = [
    "processes",
    "fingerprint",
    "changes",
    "difference",
    "solved_cells",
    "possibilities",
    "preferences",
    "queries",
    "findings",
    "signals",
    "verdict",
    "circuit",
    "evidence",
    "reason",
    "notes",
    "machine",
    "counter_strategy",
    "environments",
    "lasso",
    "certificate",
    "tree",
    "table",
    "stats",
];

const MAX_EDGES: usize = 2_000_000;

pub fn key_of_machine(player: Player) -> &'static str {
    match player {
        Player::System => "machine",
        Player::Environment => "counter_strategy",
    }
}

fn string(text: &str) -> String {
    Value::from(text).to_string()
}

/// One row on each line, which reads better than one cell on each.
fn rows<'a>(rows: impl Iterator<Item = [&'a str; 4]>) -> String {
    format!(
        "[{}\n  ]",
        rows.map(|row| format!("\n    [{}]", row.map(string).join(", ")))
            .collect::<Vec<_>>()
            .join(",")
    )
}

/// The edges as text, each with its basis in the witness.
fn edges(
    machine: &Machine,
    witness: &Witness,
    alphabet: &Alphabet,
) -> Vec<([String; 4], Option<Basis>)> {
    let printer = GuardPrinter::to(Audience::Programs, alphabet);
    let role = alphabet.role(machine.player);
    let names = machine.state_names();
    let mut edges = Vec::new();
    for (state, name) in names.iter().enumerate() {
        budget::within(
            edges.len(),
            MAX_EDGES,
            "edges in JSON or TOML; HOA and AIGER are more compact",
        );
        let bases = witness.bases(state);
        let of_edge = |edge: &Edge| {
            Vec::from_iter(
                rows::rows(edge.moves, role)
                    .into_iter()
                    .map(|row| (row, edge.target)),
            )
        };
        for (row, target) in machine.edges[state].iter().flat_map(of_edge) {
            let written = printer.letters(role.writes, row.written);
            for &(inputs, basis) in bases.iter().filter(|(inputs, _)| inputs.meets(row.read)) {
                let edge = |read| {
                    (
                        [name.clone(), read, written.clone(), names[target].clone()],
                        basis,
                    )
                };
                edges.extend(
                    printer
                        .alternatives(role.reads, row.read & inputs)
                        .into_iter()
                        .map(edge),
                );
            }
        }
    }
    edges
}

/// The same shape in TOML, whose strings are those of JSON but for one character.
pub fn machine_in_toml(machine: &Machine, alphabet: &Alphabet) -> String {
    let edges = edges(machine, &Witness::None, alphabet);
    let initial = string(&machine.state_names()[0]);
    let rows: String = edges
        .iter()
        .map(|(edge, _)| {
            format!(
                "  [{}],\n",
                edge.each_ref().map(|cell| string(cell)).join(", ")
            )
        })
        .collect();
    format!(
        "# {}\nversion = {VERSION}\ninitial = {initial}\nedges = [  # from, read, written, to\n{rows}]\n",
        Declaration::of(alphabet, machine.player)
    )
    .replace('\x7f', "\\u007F")
}

/// A learned machine also lists the places of the edges that come from examples, and of those that
/// are forced.
fn machine(machine: &Machine, witness: &Witness, alphabet: &Alphabet) -> String {
    let edges = edges(machine, witness, alphabet);
    let places =
        |basis| Value::from_iter((0..edges.len()).filter(|&place| edges[place].1 == Some(basis)));
    let learned = match witness {
        Witness::Learned { .. } => format!(
            ", \"learned\": {}, \"forced\": {}",
            places(Basis::Example),
            places(Basis::Forced)
        ),
        _ => String::new(),
    };
    let edges = rows(
        edges
            .iter()
            .map(|(edge, _)| edge.each_ref().map(String::as_str)),
    );
    format!(
        "{{\"initial\": {}, \"edges\": {edges}{learned}}}",
        string(&machine.state_names()[0])
    )
}

fn process(
    ProcessMachine {
        process,
        machine: own,
        ..
    }: &ProcessMachine,
) -> String {
    let alphabet = &process.alphabet;
    let [inputs, outputs] =
        [&alphabet.inputs, &alphabet.outputs].map(|side| json!(signal_names(side)));
    format!(
        "{{\"name\": {}, \"inputs\": {inputs}, \"late_inputs\": {}, \"outputs\": {outputs}, \"states\": {}, \"machine\": {}}}",
        string(&process.name),
        json!(process.late_inputs()),
        own.states(),
        machine(own, &Witness::None, alphabet)
    )
}

/// The fields of an object so far, each on a line of its own.
#[derive(Default)]
struct Object {
    lines: Vec<String>,
}

impl Object {
    fn add(&mut self, key: &str, json: impl std::fmt::Display) {
        self.lines.push(format!("  \"{key}\": {json}"));
    }

    fn add_machine(&mut self, own: &Machine, witness: &Witness, alphabet: &Alphabet) {
        self.add(key_of_machine(own.player), machine(own, witness, alphabet));
    }

    fn add_witness(&mut self, witness: &Witness, alphabet: &Alphabet) {
        match witness {
            Witness::None => {}
            Witness::Machine(machine) | Witness::Learned { machine, .. } => {
                self.add_machine(machine, witness, alphabet);
            }
            Witness::Processes { parts, composition } => {
                self.add(
                    "processes",
                    format!("[{}]", Vec::from_iter(parts.iter().map(process)).join(", ")),
                );
                self.add_machine(composition, witness, alphabet);
            }
            Witness::Environments(all) => {
                let each: Vec<String> = all
                    .iter()
                    .map(|own| machine(own, witness, alphabet))
                    .collect();
                self.add("environments", format!("[{}]", each.join(", ")));
            }
            Witness::Play { play, opponent } => {
                let steps = GuardPrinter::to(Audience::Programs, alphabet).steps(play);
                let (prefix, cycle) = steps.split_at(play.loop_start);
                self.add("lasso", json!({"prefix": prefix, "cycle": cycle}));
                if let Some(opponent) = opponent {
                    self.add_machine(opponent, witness, alphabet);
                }
            }
            Witness::Tree(covering) => self.add_covering(covering),
            Witness::Difference(steps) => self.add("difference", json!(steps)),
            Witness::Table(verdicts) => {
                self.add("table", json!(verdicts));
                self.add("solved_cells", json!(solved_cells(verdicts)));
            }
        }
    }

    fn add_covering(&mut self, covering: &Covering) {
        if let Some(machine) = &covering.machine {
            let root = string(&covering.labels[machine.tree.root_label]);
            let initial = string(&machine.names[0]);
            let edges = rows(covering.rows(machine));
            self.add(
                "machine",
                format!("{{\"root\": {root}, \"initial\": {initial}, \"edges\": {edges}}}"),
            );
        }
        self.add("certificate", certificate::json(covering));
        let describe = |node: &TreeNode| {
            let (parent, direction) = node.parent.unzip();
            json!({
                "parent": parent,
                "direction": direction.map(|direction| &covering.directions[direction]),
                "label": covering.labels[node.label],
                "covering": node.is_covering,
            })
        };
        if !covering.top.is_empty() {
            self.add("tree", Value::from_iter(covering.top.iter().map(describe)));
        }
    }
}

/// The fields come in a fixed order, with the verdict before its witness.
pub fn write(
    decision: &Decision,
    alphabet: &Alphabet,
    statistics: &Statistics,
    fingerprint: Option<Fingerprint>,
) -> String {
    let mut object = Object::default();
    object.add("version", VERSION);
    object.add("verdict", json!(decision.verdict));
    object.add("evidence", json!(decision.evidence()));
    if let Some(reason) = &decision.reason {
        object.add("reason", string(reason));
    }
    object.add("notes", json!(decision.notes));
    object.add("findings", json!(decision.findings));
    if !decision.witness.machines().is_empty() {
        let [inputs, outputs] = [&alphabet.inputs, &alphabet.outputs].map(signal_names);
        let mut signals =
            json!({"inputs": inputs, "outputs": outputs, "are_letters": alphabet.inputs.lettered});
        if let types = domains(alphabet)
            && !types.is_empty()
        {
            signals["types"] = json!(types);
        }
        if let buses @ [_, ..] = &bus_names(alphabet)[..] {
            signals["buses"] = json!(buses);
        }
        object.add("signals", signals);
    }
    if let Some(fingerprint) = fingerprint {
        object.add("fingerprint", string(&fingerprint.to_string()));
    }
    object.add_witness(&decision.witness, alphabet);
    if let Some(changes) = &decision.changes {
        object.add("changes", json!(changes));
    }
    if !decision.possibilities.is_empty() {
        object.add("possibilities", json!(decision.possibilities));
    }
    if !decision.preferences.is_empty() {
        object.add("preferences", json!(decision.preferences));
    }
    if !decision.queries.is_empty() {
        object.add("queries", json!(decision.queries));
    }
    if let (Some(controller), Some(fingerprint)) = (&decision.controller, fingerprint) {
        let text = stamped(
            aiger::write(controller, alphabet, aiger::Form::Text),
            Format::Aiger,
            fingerprint,
        );
        object.add("circuit", string(&String::from_utf8_lossy(&text)));
    }
    let mut stats = json!(statistics);
    stats["states"] = json!(decision.witness.states());
    stats["lower_bound"] = json!(decision.lower_bound().map(|bound| bound.states));
    stats["lower_bound_evidence"] = json!(decision.lower_bound().map(|bound| bound.evidence));
    object.add("stats", stats);
    format!("{{\n{}\n}}\n", object.lines.join(",\n"))
}
