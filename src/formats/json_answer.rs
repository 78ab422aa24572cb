//! Answers as one JSON object.

use super::document::VERSION;
use super::guards::GuardPrinter;
use crate::answer::{Finding, Witness};
use crate::job::Statistics;
use boundsynth_automata::{Alphabet, Bdd, Machine, Player, budget};
use serde_json::{Value, json};

/// Every key of an answer but `version`.
pub const KEYS: [&str; 11] = [
    "verdict",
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

fn string(text: &str) -> String {
    Value::from(text).to_string()
}

/// One row on each line, which reads better than one cell on each.
fn rows<'a>(rows: impl Iterator<Item = [&'a str; 4]>) -> String {
    format!("[{}\n  ]", rows.map(|row| format!("\n    [{}]", row.map(string).join(", "))).collect::<Vec<_>>().join(","))
}

/// With `learned`, the machine also lists the places of the edges that come from examples.
fn machine(machine: &Machine, learned: Option<&[Bdd]>, alphabet: &Alphabet) -> String {
    let (printer, role, names) = (GuardPrinter::new(alphabet), alphabet.role(machine.player), machine.state_names());
    let (mut edges, mut places) = (Vec::new(), Vec::new());
    for state in 0..machine.states() {
        budget::within(edges.len(), MAX_EDGES, "edges in JSON; HOA and AIGER are more compact");
        let shown = learned.map_or(Bdd::FALSE, |learned| learned[state]);
        for (read, written, target) in machine.rows(state, role) {
            for (letters, is_learned) in
                [(read & shown, true), (read & !shown, false)].into_iter().filter(|part| !part.0.is_false())
            {
                for read in printer.alternatives(role.reads, letters) {
                    places.extend(is_learned.then_some(edges.len()));
                    edges.push((state, read, printer.letters(role.writes, written), target));
                }
            }
        }
    }
    let edges = rows(
        edges.iter().map(|(from, read, written, to)| [&names[*from], read, written, &names[*to]].map(String::as_str)),
    );
    let learned = learned.map_or(String::new(), |_| format!(", \"learned\": {}", json!(places)));
    format!("{{\"initial\": {}, \"edges\": {edges}{learned}}}", string(&names[0]))
}

pub fn write(finding: &Finding, alphabet: &Alphabet, statistics: &Statistics, states: Option<usize>) -> String {
    let mut fields = vec![("version", VERSION.to_string()), ("verdict", json!(finding.verdict).to_string())];
    fields.extend(finding.reason.iter().map(|reason| ("reason", string(reason))));
    fields.push(("notes", json!(finding.notes).to_string()));
    match &finding.witness {
        Witness::None => {}
        Witness::Machine(own) => fields.push((
            if own.player == Player::System { "machine" } else { "counter_strategy" },
            machine(own, None, alphabet),
        )),
        Witness::Learned(own, learned) => fields.push(("machine", machine(own, Some(learned), alphabet))),
        Witness::Environments(all) => {
            fields.push((
                "environments",
                format!("[{}]", all.iter().map(|own| machine(own, None, alphabet)).collect::<Vec<_>>().join(", ")),
            ));
        }
        Witness::Play(play, environment) => {
            let steps = GuardPrinter::new(alphabet).steps(play);
            fields.push((
                "lasso",
                json!({"prefix": steps[..play.loop_start], "cycle": steps[play.loop_start..]}).to_string(),
            ));
            fields.extend(environment.iter().map(|own| ("counter_strategy", machine(own, None, alphabet))));
        }
        Witness::Tree(covering) => {
            if let Some(tree) = &covering.machine {
                let (root, initial) = (string(&covering.labels[tree.root]), string(&tree.names[0]));
                fields.push((
                    "machine",
                    format!("{{\"root\": {root}, \"initial\": {initial}, \"edges\": {}}}", rows(covering.rows())),
                ));
            }
            fields.push(("certificate", covering.certificate.to_string()));
            let nodes = covering.top.iter().map(|node| {
                let (parent, direction) = node.parent.map(|(parent, direction)| (parent, &covering.directions[direction])).unzip();
                json!({"parent": parent, "direction": direction, "label": covering.labels[node.label], "covering": node.covering})
            });
            fields.extend((!covering.top.is_empty()).then(|| ("tree", Value::from_iter(nodes).to_string())));
        }
        Witness::Table(verdicts) => fields.push(("table", json!(verdicts).to_string())),
    }
    let mut stats = json!(statistics);
    (stats["states"], stats["lower_bound"]) = (json!(states), json!(finding.lower_bound));
    fields.push(("stats", stats.to_string()));
    format!(
        "{{\n{}\n}}\n",
        fields.iter().map(|(key, value)| format!("  \"{key}\": {value}")).collect::<Vec<_>>().join(",\n")
    )
}
