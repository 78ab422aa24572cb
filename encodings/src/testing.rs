//! A solver and brute force, for the tests of the encodings.

use crate::bounded_synthesis::Requirements;
use crate::constraints::{Block, Constraints, Encoder, Lit, Model, QuantifierSink, Sink};
use crate::encoding::Encoding;
use crate::explicit::Explicit;
use crate::input_symbolic::InputSymbolic;
use boundsynth_checker::{flawed_state, joint_play, meets};
use boundsynth_data::cover::Language;
use boundsynth_data::ltl::Unary;
use boundsynth_data::machine::joined;
use boundsynth_data::{Alphabet, Bdd, Labelling, Ltl, Machine, Player, Property};
use varisat::ExtendFormula;

#[derive(Default)]
struct Clauses {
    list: Vec<Vec<Lit>>,
    /// By variable.
    blocks: Vec<Block>,
}

impl Sink for Clauses {
    fn clause(&mut self, literals: &[Lit]) {
        self.list.push(literals.to_vec());
    }

    fn declare_boolean(&mut self, variable: Lit) {
        self.blocks.resize(variable.variable() + 1, Block::Outer);
    }

    fn quantifiers(&mut self) -> Option<&mut dyn QuantifierSink> {
        Some(self)
    }
}

impl QuantifierSink for Clauses {
    fn quantify(&mut self, variable: Lit, block: Block) {
        self.blocks[variable.variable()] = block;
    }
}

impl Clauses {
    /// One copy for each value of the universal variables, with inner variables of its own after
    /// all others.
    fn expanded(&self) -> Vec<Vec<Lit>> {
        let count = self.blocks.len();
        let universal = Vec::from_iter(
            (0..count).filter(|&variable| self.blocks[variable] == Block::Universal),
        );
        let renamed = |values: usize, literal: Lit| match self.blocks[literal.variable()] {
            Block::Outer => literal,
            Block::Universal => {
                let place = universal.binary_search(&literal.variable()).unwrap();
                Lit::constant((values >> place & 1 == 1) == literal.is_positive())
            }
            Block::Inner => {
                Lit(literal.dimacs() + literal.dimacs().signum() * ((values + 1) * count) as i32)
            }
        };
        let copy = |values| {
            self.list.iter().map(move |clause| {
                clause
                    .iter()
                    .map(|&literal| renamed(values, literal))
                    .collect()
            })
        };
        (0..1 << universal.len()).flat_map(copy).collect()
    }
}

/// A model of these clauses has the values of the outer variables.
pub fn clauses<T>(encode: impl FnOnce(&mut Encoder) -> T) -> (T, Vec<Vec<Lit>>) {
    let mut constraints = Constraints::new(Clauses::default());
    (encode(&mut constraints), constraints.sink.expanded())
}

pub fn model(clauses: &[Vec<Lit>]) -> Option<Model> {
    let mut solver = varisat::Solver::new();
    for clause in clauses {
        let literals = clause
            .iter()
            .map(|literal| varisat::Lit::from_dimacs(literal.dimacs() as isize));
        solver.add_clause(&Vec::from_iter(literals));
    }
    let values = solver.solve().unwrap().then(|| solver.model().unwrap())?;
    let mut booleans = vec![
        false;
        values
            .iter()
            .map(|value| value.index() + 2)
            .max()
            .unwrap_or(0)
    ];
    for value in values {
        booleans[value.index() + 1] = value.is_positive();
    }
    Some(Model {
        booleans,
        integers: Vec::new(),
    })
}

pub fn solve<E: Encoding>(encoding: &E, bound: usize) -> Option<E::Solution> {
    let (variables, clauses) = clauses(|encoder| encoding.encode(encoder, bound));
    Some(encoding.decode(&variables, &model(&clauses)?).unwrap())
}

/// A formula over one input and one output, and a player with a bound of 1 or 2.
pub struct Case {
    pub property: Property,
    pub alphabet: Alphabet,
    pub player: Player,
    pub state_labelled: bool,
    pub states: usize,
    pub random: fastrand::Rng,
}

/// Runs the test on random cases. It says whether there was a solution, and both answers must be
/// common.
pub fn on_cases(count: usize, test: impl Fn(&mut Case) -> bool) {
    let solved = (0..count).filter(|&seed| {
        let mut random = fastrand::Rng::with_seed(seed as u64);
        let mut player = || {
            random
                .choice([Player::System, Player::Environment])
                .unwrap()
        };
        let (first, player) = (player(), player());
        test(&mut Case {
            property: Ltl::random(&mut random, 2, 3 + seed % 8).into(),
            alphabet: Alphabet::numbered(1, 1, first),
            player,
            state_labelled: random.bool(),
            states: random.usize(1..=2),
            random,
        })
    });
    let solved = solved.count();
    assert!(
        (count / 10..count * 9 / 10).contains(&solved),
        "{solved} of {count}"
    );
}

impl Case {
    pub fn labelling(&self, player: Player) -> Labelling {
        Labelling::of(self.alphabet.role(player), self.state_labelled)
    }

    /// The formula also asks for two or three of the four letters, once or again and again.
    pub fn need_letters(&mut self) {
        let mut letters = [0, 1, 2, 3];
        self.random.shuffle(&mut letters);
        let needed = letters[..self.random.usize(2..4)].iter().map(|letter| {
            let letter = Bdd::cube([(0, letter & 1 == 1), (1, letter & 2 == 2)]);
            let once = Ltl::from_guard(letter).unary(Unary::Eventually);
            if self.random.bool() {
                once
            } else {
                once.unary(Unary::Always)
            }
        });
        self.property.formula = Ltl::all(needed.chain([self.property.formula.clone()]));
    }

    pub fn requirements(&self) -> Requirements<'_> {
        Requirements::none(self.alphabet.role(self.player), self.labelling(self.player))
    }

    /// [`Case::compare`] for each encoding of bounded synthesis in clauses.
    pub fn compare_encodings(
        &self,
        requirements: Requirements,
        wins: impl Fn(&Machine) -> bool,
    ) -> bool {
        let symbolic = solve(&InputSymbolic(requirements.clone()), self.states);
        self.compare(
            symbolic.map(|machine| machine.determinized(&self.alphabet)),
            &wins,
        );
        let explicit = Explicit {
            input_classes: requirements.role.reads.letters(2),
            requirements,
            order: None,
        };
        self.compare(solve(&explicit, self.states), wins)
    }

    /// Every machine of the player that has so many states, reachable or not.
    pub fn machines(&self, player: Player, states: usize) -> Vec<Machine> {
        let role = self.alphabet.role(player);
        let choices = 2 * states;
        let machine = |number: usize| {
            let edge = |state: usize, read: usize| {
                let choice = number / choices.pow((2 * state + read) as u32) % choices;
                (
                    choice / 2,
                    role.reads.code(read) & role.writes.code(choice % 2),
                )
            };
            let row = |state| joined([edge(state, 0), edge(state, 1)]);
            Machine::new(player, (0..states).map(row).collect())
        };
        let all = (0..choices.pow(choices as u32)).map(machine);
        all.filter(|machine| {
            flawed_state(machine, &self.alphabet, self.labelling(player)).is_none()
        })
        .collect()
    }

    /// A random machine of the player's opponent.
    pub fn opponent(&mut self) -> Machine {
        let all = self.machines(self.player.opponent(), 2);
        self.random.choice(all).unwrap()
    }

    pub fn beats(&self, machine: &Machine, opponent: &Machine) -> bool {
        let play = joint_play(
            &machine.determinized(&self.alphabet),
            opponent,
            &self.alphabet,
        );
        meets(&play, &self.property) == (machine.player == Player::System)
    }

    /// The solver must have found a machine that `wins` exactly if brute force does.
    pub fn compare(&self, found: Option<Machine>, wins: impl Fn(&Machine) -> bool) -> bool {
        let exists = self.machines(self.player, self.states).iter().any(&wins);
        assert_eq!(found.is_some(), exists, "{:?}", self.property);
        assert!(
            found.is_none_or(|machine| machine.states() <= self.states && wins(&machine)),
            "{:?}",
            self.property
        );
        exists
    }
}

/// A deterministic language of at most so many states, over the labels 0 and 1.
pub fn random_language(random: &mut fastrand::Rng, states: usize) -> Language {
    let next = |_| {
        let labels = Vec::from_iter((0..2).filter(|_| random.usize(..4) > 0));
        Vec::from_iter(
            labels
                .iter()
                .map(|label| 2 * random.usize(..states / 2) + label),
        )
    };
    let language = Language {
        labels: vec!["a".into(), "b".into()],
        names: (0..states).map(|state| state.to_string()).collect(),
        label: (0..states).map(|state| state % 2).collect(),
        next: (0..states).map(next).collect(),
    };
    language.determinized().unwrap()
}
