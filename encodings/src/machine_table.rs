//! The variables of an unknown machine: a table with a row for each state and a column for each read letter that matters.

use crate::constraints::GuardLiterals;
use crate::{Encoder, Int, Lit, Model};
use boundsynth_automata::bdd::{ListedNode, NodeList};
use boundsynth_automata::graph::{self, Numbering};
use boundsynth_automata::machine::joined;
use boundsynth_automata::{Bdd, Labelling, Machine, Role, Var};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Cell {
    /// One literal for each state; exactly one holds.
    pub to: Vec<Lit>,
    /// One literal for each written variable.
    pub out: Vec<Lit>,
}

pub struct Column {
    /// The read letters that share these cells, and one of them.
    pub letters: Bdd,
    pub sample: Bdd,
    pub cells: Vec<Cell>,
}

pub struct MachineTable<'a> {
    pub role: Role<'a>,
    pub labelling: Labelling,
    pub states: usize,
    pub columns: Vec<Column>,
    parameters: Vec<(Var, Lit)>,
    labels: Vec<Vec<Lit>>,
    guards: Vec<Option<GuardLiterals>>,
}

impl<'a> MachineTable<'a> {
    pub fn new(encoder: &mut Encoder, role: Role<'a>, labelling: Labelling, states: usize) -> Self {
        let label = |state| {
            encoder.describe(format_args!("the bits of the letter that state {state} is labelled with"));
            encoder.booleans(role.writes.vars.len())
        };
        let labels = (0..states).filter(|_| labelling != Labelling::Edge).map(label).collect();
        MachineTable {
            role,
            labelling,
            states,
            columns: Vec::new(),
            parameters: Vec::new(),
            labels,
            guards: Vec::new(),
        }
    }

    pub fn add_column(&mut self, encoder: &mut Encoder, letters: Bdd) -> usize {
        let column = self.columns.len();
        let cell = |state: usize| {
            encoder
                .describe(format_args!("state {state}, letter class {column}: the next state, then the written bits"));
            let to = encoder.choice(self.states);
            let own = self.labelling != Labelling::Source;
            let out = if own { encoder.booleans(self.role.writes.vars.len()) } else { self.labels[state].clone() };
            for (&taken, label) in to.iter().zip(&self.labels).filter(|_| self.labelling == Labelling::Target) {
                for (&bit, &wanted) in out.iter().zip(label) {
                    encoder.require(&[taken, bit], &[wanted]);
                    encoder.require(&[taken, wanted], &[bit]);
                }
            }
            Cell { to, out }
        };
        let cells = (0..self.states).map(cell).collect();
        self.columns.push(Column { letters, sample: self.role.reads.pick(letters), cells });
        self.guards.resize_with(self.states * self.columns.len(), || None);
        column
    }

    /// Lets guards from now on test further BDD variables.
    pub fn set_parameters(&mut self, parameters: Vec<(Var, Lit)>) {
        self.parameters = parameters;
        self.guards.fill_with(|| None);
    }

    /// The literals for guards over what a cell writes.
    pub fn guards(&mut self, column: usize, state: usize) -> &mut GuardLiterals {
        let own = if self.labelling == Labelling::Source { 0 } else { column };
        let written = self.role.writes.vars.iter().copied().zip(self.columns[column].cells[state].out.iter().copied());
        self.guards[own * self.states + state]
            .get_or_insert_with(|| GuardLiterals::new(written.chain(self.parameters.iter().copied())))
    }

    /// Requires the states after the `fixed` first ones to be numbered in the order in which the rows, read over the
    /// present columns, first lead to them; or in the order of their labels, where named letters are enough to tell
    /// them all apart. Any machine can be renumbered either way.
    pub fn break_symmetry(&self, encoder: &mut Encoder, fixed: usize) {
        if !self.labels.is_empty() && self.role.writes.lettered && self.role.writes.count() >= self.states {
            encoder.describe(format_args!("helpers that sort the states by their labels"));
            let number = |label: &Vec<Lit>| Int::Bits(label.iter().rev().copied().collect());
            let labels: Vec<Int> = self.labels.iter().skip(fixed).map(number).collect();
            return labels.windows(2).for_each(|pair| encoder.require_at_least(&[], &pair[1], &pair[0]));
        }
        encoder.describe(format_args!("whether an earlier cell leads to a state, to order the states"));
        let mut seen = vec![Lit::FALSE; self.states];
        for state in 0..self.states {
            for cell in self.columns.iter().map(|column| &column.cells[state]) {
                for target in (fixed.max(state + 1) + 1..self.states).rev() {
                    encoder.require(&[cell.to[target]], &[seen[target - 1]]);
                    let now = encoder.boolean();
                    encoder.require(&[now], &[seen[target - 1], cell.to[target - 1]]);
                    seen[target - 1] = now;
                }
            }
        }
    }

    /// The label of a state, or `TRUE` where states have none.
    pub fn label(&self, model: &Model, state: usize) -> Bdd {
        self.labels.get(state).map_or(Bdd::TRUE, |bits| written(self.role, model, bits))
    }

    pub fn decode(&self, model: &Model) -> Machine {
        let columns: Vec<_> = self.columns.iter().map(|column| (column.letters, &column.cells[..])).collect();
        decode(self.role, &columns, model)
    }

    pub fn layout(&self) -> Layout {
        let mut list = NodeList::default();
        let columns = self.columns.iter().map(|column| (list.add(column.letters), column.cells.clone())).collect();
        Layout { reads: Some(self.role.reads.vars.clone()), nodes: list.nodes, columns }
    }
}

fn written(role: Role, model: &Model, bits: &[Lit]) -> Bdd {
    Bdd::cube(role.writes.vars.iter().zip(bits).map(|(&var, &bit)| (var, model.holds(bit))))
}

/// A letter without a column is answered like a similar one that has.
fn decode(role: Role, columns: &[(Bdd, &[Cell])], model: &Model) -> Machine {
    let row = |state: usize| {
        let mut answers = Numbering::default();
        let answer = |&(letters, cells): &(Bdd, &[Cell])| {
            let target = cells[state].to.iter().position(|&to| model.holds(to)).unwrap_or(0);
            (answers.number((target, written(role, model, &cells[state].out))), letters)
        };
        let groups = graph::join_guards(columns.iter().map(answer));
        let (mut known, mut rest) = (Bdd::any(groups.iter().map(|group| group.1)), Bdd::TRUE);
        joined(groups.into_iter().map(|(number, letters)| {
            let widened = letters.given(known) & rest;
            (known, rest) = (known & !letters, rest & !widened);
            (answers[number].0, widened & answers[number].1)
        }))
    };
    Machine::new(role.player, (0..columns[0].1.len()).map(row).collect())
}

/// What an exported file must keep to decode a model.
#[derive(Serialize, Deserialize)]
pub struct Layout {
    /// The variable that each read signal had, so that the file does not depend on how signals are ordered.
    reads: Option<Vec<Var>>,
    nodes: Vec<ListedNode>,
    columns: Vec<(u32, Vec<Cell>)>,
}

impl Layout {
    /// `None` if the layout does not fit the role.
    pub fn decode(&self, role: Role, model: &Model) -> Option<Machine> {
        let old: Numbering<Var> = self.reads.as_ref().unwrap_or(&role.reads.vars).iter().copied().collect();
        let renamed =
            self.nodes.iter().map(|&(var, low, high)| Some((*role.reads.vars.get(old.find(&var)?)?, low, high)));
        let built = NodeList::guards(&renamed.collect::<Option<Vec<_>>>()?)?;
        let states = self.columns.first()?.1.len();
        let fits =
            |cells: &[Cell]| states > 0 && cells.len() == states && cells.iter().all(|cell| cell.to.len() == states);
        let columns = self
            .columns
            .iter()
            .map(|(root, cells)| Some((*built.get(*root as usize).filter(|_| fits(cells))?, &cells[..])));
        Some(decode(role, &columns.collect::<Option<Vec<_>>>()?, model))
    }
}
