//! Weight distributions and weight-rankings, as text and as JSON.

use crate::model::wording::counted;
use crate::model::{Certificate, Covering};
use boundsynth_data::cover::{Flow, Group, RankedWeight};
use serde_json::{Value, json};

pub fn text(covering: &Covering) -> String {
    let mut text = String::new();
    match &covering.certificate {
        Certificate::Distribution { branching, weights } => {
            text += &format!("branching {branching}\n");
            for (name, weight) in covering.states.iter().zip(weights) {
                text += &format!("weight {name} = {weight}\n");
            }
        }
        Certificate::Ranking(groups) => {
            text += &format!(
                "weight-ranking with {}\n",
                counted(Group::slots(groups), "slot")
            );
            for Group {
                state, slot, nodes, ..
            } in groups
            {
                let name = &covering.states[*state];
                for (automaton_state, RankedWeight { weight, rank }) in nodes {
                    text += &format!("{name}, slot {slot}, automaton state {automaton_state}: ");
                    text += &format!("weight {weight}, rank {rank}\n");
                }
            }
        }
    }
    text
}

/// Numbers are strings, since they may pass 64 bits.
pub fn json(covering: &Covering) -> Value {
    match &covering.certificate {
        Certificate::Distribution { branching, weights } => {
            let named = covering
                .states
                .iter()
                .zip(weights)
                .map(|(name, weight)| (name.clone(), weight.to_string()));
            json!({"branching": branching, "weights": Value::from_iter(named)})
        }
        Certificate::Ranking(groups) => {
            let described = groups.iter().map(|group| group_json(group, covering));
            json!({"memory": Group::slots(groups), "groups": Value::from_iter(described)})
        }
    }
}

fn group_json(group: &Group, covering: &Covering) -> Value {
    let nodes = |(automaton_state, nodes): (&usize, &RankedWeight)| {
        json!({
            "automaton_state": automaton_state,
            "weight": nodes.weight.to_string(),
            "rank": nodes.rank.to_string(),
        })
    };
    let flow = |flow: &Flow| {
        json!({
            "automaton_state": flow.from,
            "direction": covering.directions[flow.direction],
            "group": flow.group,
            "amount": flow.amount.to_string(),
        })
    };
    json!({
        "state": covering.states[group.state],
        "slot": group.slot,
        "nodes": Value::from_iter(group.nodes.iter().map(nodes)),
        "flows": Value::from_iter(group.flows.iter().map(flow)),
    })
}
