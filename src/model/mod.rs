//! What is asked and what is answered, as plain data. This layer imports no other.

mod answer;
mod backend;
mod bounds;
mod clauses;
mod covering;
mod decision;
mod dialect;
mod error;
mod evidence;
mod finding;
mod format;
mod input;
pub mod limits;
mod options;
mod problem;
mod progress;
pub mod query;
mod question;
mod statistics;
mod strategy;
pub mod table;
mod traces;
mod verdict;
mod wishes;
mod witness;
pub mod wording;
mod words;

pub use answer::Answer;
pub use backend::{Backend, BackendKind, Plugin};
pub use bounds::Bounds;
pub use boundsynth_checker::{Confirmation, Evidence};
pub use boundsynth_data::Hints;
pub use clauses::{Clause, Clauses, Section};
pub use covering::{Certificate, Covering, TreeMachine, TreeNode};
pub use decision::Decision;
pub use dialect::Dialect;
pub(crate) use error::Place;
pub use error::{Error, ErrorKind, Result};
pub use evidence::{Argument, LowerBound};
pub use finding::{Finding, FindingKind, Source};
pub use format::{EncodingFormat, Format, VERSION};
pub use input::{FileId, Input, extension};
pub use options::{Effort, Engine, MachineEncoding, Numbers, Options, Origin, WitnessForm};
pub use problem::{BranchSpec, CoverProblem, GivenEdge, GivenLanguage, Problem, Spec};
pub use progress::{Observer, Progress};
pub use query::{Query, QueryStep};
pub use question::{Coverability, Edition, Meaning, Question, Semantics, Specification, Synthesis};
pub use statistics::{Phase, Statistics};
pub use strategy::{
    Implementation, Run, StateTable, Strategy, TableEdge, bits_of, names_in, places_in,
};
pub use traces::{Round, Traces};
pub use verdict::Verdict;
pub use wishes::{Possibility, Preference};
pub use witness::{Basis, Witness};
