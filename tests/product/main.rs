//! End-to-end and differential tests that need nothing but this package.

mod bad_input;
mod batch;
mod bounds;
mod circuits;
mod claims;
mod comparing;
mod converting;
mod covering;
mod engines;
mod evidence;
mod experiments;
mod explaining;
mod exports;
mod formats;
mod hints;
mod large;
mod learning;
mod library;
mod limits;
mod logs;
mod losing_nothing;
mod manual;
mod minima;
mod nearest;
mod other_tools;
mod past_and_finite;
mod plugins;
mod random;
mod reading;
mod running;
mod saved_files;
#[path = "../support/mod.rs"]
mod support;
mod teaching;
mod wishes;
