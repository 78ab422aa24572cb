//! Strategies from answers and files, and their runs on traces.

use crate::formats::read::log::Need;
use crate::formats::read::setting::Setting;
use crate::formats::read::traces::TraceReader;
use crate::formats::read::{examples, faults, machine, own_alphabet, spec};
use crate::formats::write;
use crate::formats::write::stamp::stamp_of;
use crate::model::{
    Answer, Decision, Error, ErrorKind, Implementation, Input, Options, Result, Round, Run,
    Specification, Strategy, Traces, Verdict, Witness,
};
use boundsynth_data::{Alphabet, Bdd, Machine, Player, Property, Trace, TraceStep};

impl Answer {
    /// The machine, circuit or counter-strategy, if the answer has exactly one.
    pub fn strategy(&self) -> Result<Option<Strategy>> {
        let answer = self.clone();
        Options::default().within_limits(|| Ok(Strategy::of_answer(answer)))
    }

    /// The environments of a "no" under bounds on both players: every system loses to one of
    /// them. For a failed check, the bounded environment that beats the machine.
    pub fn environments(&self) -> Result<Vec<Strategy>> {
        let answer = self.clone();
        Options::default().within_limits(move || {
            let environments = match answer.decision().witness {
                Witness::Environments(machines) => machines,
                Witness::Play { opponent, .. } => Vec::from_iter(opponent),
                _ => Vec::new(),
            };
            let is_environment = |own: &Machine| own.player == Player::Environment;
            let environments = environments.into_iter().filter(is_environment);
            environments
                .map(|own| alone(unjudged(Witness::Machine(own)), &answer.alphabet))
                .collect()
        })
    }
}

/// For a strategy that proves nothing by itself.
pub(super) fn unjudged(witness: Witness) -> Decision {
    Decision::new(Verdict::Unknown, witness)
}

fn alone(decision: Decision, alphabet: &Alphabet) -> Result<Strategy> {
    strategy_of(Answer::new(decision, alphabet))
}

pub(super) fn strategy_of(answer: Answer) -> Result<Strategy> {
    let strategy = Strategy::of_answer(answer);
    strategy.ok_or_else(|| Error::internal("a strategy has neither states nor a circuit"))
}

impl Strategy {
    /// Reads a machine or circuit in TOML, JSON, HOA, AIGER, DOT or KISS2; it may be partial. It is
    /// taken for the environment's if the file says so. Its signals are those of the specification,
    /// or else those that the file names.
    pub fn read(file: &Input, specification: Option<&Specification>) -> Result<Strategy> {
        Strategy::read_as(None, file, specification)
    }

    /// The same for a machine that is known to be the environment's.
    pub fn read_counter_strategy(
        file: &Input,
        specification: Option<&Specification>,
    ) -> Result<Strategy> {
        Strategy::read_as(Some(Player::Environment), file, specification)
    }

    fn read_as(
        player: Option<Player>,
        file: &Input,
        specification: Option<&Specification>,
    ) -> Result<Strategy> {
        let (file, specification) = (file.clone(), specification.cloned());
        let read = move || {
            let player = player.unwrap_or_else(|| own_alphabet::player_of(file.text()));
            let (alphabet, property) = match &specification {
                Some(specification) => {
                    spec::read(specification).map(|spec| (spec.alphabet, spec.property))?
                }
                None => (
                    file.parse(|text| own_alphabet::read(text, player))?,
                    Property::anything(),
                ),
            };
            let setting = Setting {
                alphabet: &alphabet,
                property: &property,
                player,
            };
            let (implementation, notes) = machine::read_strategy(&file, setting)?;
            let mut decision = unjudged(Witness::None);
            match implementation {
                Implementation::Machine(machine) => decision.witness = Witness::Machine(machine),
                Implementation::Circuit(controller) => decision.controller = Some(controller),
            }
            decision.notes = notes;
            let mut answer = Answer::new(decision, &alphabet);
            answer.inherited = stamp_of(file.text())
                .filter(|stamp| stamp.is_intact)
                .map(|stamp| stamp.fingerprint);
            strategy_of(answer)
        };
        Options::default().within_limits(read)
    }

    /// Runs it on each trace from the initial state. A step is what it reads, in braces, and
    /// signals that are left out are false. Of a step with both sides, the other is ignored. The
    /// file may also be a log.
    pub fn run(&self, traces: &Input) -> Result<Traces> {
        let (strategy, file) = (self.clone(), traces.clone());
        let run = move || {
            let traces = match strategy.traces_of_log(&file)? {
                Some(traces) => traces
                    .iter()
                    .map(|trace| strategy.replay(trace))
                    .collect::<Result<_>>()?,
                None => file.parse(|text| {
                    let given = TraceReader::new(&strategy.alphabet)
                        .one_sided(strategy.player.opponent(), text)?;
                    given
                        .iter()
                        .map(|steps| strategy.start().follow(steps))
                        .collect()
                })?,
            };
            Ok(Traces {
                alphabet: strategy.alphabet.clone(),
                traces,
            })
        };
        Options::default().within_limits(run)
    }

    /// `None` if the file is no log.
    pub(super) fn traces_of_log(&self, file: &Input) -> Result<Option<Vec<Trace>>> {
        let setting = Setting {
            alphabet: &self.alphabet,
            property: &Property::anything(),
            player: self.player,
        };
        Ok(examples::of_log(file, setting, Need::Read)?.map(|log| log.traces))
    }

    /// Its run on what the opponent writes in the trace.
    pub(super) fn replay(&self, trace: &Trace) -> Result<Vec<Round>> {
        let mut run = self.start();
        let round = |(place, step): (usize, &TraceStep)| {
            let read = if self.player == Player::System {
                step.inputs
            } else {
                step.outputs
            };
            run.round(read).ok_or_else(|| {
                Error::new(
                    ErrorKind::Input,
                    format!("{}: {}", trace.place(place), run.hole()),
                )
            })
        };
        trace.steps.iter().enumerate().map(round).collect()
    }
}

impl Run {
    /// One step on the least letter of the guard; `None` at a hole.
    fn round(&mut self, read: Bdd) -> Option<Round> {
        let (player, mut round) = (self.strategy.player, Round::default());
        round[player.opponent()] = self.strategy.alphabet.read_by(player).least_values(read);
        round[player] = self.step_on_bits(&round[player.opponent()])?;
        Some(round)
    }

    fn follow(mut self, steps: &[(Bdd, faults::Span)]) -> faults::Parsed<Vec<Round>> {
        let round = |(read, span): &(Bdd, faults::Span)| {
            self.round(*read)
                .map_or_else(|| faults::fault(span.clone(), self.hole().to_string()), Ok)
        };
        steps.iter().map(round).collect()
    }
}

impl Traces {
    /// One trace on each line, in the format of
    /// [`Synthesis::examples`](crate::Synthesis::examples).
    pub fn to_examples(&self) -> String {
        write::traces::examples(self)
    }

    /// A waveform, as a value change dump.
    pub fn to_vcd(&self) -> String {
        write::vcd::write(self)
    }
}
