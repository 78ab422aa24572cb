//! A machine of a given size under constraints that compose: automata to avoid, fixed edges, and words to produce.

use crate::annotation::Annotation;
use crate::machine_table::MachineTable;
use crate::{Encoder, Lit, Model};
use boundsynth_automata::graph::Numbering;
use boundsynth_automata::machine::joined;
use boundsynth_automata::{Bdd, Buchi, Labelling, Machine, Role};
use std::borrow::Cow;

pub struct Synthesis<'a> {
    pub table: MachineTable<'a>,
    partial: Option<&'a Machine>,
    annotations: Vec<Annotation<'a>>,
}

impl<'a> Synthesis<'a> {
    /// The first states are those of `partial`. No guard of it, or of an automaton to come, may split a class.
    pub fn new(
        encoder: &mut Encoder,
        role: Role<'a>,
        labelling: Labelling,
        states: usize,
        partial: Option<&'a Machine>,
        classes: &[Bdd],
    ) -> Self {
        let fixed = partial.map_or(1, Machine::states);
        encoder.require(&[], &[Lit::constant(fixed <= states)]);
        let table = MachineTable::new(encoder, role, labelling, states);
        let mut this = Synthesis { table, partial: partial.filter(|_| fixed <= states), annotations: Vec::new() };
        classes.iter().for_each(|&class| this.add_letters(encoder, class));
        this.table.break_symmetry(encoder, fixed);
        this
    }

    /// Adds a column, with all constraints so far on it.
    pub fn add_letters(&mut self, encoder: &mut Encoder, letters: Bdd) {
        let column = self.table.add_column(encoder, letters);
        for (state, edges) in self.partial.iter().flat_map(|partial| partial.edges.iter().enumerate()) {
            let sample = self.table.columns[column].sample;
            if let Some(edge) = edges.iter().find(|edge| edge.moves.meets(sample)) {
                encoder.require(&[], &[self.table.columns[column].cells[state].to[edge.target]]);
                self.table.guards(column, state).require(encoder, Lit::TRUE, edge.moves.given(sample));
            }
        }
        for annotation in &mut self.annotations {
            annotation.constrain(encoder, &mut self.table, column);
        }
    }

    /// No play over the letters that have columns is accepted by `violations`.
    pub fn avoid(&mut self, encoder: &mut Encoder, violations: Cow<'a, Buchi>) {
        let mut annotation = Annotation::new(encoder, violations, self.table.states);
        (0..self.table.columns.len()).for_each(|column| annotation.constrain(encoder, &mut self.table, column));
        self.annotations.push(annotation);
    }

    /// Some play over the present columns starts by writing this word.
    pub fn produce(&mut self, encoder: &mut Encoder, word: &[Bdd]) {
        let mut here: Vec<Lit> = (0..self.table.states).map(|state| Lit::constant(state == 0)).collect();
        for &label in word {
            let next = encoder.booleans(self.table.states);
            for (state, &visited) in here.iter().enumerate().filter(|(_, visited)| **visited != Lit::FALSE) {
                let read = encoder.booleans(self.table.columns.len());
                encoder.require(&[visited], &read);
                for (column, read) in read.into_iter().enumerate() {
                    self.table.guards(column, state).require(encoder, read, label);
                    let targets = self.table.columns[column].cells[state].to.iter().zip(&next);
                    targets.for_each(|(&to, &visited)| encoder.require(&[read, to], &[visited]));
                }
            }
            here = next;
        }
    }

    /// The machine in the model's table.
    pub fn decode(&self, model: &Model) -> Machine {
        self.named(self.table.decode(model))
    }

    fn named(&self, machine: Machine) -> Machine {
        Machine { names: self.partial.map(|partial| partial.names.clone()).unwrap_or_default(), ..machine }
    }

    /// A permissive machine that keeps the model's annotation on all letters, with a column or without; or letters
    /// for which the annotation has no answer, which then need columns.
    pub fn generalize(&self, model: &Model) -> Result<Machine, Vec<Bdd>> {
        let (role, states) = (self.table.role, self.table.states);
        let label = |state, target| self.table.label(model, if role.first { state } else { target });
        let mut allowed: Vec<Vec<Bdd>> =
            (0..states).map(|state| (0..states).map(|target| label(state, target)).collect()).collect();
        for annotation in &self.annotations {
            let limits = annotation.allowed(model, states).into_iter().flatten();
            allowed.iter_mut().flatten().zip(limits).for_each(|(moves, limit)| *moves &= limit);
        }
        for (state, edges) in self.partial.iter().flat_map(|partial| partial.edges.iter().enumerate()) {
            for (edge, target) in edges.iter().flat_map(|edge| (0..states).map(move |target| (edge, target))) {
                allowed[state][target] &= !role.domain(edge.moves) | edge.moves & Bdd::constant(target == edge.target);
            }
        }
        let unanswered = |row: &[Bdd]| !role.domain(Bdd::any(row.iter().copied()));
        let missing = allowed.iter().map(|row| unanswered(row)).filter(|letters| !letters.is_false());
        let missing: Numbering<Bdd> = missing.map(|letters| letters.pick(&role.reads.vars)).collect();
        let mut stuck = vec![false; states];
        while let Some(state) = (0..states).find(|&state| !stuck[state] && !unanswered(&allowed[state]).is_false()) {
            stuck[state] = true;
            allowed.iter_mut().for_each(|row| row[state] = Bdd::FALSE);
        }
        if stuck[..self.partial.map_or(1, Machine::states)].contains(&true) {
            return Err(missing.iter().map(|&letter| role.reads.aliases(letter)).collect());
        }
        Ok(self.named(Machine::new(
            role.player,
            allowed.into_iter().map(|row| joined(row.into_iter().enumerate())).collect(),
        )))
    }
}
