//! What a learned machine only guesses, and the queries that would settle it.
//!
//! The best query is one on which two plausible controllers disagree, since either answer rules one out (Seung, Opper
//! and Sompolinsky, *Query by committee*).

use crate::shield::{Position, Shield};
use boundsynth_data::graph::{self, Numbering};
use boundsynth_data::{Bdd, Machine, Role, budget, tuning};
use std::ops::ControlFlow;

/// One step of a play, as full valuations.
pub struct Step {
    pub input: Bdd,
    /// The machine's output, and then the nearest others that the specification and the examples allow.
    pub outputs: Vec<Bdd>,
    pub has_more_outputs: bool,
}

/// Where a history leads in the machine, in a rival that has agreed with it so far, and in the shield.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Situation {
    state: usize,
    rival_state: usize,
    position: Position,
}

/// For each state of the machine, the inputs to which the specification allows only one answer, whichever history has led
/// there. Only histories that keep the assumptions count.
pub fn forced_inputs(shield: &mut Shield, machine: &Machine) -> Vec<Bdd> {
    let role = shield.role;
    let (mut possible, mut free) = (
        vec![Bdd::FALSE; machine.states()],
        vec![Bdd::FALSE; machine.states()],
    );
    let start = Position {
        nodes: Vec::new(),
        ..shield.start()
    };
    search(
        shield,
        start,
        machine,
        machine,
        |shield,
         Situation {
             state, position, ..
         },
         _| {
            let choices = shield.choices(&position.state);
            possible[*state] |= !choices.impossible;
            free[*state] |= role
                .domain(choices.winning & role.writes.proper() & !machine.moves(*state))
                & !choices.impossible;
            ControlFlow::Continue(())
        },
    );
    possible
        .into_iter()
        .zip(free)
        .map(|(possible, free)| possible & !free)
        .collect()
}

/// At most so many plays whose last output is a guess. First come those on which a rival answers otherwise, and then
/// those that try an edge or an input of a state that no example has. Of each kind, the shortest come first.
pub fn queries(
    shield: &mut Shield,
    machine: &Machine,
    shown_inputs: &[Bdd],
    rivals: &[Machine],
    count: usize,
) -> Vec<Vec<Step>> {
    let mut disputed = Vec::from_iter(
        rivals
            .iter()
            .filter_map(|rival| disagreement(shield, machine, rival)),
    );
    disputed.sort_by_key(Vec::len);
    let mut plays = Numbering::from_iter(disputed);
    let role = shield.role;
    let mut tried = shown_inputs.to_vec();
    search(
        shield,
        shield.start(),
        machine,
        machine,
        |shield, situation, history| {
            let guessed = guessed_inputs(shield, machine, situation);
            let of_edges = machine
                .rows(situation.state, role)
                .into_iter()
                .map(|row| row.read);
            for inputs in of_edges.chain(role.reads.atoms()) {
                if !inputs.meets(tried[situation.state]) && inputs.meets(guessed) {
                    let input = role.reads.lightest(inputs & guessed);
                    tried[situation.state] |= input;
                    plays.number([history(), vec![input]].concat());
                }
            }
            if plays.len() < count {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        },
    );
    plays
        .iter()
        .take(count)
        .map(|inputs| played(shield, machine, inputs))
        .collect()
}

/// The shortest inputs after which the rival's output is not the machine's.
fn disagreement(shield: &mut Shield, machine: &Machine, rival: &Machine) -> Option<Vec<Bdd>> {
    let (role, mut found) = (shield.role, None);
    search(
        shield,
        shield.start(),
        machine,
        rival,
        |shield, situation, history| {
            let otherwise =
                role.domain(rival.moves(situation.rival_state) & !machine.moves(situation.state));
            let inputs = otherwise & guessed_inputs(shield, machine, situation);
            if inputs.is_false() {
                return ControlFlow::Continue(());
            }
            found = Some([history(), vec![role.reads.lightest(inputs)]].concat());
            ControlFlow::Break(())
        },
    );
    found
}

fn other_moves(shield: &mut Shield, position: &Position, own: Bdd) -> Bdd {
    let safe = shield.safe_moves(position);
    let possible = !shield.choices(&position.state).impossible;
    shield.keeping_assumptions(&position.state, safe)
        & shield.role.writes.proper()
        & possible
        & !own
}

fn guessed_inputs(shield: &mut Shield, machine: &Machine, situation: &Situation) -> Bdd {
    let others = other_moves(shield, &situation.position, machine.moves(situation.state));
    shield.role.domain(others)
}

/// Visits the situations breadth first, each with a way to get the inputs of its shortest history.
fn search(
    shield: &mut Shield,
    position: Position,
    machine: &Machine,
    rival: &Machine,
    mut visit: impl FnMut(&mut Shield, &Situation, &dyn Fn() -> Vec<Bdd>) -> ControlFlow<()>,
) {
    let reads = shield.role.reads;
    let mut situations = Numbering::starting_with(Situation {
        state: 0,
        rival_state: 0,
        position,
    });
    // For each situation but the first, the one before it and the inputs between them.
    let mut arrivals: Vec<(usize, Bdd)> = Vec::new();
    for number in 0.. {
        budget::checkpoint();
        let Some(situation) = situations.get(number).cloned() else {
            return;
        };
        let history = || {
            let arrival = |number: usize| number.checked_sub(1).map(|place| arrivals[place]);
            let backwards =
                std::iter::successors(arrival(number), |&(earlier, _)| arrival(earlier));
            let mut inputs = Vec::from_iter(backwards.map(|(_, inputs)| reads.lightest(inputs)));
            inputs.reverse();
            inputs
        };
        if visit(shield, &situation, &history).is_break() {
            return;
        }
        let possible = !shield.choices(&situation.position.state).impossible;
        for (own, others) in graph::pairs(
            &machine.edges[situation.state],
            &rival.edges[situation.rival_state],
        ) {
            for (moves, position) in
                shield.successors(&situation.position, own.moves & others.moves & possible)
            {
                let next = Situation {
                    state: own.target,
                    rival_state: others.target,
                    position,
                };
                if situations.number(next) > arrivals.len() {
                    arrivals.push((number, shield.role.domain(moves)));
                }
            }
        }
    }
}

fn played(shield: &mut Shield, machine: &Machine, inputs: &[Bdd]) -> Vec<Step> {
    let (role, mut state, mut position) = (shield.role, 0, shield.start());
    let step = |&input: &Bdd| {
        let edge = machine.edges[state]
            .iter()
            .find(|edge| edge.moves.meets(input))
            .expect("the machine has no hole");
        let output = role.writes.pick(edge.moves & input);
        let mut others = other_moves(shield, &position, output).given(input);
        let mut outputs = vec![output];
        while !others.is_false() && outputs.len() < tuning::offered_outputs().max(2) {
            outputs.push(nearest(role, others, output));
            others &= !outputs[outputs.len() - 1];
        }
        (state, position) = (
            edge.target,
            shield.successors(&position, input & output).remove(0).1,
        );
        Step {
            input,
            outputs,
            has_more_outputs: !others.is_false(),
        }
    };
    inputs.iter().map(step).collect()
}

/// The one of the outputs that differs from this one in the fewest signals.
fn nearest(role: Role, outputs: Bdd, output: Bdd) -> Bdd {
    if role.writes.lettered {
        return role.writes.pick(outputs);
    }
    let differences =
        |guard: Bdd| guard.compose(|var| Bdd::literal(var, !output.meets(Bdd::var(var))));
    differences(role.writes.lightest(differences(outputs)))
}
