//! All opponents of one size at once, and what a player knows about which of them it faces
//! (Kupferman, Lustig, Vardi and Yannakakis, *Temporal synthesis for bounded systems and
//! environments*, Theorems 13 and 15).

use boundsynth_automata::{Buchi, Goal, Parity, reduction};
use boundsynth_data::graph::{self, Numbering};
use boundsynth_data::ltl::Unary;
use boundsynth_data::machine::{Edge, joined};
use boundsynth_data::{Alphabet, Bdd, Labelling, Lasso, Ltl, Machine, Player, Side, Var, budget};
use std::ops::Range;

/// The knowledge game is given up past these sizes.
const MAX_CLASSES: usize = 64;
const MAX_TABLE_ENTRIES: usize = 1 << 12;
const MAX_KNOWLEDGE_STATES: usize = 200_000;

/// Which machines the opponents are.
#[derive(Clone, Copy)]
pub struct OpponentKind {
    pub player: Player,
    pub size: usize,
    pub labelling: Labelling,
}

/// The classes of letters that the opponents tell apart.
pub struct LetterClasses {
    pub written: Vec<Bdd>,
    pub read: Vec<Bdd>,
}

/// An opponent whose table is made of variables: each valuation of the `parameters` gives one
/// opponent.
pub struct Opponents {
    /// Its guards range over the parameters too.
    pub machine: Machine,
    pub parameters: Range<Var>,
    classes: LetterClasses,
}

/// For each state, the tables that agree with the play so far and are in that state.
type Knowledge = Vec<Bdd>;

/// Hands out the variables of a table.
struct Parameters {
    next: Var,
}

impl Parameters {
    /// Conditions on new variables, of which exactly one holds.
    fn choice(&mut self, options: usize) -> Vec<Bdd> {
        Side::of_letters(vec![String::new(); options], &mut self.next).letters(usize::MAX)
    }

    /// The letters of the one class that new variables choose.
    fn one_of(&mut self, classes: &[Bdd]) -> Bdd {
        Bdd::any(
            self.choice(classes.len())
                .into_iter()
                .zip(classes)
                .map(|(is_chosen, &class)| is_chosen & class),
        )
    }
}

impl Opponents {
    pub fn new(kind: OpponentKind, classes: LetterClasses, first_parameter: Var) -> Self {
        let OpponentKind {
            player,
            size,
            labelling,
        } = kind;
        budget::within(
            size * classes.read.len(),
            MAX_TABLE_ENTRIES,
            "entries in the table of an opponent",
        );
        let mut parameters = Parameters {
            next: first_parameter,
        };
        let labelled_states = if labelling == Labelling::Edge {
            0
        } else {
            size
        };
        let labels: Vec<Bdd> = (0..labelled_states)
            .map(|_| parameters.one_of(&classes.written))
            .collect();
        let mut edges = Vec::new();
        for state in 0..size {
            let mut moves = Vec::new();
            for &read in &classes.read {
                let on_edge = if labelling == Labelling::Edge {
                    parameters.one_of(&classes.written)
                } else {
                    Bdd::TRUE
                };
                for (target, is_chosen) in parameters.choice(size).into_iter().enumerate() {
                    let written = match labelling {
                        Labelling::Source => labels[state],
                        Labelling::Edge => on_edge,
                        Labelling::Target => labels[target],
                    };
                    moves.push((target, read & is_chosen & written));
                }
            }
            edges.push(joined(moves));
        }
        Opponents {
            machine: Machine::new(player, edges),
            parameters: first_parameter..parameters.next,
            classes,
        }
    }

    /// The machines over the letters that the goal tells apart; no others matter to an unbounded
    /// machine.
    pub fn for_goal(kind: OpponentKind, goal: &Goal, alphabet: &Alphabet) -> Self {
        let classes_read_by = |reader: Player| {
            alphabet
                .role(reader)
                .read_classes(goal.guards(), MAX_CLASSES)
                .unwrap_or_else(|| {
                    budget::give_up(format!(
                        "the knowledge game takes more than {MAX_CLASSES} classes of letters"
                    ))
                })
        };
        let classes = LetterClasses {
            written: classes_read_by(kind.player.opponent()),
            read: classes_read_by(kind.player),
        };
        Opponents::new(kind, classes, alphabet.width())
    }

    /// Before the play, every table is possible, and is in state 0.
    fn initial_knowledge(&self) -> Knowledge {
        (0..self.machine.states())
            .map(|state| Bdd::constant(state == 0))
            .collect()
    }

    /// `None` if no table agrees with the letter.
    fn after(&self, knowledge: &Knowledge, letter: Bdd) -> Option<Knowledge> {
        let mut next = vec![Bdd::FALSE; knowledge.len()];
        for (edges, &tables) in self
            .machine
            .edges
            .iter()
            .zip(knowledge)
            .filter(|(_, tables)| !tables.is_false())
        {
            for edge in edges {
                next[edge.target] |= tables & edge.moves.given(letter);
            }
        }
        next.iter().any(|tables| !tables.is_false()).then_some(next)
    }

    /// The plays that some opponent can produce (Theorem 13). There are finitely many tables, so if
    /// each prefix of a play has one, then the whole play has.
    pub fn plays(&self, alphabet: &Alphabet) -> Parity {
        let classes = graph::pairs(&self.classes.written, &self.classes.read)
            .map(|(&written, &read)| written & read);
        let samples: Vec<(Bdd, Bdd)> = classes.map(|class| (class, alphabet.pick(class))).collect();
        Parity::safety(Numbering::starting_with(self.initial_knowledge()).explore(
            |knowledge, known| {
                budget::within(
                    known.len(),
                    MAX_KNOWLEDGE_STATES,
                    "states of knowledge about the opponent",
                );
                let step = |&(class, letter): &(Bdd, Bdd)| {
                    Some((class, known.number(self.after(&knowledge, letter)?)))
                };
                samples.iter().filter_map(step).collect()
            },
        ))
    }

    /// A system that guesses the environment and plays what wins against it, until the guess is
    /// refuted (Theorem 15). Only finitely many guesses can be refuted. So it wins if the goal
    /// allows any prefix, and each environment alone can be beaten.
    pub fn guessing_system(&self, goal: &Goal, alphabet: &Alphabet) -> Machine {
        let mut guesser = Guesser {
            opponents: self,
            alphabet,
            won_plays: goal.violations(Player::Environment),
            guesses: Numbering::default(),
            plays: Vec::new(),
        };
        let start = guesser.guess(self.initial_knowledge());
        // The state `None` follows a letter that no environment of this size writes.
        let machine = Machine::explore(Player::System, [Some(start)], |state| match state {
            Some(state) => guesser.edges(&state),
            None => vec![(Bdd::TRUE, None)],
        });
        reduction::compacted(&machine, alphabet)
    }
}

/// A state of the guessing system.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Guessing {
    knowledge: Knowledge,
    /// The number of the present guess, and how far its winning play has come.
    guess: usize,
    position: usize,
}

struct Guesser<'a> {
    opponents: &'a Opponents,
    alphabet: &'a Alphabet,
    won_plays: Buchi,
    /// Each is a state and a table of the environment.
    guesses: Numbering<(usize, Bdd)>,
    /// For each guess, a play with that environment that the system wins.
    plays: Vec<Lasso>,
}

impl Guesser<'_> {
    /// Guesses the least state and table that are still possible.
    fn guess(&mut self, knowledge: Knowledge) -> Guessing {
        let state = knowledge
            .iter()
            .position(|tables| !tables.is_false())
            .unwrap_or(0);
        let table = knowledge[state].pick(&Vec::from_iter(self.opponents.parameters.clone()));
        let guess = self.guesses.number((state, table));
        if guess == self.plays.len() {
            self.plays.push(self.winning_play(state, table));
        }
        Guessing {
            knowledge,
            guess,
            position: 0,
        }
    }

    fn winning_play(&self, state: usize, table: Bdd) -> Lasso {
        let with_table = |edge: &Edge| (edge.moves.given(table), edge.target);
        let environment = Machine::explore(Player::Environment, [state], |state| {
            self.opponents.machine.edges[state]
                .iter()
                .map(with_table)
                .collect()
        });
        let play = self
            .won_plays
            .intersection(&Buchi::of_plays(&environment))
            .word(self.alphabet);
        play.unwrap_or_else(|| budget::give_up("an environment beats every system"))
    }

    fn edges(&mut self, state: &Guessing) -> Vec<(Bdd, Option<Guessing>)> {
        let play = &self.plays[state.guess];
        let expected = play.letters[state.position];
        let position = play.after(state.position);
        let output = self.alphabet.outputs.pick(expected);
        let mut edges = Vec::new();
        for &inputs in &self.opponents.classes.written {
            let letter = self.alphabet.inputs.pick(inputs) & output;
            let next = self
                .opponents
                .after(&state.knowledge, letter)
                .map(|knowledge| {
                    if inputs.meets(expected) {
                        Guessing {
                            knowledge,
                            guess: state.guess,
                            position,
                        }
                    } else {
                        self.guess(knowledge)
                    }
                });
            edges.push((inputs & output, next));
        }
        edges
    }
}

/// Whether putting any letter before a word of the goal is known to give a word of the goal. With
/// latches it is not known, since that letter changes what they remember.
pub fn is_absolute_liveness(goal: &Goal, alphabet: &Alphabet) -> bool {
    let has_word = |goal: Goal| goal.violations(Player::Environment).states() > 0;
    let formula_loses_words = || {
        let only_later = Ltl::all([
            goal.formula.clone().unary(Unary::Next),
            goal.formula.clone().negated(),
        ]);
        has_word(Goal::anything(alphabet).with_formula(only_later))
    };
    let loses_words = |automaton: &Parity| {
        automaton.steps[automaton.start].iter().any(|step| {
            has_word(Goal::anything(alphabet).and([
                automaton.clone(),
                automaton.starting_at(step.target).negated(),
            ]))
        })
    };
    !goal.has_latches() && !formula_loses_words() && !goal.automata.iter().any(loses_words)
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeSet;

    const STEPS: usize = 6;

    fn bit(number: usize, place: usize) -> usize {
        number >> place & 1
    }

    /// What each table of two states writes on each word that it reads, one bit in each step.
    fn plays_by_definition(labelling: Labelling) -> BTreeSet<(usize, usize)> {
        let mut plays = BTreeSet::new();
        for table in 0..1 << 8 {
            let (targets, labels) = (table & 15, table >> 4);
            for read in 0..1 << STEPS {
                let (mut state, mut written) = (0, 0);
                for step in 0..STEPS {
                    let cell = 2 * state + bit(read, step);
                    let target = bit(targets, cell);
                    let labelled = match labelling {
                        Labelling::Source => state,
                        Labelling::Edge => cell,
                        Labelling::Target => target,
                    };
                    written |= bit(labels, labelled) << step;
                    state = target;
                }
                plays.insert((read, written));
            }
        }
        plays
    }

    #[test]
    fn knowledge_allows_just_the_plays_of_small_tables() {
        let alphabet = Alphabet::numbered(1, 1, Player::System);
        for labelling in [Labelling::Source, Labelling::Edge, Labelling::Target] {
            let kind = OpponentKind {
                player: Player::Environment,
                size: 2,
                labelling,
            };
            let (inputs, outputs) = (alphabet.inputs.letters(2), alphabet.outputs.letters(2));
            let classes = LetterClasses {
                written: inputs.clone(),
                read: outputs.clone(),
            };
            let plays = Opponents::new(kind, classes, alphabet.width()).plays(&alphabet);
            let is_safe = plays.safe_states().expect("it is a safety automaton");
            let expected = plays_by_definition(labelling);
            for read in 0..1 << STEPS {
                for written in 0..1 << STEPS {
                    let end = (0..STEPS).fold(plays.start, |state, step| {
                        let letter = outputs[bit(read, step)] & inputs[bit(written, step)];
                        plays.step(state, letter).target
                    });
                    assert_eq!(is_safe[end], expected.contains(&(read, written)));
                }
            }
        }
    }
}
