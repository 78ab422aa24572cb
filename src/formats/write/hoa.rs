//! Writes HOA.

use super::declaration::Declaration;
use super::formula_text::{Spelling, variable_names};
use super::guards::guard_formula;
use crate::formats::names::quoted;
use boundsynth_automata::Buchi;
use boundsynth_data::graph::Numbering;
use boundsynth_data::{Alphabet, Bdd, Machine, Player, Var, budget};
use rustc_hash::FxHashMap;

/// A longer label is written with one alias for each node of its BDD.
const MAX_LABEL: usize = 400;
/// An edge with more answers is written as one relation.
const MAX_ROWS: usize = 16;

/// Marks a machine of the environment.
pub const COUNTER_STRATEGY_HEADER: &str = "name: \"counter-strategy\"";

/// Collects the body, and the aliases that the header must declare for it.
struct Writer<'a> {
    alphabet: &'a Alphabet,
    /// The variables in the order of the `AP` header.
    signals: Numbering<Var>,
    labels: FxHashMap<Bdd, String>,
    nodes: FxHashMap<Bdd, String>,
    aliases: Vec<String>,
    body: String,
}

impl<'a> Writer<'a> {
    fn new(alphabet: &'a Alphabet) -> Self {
        let signals = alphabet
            .inputs
            .vars
            .iter()
            .chain(&alphabet.outputs.vars)
            .copied()
            .collect();
        Writer {
            alphabet,
            signals,
            labels: FxHashMap::default(),
            nodes: FxHashMap::default(),
            aliases: Vec::new(),
            body: String::new(),
        }
    }

    /// Adds an edge to the present state. `marks` is written after it as it is.
    fn edge(&mut self, guard: Bdd, target: usize, marks: &str) {
        budget::checkpoint();
        let number = |var: Var| self.signals.find(&var).unwrap_or(0);
        let label = self.labels.entry(guard).or_insert_with(|| {
            let formula = guard_formula(guard, number);
            if formula.size() <= MAX_LABEL + 2 * self.signals.len() {
                return Spelling {
                    signal: &|var| number(var).to_string(),
                    constants: ["f", "t"],
                    has_windows: false,
                }
                .text(&formula);
            }
            guard.fold(
                &mut self.nodes,
                &mut |value| if value { "t" } else { "f" }.to_owned(),
                &mut |var, low, high| {
                    let alias = format!("@n{}", self.aliases.len());
                    self.aliases.push(format!(
                        "Alias: {alias} ({0} & {high}) | (!{0} & {low})\n",
                        number(var)
                    ));
                    alias
                },
            )
        });
        self.body += &format!("[{label}] {target}{marks}\n");
    }

    /// Puts the header in front. The signals of `writer` are the controllable ones.
    fn finish(self, states: usize, starts: &[usize], acceptance: &str, writer: Player) -> String {
        let names = variable_names(self.alphabet);
        let names: String = self
            .signals
            .iter()
            .map(|&var| format!(" {}", quoted(&names[var as usize])))
            .collect();
        let written = self
            .alphabet
            .written_by(writer)
            .vars
            .iter()
            .filter_map(|var| self.signals.find(var));
        let written: String = written.map(|number| format!(" {number}")).collect();
        let starts: String = starts
            .iter()
            .map(|start| format!("Start: {start}\n"))
            .collect();
        let name = match writer {
            Player::System => String::new(),
            Player::Environment => format!("{COUNTER_STRATEGY_HEADER}\n"),
        };
        format!(
            "HOA: v1\ntool: \"boundsynth\" \"{}\"\n{name}States: {states}\n\
             {starts}AP: {}{names}\ncontrollable-AP:{written}\n{acceptance}\n\
             properties: trans-labels explicit-labels\n{}--BODY--\n{}--END--\n",
            env!("CARGO_PKG_VERSION"),
            self.signals.len(),
            self.aliases.concat(),
            self.body,
        )
    }
}

pub fn write_buchi(automaton: &Buchi, alphabet: &Alphabet) -> String {
    let mut writer = Writer::new(alphabet);
    for (state, edges) in automaton.edges.iter().enumerate() {
        writer.body += &format!("State: {state}\n");
        for edge in edges {
            writer.edge(
                edge.guard,
                edge.target,
                if edge.accepting { " {0}" } else { "" },
            );
        }
    }
    // Some readers need an initial state even for the empty language.
    let starts = if automaton.states() == 0 {
        &[0]
    } else {
        &automaton.initial[..]
    };
    writer.body += if automaton.states() == 0 {
        "State: 0\n"
    } else {
        ""
    };
    writer.finish(
        automaton.states().max(1),
        starts,
        "acc-name: Buchi\nAcceptance: 1 Inf(0)",
        Player::System,
    )
}

/// Where an edge has few answers, each gets an edge of its own, as ltlsynt writes them.
pub fn write_machine(machine: &Machine, alphabet: &Alphabet) -> String {
    let mut writer = Writer::new(alphabet);
    let role = alphabet.role(machine.player);
    for (state, name) in machine.state_names().iter().enumerate() {
        writer.body += &format!("State: {state} {}\n", quoted(name));
        for edge in &machine.edges[state] {
            match role.answers(edge.moves, MAX_ROWS) {
                Some(answers) => {
                    for written in answers {
                        writer.edge(edge.moves & written, edge.target, "");
                    }
                }
                None => writer.edge(edge.moves, edge.target, ""),
            }
        }
    }
    let mut headers = "acc-name: all\nAcceptance: 0 t".to_owned();
    let declaration = Declaration::beside_signals(alphabet, machine.player);
    headers.extend(declaration.map(|line| format!("\n/* {line} */")));
    writer.finish(machine.states(), &[0], &headers, machine.player)
}
