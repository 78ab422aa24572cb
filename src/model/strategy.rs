//! A machine or circuit as plain data, which can be stepped on any thread.

use super::answer::Answer;
use super::decision::Decision;
use super::error::{Error, Result};
use super::steps::{SignalType, bits_of, names_in, signal_names};
use boundsynth_data::bdd::{ListedNode, NodeList};
use boundsynth_data::circuit::{Circuit, Wire};
use boundsynth_data::typed::Audience;
use boundsynth_data::{Alphabet, ByPlayer, Controller, Machine, Player};
use std::sync::Arc;

/// The system's machine or circuit, or the environment's counter-strategy.
///
/// What a player writes in a step is a list of names: the signals that are set, or the one letter.
/// A signal with a [type](Self::signal_type) is listed with its value, as in `level = 50`, and has
/// its first value if it is left out.
///
/// ```
/// use boundsynth::{Options, Specification, Synthesis};
///
/// let delay = Synthesis::new(Specification::formula("!o & G(X o <-> i)").inputs(["i"]));
/// let strategy = delay.solve(&Options::default())?.strategy()?.unwrap();
/// let mut run = strategy.start();
/// assert!(run.step(&["i"])?.is_empty());
/// assert_eq!(run.step(&[])?, ["o"]);
/// # Ok::<(), boundsynth::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Strategy {
    pub(crate) alphabet: Arc<Alphabet>,
    pub(crate) player: Player,
    pub(crate) logic: Arc<Logic>,
    /// An answer that has this strategy as its only witness, for writing it.
    pub(crate) answer: Arc<Answer>,
    has_holes: bool,
    /// The signals or letters that each player writes.
    names: ByPlayer<Arc<[String]>>,
}

#[derive(Debug)]
pub enum Logic {
    States(StateTable),
    Circuit(Circuit),
}

/// A strategy in the form in which it was found or read.
pub enum Implementation {
    Machine(Machine),
    Circuit(Controller),
}

boundsynth_data::shareable!(enum Implementation { Machine(machine), Circuit(; controller) });

impl Implementation {
    pub fn player(&self) -> Player {
        match self {
            Implementation::Machine(machine) => machine.player,
            Implementation::Circuit(controller) => controller.player,
        }
    }
}

/// Its guards are references into `nodes`, over the variables that the machine reads.
#[derive(Debug)]
pub struct StateTable {
    pub names: Vec<String>,
    pub edges: Vec<Vec<TableEdge>>,
    pub nodes: Vec<ListedNode>,
}

#[derive(Debug)]
pub struct TableEdge {
    pub guard: u32,
    /// For each written variable, where it is set.
    pub settings: Vec<u32>,
    pub target: usize,
}

impl StateTable {
    /// Outputs that the machine leaves open become false.
    pub fn of(machine: &Machine, alphabet: &Alphabet) -> StateTable {
        let role = alphabet.role(machine.player);
        let mut list = NodeList::default();
        let mut edges = Vec::new();
        for own in &machine.edges {
            edges.push(Vec::from_iter(own.iter().map(|edge| {
                let settings = role.settings(role.least_answers(edge.moves));
                TableEdge {
                    guard: list.add(role.domain(edge.moves)),
                    settings: settings
                        .into_iter()
                        .map(|setting| list.add(setting))
                        .collect(),
                    target: edge.target,
                }
            })));
        }
        StateTable {
            names: machine.state_names(),
            edges,
            nodes: list.nodes,
        }
    }

    fn holds(&self, mut guard: u32, values: &[bool]) -> bool {
        while let Some(place) = guard.checked_sub(2) {
            let (var, low, high) = self.nodes[place as usize];
            guard = if values[var as usize] { high } else { low };
        }
        guard == 1
    }
}

impl Strategy {
    /// `None` unless the answer has exactly one machine or circuit. It needs a thread for guards.
    pub(crate) fn of_answer(answer: Answer) -> Option<Strategy> {
        let Decision {
            witness,
            controller,
            ..
        } = answer.decision();
        let has_holes = witness
            .machines()
            .iter()
            .any(|machine| machine.has_holes(&answer.alphabet));
        let (player, logic) = match (witness.machines(), controller) {
            ([machine], _) => {
                let table = StateTable::of(machine, &answer.alphabet);
                (machine.player, Logic::States(table))
            }
            (_, Some(Controller { player, circuit })) => (player, Logic::Circuit(circuit)),
            (_, None) => return None,
        };
        Some(Strategy {
            alphabet: answer.alphabet.clone(),
            names: ByPlayer::new(|writer| signal_names(answer.alphabet.written_by(writer)).into()),
            player,
            logic: logic.into(),
            answer: answer.into(),
            has_holes,
        })
    }

    /// It needs a thread for guards.
    pub(crate) fn implementation(&self) -> Implementation {
        match &*self.logic {
            Logic::States(_) => {
                Implementation::Machine(self.answer.decision().witness.machines()[0].clone())
            }
            Logic::Circuit(circuit) => Implementation::Circuit(Controller {
                player: self.player,
                circuit: circuit.clone(),
            }),
        }
    }

    /// A circuit or program does something on every input, so it would make up the missing edges.
    pub(crate) fn require_no_holes(&self) -> Result<()> {
        if self.has_holes {
            return Err(Error::usage(
                "a partial machine has no circuit or code; complete it first",
            ));
        }
        Ok(())
    }

    /// What was assumed when it was read or changed.
    pub fn notes(&self) -> &[String] {
        self.answer.notes()
    }

    /// The names of the states, the initial one first; `None` if it was built as a circuit.
    pub fn state_names(&self) -> Option<&[String]> {
        match &*self.logic {
            Logic::States(table) => Some(&table.names),
            Logic::Circuit(_) => None,
        }
    }

    /// Whether it is the environment's. Then it reads the outputs and writes the inputs.
    pub fn is_counter_strategy(&self) -> bool {
        self.player == Player::Environment
    }

    /// The signals or letters that it reads.
    pub fn reads(&self) -> &[String] {
        &self.names[self.player.opponent()]
    }

    /// Those that it writes.
    pub fn writes(&self) -> &[String] {
        &self.names[self.player]
    }

    /// The values of one of those signals; `None` if it is Boolean.
    pub fn signal_type(&self, signal: &str) -> Option<SignalType> {
        let sides = [&self.alphabet.inputs, &self.alphabet.outputs].into_iter();
        let mut typed = sides.flat_map(|side| side.typed_for(Audience::Programs));
        typed
            .find(|own| own.name == signal)
            .map(|own| SignalType::of(&own.domain))
    }

    /// Whether those are letters, of which each step has exactly one.
    pub fn has_letters(&self) -> bool {
        self.alphabet.inputs.lettered
    }

    /// A run from the initial state.
    pub fn start(&self) -> Run {
        Run {
            strategy: self.clone(),
            state: 0,
            latches: match &*self.logic {
                Logic::States(_) => Vec::new(),
                Logic::Circuit(circuit) => vec![false; circuit.latches()],
            },
        }
    }
}

/// A [`Strategy`] in some state.
#[derive(Clone, Debug)]
pub struct Run {
    pub(crate) strategy: Strategy,
    /// A machine has the first of these two, and a circuit the second.
    pub(crate) state: usize,
    pub(crate) latches: Vec<bool>,
}

impl Run {
    /// The name of a machine's state, or a circuit's latches as digits.
    pub fn state(&self) -> String {
        match &*self.strategy.logic {
            Logic::States(table) => table.names[self.state].clone(),
            Logic::Circuit(_) => self
                .latches
                .iter()
                .map(|&is_set| if is_set { '1' } else { '0' })
                .collect(),
        }
    }

    /// Reads one step, and gives what is written in it. An unknown name, or a hole of a partial
    /// machine, is an error and leaves the state as it was.
    pub fn step(&mut self, read: &[&str]) -> Result<Vec<String>> {
        let player = self.strategy.player;
        let read = bits_of(
            self.strategy.alphabet.read_by(player),
            player.opponent().writes(),
            read,
        )?;
        let written = self.step_on_bits(&read).ok_or_else(|| self.hole())?;
        Ok(self.names_of(&written))
    }

    /// What is written in the next step, if that is plainly the same whatever is read.
    pub fn opening(&self) -> Option<Vec<String>> {
        let side = self.strategy.alphabet.read_by(self.strategy.player);
        let mut run = self.clone();
        let written = run.step_on_bits(&vec![false; side.vars.len()])?;
        let is_blind = match &*self.strategy.logic {
            Logic::States(table) => table.edges[self.state].iter().all(|edge| {
                let is_fixed = |(&setting, &is_set)| setting == if is_set { edge.guard } else { 0 };
                edge.settings.iter().zip(&written).all(is_fixed)
            }),
            Logic::Circuit(circuit) => !circuit.reacts(circuit.outputs.len(), circuit.inputs),
        };
        is_blind.then(|| self.names_of(&written))
    }

    fn names_of(&self, written: &[bool]) -> Vec<String> {
        names_in(
            self.strategy.alphabet.written_by(self.strategy.player),
            written,
        )
    }

    pub(crate) fn hole(&self) -> Error {
        let read = self.strategy.player.opponent().writes();
        Error::usage(format!(
            "state `{}` has no edge for this {read}",
            self.state()
        ))
    }

    /// Both are the values of a side's variables, in its order. `None` at a hole.
    pub(crate) fn step_on_bits(&mut self, read: &[bool]) -> Option<Vec<bool>> {
        let Strategy {
            alphabet,
            player,
            logic,
            ..
        } = &self.strategy;
        match &**logic {
            Logic::States(table) => {
                let mut values = vec![false; alphabet.width() as usize];
                for (&var, &value) in alphabet.read_by(*player).vars.iter().zip(read) {
                    values[var as usize] = value;
                }
                let holds = |guard: &u32| table.holds(*guard, &values);
                let edge = table.edges[self.state]
                    .iter()
                    .find(|edge| holds(&edge.guard))?;
                self.state = edge.target;
                Some(edge.settings.iter().map(holds).collect())
            }
            Logic::Circuit(circuit) => {
                let mut values = [&[false], read, &self.latches].concat();
                let value = |values: &[bool], wire: Wire| values[wire.node()] != wire.is_negated();
                for &[left, right] in &circuit.gates {
                    values.push(value(&values, left) && value(&values, right));
                }
                let of_wires =
                    |wires: &[Wire]| wires.iter().map(|&wire| value(&values, wire)).collect();
                self.latches = of_wires(&circuit.next);
                Some(of_wires(&circuit.outputs))
            }
        }
    }
}
