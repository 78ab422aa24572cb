//! The machine with the fewest states that does all that a given one says.
//!
//! For a completely specified machine that is its quotient under bisimulation. Otherwise the
//! problem is NP-hard (Pfleeger), and it is one of synthesis: the given machine is a safety
//! automaton, and the annotation says which of its states each new one stands for. That is the
//! closed cover of Paull and Unger, as MeMin encodes it (Abel and Reineke).

use super::{synthesis, verification};
use crate::model::{Decision, Problem, Verdict, Witness};
use crate::runtime::Context;
use boundsynth_automata::reduction;
use boundsynth_checker::{Comparison, following, shortest_difference};
use boundsynth_data::graph::{self, Numbering};
use boundsynth_data::{Alphabet, Machine, Player, Property};

/// The witness is a machine of the system, whoever's the given one is. [`named_after`] makes it
/// that player's.
pub fn minimized(context: &Context, given: &Machine, alphabet: &Alphabet) -> Decision {
    let machine = Machine::new(Player::System, given.edges.clone());
    let alphabet = Alphabet::new(
        alphabet.read_by(given.player).clone(),
        alphabet.written_by(given.player).clone(),
        if alphabet.first == given.player {
            Player::System
        } else {
            Player::Environment
        },
    );
    if machine.is_completely_specified(&alphabet) {
        let least = reduction::without_bisimilar(&machine.determinized(&alphabet));
        return Decision::new(Verdict::Realizable, Witness::Machine(least));
    }
    let property = Property::anything().and([following(&machine, &alphabet)]);
    synthesis::synthesize(
        context,
        &Problem {
            minimize: true,
            ..Problem::plain(alphabet, property)
        },
    )
}

/// Each state gets the name of the first given state that it stands for. The checker confirms that
/// the two do not differ.
pub fn named_after(given: &Machine, least: &Machine, alphabet: &Alphabet) -> Machine {
    let role = alphabet.role(given.player);
    let mut least = Machine::new(given.player, least.edges.clone());
    if least.has_holes(alphabet)
        || !matches!(
            shortest_difference(given, &least, role),
            Comparison::Same(_)
        )
    {
        verification::refuse("the minimized machine differs from the given one");
    }
    let mut pairs = Numbering::starting_with((0, 0));
    pairs.explore(|(old, new): (usize, usize), pairs| {
        let edges = graph::pairs(&given.edges[old], &least.edges[new])
            .filter(|(own, other)| own.moves.meets(other.moves));
        pairs.extend(edges.map(|(own, other)| (own.target, other.target)));
    });
    let (old_names, mut taken) = (given.state_names(), Numbering::default());
    let mut names = vec![None; least.states()];
    for &(old, new) in pairs.iter() {
        // A state without edges says nothing of the one that stands for it.
        if names[new].is_none()
            && taken.find(&old_names[old]).is_none()
            && (old == 0 || !given.edges[old].is_empty())
        {
            taken.number(old_names[old].clone());
            names[new] = Some(old_names[old].clone());
        }
    }
    let mut fresh = (0..)
        .map(|number| format!("m{number}"))
        .filter(|name| taken.find(name).is_none());
    least.names = names
        .into_iter()
        .filter_map(|name| name.or_else(|| fresh.next()))
        .collect();
    least
}
