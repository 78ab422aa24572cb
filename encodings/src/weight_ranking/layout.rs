//! The variables of a weight-ranking, and the groups that a model gives them.

use super::product::Product;
use crate::constraints::{Int, Lit, Model};
use boundsynth_covers::TreeArena;
use boundsynth_data::cover::{Flow, Group, Language, RankedWeight};
use boundsynth_data::graph::Numbering;
use num_bigint::BigUint;
use serde::{Deserialize, Serialize, Serializer};
use std::collections::BTreeMap;

/// What an exported file must keep to decode a model.
#[derive(Serialize, Deserialize)]
#[serde(transparent)]
pub struct Layout {
    /// By language state and slot.
    pub(super) groups: Vec<Vec<GroupVariables>>,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct GroupVariables {
    /// All groups of one language state list the same automaton states, in one order.
    pub nodes: Vec<NodeVariables>,
    pub shares: Vec<Allotment>,
}

/// The nodes of a group in one automaton state. Files hold it as a list.
#[derive(Clone, Deserialize)]
pub(super) struct NodeVariables {
    pub automaton_state: usize,
    pub weight: Int,
    pub rank: Int,
}

/// The children that a group gives to one successor.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Allotment {
    pub next: usize,
    /// Which slot of the successor is filled.
    pub slots: Vec<Lit>,
    pub flows: Vec<FlowVariable>,
}

/// How many nodes in one automaton state give their child in one direction. Files hold it as a
/// list.
#[derive(Clone, Deserialize)]
pub(super) struct FlowVariable {
    pub from: usize,
    pub direction: usize,
    pub amount: Int,
}

// A derived `Deserialize` reads a list as well.
impl Serialize for NodeVariables {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (self.automaton_state, &self.weight, &self.rank).serialize(serializer)
    }
}

impl Serialize for FlowVariable {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (self.from, self.direction, &self.amount).serialize(serializer)
    }
}

impl Layout {
    /// The groups that the root reaches; `None` if the layout does not fit the problem.
    pub fn decode(
        &self,
        language: &Language,
        arena: &TreeArena,
        model: &Model,
    ) -> Option<Vec<Group>> {
        let all_nodes = self.groups.iter().flatten().flat_map(|group| &group.nodes);
        let greatest_rank = all_nodes
            .map(|nodes| model.value(&nodes.rank))
            .max()
            .unwrap_or_default();
        let decoder = Decoder {
            product: Product::new(language, arena),
            directions: arena.directions.len(),
            model,
            ranks_per_component: greatest_rank + 1u8,
        };
        let groups = Numbering::starting_with((0, 0)).explore(|(state, slot), found| {
            let variables = self
                .groups
                .get(state)
                .filter(|_| state < language.states())?
                .get(slot)?;
            let nodes = decoder.nodes(state, variables)?;
            let flows = decoder.flows(variables, &nodes, found)?;
            Some(Group {
                state,
                slot,
                nodes,
                flows,
            })
        });
        groups.into_iter().collect()
    }
}

struct Decoder<'a> {
    product: Product,
    directions: usize,
    model: &'a Model,
    ranks_per_component: BigUint,
}

impl Decoder<'_> {
    /// The encoding compares ranks only within a component. Lifting them by the order of the
    /// components makes them descend on every step that does not accept.
    fn nodes(
        &self,
        state: usize,
        variables: &GroupVariables,
    ) -> Option<BTreeMap<usize, RankedWeight>> {
        let mut decoded = BTreeMap::new();
        for nodes in &variables.nodes {
            let weight = self.model.value(&nodes.weight);
            if weight != BigUint::ZERO {
                let lift = &self.ranks_per_component
                    * self.product.component(state, nodes.automaton_state)?;
                decoded.insert(
                    nodes.automaton_state,
                    RankedWeight {
                        weight,
                        rank: self.model.value(&nodes.rank) + lift,
                    },
                );
            }
        }
        Some(decoded)
    }

    /// `found` numbers the groups, as their state and slot.
    fn flows(
        &self,
        variables: &GroupVariables,
        nodes: &BTreeMap<usize, RankedWeight>,
        found: &mut Numbering<(usize, usize)>,
    ) -> Option<Vec<Flow>> {
        let mut flows = Vec::new();
        for share in &variables.shares {
            let slot = share
                .slots
                .iter()
                .position(|&is_filled| self.model.holds(is_filled))?;
            let group = found.number((share.next, slot));
            for &FlowVariable {
                from,
                direction,
                ref amount,
            } in &share.flows
            {
                let amount = self.model.value(amount);
                if amount == BigUint::ZERO {
                    continue;
                }
                if !nodes.contains_key(&from) || direction >= self.directions {
                    return None;
                }
                flows.push(Flow {
                    from,
                    direction,
                    group,
                    amount,
                });
            }
        }
        Some(flows)
    }
}
