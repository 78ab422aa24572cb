//! A given strategy in another form, with fewer states, or with a test bench.

use super::render::with_program;
use super::run::{strategy_of, unjudged};
use super::solve::answer_with;
use crate::formats::read::traces::TraceReader;
use crate::formats::write::code::{Program, ReplayedStep, test_bench};
use crate::model::{
    Answer, Error, ErrorKind, Format, Implementation, Input, Options, Result, Strategy, Witness,
    WitnessForm, limits,
};
use crate::runtime::supervise;
use crate::search::{minimization, optimizer};
use boundsynth_automata::reduction;
use boundsynth_data::machine::joined;
use boundsynth_data::{
    Alphabet, Bdd, Controller, Machine, Player, Trace, TraceOrigin, budget, tuning,
};
use std::sync::Arc;

const COMPLETED: &str = "a circuit or program cannot leave anything open, so open outputs are false, and where an edge is missing \
    the state stays as it is";

impl Strategy {
    /// The same behaviour in the [form](Options::form) that the options ask for. For any but
    /// [`WitnessForm::Machine`] it makes the choices that a partial machine leaves open, and a
    /// [note](Self::notes) says so.
    pub fn converted(&self, options: &Options) -> Result<Strategy> {
        let strategy = self.clone();
        let convert = move |context: &crate::runtime::Context| {
            let (alphabet, form) = (&*strategy.alphabet, context.options.form);
            let mut decision = unjudged(Witness::None);
            decision.notes = strategy.notes().to_vec();
            let mut inherited = strategy.answer.computed_fingerprint();
            match strategy.implementation() {
                Implementation::Machine(machine)
                    if form == WitnessForm::Machine
                        || machine.is_completely_specified(alphabet) =>
                {
                    decision.witness = Witness::Machine(machine);
                }
                Implementation::Machine(machine) => {
                    (decision.witness, inherited) =
                        (Witness::Machine(completed(&machine, alphabet)), None);
                    decision.notes.push(COMPLETED.into());
                }
                Implementation::Circuit(controller) => {
                    let machine = match form {
                        WitnessForm::Circuit => None,
                        WitnessForm::Readable => {
                            budget::attempt(tuning::readable_machine(), || {
                                listed(&controller, alphabet, tuning::readable_edges())
                            })
                            .ok()
                        }
                        _ => Some(listed(&controller, alphabet, limits::LISTED_EDGES)),
                    };
                    decision.controller = (machine.is_none()
                        || form == WitnessForm::MachineAndCircuit)
                        .then_some(controller);
                    decision.witness = machine.map_or(Witness::None, Witness::Machine);
                }
            }
            if decision.controller.is_none() {
                decision = optimizer::with_circuit(context, alphabet, decision);
            }
            let mut answer = Answer::new(decision, alphabet);
            (answer.statistics.latches, answer.statistics.gates) =
                (answer.latches(), answer.gates());
            strategy_of(Answer {
                inherited,
                ..answer
            })
        };
        supervise(options, convert)?.or_error()
    }

    /// A complete machine with the fewest states that does all that this one says. Each state has
    /// the name of one that it stands for. If edges or outputs are open, that takes a solver, and
    /// at a limit the result is the smallest so far. A [note](Self::notes) then says whether it is
    /// the least.
    pub fn minimized(&self, options: &Options) -> Result<Strategy> {
        let as_machine = Options {
            form: WitnessForm::Machine,
            witness: true,
            ..options.clone()
        };
        let listed = self.converted(&as_machine)?;
        let strategy = listed.clone();
        let least = answer_with(&as_machine, move |context| {
            let decision = minimization::minimized(
                context,
                &strategy.answer.decision().witness.machines()[0],
                &strategy.alphabet,
            );
            Ok(Answer::new(decision, &strategy.alphabet))
        })?;
        if least.states().is_none() {
            return Err(Error::new(
                ErrorKind::Limit,
                least.reason().unwrap_or("no machine was found"),
            ));
        }
        Options::default().within_limits(move || {
            let (given, alphabet) = (listed.answer.decision().witness, &listed.alphabet);
            let machine = minimization::named_after(
                &given.machines()[0],
                &least.decision().witness.machines()[0],
                alphabet,
            );
            let mut answer = Answer::new(unjudged(Witness::Machine(machine)), alphabet);
            answer.notes = [listed.notes(), least.notes()].concat();
            answer.lower_bound = least.lower_bound;
            answer.inherited = listed
                .answer
                .inherited
                .filter(|_| given.machines()[0].is_completely_specified(alphabet));
            strategy_of(answer)
        })
    }

    /// A program in [`Format::C`] or [`Format::Verilog`] that replays these traces or logs on its
    /// code, and fails at the first output that differs. Inputs that a trace leaves open are false,
    /// and open outputs must be the strategy's own.
    pub fn test_bench(
        &self,
        format: Format,
        traces: &[Input],
        options: &Options,
    ) -> Result<Vec<u8>> {
        self.require_no_holes()?;
        let (strategy, files, settings) = (self.clone(), traces.to_vec(), options.clone());
        options.within_limits(move || {
            let mut steps = Vec::new();
            for file in &files {
                for trace in strategy.traces_in(file)? {
                    steps.extend(strategy.replayed(&trace)?);
                }
            }
            let write = |program: &Program| match format {
                _ if steps.is_empty() => Err(Error::usage("a test bench needs a trace to replay")),
                Format::C => Ok(test_bench::in_c(
                    program,
                    settings.header.as_deref(),
                    &steps,
                )),
                Format::Verilog => Ok(test_bench::in_verilog(program, &steps)),
                _ => Err(Error::usage("a test bench is in C or Verilog")),
            };
            let text = with_program(
                &strategy.answer.decision(),
                &strategy.alphabet,
                &settings,
                write,
            )?;
            let text = text.unwrap_or_else(|| Err(Error::internal("a strategy has no program")))?;
            Ok(strategy.answer.stamped(text.into_bytes(), format))
        })
    }

    fn traces_in(&self, file: &Input) -> Result<Vec<Trace>> {
        if let Some(traces) = self.traces_of_log(file)? {
            return Ok(traces);
        }
        let origin = Some(Arc::new(TraceOrigin {
            file: file.name().into(),
            lines: Vec::new(),
        }));
        let traces = file
            .parse(|text| TraceReader::new(&self.alphabet).file(text))?
            .into_iter();
        Ok(traces
            .filter(|trace| trace.wanted)
            .map(|trace| Trace {
                origin: origin.clone(),
                ..trace
            })
            .collect())
    }

    fn replayed(&self, trace: &Trace) -> Result<Vec<ReplayedStep>> {
        let (writes, mut is_followed) = (self.alphabet.written_by(self.player), true);
        let mut steps = Vec::new();
        for (place, round) in self.replay(trace)?.into_iter().enumerate() {
            let step = trace.steps[place];
            let allowed = if self.player == Player::System {
                step.outputs
            } else {
                step.inputs
            };
            let own = writes
                .vars
                .iter()
                .zip(&round[self.player])
                .map(|(&var, &value)| Bdd::literal(var, value));
            let nearest = own.fold(allowed, |allowed, own| {
                if allowed.meets(own) {
                    allowed & own
                } else {
                    allowed
                }
            });
            let outputs = writes.least_values(nearest);
            if outputs != round[self.player] && std::mem::take(&mut is_followed) {
                log::warn!(
                    "the controller leaves the trace on {} at step {}, so the test bench will fail",
                    trace.place(place),
                    place + 1
                );
            }
            let place_in_file = format!("{}, step {}", trace.place(place), place + 1);
            steps.push(ReplayedStep {
                place: place_in_file,
                is_first: place == 0,
                inputs: round[self.player.opponent()].clone(),
                outputs,
            });
        }
        Ok(steps)
    }
}

fn listed(controller: &Controller, alphabet: &Alphabet, most_edges: usize) -> Machine {
    reduction::without_bisimilar(
        &controller
            .machine(alphabet, most_edges)
            .determinized(alphabet),
    )
}

fn completed(machine: &Machine, alphabet: &Alphabet) -> Machine {
    let role = alphabet.role(machine.player);
    let mut filled = machine.clone();
    for (state, edges) in filled.edges.iter_mut().enumerate() {
        let hole = !role.domain(machine.moves(state));
        *edges = joined(
            edges
                .iter()
                .map(|edge| (edge.target, edge.moves))
                .chain([(state, hole)]),
        );
    }
    filled.determinized(alphabet)
}
