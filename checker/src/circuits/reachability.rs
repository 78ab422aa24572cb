//! Whether a circuit can ever set its one output, by forward reachability on BDDs (Coudert, Berthet
//! and Madre, *Verification of synchronous sequential machines based on symbolic execution*).

use super::factors::CircuitVariables;
use crate::evidence::{Comparison, Confirmation, Evidence};
use boundsynth_data::bdd::{Relation, Space, order_around, tightened};
use boundsynth_data::circuit::Circuit;
use boundsynth_data::{Alphabet, Controller, Player, Side, Var};

/// The circuit reads the side's variables, and its output says that two others differ.
pub fn shortest_alarm(miter: &Circuit, reads: &Side) -> Comparison {
    let alphabet = Alphabet::numbered(miter.inputs as Var, 1, Player::Environment);
    let controller = Controller {
        player: Player::System,
        circuit: miter.clone(),
    };
    let variables = CircuitVariables::new(&controller, &alphabet, alphabet.width());
    let (mut known, groups) = variables.selectors_and_groups();
    known.extend(0..alphabet.width());
    let space = Space::new(tightened(
        order_around(&known, variables.end() as usize, &groups),
        &groups,
    ));
    let mut factor = variables.factor(&space);

    // The first part ties the output to its value, over the inputs and the latches.
    let output = space.literal(alphabet.outputs.vars[0], true);
    let alarm = factor.parts.remove(0).and_exists(&output, &output);
    space.reorder_for(&factor.parts);
    let relation = Relation::new(&space, factor.state, factor.parts);
    let initial = space.cube(variables.latches().map(|latch| (latch, false)));
    let everything = space.constant(true);
    let rings = relation.rings(&initial, &everything, &everything, &alarm);
    let Some(last) = rings
        .last()
        .map(|ring| ring.and(&alarm))
        .filter(|last| !last.is_empty())
    else {
        return Comparison::Same(Confirmation(Evidence::Proof));
    };
    let values = last.member();
    let state = space.cube(
        variables
            .latches()
            .map(|latch| (latch, values[latch as usize])),
    );
    let mut steps = relation.path_to(&rings, &state).edges;
    steps.push(values);
    Comparison::Different(
        steps
            .iter()
            .map(|values| reads.valuation(&values[..miter.inputs]))
            .collect(),
    )
}
