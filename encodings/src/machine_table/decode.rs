//! Reads the machine off a model, at once or later from an exported file.

use super::table::{MachineTable, Transition};
use crate::constraints::{Lit, Model};
use boundsynth_data::bdd::{ListedNode, NodeList};
use boundsynth_data::graph::{self, Numbering};
use boundsynth_data::machine::{Edge, Row, widened};
use boundsynth_data::{Bdd, Machine, Role, Var};
use serde::{Deserialize, Serialize};

impl MachineTable<'_> {
    pub fn decode(&self, model: &Model) -> Machine {
        let input_classes: Vec<_> = self
            .input_classes
            .iter()
            .map(|input_class| (input_class.letters, &input_class.transitions[..]))
            .collect();
        decode(self.role, &input_classes, model)
    }

    pub fn layout(&self) -> Layout {
        let mut list = NodeList::default();
        let input_classes = self
            .input_classes
            .iter()
            .map(|input_class| {
                (
                    list.add(input_class.letters),
                    input_class.transitions.clone(),
                )
            })
            .collect();
        Layout {
            reads: Some(self.role.reads.vars.clone()),
            nodes: list.nodes,
            input_classes,
        }
    }
}

/// The valuation of these variables that the model gives to their literals.
pub fn valuation(vars: &[Var], model: &Model, bits: &[Lit]) -> Bdd {
    Bdd::cube(
        vars.iter()
            .zip(bits)
            .map(|(&var, &bit)| (var, model.holds(bit))),
    )
}

/// The guard of each reference into stored nodes. A signal had one of the old variables, and has
/// the new one at that place.
pub fn restored_guards(nodes: &[ListedNode], old: &[Var], new: &[Var]) -> Option<Vec<Bdd>> {
    let old: Numbering<Var> = old.iter().copied().collect();
    let renamed = |&(var, low, high): &ListedNode| Some((*new.get(old.find(&var)?)?, low, high));
    NodeList::guards(&nodes.iter().map(renamed).collect::<Option<Vec<_>>>()?)
}

/// Each input class comes as its read letters and its transitions.
fn decode(role: Role, input_classes: &[(Bdd, &[Transition])], model: &Model) -> Machine {
    let (_, first_input_class) = input_classes[0];
    let edges =
        (0..first_input_class.len()).map(|state| decode_row(role, input_classes, state, model));
    Machine::new(role.player, edges.collect())
}

/// A letter without an input class is answered like a similar one that has.
fn decode_row(
    role: Role,
    input_classes: &[(Bdd, &[Transition])],
    state: usize,
    model: &Model,
) -> Vec<Edge> {
    let mut answers = Numbering::default();
    let mut letters_by_answer = Vec::new();
    for &(letters, transitions) in input_classes {
        let target = transitions[state].target(model);
        let written = valuation(&role.writes.vars, model, &transitions[state].written);
        letters_by_answer.push((answers.number((target, written)), letters));
    }
    let row = |(answer, read): (usize, Bdd)| {
        let (target, written) = answers[answer];
        Row {
            read,
            written,
            target,
        }
    };
    widened(&Vec::from_iter(
        graph::join_guards(letters_by_answer).into_iter().map(row),
    ))
}

/// What an exported file must keep to decode a model.
#[derive(Serialize, Deserialize)]
pub struct Layout {
    /// The variable that each read signal had, so that the file does not depend on how signals are
    /// ordered.
    reads: Option<Vec<Var>>,
    nodes: Vec<ListedNode>,
    /// Each as its letters, a reference into `nodes`, and its transitions.
    #[serde(rename = "columns")]
    input_classes: Vec<(u32, Vec<Transition>)>,
}

impl Layout {
    /// `None` if the layout does not fit the role.
    pub fn decode(&self, role: Role, model: &Model) -> Option<Machine> {
        let old_vars = self.reads.as_ref().unwrap_or(&role.reads.vars);
        let guards = restored_guards(&self.nodes, old_vars, &role.reads.vars)?;
        let (_, first_input_class) = self.input_classes.first()?;
        let states = first_input_class.len();
        let mut input_classes = Vec::new();
        for (letters, transitions) in &self.input_classes {
            if states == 0
                || transitions.len() != states
                || transitions
                    .iter()
                    .any(|transition| transition.next.len() != states)
            {
                return None;
            }
            input_classes.push((*guards.get(*letters as usize)?, &transitions[..]));
        }
        Some(decode(role, &input_classes, model))
    }
}
