//! Why a verdict is as it is, in the words of the user's own files.
//!
//! For "no" there is a minimal `conflict`, the `story` of one play, and `repairs` (compare
//! Könighofer, Hofferek and Bloem, *Debugging formal specifications using simple
//! counterstrategies*). For "yes" there is what makes it `vacuous` or `idle`. Each finding rests on
//! side questions, which the `side_questions` answers.

mod broken;
mod conflict;
mod dropped;
mod idle;
mod look_alikes;
mod members;
mod method;
mod repairs;
mod rules;
mod sensors;
mod side_questions;
mod story;
mod subject;
mod vacuous;

pub use broken::broken_guarantees;
pub use dropped::why_dropped;
pub use method::{Topic, explain};
pub use rules::rules;
pub use side_questions::SideQuestions;
pub use subject::Subject;
pub use vacuous::warning;
