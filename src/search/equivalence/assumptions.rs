//! A shortest difference on a play that keeps the assumptions. The checker looks for a play of the
//! miter that keeps them and sets the alarm, and bisection finds the earliest step for that.

use super::miter;
use crate::formats::write::formula_text::variable_names;
use crate::model::Implementation;
use boundsynth_checker::{circuit_play, play_with};
use boundsynth_data::ltl::Unary;
use boundsynth_data::{Alphabet, Bdd, Controller, Lasso, Ltl, Player, Property, Side, Var};

/// The alphabet with each variable as a signal, and the alarm as the last that the player writes.
fn with_alarm(alphabet: &Alphabet, player: Player) -> Alphabet {
    let names = variable_names(alphabet);
    let signals = |writer: Player| {
        let Side { vars, .. } = alphabet.written_by(writer);
        let alarm = (writer == player).then(|| ("alarm".to_owned(), alphabet.width()));
        vars.iter()
            .map(|&var| (names[var as usize].clone(), var))
            .chain(alarm)
            .collect()
    };
    Alphabet::of_signals(
        signals(Player::Environment),
        signals(Player::System),
        alphabet.first,
    )
}

fn within(steps: usize, alarm: Var) -> Ltl {
    (0..steps).fold(Ltl::constant(false), |later, _| {
        Ltl::any([Ltl::signal(alarm), later.unary(Unary::StrongNext)])
    })
}

/// The read letters of a shortest difference that a play of either strategy continues within the
/// assumptions. Both are machines, or both circuits.
pub fn shortest_difference(
    [first, second]: &[Implementation; 2],
    assumed: &Property,
    alphabet: &Alphabet,
    player: Player,
) -> Option<Vec<Bdd>> {
    let (role, alarm, extended) = (
        alphabet.role(player),
        alphabet.width(),
        with_alarm(alphabet, player),
    );
    let depends_on_answers = assumed
        .formula
        .signals()
        .iter()
        .any(|var| role.writes.vars.contains(var));
    let orders = [[first, second], [second, first]]
        .into_iter()
        .take(1 + usize::from(depends_on_answers));
    let miters = Vec::from_iter(orders.map(|order| match order {
        [Implementation::Machine(own), Implementation::Machine(other)] => {
            Implementation::Machine(miter::of_machines(own, other, role, alarm))
        }
        [Implementation::Circuit(own), Implementation::Circuit(other)] => {
            Implementation::Circuit(Controller {
                player,
                circuit: miter::of_circuits(&own.circuit, &other.circuit, true),
            })
        }
        _ => unreachable!("the two have one form"),
    }));
    let up_to_alarm = |play: Lasso| {
        let length = 1 + play
            .letters
            .iter()
            .position(|letter| letter.implies(Bdd::var(alarm)))?;
        Some(Vec::from_iter(
            play.letters[..length]
                .iter()
                .map(|&letter| role.reads.pick(letter)),
        ))
    };
    let search = |alarming: Ltl| {
        let property = assumed.alike(Ltl::all([assumed.formula.clone(), alarming]));
        let play = miters.iter().find_map(|miter| match miter {
            Implementation::Machine(machine) => play_with(machine, &property, &extended),
            Implementation::Circuit(controller) => circuit_play(controller, &property, &extended),
        });
        play.and_then(up_to_alarm)
    };
    let (mut too_few, mut shortest) = (0, search(Ltl::signal(alarm).unary(Unary::Eventually))?);
    while too_few + 1 < shortest.len() {
        let steps = (too_few + shortest.len()) / 2;
        match search(within(steps, alarm)) {
            Some(shorter) => shortest = shorter,
            None => too_few = steps,
        }
    }
    Some(shortest)
}
