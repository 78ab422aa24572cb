//! Whether two machines or circuits do the same.
//!
//! The `methods` run side by side: on listed states, on BDDs, and on clauses by `induction` or by
//! unrolling the `miter`. If the two differ and only some plays count, a second search keeps to the
//! `assumptions`.

mod assumptions;
mod induction;
mod methods;
mod miter;

pub use methods::compare;
