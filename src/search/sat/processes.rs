//! Asks the solver for the machines of several processes.

use super::formulation::Formulation;
use crate::backend::{Refutation, Session};
use crate::model::Confirmation;
use crate::model::wording::counted;
use crate::runtime::Context;
use boundsynth_automata::{Buchi, reduction};
use boundsynth_checker::compose;
use boundsynth_data::machine::{Row, widened};
use boundsynth_data::{Lasso, Machine, Player, Process, graph};
use boundsynth_encodings::bounded_synthesis::Requirements;
use boundsynth_encodings::processes::{ProcessTables, Product, require_win};

/// One call of the solver, on the whole product.
pub fn by_product(
    context: &Context,
    formulation: &Formulation,
    states: usize,
    refutation: Refutation,
) -> Result<Vec<Machine>, Confirmation> {
    let counting = formulation.counted_plays();
    let encoding = Product {
        processes: &formulation.task.problem.processes,
        requirements: Requirements {
            cover: formulation.cover().zip(Some(&*counting)),
            ..formulation.requirements()
        },
    };
    Session::with(context, refutation).find(&encoding, states)
}

/// Inputs on which some proposal has lost, and the steps after which its play looped.
struct Counterexample {
    inputs: Lasso,
    length: usize,
}

/// Counterexample-guided synthesis: the solver proposes tables, and must win on one more word of
/// inputs for each proposal that loses. The words are kept for the next size.
pub struct PlaySearch<'a> {
    context: &'a Context,
    formulation: &'a Formulation<'a>,
    violations: Buchi,
    counterexamples: Vec<Counterexample>,
}

impl<'a> PlaySearch<'a> {
    pub fn new(context: &'a Context, formulation: &'a Formulation<'a>) -> Self {
        let avoided = formulation.requirements().avoided.into_iter().cloned();
        PlaySearch {
            context,
            formulation,
            violations: avoided.fold(Buchi::default(), Buchi::union),
            counterexamples: Vec::new(),
        }
    }

    pub fn solve(
        &mut self,
        states: usize,
        refutation: Refutation,
    ) -> Result<Vec<Machine>, Confirmation> {
        let problem = self.formulation.task.problem;
        let mut session = Session::with(self.context, refutation);
        let tables = session.encode(|encoder| {
            ProcessTables::new(encoder, &problem.processes, problem.alphabet.first, states)
        });
        let mut encoded = 0;
        loop {
            for Counterexample { inputs, length } in &self.counterexamples[encoded..] {
                session.encode(|encoder| {
                    require_win(encoder, &tables, &self.violations, inputs, *length);
                });
            }
            encoded = self.counterexamples.len();
            self.context.progress(
                "processes",
                format!("{}, {}", counted(states, "state"), counted(encoded, "play")),
            );
            let model = session.solve(&[]).ok_or_else(|| session.confirmation())?;
            let machines = determinized(&problem.processes, tables.decode(&model));
            match self.counterexample(&compose(&problem.processes, &machines).machine) {
                Some(found) => self.counterexamples.push(found),
                None => return Ok(machines),
            }
        }
    }

    fn counterexample(&self, composition: &Machine) -> Option<Counterexample> {
        let lost = self
            .violations
            .along(composition)
            .word(self.formulation.task.alphabet)?;
        let letters = lost
            .letters
            .iter()
            .map(|&letter| self.formulation.role.reads.pick(letter));
        let inputs = Lasso {
            letters: letters.collect(),
            loop_start: lost.loop_start,
        }
        .shortened();
        let (visited, _) = graph::orbit((0, 0), |(place, state): (usize, usize)| {
            let mut edges = composition.edges[state].iter();
            let taken = edges.find(|edge| edge.moves.meets(inputs.letters[place]));
            (
                inputs.after(place),
                taken.expect("the composition is complete").target,
            )
        });
        Some(Counterexample {
            inputs,
            length: visited.len(),
        })
    }
}

fn determinized(processes: &[Process], machines: Vec<Machine>) -> Vec<Machine> {
    let pairs = processes.iter().zip(machines);
    pairs
        .map(|(process, machine)| machine.determinized(&process.alphabet))
        .collect()
}

/// The same plays from plainer machines. A model gives any answer to the letters that a state never
/// reads, so those are answered like similar ones. If the system moves first, that could make an
/// output depend on an input.
pub fn tidied(processes: &[Process], machines: Vec<Machine>, first: Player) -> Vec<Machine> {
    let mut machines = determinized(processes, machines);
    if first == Player::Environment {
        let letters_read = compose(processes, &machines).letters_read;
        for ((process, machine), letters) in processes.iter().zip(&mut machines).zip(letters_read) {
            let role = process.alphabet.role(Player::System);
            for (state, letters) in letters
                .into_iter()
                .enumerate()
                .filter(|(_, letters)| !letters.is_false())
            {
                let rows = machine.rows(state, role).into_iter().map(|row| Row {
                    read: row.read & letters,
                    ..row
                });
                machine.edges[state] =
                    widened(&Vec::from_iter(rows.filter(|row| !row.read.is_false())));
            }
        }
    }
    determinized(processes, machines)
        .iter()
        .map(reduction::without_bisimilar)
        .collect()
}
