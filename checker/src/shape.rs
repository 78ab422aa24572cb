//! Whether a table of edges is a machine: one edge and one answer for each letter, chosen with what
//! the player may know.

use boundsynth_data::{Alphabet, Bdd, Labelling, Machine, Role, Var, budget};

/// Why a state is not one of a machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    /// No edge reads these letters.
    Incomplete(Bdd),
    /// These letters have two edges or two answers.
    Ambiguous(Bdd),
    /// A first mover's letter depends on what it reads.
    LooksAhead,
    /// The edges into the state write different letters, though states are to carry the labels.
    TwoLabels,
    /// It writes a value that is out of range, or tells one from the greatest.
    OutOfRange,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FlawedState {
    pub state: usize,
    pub flaw: Flaw,
}

/// The first state that keeps the edges from being a machine with this labelling.
pub fn flawed_state(
    machine: &Machine,
    alphabet: &Alphabet,
    labelling: Labelling,
) -> Option<FlawedState> {
    let (role, has_spare_values) = (alphabet.role(machine.player), alphabet.has_spare_values());
    for state in 0..machine.states() {
        budget::checkpoint();
        let is_out_of_range = |moves: Bdd| {
            !moves.implies(role.writes.proper()) || role.reads.reading_spare_numbers(moves) != moves
        };
        let mut guards = machine.edges[state].iter().map(|edge| edge.moves);
        let of_ranges =
            (has_spare_values && guards.any(is_out_of_range)).then_some(Flaw::OutOfRange);
        if let Some(flaw) = flaw_of_edges(machine, state, role).or(of_ranges) {
            return Some(FlawedState { state, flaw });
        }
    }
    if labelling != Labelling::Target {
        return None;
    }
    let state = state_with_two_labels(machine, role)?;
    Some(FlawedState {
        state,
        flaw: Flaw::TwoLabels,
    })
}

/// A state whose entering edges write different letters. The machine may be partial.
pub fn state_with_two_labels(machine: &Machine, role: Role) -> Option<usize> {
    let mut labels = vec![Bdd::FALSE; machine.states()];
    for edge in machine.edges.iter().flatten() {
        labels[edge.target] |= edge.moves.exists(role.read_vars);
    }
    labels
        .into_iter()
        .position(|labels| open_choice(labels, &role.writes.vars).is_some())
}

fn flaw_of_edges(machine: &Machine, state: usize, role: Role) -> Option<Flaw> {
    let mut read = Bdd::FALSE;
    for edge in &machine.edges[state] {
        let letters = role.domain(edge.moves);
        if letters.meets(read) {
            return Some(Flaw::Ambiguous(letters & read));
        }
        read |= letters;
    }
    let moves = machine.moves(state);
    if let Some(letters) = open_choice(moves, &role.writes.vars) {
        return Some(Flaw::Ambiguous(letters));
    }
    if read != Bdd::TRUE {
        return Some(Flaw::Incomplete(!read));
    }
    let looks_ahead =
        role.first && open_choice(moves.exists(role.read_vars), &role.writes.vars).is_some();
    looks_ahead.then_some(Flaw::LooksAhead)
}

/// Read letters on which the moves leave one of the variables open. Halving keeps this near linear
/// in their number.
fn open_choice(moves: Bdd, vars: &[Var]) -> Option<Bdd> {
    match vars {
        [] => None,
        [var] => Some(moves.forall(Bdd::var(*var))).filter(|letters| !letters.is_false()),
        _ => {
            let (first, rest) = vars.split_at(vars.len() / 2);
            open_choice(moves.exists(Bdd::of_vars(rest)), first)
                .or_else(|| open_choice(moves.exists(Bdd::of_vars(first)), rest))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use boundsynth_data::Player;
    use boundsynth_data::machine::Edge;

    #[test]
    fn flaws_are_found() {
        let (input, output) = (Bdd::var(0), Bdd::var(1));
        let flaw = |moves, first, labelled| {
            let machine = Machine::new(Player::System, vec![vec![Edge { moves, target: 0 }]]);
            let alphabet = Alphabet::numbered(1, 1, first);
            let labelling = Labelling::of(alphabet.role(Player::System), labelled);
            flawed_state(&machine, &alphabet, labelling).map(|found| found.flaw)
        };
        assert_eq!(flaw(input.iff(output), Player::Environment, false), None);
        assert_eq!(
            flaw(input.iff(output), Player::Environment, true),
            Some(Flaw::TwoLabels)
        );
        assert_eq!(
            flaw(input.iff(output), Player::System, false),
            Some(Flaw::LooksAhead)
        );
        assert_eq!(
            flaw(input & output, Player::Environment, false),
            Some(Flaw::Incomplete(!input))
        );
        assert_eq!(
            flaw(input | output, Player::Environment, false),
            Some(Flaw::Ambiguous(input))
        );
    }
}
