//! The public library: each call reads its texts, searches and writes, on a supervised thread.

pub mod export;
mod render;
mod run;
pub mod solve;
