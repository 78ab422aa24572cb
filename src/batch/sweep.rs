//! One problem for each value of a parameter or a flag.

use super::task::Task;
use crate::model::{Error, Result};

/// The most problems that the sweeps together may make of one.
const MAX_PROBLEMS: usize = 100_000;

#[derive(Clone)]
pub struct Sweep {
    name: String,
    values: Vec<i64>,
}

impl std::str::FromStr for Sweep {
    type Err = String;

    fn from_str(text: &str) -> Result<Sweep, String> {
        let (name, list) = text
            .split_once('=')
            .ok_or("expected NAME=VALUES, as in n=2..4 or n=3,5")?;
        let name = name.trim().trim_start_matches("--");
        if ["timeout", "memory-limit"].contains(&name) {
            return Err("a limit holds for the whole batch".into());
        }
        if name.is_empty() || name.contains('-') && !Task::is_numeric_flag(name) {
            return Err(format!(
                "`{name}` is no parameter of TLSF, and no flag with a number"
            ));
        }
        let number = |word: &str| {
            word.trim()
                .parse::<i64>()
                .map_err(|_| format!("`{word}` is no whole number"))
        };
        let mut values = Vec::new();
        for part in list.split(',') {
            let (first, last) = part.split_once("..").unwrap_or((part, part));
            let range = number(first)?..=number(last)?;
            if range.is_empty() {
                return Err(format!("the range {part} is empty"));
            }
            values.extend(range.take(MAX_PROBLEMS + 1 - values.len()));
        }
        Ok(Sweep {
            name: name.into(),
            values,
        })
    }
}

pub fn require_usable(sweeps: &[Sweep]) -> Result<()> {
    for (place, sweep) in sweeps.iter().enumerate() {
        if sweeps[..place]
            .iter()
            .any(|earlier| earlier.name == sweep.name)
        {
            return Err(Error::usage(format!("`{}` is swept twice", sweep.name)));
        }
    }
    let counts = sweeps.iter().map(|sweep| sweep.values.len());
    if counts.fold(1, usize::saturating_mul) > MAX_PROBLEMS {
        return Err(Error::usage(format!(
            "the sweeps pass the limit of {MAX_PROBLEMS} values"
        )));
    }
    Ok(())
}

/// The last sweep changes fastest.
pub fn swept(task: &Task, sweeps: &[Sweep]) -> Vec<Task> {
    sweeps
        .iter()
        .fold(vec![task.clone()], |tasks, Sweep { name, values }| {
            let with_each = |task: &Task| {
                Vec::from_iter(values.iter().map(|&value| task.with_value(name, value)))
            };
            tasks.iter().flat_map(with_each).collect()
        })
}
