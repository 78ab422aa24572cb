//! The automata that the checker makes itself: the complement of a deterministic one, the end of a
//! finite word, and what hints demand of a play.

use boundsynth_data::graph::{self, Numbering};
use boundsynth_data::ltl::Words;
use boundsynth_data::omega::{Acceptance, Edge};
use boundsynth_data::{
    Alphabet, Bdd, Machine, OmegaAutomaton, Property, Trace, TraceStep, Var, budget,
};
use std::collections::BTreeMap;

const MAX_TRACE_STATES: usize = 2_000_000;

/// The words that a deterministic automaton rejects, be it for its condition or for lack of an
/// edge.
pub fn complement(automaton: &OmegaAutomaton) -> OmegaAutomaton {
    let sink = automaton.states();
    let sink_mark = automaton.mark_count();
    let mut edges = automaton.edges.to_vec();
    edges.push(Vec::new());
    for from in &mut edges {
        let missing = !Bdd::any(from.iter().map(|edge| edge.guard));
        if !missing.is_false() {
            from.push(Edge {
                guard: missing,
                target: sink,
                marks: vec![sink_mark],
            });
        }
    }
    let acceptance = Acceptance::any([Acceptance::Inf(sink_mark), automaton.acceptance.negated()]);
    OmegaAutomaton::new(edges, automaton.start, acceptance)
}

/// The property's automata, and over finite words first the one that demands an end.
pub fn of_property(property: &Property) -> Vec<OmegaAutomaton> {
    let ending = match property.words {
        Words::Infinite => None,
        Words::Finite { alive } => Some(ending(alive)),
    };
    ending
        .into_iter()
        .chain(property.automata.iter().cloned())
        .collect()
}

/// The plays in which `alive` holds at first, and from some step on never again.
fn ending(alive: Var) -> OmegaAutomaton {
    const START: usize = 0;
    const LIVING: usize = 1;
    const OVER: usize = 2;
    let edge = |is_alive, target| Edge {
        guard: Bdd::literal(alive, is_alive),
        target,
        marks: if target == OVER { vec![0] } else { Vec::new() },
    };
    let edges = vec![
        vec![edge(true, LIVING)],
        vec![edge(true, LIVING), edge(false, OVER)],
        vec![edge(false, OVER)],
    ];
    OmegaAutomaton::new(edges, START, Acceptance::Inf(0))
}

/// The plays of a machine.
pub fn of_machine(machine: &Machine) -> OmegaAutomaton {
    let edge = |edge: &boundsynth_data::machine::Edge| Edge {
        guard: edge.moves,
        target: edge.target,
        marks: Vec::new(),
    };
    let edges = machine
        .edges
        .iter()
        .map(|own| own.iter().map(edge).collect());
    OmegaAutomaton::new(edges.collect(), 0, Acceptance::TRUE)
}

/// All plays, on edges that none of the guards splits.
pub fn telling_apart(guards: &[Bdd]) -> OmegaAutomaton {
    let edge = |(guard, _)| Edge {
        guard,
        target: 0,
        marks: Vec::new(),
    };
    let edges = graph::overlaps(Bdd::TRUE, guards).into_iter().map(edge);
    OmegaAutomaton::deterministic(vec![edges.collect()], 0, Acceptance::TRUE)
}

/// The plays that follow the edges of a partial machine until they reach a hole.
pub fn following(partial: &Machine, alphabet: &Alphabet) -> OmegaAutomaton {
    let role = alphabet.role(partial.player);
    let after_hole = partial.states();
    let edge = |guard, target| Edge {
        guard,
        target,
        marks: Vec::new(),
    };
    let mut edges = Vec::new();
    for (state, given) in partial.edges.iter().enumerate() {
        let mut from: Vec<Edge> = given
            .iter()
            .map(|given| edge(given.moves, given.target))
            .collect();
        from.push(edge(!role.domain(partial.moves(state)), after_hole));
        edges.push(from);
    }
    edges.push(vec![edge(Bdd::TRUE, after_hole)]);
    OmegaAutomaton::new(edges, 0, Acceptance::TRUE)
}

/// The plays that break none of the traces. A state is a step, with the traces that the play has
/// matched up to it.
pub fn respecting(traces: &[Trace]) -> OmegaAutomaton {
    let with_steps = (0..traces.len()).filter(|&trace| !traces[trace].steps.is_empty());
    let mut states = Numbering::starting_with((0, Vec::from_iter(with_steps)));
    let edges = states.explore(|(step, matched), states| {
        budget::within(
            states.len(),
            MAX_TRACE_STATES,
            "states to check against all traces at once",
        );
        let mut forbidden = Bdd::FALSE;
        let mut continuing: BTreeMap<Bdd, Vec<usize>> = BTreeMap::new();
        for number in matched {
            let trace = &traces[number];
            let TraceStep { inputs, outputs } = trace.steps[step];
            let is_last = step + 1 == trace.steps.len();
            if trace.wanted {
                forbidden |= inputs & !outputs;
            } else if is_last {
                forbidden |= inputs & outputs;
            }
            if !is_last {
                continuing.entry(inputs & outputs).or_default().push(number);
            }
        }
        let guards: Vec<Bdd> = continuing.keys().copied().collect();
        let edge = |(guard, places): (Bdd, Vec<usize>)| {
            let mut still: Vec<usize> = places
                .iter()
                .flat_map(|&place| &continuing[&guards[place]])
                .copied()
                .collect();
            still.sort_unstable();
            let next_step = if still.is_empty() { 0 } else { step + 1 };
            Edge {
                guard,
                target: states.number((next_step, still)),
                marks: Vec::new(),
            }
        };
        graph::overlaps(!forbidden, &guards)
            .into_iter()
            .map(edge)
            .collect()
    });
    OmegaAutomaton::deterministic(edges, 0, Acceptance::TRUE)
}
