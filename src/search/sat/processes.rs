//! Asks the solver for the machines of several processes.

use super::formulation::Formulation;
use crate::backend::{Refutation, Session};
use crate::model::Confirmation;
use crate::model::wording::counted;
use crate::runtime::Context;
use boundsynth_automata::{Buchi, reduction};
use boundsynth_checker::compose;
use boundsynth_data::machine::{Row, widened};
use boundsynth_data::process::late_vars;
use boundsynth_data::{Bdd, Lasso, Machine, Player, Process, budget, graph, tuning};
use boundsynth_encodings::Encoder;
use boundsynth_encodings::bounded_synthesis::Requirements;
use boundsynth_encodings::processes::{ProcessTables, Product, require_win};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// The words that are drawn grow by a letter after so many.
const DRAWS_PER_LENGTH: usize = 20;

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

/// One of the constructors of [`ProcessTables`].
pub type NewTables<'a> = fn(&mut Encoder, &'a [Process], Player, usize) -> ProcessTables<'a>;

/// Inputs on which some proposal has lost, and the steps that show it.
struct Counterexample {
    inputs: Lasso,
    length: usize,
}

/// Counterexample-guided synthesis: the solver proposes tables, and must win on one more word of
/// inputs for each proposal that loses. The words are kept for the next size.
pub struct PlaySearch<'a> {
    context: &'a Context,
    formulation: &'a Formulation<'a>,
    processes: &'a [Process],
    violations: Buchi,
    counterexamples: Vec<Counterexample>,
    random: fastrand::Rng,
}

impl<'a> PlaySearch<'a> {
    pub fn new(context: &'a Context, formulation: &'a Formulation<'a>) -> Self {
        let avoided = formulation.requirements().avoided.into_iter().cloned();
        let violations = avoided.fold(Buchi::default(), Buchi::union);
        let sooner = budget::attempt(tuning::forced_losses(), || {
            violations.with_forced_losses(formulation.role)
        });
        PlaySearch {
            context,
            formulation,
            processes: &formulation.task.problem.processes,
            violations: sooner.unwrap_or(violations),
            counterexamples: Vec::new(),
            random: fastrand::Rng::with_seed(0),
        }
    }

    pub fn solve(
        &mut self,
        tables: NewTables<'a>,
        states: usize,
        refutation: Refutation,
    ) -> Result<Vec<Machine>, Confirmation> {
        let first = self.formulation.task.alphabet.first;
        let mut session = Session::with(self.context, refutation);
        let tables = session.encode(|encoder| tables(encoder, self.processes, first, states));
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
            let machines = determinized(self.processes, tables.decode(&model));
            let found = self.drawn_counterexamples(&machines);
            if found.is_empty() {
                match self.any_counterexample(&machines) {
                    Some(counterexample) => self.counterexamples.push(counterexample),
                    None => return Ok(machines),
                }
            }
            self.counterexamples.extend(found);
        }
    }

    /// Most proposals lose on some short word. That is found without their product, and takes few
    /// constraints.
    fn drawn_counterexamples(&mut self, machines: &[Machine]) -> Vec<Counterexample> {
        let reads = self.formulation.role.reads;
        let mut found: Vec<Counterexample> = Vec::new();
        for draw in 0..tuning::drawn_plays() {
            let (random, longest) = (&mut self.random, 1 + draw / DRAWS_PER_LENGTH);
            let (loop_start, density) = (random.usize(..longest), random.f32());
            let letters = (0..loop_start + random.usize(1..=longest)).map(|_| {
                reads.pick(reads.valuation(&Vec::from_iter(
                    reads.vars.iter().map(|_| random.f32() < density),
                )))
            });
            let inputs = Lasso {
                letters: letters.collect(),
                loop_start,
            }
            .shortened();
            let play = play_on(self.processes, machines, &inputs);
            if self.violations.along(&play.machine()).states() > 0
                && found.iter().all(|own| own.inputs != inputs)
            {
                found.push(Counterexample {
                    inputs,
                    length: self.steps_to_loss(&play),
                });
                if found.len() == 2 * tuning::kept_plays() {
                    break;
                }
            }
        }
        found.sort_by_key(|own| own.length);
        found.truncate(tuning::kept_plays());
        found
    }

    /// After how many steps a lost play is lost whatever follows, or else loops back.
    fn steps_to_loss(&self, play: &Lasso) -> usize {
        let mut states = BTreeSet::from_iter(self.violations.initial.iter().copied());
        let is_lost_after = |&letter: &Bdd| {
            let edges = states
                .iter()
                .flat_map(|&state| &self.violations.edges[state]);
            states = edges
                .filter(|edge| edge.guard.meets(letter))
                .map(|edge| edge.target)
                .collect();
            states
                .iter()
                .any(|&state| self.violations.accepts_everything(state))
        };
        play.letters
            .iter()
            .position(is_lost_after)
            .map_or(play.letters.len(), |step| step + 1)
    }

    fn any_counterexample(&self, machines: &[Machine]) -> Option<Counterexample> {
        let (task, reads) = (self.formulation.task, self.formulation.role.reads);
        let composition = compose(self.processes, machines).machine;
        let lost = self.violations.along(&composition).word(task.alphabet)?;
        let letters = lost.letters.iter().map(|&letter| reads.pick(letter));
        let inputs = Lasso {
            letters: letters.collect(),
            loop_start: lost.loop_start,
        }
        .shortened();
        let length = self.steps_to_loss(&play_on(self.processes, machines, &inputs));
        Some(Counterexample { inputs, length })
    }
}

/// It loops back once the place in the word, the states and the late signals all repeat.
fn play_on(processes: &[Process], machines: &[Machine], inputs: &Lasso) -> Lasso {
    let (late, mut letters) = (late_vars(processes), Vec::new());
    let start = (0, vec![0; processes.len()], vec![false; late.len()]);
    let (_, loop_start) = graph::orbit(
        start,
        |(place, mut states, before): (usize, Vec<usize>, Vec<bool>)| {
            let mut values = FxHashMap::from_iter(
                late.iter()
                    .copied()
                    .zip(before)
                    .chain(inputs.letters[place].path(false)),
            );
            for ((process, machine), state) in processes.iter().zip(machines).zip(&mut states) {
                let read = Bdd::cube(process.reads().map(|(own, var, _)| (own, values[&var])));
                let taken = machine.edges[*state]
                    .iter()
                    .find(|edge| edge.moves.meets(read))
                    .expect("the machine is complete");
                values.extend(
                    process.writes().zip(
                        process
                            .alphabet
                            .outputs
                            .least_values(taken.moves.given(read)),
                    ),
                );
                *state = taken.target;
            }
            letters.push(Bdd::cube(values.iter().map(|(&var, &value)| (var, value))));
            (
                inputs.after(place),
                states,
                late.iter().map(|var| values[var]).collect(),
            )
        },
    );
    Lasso {
        letters,
        loop_start,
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
