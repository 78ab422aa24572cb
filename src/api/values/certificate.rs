//! The numbers that prove a language coverable (Chatterjee and Piterman, *Coverability*).

use crate::model::{self, Answer, Covering};
use boundsynth_data::cover;
use num_bigint::BigUint;

/// Checked numbers from which a covering tree follows. Its states are those of the language after
/// it was made deterministic.
///
/// ```
/// use boundsynth::{Certificate, Coverability, Options};
///
/// let answer = Coverability::regex("bbb[abc]{2}").solve(&Options::default())?;
/// let Some(Certificate::Distribution(distribution)) = answer.certificate() else { panic!() };
/// assert_eq!(distribution.branching, 2);
/// let heaviest = distribution.weights.iter().map(|(_, weight)| weight).max();
/// assert_eq!(heaviest, Some(&3u32.into()));
/// # Ok::<(), boundsynth::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Certificate {
    /// For a language alone.
    Distribution(WeightDistribution),
    /// For a language under a specification.
    Ranking(WeightRanking),
}

/// How many nodes each state needs. The initial state has weight 1, and no state's successors weigh
/// more than `branching` times its own weight.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct WeightDistribution {
    /// The number of directions.
    pub branching: usize,
    /// By the name of the state, the initial one first.
    pub weights: Vec<(String, BigUint)>,
}

/// A weight-ranking with memory: groups of nodes, and the flows between them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct WeightRanking {
    /// The most groups that one state has.
    pub memory: usize,
    /// The root is the one node of the first.
    pub groups: Vec<Group>,
}

/// The nodes that together cover what follows one word.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Group {
    /// The state of the language after that word.
    pub state: String,
    /// Which of that state's groups this is.
    pub slot: usize,
    /// By the state of the specification's automaton.
    pub nodes: Vec<RankedWeight>,
    /// Where their children go.
    pub flows: Vec<Flow>,
}

/// The nodes of a [`Group`] that are in one state of the specification's automaton.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RankedWeight {
    /// That state.
    pub automaton_state: usize,
    /// How many nodes there are.
    pub weight: BigUint,
    /// It falls along every flow that does not accept.
    pub rank: BigUint,
}

/// Some nodes of a [`Group`] give their children in one direction to another group.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Flow {
    /// Which of the group's nodes.
    pub automaton_state: usize,
    /// The name of the direction.
    pub direction: String,
    /// The place of the group that gets the children.
    pub group: usize,
    /// How many.
    pub amount: BigUint,
}

impl Answer {
    /// The weights, or weights and ranks, of a coverable language.
    pub fn certificate(&self) -> Option<Certificate> {
        let covering = self.covering.as_ref()?;
        Some(match &covering.certificate {
            model::Certificate::Distribution { branching, weights } => {
                Certificate::Distribution(WeightDistribution {
                    branching: *branching,
                    weights: covering
                        .states
                        .iter()
                        .cloned()
                        .zip(weights.clone())
                        .collect(),
                })
            }
            model::Certificate::Ranking(groups) => Certificate::Ranking(WeightRanking {
                memory: cover::Group::slots(groups),
                groups: groups.iter().map(|group| named(group, covering)).collect(),
            }),
        })
    }
}

fn named(group: &cover::Group, covering: &Covering) -> Group {
    let nodes = |(&automaton_state, nodes): (&usize, &cover::RankedWeight)| RankedWeight {
        automaton_state,
        weight: nodes.weight.clone(),
        rank: nodes.rank.clone(),
    };
    let flow = |flow: &cover::Flow| Flow {
        automaton_state: flow.from,
        direction: covering.directions[flow.direction].clone(),
        group: flow.group,
        amount: flow.amount.clone(),
    };
    Group {
        state: covering.states[group.state].clone(),
        slot: group.slot,
        nodes: group.nodes.iter().map(nodes).collect(),
        flows: group.flows.iter().map(flow).collect(),
    }
}
