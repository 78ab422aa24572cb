//! Stops work that is cancelled or has outgrown a limit.
//!
//! Nearly every loop in this crate can run for hours, so stopping unwinds the stack (silently,
//! without the panic hook) in place of threading a `Result` through every BDD operation.
//! [`attempt`] turns it back into a value.
//!
//! Effort is measured in [`Work`] and not in seconds, so a step that may spend only so much ends at
//! the same point on every run.

mod account;
pub mod fork;
mod permission;
mod stack;
mod stop;
mod work;

pub use permission::{
    Budget, also_under, attempt, checkpoint, count, is_spent_after, spend, spent, uninterrupted,
    within,
};
pub use stack::{guard_stack, set_stack_size};
pub use stop::{Stop, give_up, internal_error};
pub use work::Work;
