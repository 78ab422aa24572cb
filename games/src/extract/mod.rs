//! From a symbolic strategy to a `machine`, by a `walk` or by `regions`, or to a `circuit`.

pub mod circuit;
pub mod machine;
pub mod regions;
pub mod relation;
pub mod walk;
