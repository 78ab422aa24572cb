//! Answers and runs as bytes, which Python pickles. They are JSON under gzip, whose checksum finds
//! damage. Like any pickle they are trusted: what they hold is not checked again.

use crate::model::{
    Answer, Change, Covering, DifferenceStep, Error, ErrorKind, Evidence, Finding, Fingerprint,
    LowerBound, Possibility, Preference, Query, Result, Run, Statistics, Strategy, Synthesis,
    VERSION, Verdict, Witness,
};
use boundsynth_data::bdd::Portable;
use boundsynth_data::{Alphabet, Controller, Machine};
use flate2::Compression;
use flate2::read::GzDecoder;
use flate2::write::GzEncoder;
use serde::{Deserialize, Serialize};
use std::io::{Read, Write};
use std::sync::Arc;

#[derive(Serialize, Deserialize)]
struct Pickle {
    version: u64,
    #[serde(with = "Fields")]
    answer: Answer,
    /// For a run of the answer's strategy, where it is.
    state: usize,
    latches: Vec<bool>,
}

/// This keeps `Serialize` out of the public interface of [`Answer`].
#[derive(Serialize, Deserialize)]
#[serde(remote = "Answer")]
struct Fields {
    verdict: Verdict,
    evidence: Evidence,
    reason: Option<String>,
    notes: Vec<String>,
    findings: Vec<Finding>,
    #[serde(default)]
    queries: Vec<Query>,
    #[serde(default)]
    possibilities: Vec<Possibility>,
    #[serde(default)]
    preferences: Vec<Preference>,
    is_explanation: bool,
    given: Option<Arc<Portable<Machine>>>,
    #[serde(default)]
    changes: Option<Vec<Change>>,
    #[serde(default)]
    inherited: Option<Fingerprint>,
    #[serde(default)]
    question: Option<Arc<Synthesis>>,
    #[serde(default)]
    difference: Option<Vec<DifferenceStep>>,
    states: Option<usize>,
    lower_bound: Option<LowerBound>,
    witness: Arc<Portable<Witness>>,
    has_witness: bool,
    #[serde(default)]
    has_processes: bool,
    covering: Option<Arc<Covering>>,
    table: Option<Vec<Vec<Verdict>>>,
    controller: Option<Controller>,
    alphabet: Arc<Alphabet>,
    statistics: Statistics,
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::new(
        ErrorKind::Input,
        format!("the pickle cannot be read: {cause}"),
    )
}

impl Pickle {
    fn bytes(answer: &Answer, state: usize, latches: Vec<bool>) -> Vec<u8> {
        let pickle = Pickle {
            version: VERSION,
            answer: answer.clone(),
            state,
            latches,
        };
        let json = serde_json::to_vec(&pickle).expect("all keys are numbers or strings");
        let mut packed = GzEncoder::new(Vec::new(), Compression::fast());
        packed
            .write_all(&json)
            .and_then(|()| packed.finish())
            .expect("writing to memory cannot fail")
    }

    fn read(bytes: &[u8]) -> Result<Pickle> {
        #[derive(Deserialize)]
        struct Versioned {
            version: u64,
        }
        let mut json = Vec::new();
        GzDecoder::new(bytes)
            .read_to_end(&mut json)
            .map_err(damaged)?;
        if serde_json::from_slice::<Versioned>(&json)
            .map_err(damaged)?
            .version
            > VERSION
        {
            return Err(damaged(format!(
                "this release reads versions up to {VERSION}"
            )));
        }
        serde_json::from_slice(&json).map_err(damaged)
    }
}

/// All of it, with its witness.
pub fn save_answer(answer: &Answer) -> Vec<u8> {
    Pickle::bytes(answer, 0, Vec::new())
}

/// Reads what [`save_answer`] gave.
pub fn load_answer(bytes: &[u8]) -> Result<Answer> {
    Pickle::read(bytes).map(|pickle| pickle.answer)
}

/// The strategy, and the state that it is in.
pub fn save_run(run: &Run) -> Vec<u8> {
    Pickle::bytes(&run.strategy.answer, run.state, run.latches.clone())
}

/// Reads what [`save_run`] gave, and also returns the run's strategy.
pub fn load_run(bytes: &[u8]) -> Result<(Strategy, Run)> {
    let Pickle {
        answer,
        state,
        latches,
        ..
    } = Pickle::read(bytes)?;
    let strategy = answer
        .strategy()?
        .ok_or_else(|| damaged("it holds no machine"))?;
    Ok((
        strategy.clone(),
        Run {
            strategy,
            state,
            latches,
        },
    ))
}
