//! What the code for a strategy does, apart from the language that it is in.

use super::ports::{Port, ports};
use super::timer::{self, Mode, Tick};
use crate::formats::write::comparisons::{Comparisons, Relation};
use crate::formats::write::guards::guard_formula;
use crate::model::limits;
use boundsynth_data::circuit::Circuit;
use boundsynth_data::graph::Numbering;
use boundsynth_data::typed::Audience;
use boundsynth_data::{Alphabet, Bdd, Controller, Ltl, Machine, Player, Role, Var, machine};
use rustc_hash::FxHashMap;

/// A machine whose conditions have more symbols is not readable anyway, and is slow to compile.
const MAX_SYMBOLS: usize = 1_000_000;
/// In a table, a state has at most so many rows.
const MAX_ROWS: usize = 64;

pub struct Program<'a> {
    /// That of the module, and the prefix in C.
    pub name: &'a str,
    pub moves_first: bool,
    pub inputs: Vec<Port>,
    pub outputs: Vec<Port>,
    pub body: Body<'a>,
    /// The atoms of the conditions.
    pub tests: Vec<Test>,
    /// The greatest value of the counter, if there is one.
    pub timer: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Test {
    /// With its place among the inputs.
    Bit(usize),
    /// An input port is compared with the value that has this number.
    Port(usize, Relation, usize),
    TimerBelow(usize),
}

pub enum Body<'a> {
    /// The first is the initial one.
    States(Vec<State>),
    Gates(&'a Circuit),
}

/// In each list of conditions, the first that holds is taken; the last always is.
pub struct State {
    pub name: String,
    pub outputs: Vec<Setting>,
    pub branches: Vec<(Ltl, Branch)>,
    /// The same as the rows of a table. A small machine has none, and nor has a state that would
    /// need many.
    pub rows: Option<Vec<Row>>,
}

pub enum Setting {
    /// The place of a Boolean output, and when it is set.
    Bit(usize, Ltl),
    /// A typed port, and the numbers of its values.
    Port(usize, Vec<(Ltl, usize)>),
}

pub struct Branch {
    pub target: usize,
    /// It is `None` if the target does not look at the counter.
    pub tick: Option<Tick>,
}

pub struct Row {
    pub condition: Ltl,
    pub outputs: Vec<bool>,
    pub target: usize,
}

/// One step for a test bench.
pub struct ReplayedStep {
    /// Where its trace has it, for the message if it fails.
    pub place: String,
    pub is_first: bool,
    pub inputs: Vec<bool>,
    pub outputs: Vec<bool>,
}

impl<'a> Program<'a> {
    fn new(player: Player, alphabet: &Alphabet, body: Body<'a>) -> Self {
        Program {
            name: match player {
                Player::System => "controller",
                Player::Environment => "environment",
            },
            moves_first: alphabet.first == player,
            inputs: ports(alphabet.read_by(player), "read_letter"),
            outputs: ports(alphabet.written_by(player), "written_letter"),
            body,
            tests: Vec::new(),
            timer: None,
        }
    }

    pub fn of_circuit(controller: &'a Controller, alphabet: &Alphabet) -> Self {
        Program::new(
            controller.player,
            alphabet,
            Body::Gates(&controller.circuit),
        )
    }

    /// `None` if the output-deterministic machine is too large to be read.
    pub fn of_machine(machine: &Machine, alphabet: &Alphabet) -> Option<Self> {
        let (role, names) = (alphabet.role(machine.player), machine.state_names());
        // A counter would take the names from the states of a small machine that its user has
        // drawn.
        let is_drawn = names
            .iter()
            .enumerate()
            .any(|(state, name)| *name != format!("m{state}"));
        let modes = timer::modes(
            machine,
            role,
            !is_drawn || machine.states() > limits::SWITCH_STATES,
        );
        let program = Program::new(machine.player, alphabet, Body::States(Vec::new()));
        let mut writer = Conditions {
            role,
            program: &program,
            places: role.reads.vars.iter().copied().zip(0..).collect(),
            comparisons: Comparisons::new(alphabet, Audience::Programs),
            tests: Numbering::default(),
            symbols: 0,
        };
        let timer = modes
            .iter()
            .map(|mode| mode.states.len() - 1)
            .max()
            .filter(|&greatest| greatest > 0);
        let mut states = Vec::new();
        for mode in &modes {
            let (first, moves) = (mode.states[0], machine.moves(mode.states[0]));
            let has_rows = timer.is_none()
                && modes.len() > limits::SWITCH_STATES
                && role.answers(moves, MAX_ROWS).is_some();
            states.push(State {
                name: names[first].clone(),
                outputs: writer.settings(moves),
                branches: writer.branches(mode, &modes),
                rows: has_rows.then(|| writer.rows(machine.rows(first, role))),
            });
            if writer.symbols > MAX_SYMBOLS {
                return None;
            }
        }
        let tests = writer.tests.into_items();
        Some(Program {
            body: Body::States(states),
            tests,
            timer,
            ..program
        })
    }

    pub fn named(self, name: Option<&'a str>) -> Self {
        Program {
            name: name.unwrap_or(self.name),
            ..self
        }
    }

    /// For the comment at the top.
    pub fn timing(&self) -> &'static str {
        if self.moves_first {
            "The outputs of a step depend on its state alone."
        } else {
            "The outputs of a step depend on its state and on its inputs."
        }
    }
}

/// Makes the conditions of a machine's program.
struct Conditions<'a> {
    role: Role<'a>,
    program: &'a Program<'a>,
    /// Of the variables that are read.
    places: FxHashMap<Var, usize>,
    comparisons: Comparisons<'a>,
    tests: Numbering<Test>,
    symbols: usize,
}

impl Conditions<'_> {
    fn of(&mut self, guard: Bdd) -> Ltl {
        let formula = self
            .comparisons
            .formula(guard)
            .unwrap_or_else(|| guard_formula(guard, |var| self.places[&var]));
        self.symbols = self.symbols.saturating_add(formula.size());
        formula.map_signals(&mut |atom| {
            let test = match self.comparisons.of_atom(atom) {
                Some((typed, own)) => {
                    let port = self
                        .program
                        .inputs
                        .iter()
                        .position(|port| port.bits.contains(&typed.bits.start));
                    Test::Port(
                        port.expect("each input has a port"),
                        own.relation,
                        own.number,
                    )
                }
                None => Test::Bit(self.places[&atom]),
            };
            Ltl::signal(self.tests.number(test) as Var)
        })
    }

    /// For guards that exclude each other and are tried in turn. Each may take in those before it,
    /// unless that cuts up its ranges.
    fn in_turn<T>(&mut self, cases: impl IntoIterator<Item = (Bdd, T)>) -> Vec<(Ltl, T)> {
        let mut open = Bdd::TRUE;
        let case = |(letters, then): (Bdd, T)| {
            let condition = match self.comparisons.apply() && letters != open {
                true => [self.of(letters), self.of(letters | !open)]
                    .into_iter()
                    .min_by_key(Ltl::size),
                false => None,
            };
            let condition = condition.unwrap_or_else(|| self.of(letters.given(open)));
            open &= !letters;
            (condition, then)
        };
        cases.into_iter().map(case).collect()
    }

    fn settings(&mut self, moves: Bdd) -> Vec<Setting> {
        let (role, bits) = (self.role, self.role.settings(moves));
        let mut settings = Vec::new();
        for (place, port) in self.program.outputs.iter().enumerate() {
            let Some(typed) = &port.typed else {
                let mut places = port.bits.clone();
                places.sort_unstable();
                settings.extend(
                    places
                        .into_iter()
                        .map(|own| Setting::Bit(own, self.of(bits[own]))),
                );
                continue;
            };
            let field = role.writes.field(typed);
            let written = moves.exists(role.read_vars & role.write_vars.exists(field.cube()));
            let cases = field
                .intervals(written)
                .flatten()
                .map(|number| (role.domain(moves & field.code(number)), number));
            let mut cases = Vec::from_iter(cases);
            // The longest condition is the one that need not be written.
            cases.sort_by_cached_key(|&(letters, _)| self.of(letters).size());
            settings.push(Setting::Port(place, self.in_turn(cases)));
        }
        settings
    }

    fn branches(&mut self, mode: &Mode, modes: &[Mode]) -> Vec<(Ltl, Branch)> {
        let mut branches = Vec::new();
        for phase in &mode.phases {
            let is_early = (phase.end < mode.states.len())
                .then(|| Ltl::signal(self.tests.number(Test::TimerBelow(phase.end)) as Var));
            let cases = phase.transitions.iter().map(|own| {
                let tick = Some(own.tick)
                    .filter(|&tick| modes[own.mode].states.len() > 1 && tick != Tick::Add(0));
                (
                    own.letters,
                    Branch {
                        target: own.mode,
                        tick,
                    },
                )
            });
            let cases = self.in_turn(cases).into_iter();
            branches.extend(cases.map(|(condition, branch)| {
                (
                    Ltl::all(is_early.iter().cloned().chain([condition])),
                    branch,
                )
            }));
        }
        branches
    }

    fn rows(&mut self, rows: Vec<machine::Row>) -> Vec<Row> {
        let writes = self.role.writes;
        let rows = self
            .in_turn(rows.into_iter().map(|row| (row.read, row)))
            .into_iter();
        rows.map(|(condition, row)| Row {
            condition,
            outputs: writes.least_values(row.written),
            target: row.target,
        })
        .collect()
    }
}
