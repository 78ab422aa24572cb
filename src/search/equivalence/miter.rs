//! Two strategies side by side, with one more output that says that they differ.

use boundsynth_data::circuit::{Builder, Circuit, Wire};
use boundsynth_data::{Bdd, Machine, Role, Var, graph};

/// It has the outputs of the first circuit if they are `kept`, and then that alarm.
pub fn of_circuits(first: &Circuit, second: &Circuit, are_kept: bool) -> Circuit {
    let mut builder = Builder::new(first.inputs, first.latches() + second.latches());
    let [own, other] = [(first, 0), (second, first.latches())].map(|(circuit, offset)| {
        let inputs = (0..circuit.inputs).map(|input| builder.input(input));
        let leaves = Vec::from_iter(
            inputs.chain((0..circuit.latches()).map(|latch| builder.latch(offset + latch))),
        );
        circuit.step(&mut builder, leaves)
    });
    let mut alarm = Wire::FALSE;
    for (&left, &right) in own.outputs.iter().zip(&other.outputs) {
        let differs = builder.xor(left, right);
        alarm = builder.or(alarm, differs);
    }
    let outputs = own.outputs.into_iter().filter(|_| are_kept).chain([alarm]);
    builder.finish(outputs.collect(), [own.next, other.next].concat())
}

/// It plays as the first machine, and sets the alarm in the first step in which the second differs.
/// After a hole it does anything.
pub fn of_machines(first: &Machine, second: &Machine, role: Role, alarm: Var) -> Machine {
    let (set, unset) = (Bdd::var(alarm), !Bdd::var(alarm));
    Machine::explore(
        first.player,
        [(Some(0), Some(0))],
        |(own, other): (Option<usize>, Option<usize>)| {
            let Some(own) = own else {
                return vec![(unset, (None, None))];
            };
            let mut edges = vec![(!role.domain(first.moves(own)) & unset, (None, None))];
            let compared = other.map_or(Bdd::FALSE, |other| role.domain(second.moves(other)));
            edges.extend(
                first.edges[own]
                    .iter()
                    .map(|edge| (edge.moves & !compared & unset, (Some(edge.target), None))),
            );
            for (left, right) in graph::pairs(
                &first.edges[own],
                other.map_or(&[], |other| &second.edges[other]),
            ) {
                let shared = left.moves & right.moves;
                edges.push((shared & unset, (Some(left.target), Some(right.target))));
                edges.push((
                    left.moves & role.domain(right.moves) & !role.domain(shared) & set,
                    (Some(left.target), None),
                ));
            }
            edges
        },
    )
}
