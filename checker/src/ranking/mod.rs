//! Confirms a strategy in a GR(1) game by its ranking. Each layer takes one controllable
//! predecessor, and there is no fixpoint.

mod progress;
mod rounds;
mod sections;
