//! From a strategy that names directions to one over the user's own signals.

use boundsynth_checker::Directions;
use boundsynth_data::circuit::{Builder, Circuit, Wire};
use boundsynth_data::{Alphabet, Bdd, Machine, Player};

/// A guard over the old signals' variables here, as one over their own.
fn restoring(directions: &Directions, alphabet: &Alphabet) -> impl Fn(Bdd) -> Bdd {
    let mut old = vec![Bdd::FALSE; directions.alphabet.width() as usize];
    for var in 0..alphabet.width() {
        old[directions.renamed(var) as usize] = Bdd::var(var);
    }
    let added = Bdd::of_vars(&directions.alphabet.outputs.vars[alphabet.outputs.vars.len()..]);
    move |guard| guard.exists(added).compose(|var| old[var as usize])
}

/// The machine of the game in which the environment may cooperate. It takes the environment to do so in just the
/// rounds in which the input is the direction. So each of its plays is one of that game, and it has the witness.
pub fn cooperating_machine(
    strategy: &Machine,
    directions: &Directions,
    alphabet: &Alphabet,
) -> Machine {
    let restored = restoring(directions, alphabet);
    let cooperates = Bdd::var(directions.further.environment[0]);
    let cooperating_input = directions.alphabet.inputs.pick(cooperates);
    Machine::explore(Player::System, [0], |state: usize| {
        let edges = &strategy.edges[state];
        let along = edges
            .iter()
            .find(|edge| edge.moves.meets(cooperating_input));
        let along = along.expect("a machine answers each input");
        let answer = directions
            .alphabet
            .outputs
            .pick(along.moves.given(cooperating_input));
        let is_named = |input| answer.implies(Bdd::var(directions.direction(0, input)));
        let direction = Bdd::cube(
            alphabet
                .inputs
                .vars
                .iter()
                .map(|&input| (input, is_named(input))),
        );
        let others = edges.iter().map(|edge| {
            (
                restored(edge.moves.given(!cooperates)) & !direction,
                edge.target,
            )
        });
        others
            .chain([(direction & restored(answer), along.target)])
            .collect()
    })
}

/// The same for a circuit, which takes one step with cooperation and one without.
pub fn cooperating_circuit(strategy: &Circuit, alphabet: &Alphabet) -> Circuit {
    let (reads, writes) = (alphabet.inputs.vars.len(), alphabet.outputs.vars.len());
    let mut builder = Builder::new(reads, strategy.latches());
    let inputs = Vec::from_iter((0..reads).map(|input| builder.input(input)));
    let latches = Vec::from_iter((0..strategy.latches()).map(|latch| builder.latch(latch)));
    let along = strategy.step(
        &mut builder,
        [&vec![Wire::FALSE; reads][..], &[Wire::TRUE], &latches].concat(),
    );
    let astray = strategy.step(
        &mut builder,
        [&inputs[..], &[Wire::FALSE], &latches].concat(),
    );
    let mut deviates = Wire::FALSE;
    for (&input, &direction) in inputs.iter().zip(&along.outputs[writes..]) {
        let differs = builder.xor(input, direction);
        deviates = builder.or(deviates, differs);
    }
    let mut either = |along: &[Wire], astray: &[Wire]| {
        let pairs = along.iter().zip(astray);
        Vec::from_iter(pairs.map(|(&along, &astray)| builder.multiplexer(deviates, along, astray)))
    };
    let outputs = match alphabet.first {
        Player::System => along.outputs[..writes].to_vec(),
        Player::Environment => either(&along.outputs[..writes], &astray.outputs),
    };
    let next = either(&along.next, &astray.next);
    builder.finish(outputs, next).with_idle_latches(0)
}

/// The machine of the game in which the system announces its directions, without the added first round of a second mover.
pub fn announcing_machine(
    strategy: &Machine,
    directions: &Directions,
    alphabet: &Alphabet,
) -> Machine {
    let restored = restoring(directions, alphabet);
    let start = match alphabet.first {
        Player::System => 0,
        Player::Environment => strategy.edges[0][0].target,
    };
    Machine::explore(Player::System, [start], |state: usize| {
        strategy.edges[state]
            .iter()
            .map(|edge| (restored(edge.moves), edge.target))
            .collect()
    })
}
