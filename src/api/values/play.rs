//! Plays as lists of steps.

use crate::model::{Answer, Options, Result, Round, Traces, Witness, names_in};
use boundsynth_data::{Alphabet, ByPlayer};

/// One round of a play. Each side is the signals that are set, or its one letter.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// What the environment writes.
    pub inputs: Vec<String>,
    /// What the system writes.
    pub outputs: Vec<String>,
}

impl Step {
    fn of(round: &Round, alphabet: &Alphabet) -> Step {
        Step {
            inputs: names_in(&alphabet.inputs, &round.environment),
            outputs: names_in(&alphabet.outputs, &round.system),
        }
    }
}

/// An infinite play.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lasso {
    /// These steps come once.
    pub prefix: Vec<Step>,
    /// Then these repeat for ever.
    pub cycle: Vec<Step>,
}

impl Answer {
    /// The play that a [checked](crate::Synthesis::check) machine loses.
    pub fn lasso(&self) -> Result<Option<Lasso>> {
        let answer = self.clone();
        Options::default().within_limits(move || {
            let Witness::Play { play, .. } = answer.decision().witness else {
                return Ok(None);
            };
            let alphabet = &answer.alphabet;
            let step = |&letter| {
                let round =
                    ByPlayer::new(|player| alphabet.written_by(player).least_values(letter));
                Step::of(&round, alphabet)
            };
            let (prefix, cycle) = play.letters.split_at(play.loop_start);
            Ok(Some(Lasso {
                prefix: prefix.iter().map(step).collect(),
                cycle: cycle.iter().map(step).collect(),
            }))
        })
    }
}

impl Traces {
    /// The steps of each trace.
    pub fn steps(&self) -> Vec<Vec<Step>> {
        let of_trace = |rounds: &Vec<Round>| {
            Vec::from_iter(rounds.iter().map(|round| Step::of(round, &self.alphabet)))
        };
        self.traces.iter().map(of_trace).collect()
    }
}
