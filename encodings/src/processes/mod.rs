//! Several processes with a bound on each: a table for each (Finkbeiner and Schewe, *Bounded
//! synthesis*). What they must do together is stated on their whole `product`, or on their play for
//! one word of inputs at a time.

mod play;
mod product;
mod tables;

pub use play::require_win;
pub use product::Product;
pub use tables::{ProcessTables, are_alike};
