//! Tells the user of traces that the machine has only memorized.

use crate::model::wording::counted;
use boundsynth_automata::prefix_tree::PrefixTree;
use boundsynth_data::{Machine, Role, Trace, TraceStep};

/// A note names at most so many lines.
const NAMED_LINES: usize = 8;

/// The inputs of a trace may be sets, so this follows the least of them.
fn states_before_steps(machine: &Machine, role: Role, trace: &Trace) -> Vec<usize> {
    let step = |state: &mut usize, step: &TraceStep| {
        let input = role.reads.pick(step.inputs);
        let edge = machine.edges[*state]
            .iter()
            .find(|edge| edge.moves.meets(input))?;
        Some(std::mem::replace(state, edge.target))
    };
    trace.steps.iter().scan(0, step).collect()
}

/// A trace is not generalized if each of its later steps has a state that no other node
/// shares, and no other state leads to. `nodes` are
/// those of each state.
pub fn notes(
    machine: &Machine,
    role: Role,
    traces: &[Trace],
    tree: &PrefixTree,
    nodes: &[Vec<usize>],
) -> Vec<String> {
    let mut entering = vec![0; machine.states()];
    for (state, edges) in machine.edges.iter().enumerate() {
        for edge in edges.iter().filter(|edge| edge.target != state) {
            entering[edge.target] += 1;
        }
    }
    let (mut contradicted, mut restrained) = (Vec::new(), Vec::new());
    for trace in traces
        .iter()
        .filter(|trace| trace.wanted && trace.steps.len() > 1 && trace.origin.is_none())
    {
        let states = states_before_steps(machine, role, trace);
        let later = states.get(1..).unwrap_or_default();
        if later
            .iter()
            .all(|&state| nodes[state].len() == 1 && entering[state] == 1)
        {
            let is_contradicted = |&state: &usize| {
                let forbidden = tree.nodes[nodes[state][0]].forbidden;
                (0..state).all(|earlier| {
                    forbidden.meets(
                        machine.moves(earlier) & tree.joined(&nodes[earlier], |node| node.shown),
                    )
                })
            };
            if later.iter().all(is_contradicted) {
                &mut contradicted
            } else {
                &mut restrained
            }
            .push(trace.line);
        }
    }
    let causes = [
        (
            contradicted,
            "another example answers the same input differently in each earlier state",
        ),
        (
            restrained,
            "the specification asks other things of it than of the earlier states",
        ),
    ];
    let causes = causes.into_iter().filter(|(lines, _)| !lines.is_empty());
    causes
        .map(|(lines, cause)| {
            format!(
                "{} not generalized ({}): each later step keeps a state of its own, since {cause}",
                counted(lines.len(), "trace"),
                listed(&lines)
            )
        })
        .collect()
}

fn listed(lines: &[usize]) -> String {
    let named = Vec::from_iter(lines.iter().take(NAMED_LINES).map(usize::to_string));
    let plural = if lines.len() > 1 { "s" } else { "" };
    let rest = if lines.len() > NAMED_LINES {
        ", …"
    } else {
        ""
    };
    format!("line{plural} {}{rest}", named.join(", "))
}
