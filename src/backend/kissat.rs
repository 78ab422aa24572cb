//! Kissat, embedded. It solves once, so each call gets a new one.

use super::interruption::Interruption;
use super::plugin::Restarting;
use super::solver::{BadOption, Settings, Solver};
use rustsat::solvers::Terminate;
use rustsat_kissat::Kissat;

/// Whether it has taken the value. The result of `set_option` tells only of the value before.
fn set(solver: &mut Kissat, name: &str, value: i32) -> bool {
    _ = solver.set_option(name, value);
    solver.get_option(name).is_ok_and(|now| now == value)
}

pub fn new(settings: Settings) -> Result<Box<dyn Solver>, BadOption> {
    let (mut trial, mut options) = (Kissat::default(), Vec::new());
    settings.set_numbers(|name, value| {
        options.push((name.to_owned(), value));
        set(&mut trial, name, value)
    })?;
    Ok(Box::new(Restarting::new(
        move |interruption: Interruption| {
            let mut solver = Kissat::default();
            for (name, value) in &options {
                set(&mut solver, name, *value);
            }
            solver.attach_terminator(interruption.terminator());
            solver
        },
    )))
}
