//! Builds reactive controllers from specifications, and checks each one before it is returned.
//!
//! Pose a [`Synthesis`] or a [`Coverability`] problem, run it under [`Options`], and read the
//! [`Answer`].
//!
//! | to | use |
//! | --- | --- |
//! | pose a problem from text or files | [`Specification`], [`Input`] |
//! | build one in code | [`Formula`], [`Trace`], [`PartialMachine`], [`Language`] |
//! | walk or step a witness | [`Machine`], [`Circuit`], [`Tree`], [`Strategy`] |
//! | convert, compare or mend what there is | [`Strategy::converted`], [`diff`], [`Synthesis::near`], [`Synthesis::check_logs`] |
//! | see why | [`Certificate`], [`Lasso`], [`Finding`], [`Evidence`], [`Statistics`] |
//! | solve the clauses yourself | [`Question::encode`], [`Encoding`] |
//! | follow or stop long work | [`Options::on_progress`], [`Options::cancel`] |
//!
//! # Synthesis
//!
//! ```
//! use boundsynth::{Format, Options, Specification, Synthesis, Verdict};
//!
//! let arbiter = Specification::formula("G(r1 -> F g1) & G(r2 -> F g2) & G!(g1 & g2)");
//! let mut problem = Synthesis::new(arbiter.inputs(["r1", "r2"]));
//! problem.minimize = true;
//! let answer = problem.solve(&Options::default())?;
//! assert_eq!((answer.verdict(), answer.states()), (Verdict::Realizable, Some(2)));
//! assert!(answer.render(Format::Hoa)?.is_some_and(|hoa| hoa.starts_with(b"HOA: v1")));
//! # Ok::<(), boundsynth::Error>(())
//! ```
//!
//! # Wishes
//!
//! ```
//! use boundsynth::{Options, Specification, Synthesis};
//!
//! let mut problem = Synthesis::new(Specification::formula("G(r -> F g)").inputs(["r"]));
//! problem.prefer = vec!["G !g".into(), "G(g -> r)".into()];
//! problem.can = vec!["F !g".into()];
//! let answer = problem.solve(&Options::default())?;
//! let kept = answer.preferences().iter().map(|preference| preference.kept);
//! assert!(kept.eq([false, true]));
//! assert!(!answer.possibilities()[0].cycle.is_empty());
//! # Ok::<(), boundsynth::Error>(())
//! ```
//!
//! # Circuits and code
//!
//! ```
//! use boundsynth::{Format, Options, Specification, Synthesis, WitnessForm};
//!
//! let delay = Synthesis::new(Specification::formula("G(X[30] o <-> i)").inputs(["i"]));
//! let mut options = Options::default();
//! options.form = WitnessForm::Circuit;
//! let answer = delay.solve(&options)?;
//! assert_eq!((answer.latches(), answer.gates()), (Some(30), Some(0)));
//! assert!(answer.render(Format::Verilog)?.is_some());
//! # Ok::<(), boundsynth::Error>(())
//! ```
//!
//! # Bounded environments
//!
//! ```
//! use boundsynth::{Options, Semantics, Specification, Synthesis, Verdict};
//!
//! let prediction = Specification::formula("G(q <-> X p)").inputs(["p"]);
//! let mut problem = Synthesis::new(prediction.semantics(Semantics::Moore));
//! (problem.env_states, problem.state_labelled) = (Some(1), true);
//! assert_eq!(problem.solve(&Options::default())?.verdict(), Verdict::Unrealizable);
//! problem.weak = true;
//! assert_eq!(problem.solve(&Options::default())?.verdict(), Verdict::Realizable);
//! # Ok::<(), boundsynth::Error>(())
//! ```
//!
//! # Partial machines, examples and checking
//!
//! ```
//! use boundsynth::{Format, Input, Options, Specification, Synthesis, Verdict};
//!
//! let options = Options::default();
//! let mut problem = Synthesis::new(Specification::formula("G(r -> F g)").inputs(["r"]));
//! problem.examples = Some(Input::from_text("traces", "{!r}{!g} # {r}{g}"));
//! let learned = problem.learn(&options)?.render(Format::Json)?.unwrap_or_default();
//! let machine = Input::from_reader("learned", &learned[..])?;
//! assert_eq!(problem.check(&machine, &options)?.verdict(), Verdict::Holds);
//!
//! let ignoring = "initial = 'idle'\nedges = [['idle', 'r', '!g', 'idle']]";
//! problem.partial = Some(Input::from_text("partial", ignoring));
//! assert_eq!(problem.solve(&options)?.verdict(), Verdict::Unrealizable);
//! # Ok::<(), boundsynth::Error>(())
//! ```
//!
//! # Coverability
//!
//! ```
//! use boundsynth::{Coverability, Options, Verdict};
//!
//! let mut problem = Coverability::regex("bbb[abc]{2}");
//! problem.branching = Some(2);
//! assert_eq!(problem.solve(&Options::default())?.verdict(), Verdict::Coverable);
//! # Ok::<(), boundsynth::Error>(())
//! ```
//!
//! # Your own solver
//!
//! [`Backend::rustsat`] takes any solver that implements the traits of RustSAT 0.7.

#![warn(missing_docs)]
// Batches use more of the lower layers than the library does.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

// The layers, from the bottom up. Each imports only from those before it, which `tests/layers.rs`
// enforces.
mod model;

mod runtime;

mod formats;

mod backend;

mod search;

mod api;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod batch;

#[doc(hidden)]
pub mod plumbing;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod fuzzing;

pub use api::builders::{Formula, Language, PartialMachine, Trace};
pub use api::diff::diff;
pub use api::engines::KnownEngine;
pub use api::export::{Encoding, decode};
pub use api::processes::Process;
pub use api::specification::Conversion;
pub use api::values::{
    Certificate, Child, Circuit, Edge, Flow, Group, Guard, Lasso, Machine, Node, RankedWeight,
    Step, Tree, TreeState, WeightDistribution, WeightRanking, Wire,
};
pub use backend::{Interruption, KnownBackend};
pub use model::{
    Answer, Backend, Basis, Change, Coverability, Dialect, DifferenceStep, Effort, EncodingFormat,
    Engine, Error, ErrorKind, Evidence, Finding, FindingKind, Format, Input, Log, LowerBound,
    MachineEncoding, Meaning, Numbers, Options, Possibility, Preference, Progress, Query,
    QueryStep, Question, Result, Run, Semantics, SignalType, Source, Specification, Statistics,
    Strategy, Synthesis, Traces, Verdict, WitnessForm,
};
/// Weights and ranks may pass 64 bits.
#[doc(no_inline)]
pub use num_bigint::BigUint;
