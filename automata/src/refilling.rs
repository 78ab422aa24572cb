//! Turns an opponent that beats one machine into one that is likely to beat many.
//!
//! One play needs few transitions of the opponent's table, and a solver fills the rest with anything. The
//! next machine then wins by merely leaving that play. Here the rest is filled greedily, so that the
//! automaton of lost plays can go on whatever the machine writes. Any opponent within the bound is a
//! sound counterexample, so a poor choice only costs a round.

use crate::Buchi;
use boundsynth_data::graph::Numbering;
use boundsynth_data::machine::joined;
use boundsynth_data::{Alphabet, Bdd, Labelling, Machine, Role};

/// The opponents that there are: their states carry labels, and they have at most `size`.
#[derive(Clone, Copy)]
pub struct LabelledOpponents<'a> {
    pub alphabet: &'a Alphabet,
    pub labelling: Labelling,
    pub size: usize,
}

impl LabelledOpponents<'_> {
    /// Both machines are output-deterministic, and their play is among the violations. So is the play with the
    /// result, which is so too.
    pub fn refilled(self, opponent: &Machine, machine: &Machine, violations: &Buchi) -> Machine {
        let mut table = Table {
            opponents: self,
            role: self.alphabet.role(opponent.player),
            violations,
            rows: vec![Row::new()],
        };
        table.copy_play(opponent, machine);
        table.follow_violations();
        table.into_machine().determinized(self.alphabet)
    }
}

struct Row {
    /// Only state 0 of a second mover can stay without one.
    label: Option<Bdd>,
    /// Each with its target.
    moves: Vec<(usize, Bdd)>,
    /// The read letters that have no move yet.
    unanswered: Bdd,
}

impl Row {
    fn new() -> Row {
        Row {
            label: None,
            moves: Vec::new(),
            unanswered: Bdd::TRUE,
        }
    }
}

struct Table<'a> {
    opponents: LabelledOpponents<'a>,
    role: Role<'a>,
    violations: &'a Buchi,
    rows: Vec<Row>,
}

impl Table<'_> {
    /// Takes over the transitions of the play, until it loops or the machine has lost for good.
    fn copy_play(&mut self, opponent: &Machine, machine: &Machine) {
        let mut copies = Numbering::from_iter([0]);
        let mut nodes = self.violations.initial.clone();
        Numbering::from_iter([(0, 0)]).explore(|(own, others), pairs| {
            let letter = opponent.moves(own) & machine.moves(others);
            let letter = self.opponents.alphabet.pick(letter);
            let [target, others_target] =
                [(opponent, own), (machine, others)].map(|(of, state)| {
                    let taken = of.edges[state].iter().find(|edge| edge.moves.meets(letter));
                    taken.expect("the letter is a move of each").target
                });
            let state = copies.number(own);
            let written = self.role.writes.pick(letter);
            if self.opponents.labelling == Labelling::Source {
                self.rows[state].label = Some(written);
            }
            if nodes
                .iter()
                .any(|&node| self.wins_anyway(node, state).meets(letter))
            {
                return;
            }
            let copy = copies.number(target);
            self.rows.resize_with(copies.len(), Row::new);
            self.rows[copy].label = Some(match self.opponents.labelling {
                Labelling::Source => self.role.writes.pick(opponent.moves(target)),
                _ => written,
            });
            let read = self.role.reads.aliases(self.role.reads.pick(letter));
            self.answer(state, read, copy);
            let edges = nodes.iter().flat_map(|&node| &self.violations.edges[node]);
            let taken = edges.filter(|edge| edge.guard.meets(letter));
            nodes = Numbering::from_iter(taken.map(|edge| edge.target)).to_vec();
            pairs.number((target, others_target));
        });
    }

    /// The read letters on which the machine has lost, wherever the opponent goes from the state.
    fn wins_anyway(&self, node: usize, state: usize) -> Bdd {
        let edges = self.violations.edges[node].iter();
        let final_edges = edges.filter(|edge| self.violations.accepts_everything(edge.target));
        let winning = Bdd::any(final_edges.map(|edge| edge.guard));
        let writable = self.written_on_leaving(state) & self.role.writes.proper();
        !self.role.domain(writable & !winning)
    }

    /// A second mover's letter depends on the target.
    fn written_on_leaving(&self, state: usize) -> Bdd {
        let is_own = self.opponents.labelling == Labelling::Source;
        self.rows[state]
            .label
            .filter(|_| is_own)
            .unwrap_or(Bdd::TRUE)
    }

    /// Walks the product with the automaton breadth first, and answers each letter when it first
    /// matters.
    fn follow_violations(&mut self) {
        let violations = self.violations;
        let start = violations.initial.iter().map(|&node| (node, 0));
        Numbering::from_iter(start).explore(|(node, state), pairs| {
            let contested = !self.wins_anyway(node, state);
            for edge in &violations.edges[node] {
                let fitting = match self.opponents.labelling {
                    Labelling::Source => {
                        let onward = violations.edges[edge.target].iter().map(|edge| edge.guard);
                        self.role
                            .domain(edge.guard & self.written_on_leaving(state))
                            & Bdd::any(onward).exists(self.role.read_vars)
                    }
                    _ => edge.guard,
                };
                self.answer_within(state, fitting & contested);
                for &(target, moves) in &self.rows[state].moves {
                    if moves.meets(edge.guard & contested) {
                        pairs.number((edge.target, target));
                    }
                }
            }
        });
    }

    /// `fitting` has pairs of a read letter and a label that its target may have. New labels are
    /// given only where no old one fits.
    fn answer_within(&mut self, state: usize, fitting: Bdd) {
        for target in 0..self.rows.len() {
            if let Some(label) = self.rows[target].label {
                self.answer(state, self.role.domain(fitting & label), target);
            }
        }
        loop {
            let open = fitting & self.rows[state].unanswered & self.role.writes.proper();
            let target = if self.rows[0].label.is_none() {
                0
            } else {
                self.rows.len()
            };
            if open.is_false() || target == self.opponents.size {
                return;
            }
            if target > 0 {
                self.rows.push(Row::new());
            }
            let label = self.role.writes.pick(open);
            self.rows[target].label = Some(label);
            self.answer(state, self.role.domain(open & label), target);
        }
    }

    /// Sends those of the read letters that have no move yet to the target, which has a label.
    fn answer(&mut self, state: usize, read: Bdd, target: usize) {
        let labelled = match self.opponents.labelling {
            Labelling::Source => state,
            _ => target,
        };
        let written = self.rows[labelled].label.expect("the state has a label");
        let row = &mut self.rows[state];
        let read = read & row.unanswered;
        if !read.is_false() {
            row.unanswered &= !read;
            row.moves.push((target, read & written));
        }
    }

    /// What never mattered leads to state 0.
    fn into_machine(mut self) -> Machine {
        self.rows[0].label.get_or_insert(self.role.writes.code(0));
        for state in 0..self.rows.len() {
            self.answer(state, Bdd::TRUE, 0);
        }
        let edges = self.rows.into_iter().map(|row| joined(row.moves));
        Machine::new(self.role.player, edges.collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Goal;
    use boundsynth_data::{Ltl, Player, Property};

    /// State s has the label that it writes on leaving, or that is written on entering it.
    fn random_machine(random: &mut fastrand::Rng, role: Role, states: usize) -> Machine {
        let label = |_| role.writes.code(random.usize(..role.writes.count()));
        let labels = Vec::from_iter((0..states).map(label));
        Machine::explore(role.player, [0], |state| {
            let edge = |read: Bdd| {
                let target = random.usize(..states);
                (
                    read & labels[if role.first { state } else { target }],
                    target,
                )
            };
            role.reads.letters(4).into_iter().map(edge).collect()
        })
    }

    #[test]
    fn a_refilled_opponent_still_wins_and_keeps_its_bound() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut wins = 0;
        for number in 0..1000 {
            let players = [Player::System, Player::Environment];
            let alphabet = &Alphabet::numbered(2, 2, players[number % 2]);
            let role = alphabet.role(players[number / 2 % 2]);
            let property = Property::from(Ltl::random(&mut random, 4, 9));
            let violations = Goal::new(&property, alphabet).violations(role.player.opponent());
            let machine = random_machine(&mut random, alphabet.role(role.player.opponent()), 3);
            let lost_plays = violations.along(&machine);
            let wins_with = |opponent| lost_plays.along(opponent).word(alphabet).is_some();
            let opponent = random_machine(&mut random, role, 3);
            if !wins_with(&opponent) {
                continue;
            }
            wins += 1;
            let opponents = LabelledOpponents {
                alphabet,
                labelling: Labelling::of(role, true),
                size: 3,
            };
            let refilled = opponents.refilled(&opponent, &machine, &violations);
            assert!(wins_with(&refilled), "{property:?}");
            assert!((0..refilled.states()).all(|state| role.can_force(refilled.moves(state))));
            let labelled = if role.first {
                refilled.clone()
            } else {
                refilled.target_labelled(alphabet)
            };
            assert!(labelled.states() <= 3);
        }
        assert!(wins > 300);
    }
}
