//! Strategies from answers and files, and their runs on traces.

use crate::formats::read::setting::Setting;
use crate::formats::read::traces::TraceReader;
use crate::formats::read::{faults, machine, own_alphabet, spec};
use crate::formats::write;
use crate::model::{
    Answer, Decision, Error, Input, Options, Result, Round, Run, Specification, Strategy, Traces,
    Verdict, Witness,
};
use boundsynth_data::{Alphabet, Bdd, Machine, Player, Property, Side};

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
fn unjudged(witness: Witness) -> Decision {
    Decision::new(Verdict::Unknown, witness)
}

fn alone(decision: Decision, alphabet: &Alphabet) -> Result<Strategy> {
    let strategy = Strategy::of_answer(Answer::new(decision, alphabet));
    strategy.ok_or_else(|| Error::internal("a strategy has neither states nor a circuit"))
}

impl Strategy {
    /// Reads a machine or circuit in TOML, JSON, HOA or AIGER; it may be partial. It is taken for the
    /// environment's if the file says so. Its signals are those of the specification, or else those
    /// that the file names.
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
            let by_file = || {
                if own_alphabet::is_counter_strategy(file.text()) {
                    Player::Environment
                } else {
                    Player::System
                }
            };
            let player = player.unwrap_or_else(by_file);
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
            let decision = match machine::read_circuit(&file, setting)? {
                Some(circuit) => {
                    let mut decision = unjudged(Witness::None);
                    decision.controller = Some(machine::only_controller(&file, &circuit)?);
                    decision
                }
                None => unjudged(Witness::Machine(
                    machine::read_partial(&file, setting)?.machine,
                )),
            };
            alone(decision, &alphabet)
        };
        Options::default().within_limits(read)
    }

    /// Runs it on each trace from the initial state. A step is what it reads, in braces, and signals
    /// that are left out are false. Of a step with both sides, the other is ignored.
    pub fn run(&self, traces: &Input) -> Result<Traces> {
        let (strategy, file) = (self.clone(), traces.clone());
        let run = move || {
            let traces = file.parse(|text| {
                let given = TraceReader::new(&strategy.alphabet)
                    .one_sided(strategy.player.opponent(), text)?;
                given
                    .iter()
                    .map(|steps| strategy.start().follow(steps))
                    .collect()
            })?;
            Ok(Traces {
                alphabet: strategy.alphabet.clone(),
                traces,
            })
        };
        Options::default().within_limits(run)
    }
}

impl Run {
    fn follow(mut self, steps: &[(Bdd, faults::Span)]) -> faults::Parsed<Vec<Round>> {
        let Strategy {
            alphabet, player, ..
        } = self.strategy.clone();
        let mut rounds = Vec::new();
        for (guard, span) in steps {
            let mut round = Round::default();
            round[player.opponent()] = least_values(alphabet.read_by(player), *guard);
            let Some(written) = self.step_on_bits(&round[player.opponent()]) else {
                return faults::fault(span.clone(), self.hole().to_string());
            };
            round[player] = written;
            rounds.push(round);
        }
        Ok(rounds)
    }
}

/// The least values of the side's variables in the guard.
pub fn least_values(side: &Side, guard: Bdd) -> Vec<bool> {
    let letter = side.pick(guard);
    side.vars
        .iter()
        .map(|&var| letter.implies(Bdd::var(var)))
        .collect()
}

impl Traces {
    /// One trace on each line, in the format of [`Synthesis::examples`](crate::Synthesis::examples).
    pub fn to_examples(&self) -> String {
        write::traces::examples(self)
    }

    /// A waveform, as a value change dump.
    pub fn to_vcd(&self) -> String {
        write::traces::vcd(self)
    }
}
