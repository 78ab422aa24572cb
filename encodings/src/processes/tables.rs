//! The table of each process, and one step of them all.

use crate::constraints::{Encoder, GuardLiterals, Lit, Model};
use crate::lasso::require_same;
use crate::machine_table::{MachineTable, Transition};
use boundsynth_data::machine::MAX_LETTERS;
use boundsynth_data::process::{Origin, late_vars};
use boundsynth_data::typed::{Audience, Signal};
use boundsynth_data::{Alphabet, Bdd, Labelling, Machine, Player, Process, Var};
use rustc_hash::FxHashMap;

pub struct ProcessTables<'a> {
    pub(super) processes: &'a [Process],
    pub tables: Vec<MachineTable<'a>>,
    pub(super) late: Vec<Var>,
    /// By process, one literal for each state; that of the initial one holds.
    starts: Vec<Vec<Lit>>,
}

/// Whether two processes can be copies of one machine, with their signals matched in order.
pub fn are_alike(first: &Process, second: &Process) -> bool {
    let shape = |own: &Process| {
        let Alphabet {
            inputs, outputs, ..
        } = &own.alphabet;
        let kind = |signal: Signal| {
            (
                inputs.values_of(signal).len(),
                own.origins[signal.places().start] == Origin::Environment,
            )
        };
        (
            Vec::from_iter(inputs.signals(Audience::Programs).into_iter().map(kind)),
            outputs.vars.len(),
        )
    };
    shape(first) == shape(second)
}

/// A state of the whole system.
#[derive(Clone)]
pub(super) struct Configuration {
    /// By process, one literal for each state; exactly one holds.
    pub states: Vec<Vec<Lit>>,
    /// The last value of each signal that is read late.
    pub late: Vec<Lit>,
}

pub(super) struct Step {
    /// By variable of the system.
    pub outputs: FxHashMap<Var, Lit>,
    pub next: Configuration,
}

impl<'a> ProcessTables<'a> {
    /// If the system moves `first`, no output depends on the environment's present inputs.
    pub fn new(
        encoder: &mut Encoder,
        processes: &'a [Process],
        first: Player,
        states: usize,
    ) -> Self {
        ProcessTables::sharing(encoder, processes, first, states, |_, _| false)
    }

    /// Processes that are alike have one table, and differ only in the state that they start in
    /// (after Jacobs and Bloem, *Parameterized synthesis*). That loses systems, but leaves far
    /// fewer to search.
    pub fn of_copies(
        encoder: &mut Encoder,
        processes: &'a [Process],
        first: Player,
        states: usize,
    ) -> Self {
        ProcessTables::sharing(encoder, processes, first, states, are_alike)
    }

    fn sharing(
        encoder: &mut Encoder,
        processes: &'a [Process],
        first: Player,
        states: usize,
        share: fn(&Process, &Process) -> bool,
    ) -> Self {
        let (mut tables, mut starts) = (Vec::<MachineTable>::new(), Vec::new());
        for (number, process) in processes.iter().enumerate() {
            let role = process.alphabet.role(Player::System);
            let mut table = MachineTable::new(encoder, role, Labelling::Edge, states);
            let letters = role.reads.letters(MAX_LETTERS);
            if let Some(original) = processes[..number]
                .iter()
                .position(|other| share(other, process))
            {
                for (letter, class) in letters.into_iter().zip(&tables[original].input_classes) {
                    table.add_given_class(letter, class.transitions.clone());
                }
                starts.push(encoder.choice(states));
            } else {
                table.name = format!("{}.", process.name);
                for letter in letters {
                    table.add_input_class(encoder, letter);
                }
                table.break_symmetry(encoder, 1);
                if first == Player::System {
                    answer_before_inputs(encoder, process, &table);
                }
                starts.push((0..states).map(|state| Lit::constant(state == 0)).collect());
            }
            tables.push(table);
        }
        ProcessTables {
            processes,
            tables,
            late: late_vars(processes),
            starts,
        }
    }

    pub fn decode(&self, model: &Model) -> Vec<Machine> {
        let machine = |(table, start): (&MachineTable, &Vec<Lit>)| {
            let (edges, start) = (
                table.decode(model).edges,
                start.iter().position(|&own| model.holds(own)),
            );
            Machine::explore(Player::System, start, |state| {
                edges[state]
                    .iter()
                    .map(|edge| (edge.moves, edge.target))
                    .collect()
            })
        };
        self.tables.iter().zip(&self.starts).map(machine).collect()
    }

    pub(super) fn start(&self) -> Configuration {
        Configuration {
            states: self.starts.clone(),
            late: vec![Lit::FALSE; self.late.len()],
        }
    }

    /// The processes are in these states, and the late signals have the bits of the number.
    pub(super) fn configuration(
        &self,
        states: impl Iterator<Item = usize>,
        late: usize,
    ) -> Configuration {
        let one_hot = |(table, own): (&MachineTable, usize)| {
            (0..table.states)
                .map(|state| Lit::constant(state == own))
                .collect()
        };
        Configuration {
            states: self.tables.iter().zip(states).map(one_hot).collect(),
            late: (0..self.late.len())
                .rev()
                .map(|bit| Lit::constant(late >> bit & 1 == 1))
                .collect(),
        }
    }

    /// The environment writes this valuation of its inputs.
    pub(super) fn step(&self, encoder: &mut Encoder, from: &Configuration, inputs: Bdd) -> Step {
        let (mut outputs, mut states) = (FxHashMap::default(), Vec::new());
        for ((process, table), at) in self.processes.iter().zip(&self.tables).zip(&from.states) {
            let read = process.reads().map(|(own, var, origin)| match origin {
                Origin::Environment => (own, Lit::constant(inputs.implies(Bdd::var(var)))),
                Origin::Earlier(_) => (own, outputs[&var]),
                Origin::Later(_) => (
                    own,
                    from.late[self.late.partition_point(|&other| other < var)],
                ),
            });
            let taken = look_up(encoder, table, at, GuardLiterals::new(read));
            outputs.extend(process.writes().zip(taken.written));
            states.push(taken.next);
        }
        let late = self.late.iter().map(|var| outputs[var]).collect();
        Step {
            outputs,
            next: Configuration { states, late },
        }
    }
}

/// out(s, i) = out(s, j), if i and j differ only in inputs of the environment.
fn answer_before_inputs(encoder: &mut Encoder, process: &Process, table: &MachineTable) {
    let of_environment = process
        .reads()
        .filter(|&(.., origin)| origin == Origin::Environment);
    let inputs = Bdd::cube(of_environment.map(|(own, ..)| (own, true)));
    let mut leaders = FxHashMap::default();
    for class in &table.input_classes {
        let leader = *leaders.entry(class.sample.exists(inputs)).or_insert(class);
        for (own, leading) in class.transitions.iter().zip(&leader.transitions) {
            require_same(encoder, &[], &own.written, &leading.written);
        }
    }
}

/// at(s) ∧ the letter read is i  ⇒  the result is the transition of s on i.
fn look_up(
    encoder: &mut Encoder,
    table: &MachineTable,
    at: &[Lit],
    mut read: GuardLiterals,
) -> Transition {
    let mut cases = Vec::new();
    for class in &table.input_classes {
        let is_read = read.conditions(encoder, class.letters);
        let with_state =
            |(&is_there, transition)| ([&is_read[..], &[is_there]].concat(), transition);
        cases.extend(
            at.iter()
                .zip(&class.transitions)
                .map(with_state)
                .filter(|(case, _)| !case.contains(&Lit::FALSE)),
        );
    }
    if let [(_, only)] = cases[..] {
        return only.clone();
    }
    let taken = Transition {
        next: encoder.choice(table.states),
        written: encoder.booleans(table.role.writes.vars.len()),
    };
    for (case, transition) in cases {
        require_same(encoder, &case, &taken.written, &transition.written);
        require_same(encoder, &case, &taken.next, &transition.next);
    }
    taken
}

impl Configuration {
    /// Literals that all hold if the two are equal, and can be made to hold only then.
    pub fn equality(&self, encoder: &mut Encoder, other: &Configuration) -> Vec<Lit> {
        let late_bits =
            |own: &Configuration| Vec::from_iter(own.late.iter().map(|&bit| vec![bit, !bit]));
        let parts = |own: &Configuration| [own.states.clone(), late_bits(own)].concat();
        let equal_part = |(own, others): (Vec<Lit>, Vec<Lit>)| {
            let is_equal = encoder.boolean();
            for both in own.into_iter().zip(others) {
                encoder.require(&[both.0, both.1], &[is_equal]);
            }
            is_equal
        };
        parts(self)
            .into_iter()
            .zip(parts(other))
            .map(equal_part)
            .collect()
    }
}
