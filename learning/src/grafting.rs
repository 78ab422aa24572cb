//! Lets a learner that knows only traces complete a partial machine.

use boundsynth_automata::reduction;
use boundsynth_data::graph::{self, Numbering};
use boundsynth_data::machine::joined;
use boundsynth_data::{Alphabet, Bdd, Hints, Machine, Player, Trace, TraceStep};

/// The examples, and the edges of the partial machine as further ones.
pub fn all_traces(hints: &Hints, alphabet: &Alphabet) -> Vec<Trace> {
    let of_edges = hints
        .partial
        .iter()
        .flat_map(|partial| edges_as_traces(partial, alphabet));
    hints.traces.iter().cloned().chain(of_edges).collect()
}

/// For each output of each edge, a shortest trace that ends with it. An edge that leaves outputs
/// open ends one trace.
fn edges_as_traces(partial: &Machine, alphabet: &Alphabet) -> Vec<Trace> {
    let role = alphabet.role(Player::System);
    let mut histories = vec![Vec::new()];
    let mut traces = Vec::new();
    Numbering::starting_with(0).explore(|state, states| {
        let history = histories[states.number(state)].clone();
        for edge in &partial.edges[state] {
            let mut rest = role.domain(edge.moves);
            while !rest.is_false() {
                let input = role.reads.pick(rest);
                let step = TraceStep {
                    inputs: role.alike(edge.moves, input),
                    outputs: edge.moves.given(input),
                };
                rest &= !step.inputs;
                let steps = [&history[..], &[step]].concat();
                if states.number(edge.target) == histories.len() {
                    histories.push(steps.clone());
                }
                traces.push(Trace {
                    steps,
                    wanted: true,
                    line: 0,
                    origin: None,
                });
            }
        }
    });
    traces
}

/// The partial machine, whose holes lead into the complete one. Each state fills its hole as that
/// machine does after the state's shortest history. Whether this suits its other histories is for
/// the caller to check.
pub fn grafted(partial: &Machine, complete: &Machine, alphabet: &Alphabet) -> Option<Machine> {
    let role = alphabet.role(Player::System);
    let mut twins = vec![None; partial.states()];
    twins[0] = Some(0);
    Numbering::starting_with(0).explore(|state, states| {
        for edge in &partial.edges[state] {
            let mut alike = twins[state].iter().flat_map(|&twin| &complete.edges[twin]);
            let target = alike
                .find(|other| other.moves.meets(edge.moves))
                .map(|other| other.target);
            twins[edge.target] = twins[edge.target].or(target);
            states.number(edge.target);
        }
    });
    let shifted = |state: usize, inputs: Bdd| {
        complete.edges[state]
            .iter()
            .map(move |edge| (partial.states() + edge.target, edge.moves & inputs))
    };
    let mut edges = Vec::new();
    for (state, twin) in twins.iter().copied().enumerate() {
        let (given, learned) = (partial.moves(state), complete.moves(twin?));
        let hole = !role.domain(given);
        let preferred = learned | !role.domain(given & learned);
        let own = partial.edges[state]
            .iter()
            .map(|edge| (edge.target, edge.moves & preferred));
        edges.push(joined(own.chain(shifted(twin?, hole))));
        if !role.can_force(Bdd::any(edges[state].iter().map(|edge| edge.moves))) {
            return None;
        }
    }
    edges.extend((0..complete.states()).map(|state| joined(shifted(state, Bdd::TRUE))));
    let machine = Machine {
        edges,
        names: partial.state_names(),
        ..*partial
    };
    let machine = machine.determinized(alphabet);
    // A learned state that behaves like a given one is that state.
    let given_twin = |state: usize| {
        (0..partial.states())
            .find(|&given| state >= partial.states() && behave_alike(&machine, given, state))
    };
    let targets =
        Vec::from_iter((0..machine.states()).map(|state| given_twin(state).unwrap_or(state)));
    let edges = |state: usize| {
        machine.edges[state]
            .iter()
            .map(|edge| (edge.moves, targets[edge.target]))
            .collect()
    };
    Some(reduction::without_bisimilar(&machine.rebuilt(edges)))
}

fn behave_alike(machine: &Machine, one: usize, other: usize) -> bool {
    let mut are_alike = true;
    Numbering::starting_with((one, other)).explore(|(one, other), pairs| {
        are_alike = are_alike && machine.moves(one) == machine.moves(other);
        let edges = graph::pairs(&machine.edges[one], &machine.edges[other]);
        let common = edges.filter(|(own, others)| are_alike && own.moves.meets(others.moves));
        pairs.extend(common.map(|(own, others)| (own.target, others.target)));
    });
    are_alike
}
