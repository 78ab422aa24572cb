//! Binary decision diagrams.
//!
//! A [`Bdd`] is a copyable index into a table that belongs to the current thread and only grows.
//! The compiler keeps it on that thread. A new thread borrows its parent's guards through a
//! [`Snapshot`], and results travel back as [`Portable`] values. Symbolic games need collection and
//! reordering, and work in a [`Space`] of their own.

mod conjunction;
mod cubes;
mod guard;
mod placement;
mod relation;
mod sifting;
mod space;
mod table;
mod transfer;

pub use conjunction::Conjunction;
pub use cubes::Cube;
pub use guard::{Bdd, Var};
pub use placement::{order_around, tightened};
pub use relation::{Path, Relation, StateVariable};
pub use space::{Diagram, Region, Space};
pub use transfer::{HasGuards, ListedNode, NodeList, Portable, Shareable, Snapshot};
