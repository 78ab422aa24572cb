//! End-to-end and differential tests that need nothing but this package.

mod bad_input;
mod batch;
mod bounds;
mod covering;
mod formats;
mod hints;
mod manual;
mod random;
#[path = "../support/mod.rs"]
mod support;
