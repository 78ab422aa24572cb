//! Checks machines against problems.
//!
//! Nothing here uses the simplifier, the translation, the games or the encodings: the checker has its own tableau for
//! the formula as it was written, and sees only the problem and the witness.

mod bounded;
mod clusters;
mod conjuncts;
mod hints;
mod product;
mod tableau;

pub use bounded::lost_bounded_play;
pub use hints::{broken_trace, missing_edge, missing_word};

use crate::{Alphabet, Bdd, Goal, Lasso, Ltl, Machine, Parity, Player, Var, graph};
use product::Product;

/// Why a table of edges is not a machine.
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
}

/// Read letters on which the moves leave one of the variables open. Halving keeps this near linear in their number.
fn choice(moves: Bdd, vars: &[Var]) -> Option<Bdd> {
    if vars.len() <= 1 {
        return vars.first().map(|&var| moves.forall(Bdd::var(var))).filter(|letters| !letters.is_false());
    }
    let (first, rest) = vars.split_at(vars.len() / 2);
    choice(moves.exists(Bdd::of_vars(rest)), first).or_else(|| choice(moves.exists(Bdd::of_vars(first)), rest))
}

/// Confirms that each state has one edge and one answer for each letter, chosen with what the player may know.
pub fn shape(machine: &Machine, alphabet: &Alphabet, state_labelled: bool) -> Result<(), (usize, Flaw)> {
    let role = alphabet.role(machine.player);
    let mut incoming = vec![Bdd::FALSE; machine.states()];
    let has_choice = |moves: Bdd| choice(moves, &role.writes.vars);
    for (state, edges) in machine.edges.iter().enumerate() {
        crate::budget::checkpoint();
        let (mut read, mut written) = (Bdd::FALSE, Bdd::FALSE);
        for edge in edges {
            let letters = role.domain(edge.moves);
            if letters.meets(read) {
                return Err((state, Flaw::Ambiguous(letters & read)));
            }
            read |= letters;
            if role.first || state_labelled {
                written |= edge.moves.exists(role.read_vars);
                incoming[edge.target] |= edge.moves.exists(role.read_vars);
            }
        }
        let flaw = match has_choice(machine.moves(state)) {
            Some(letters) => Flaw::Ambiguous(letters),
            None if read != Bdd::TRUE => Flaw::Incomplete(!read),
            None if role.first && has_choice(written).is_some() => Flaw::LooksAhead,
            None => continue,
        };
        return Err((state, flaw));
    }
    let relabelled =
        incoming.into_iter().position(|labels| state_labelled && !role.first && has_choice(labels).is_some());
    relabelled.map_or(Ok(()), |state| Err((state, Flaw::TwoLabels)))
}

/// A play of the machine that satisfies the formula and that all the automata accept.
pub fn play_where(machine: &Machine, formula: &Ltl, automata: &[Parity], alphabet: &Alphabet) -> Option<Lasso> {
    Product::new(machine, formula, automata, alphabet).accepted_play()
}

/// A play that the machine's player loses.
pub fn lost_play(machine: &Machine, goal: &Goal, alphabet: &Alphabet) -> Option<Lasso> {
    if machine.player == Player::Environment {
        return conjuncts::play_meeting(machine, &goal.formula, &goal.automata, alphabet);
    }
    let rejected = |automaton: &Parity| play_where(machine, &Ltl::constant(true), &[automaton.negated()], alphabet);
    conjuncts::play_breaking(machine, &goal.formula, alphabet).or_else(|| goal.automata.iter().find_map(rejected))
}

/// Whether the word meets the goal.
pub fn meets(word: &Lasso, goal: &Goal) -> bool {
    let accepts = |automaton: &Parity| {
        let step = |(position, state): (usize, usize)| automaton.step(state, word.letters[position]);
        let (run, loop_start) = graph::orbit((0, automaton.start), |at| (word.after(at.0), step(at).target));
        run[loop_start..].iter().map(|&at| step(at).priority).max().is_some_and(|priority| priority % 2 == 0)
    };
    word.satisfies(&goal.formula) && goal.automata.iter().all(accepts)
}

/// The one play of two complete machines for different players.
pub fn play(first: &Machine, second: &Machine, alphabet: &Alphabet) -> Lasso {
    let mut letters = Vec::new();
    let (_, loop_start) = graph::orbit((0, 0), |at: (usize, usize)| {
        let mut pairs = first.edges[at.0].iter().flat_map(|a| second.edges[at.1].iter().map(move |b| (a, b)));
        let (a, b) = pairs.find(|(a, b)| a.moves.meets(b.moves)).expect("complete machines agree on a letter");
        letters.push(alphabet.pick(a.moves & b.moves));
        (a.target, b.target)
    });
    Lasso { letters, loop_start }.shortened()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ltl::Unary;
    use crate::machine::Edge;

    #[test]
    fn the_tableau_agrees_with_the_meaning_on_lassos() {
        let mut random = fastrand::Rng::with_seed(3);
        let alphabet = Alphabet::numbered(2, 1, Player::Environment);
        for round in 0..5000 {
            let (formula, word) = (Ltl::random(&mut random, 3, 1 + round % 16), Lasso::random(&mut random, 3));
            let found = play_where(&word.machine(), &formula, &[], &alphabet);
            assert_eq!(found, word.satisfies(&formula).then(|| word.clone().shortened()), "{formula:?}");
            let model = play_where(&Machine::anything(Player::System), &formula, &[], &alphabet);
            let lazy = conjuncts::play_meeting(&Machine::anything(Player::System), &formula, &[], &alphabet);
            assert_eq!(lazy.map(|play| play.satisfies(&formula)), model.as_ref().map(|_| true), "{formula:?}");
            assert!(model.map_or(found.is_none(), |model| model.satisfies(&formula)), "{formula:?}");
        }
    }

    #[test]
    fn one_broken_conjunct_among_many_is_found() {
        let (mut random, alphabet) = (fastrand::Rng::with_seed(4), Alphabet::numbered(30, 30, Player::Environment));
        for count in [30, 500].repeat(8) {
            let word = Lasso::random(&mut random, 60);
            let mut parts: Vec<Ltl> = (0..count).map(|_| Ltl::random(&mut random, 60, 6)).collect();
            parts.iter_mut().filter(|part| !word.satisfies(part)).for_each(|part| *part = part.clone().negated());
            let lost = |parts: &[Ltl]| lost_play(&word.machine(), &Ltl::all(parts.to_vec()).into(), &alphabet);
            assert_eq!(lost(&parts), None);
            let at = random.usize(..count);
            parts[at] = parts[at].clone().negated();
            assert_eq!(lost(&parts), Some(word.shortened()));
        }
    }

    #[test]
    fn many_fairness_assumptions_are_checked() {
        let (alphabet, recurs) = (Alphabet::numbered(30, 0, Player::Environment), |var| {
            Ltl::signal(var).unary(Unary::Eventually).unary(Unary::Always)
        });
        let fair = |count: Var| Goal::from(Ltl::all((0..count).map(recurs)).implying(recurs(29)));
        let lost = |count| lost_play(&Machine::anything(Player::System), &fair(count), &alphabet);
        assert_eq!(lost(30), None);
        assert!(lost(29).is_some_and(|play| !meets(&play, &fair(29))));
    }

    #[test]
    fn flaws_are_found() {
        let (input, output) = (Bdd::var(0), Bdd::var(1));
        let flaw = |moves, first, labelled| {
            let machine = Machine::new(Player::System, vec![vec![Edge { moves, target: 0 }]]);
            shape(&machine, &Alphabet::numbered(1, 1, first), labelled).err().map(|flaw| flaw.1)
        };
        assert_eq!(flaw(input.iff(output), Player::Environment, false), None);
        assert_eq!(flaw(input.iff(output), Player::Environment, true), Some(Flaw::TwoLabels));
        assert_eq!(flaw(input.iff(output), Player::System, false), Some(Flaw::LooksAhead));
        assert_eq!(flaw(input & output, Player::Environment, false), Some(Flaw::Incomplete(!input)));
        assert_eq!(flaw(input | output, Player::Environment, false), Some(Flaw::Ambiguous(input)));
    }
}
