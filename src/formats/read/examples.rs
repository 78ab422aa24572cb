//! A file of examples: traces, or a log.

use super::log::{self, Lines, Step};
use super::setting::Setting;
use super::traces::TraceReader;
use crate::model::limits::TRACE_STEPS;
use crate::model::{Input, Log, Result};
use boundsynth_data::{Bdd, Side, Trace, TraceOrigin, TraceStep};
use std::sync::Arc;

pub struct Examples {
    pub traces: Vec<Trace>,
    /// What the user should know about how they were read.
    pub notes: Vec<String>,
}

/// If the file `is_one_of_several`, its traces know its name.
pub fn read(file: &Input, setting: Setting, is_one_of_several: bool) -> Result<Examples> {
    if let Some(examples) = of_log(file, setting, log::Need::BothSides)? {
        return Ok(examples);
    }
    let mut reader = TraceReader::new(setting.alphabet);
    let mut traces = file.parse(|text| reader.file(text))?;
    if let Some(doubt) = reader.doubt_about_open_inputs() {
        ::log::warn!("{}: {doubt}", file.name());
    }
    let origin = is_one_of_several.then(|| {
        Arc::new(TraceOrigin {
            file: file.name().into(),
            lines: Vec::new(),
        })
    });
    traces
        .iter_mut()
        .for_each(|trace| trace.origin.clone_from(&origin));
    Ok(Examples {
        traces,
        notes: Vec::new(),
    })
}

/// `None` if the file is no log.
pub fn of_log(file: &Input, setting: Setting, need: log::Need) -> Result<Option<Examples>> {
    let mut lines = Lines::new(Log::from(file));
    let mut runs: Vec<(Vec<TraceStep>, Vec<usize>)> = Vec::new();
    let notes = log::read(
        &mut lines,
        setting,
        need,
        &mut |Step {
                  values,
                  place,
                  is_first,
              }| {
            let known = |side: &Side| {
                Bdd::cube(
                    side.vars
                        .iter()
                        .filter_map(|&var| Some((var, values[var as usize]?))),
                )
            };
            let [inputs, outputs] =
                [&setting.alphabet.inputs, &setting.alphabet.outputs].map(|side| {
                    match known(side) {
                        Bdd::TRUE => Bdd::TRUE,
                        letter => side.aliases(letter),
                    }
                });
            runs.extend(is_first.then(Default::default));
            let (steps, lines) = runs.last_mut().expect("the first step starts a trace");
            steps.push(TraceStep { inputs, outputs });
            lines.push(place.line);
            match steps.len() > TRACE_STEPS {
                true => Err(format!(
                    "the trace passes the limit of {TRACE_STEPS} steps; `check` without --machine takes any length"
                )),
                false => Ok(()),
            }
        },
    )?;
    let trace = |(steps, lines): (Vec<TraceStep>, Vec<usize>)| Trace {
        steps,
        wanted: true,
        line: lines[0],
        origin: Some(Arc::new(TraceOrigin {
            file: file.name().into(),
            lines,
        })),
    };
    Ok(notes.map(|notes| Examples {
        traces: runs.into_iter().map(trace).collect(),
        notes,
    }))
}
