//! Random formulas, and their meaning on a lasso, straight from the definitions.

use fastrand::Rng;

/// The signals are numbered, the inputs first. A letter has one bit for each.
#[derive(Clone, PartialEq)]
pub enum Formula {
    Constant(bool),
    Signal(usize),
    Unary(&'static str, Box<Formula>),
    Binary(&'static str, Box<Formula>, Box<Formula>),
}

/// The operators to draw from.
#[derive(Clone, Copy)]
pub struct Dialect {
    pub signals: usize,
    pub has_past: bool,
    pub is_finite: bool,
}

/// The letters, which repeat for ever from `loop_start` on.
pub struct Lasso {
    pub letters: Vec<usize>,
    pub loop_start: usize,
}

impl Formula {
    pub fn unary(self, operator: &'static str) -> Formula {
        Formula::Unary(operator, self.into())
    }

    pub fn binary(self, operator: &'static str, right: Formula) -> Formula {
        Formula::Binary(operator, self.into(), right.into())
    }

    /// Any formula of this size.
    fn random(random: &mut Rng, dialect: Dialect, size: usize) -> Formula {
        let mut unary = vec!["!", "!", "X", "X", "F", "G"];
        let mut binary = vec!["&", "&", "|", "|", "->", "<->", "xor", "U", "W", "R", "M"];
        if dialect.has_past {
            unary.extend(["Y", "Y", "O", "H"]);
            binary.extend(["S", "T"]);
        }
        unary.extend(dialect.is_finite.then_some("X[!]"));
        if size <= 1 && dialect.is_finite && random.u8(..8) == 0 {
            // This is the last step.
            Formula::Constant(false).unary("X")
        } else if size <= 1 {
            Formula::Signal(random.usize(..dialect.signals))
        } else if size == 2 || random.u8(..5) < 2 {
            Formula::random(random, dialect, size - 1).unary(unary[random.usize(..unary.len())])
        } else {
            let left = random.usize(1..size - 1);
            let right = Formula::random(random, dialect, size - 1 - left);
            Formula::random(random, dialect, left)
                .binary(binary[random.usize(..binary.len())], right)
        }
    }

    /// Relates many present values to next ones, which the game judges without an automaton.
    fn wide_step(random: &mut Rng, dialect: Dialect, depth: usize) -> Formula {
        let [left, right] = [(); 2].map(|()| match depth {
            0 => Formula::Signal(random.usize(..dialect.signals)),
            _ => Formula::wide_step(random, dialect, depth - 1),
        });
        let right = if depth == 0 { right.unary("X") } else { right };
        left.binary(["|", "|", "->", "&", "<->"][random.usize(..5)], right)
    }

    /// A bounded operator, written out, that is long enough to get a counter.
    fn window(random: &mut Rng, dialect: Dialect) -> Formula {
        let size = random.usize(1..3);
        let body = Formula::random(random, dialect, size);
        let junction = if random.bool() { "&" } else { "|" };
        let step = if dialect.has_past && random.bool() {
            "Y"
        } else {
            "X"
        };
        (0..8).fold(body.clone(), |rest, _| {
            body.clone().binary(junction, rest.unary(step))
        })
    }

    /// One requirement, often of a kind that real specifications have.
    pub fn requirement(random: &mut Rng, dialect: Dialect) -> Formula {
        let [first, second] = [(); 2].map(|()| {
            let size = random.usize(1..4);
            Formula::random(random, dialect, size)
        });
        match random.u8(..13) {
            0 | 1 => first.binary("->", second.unary("F")).unary("G"),
            2 => first.binary("->", second.unary("X")).unary("G"),
            3 => first.binary("<->", second.unary("X")).unary("G"),
            4 => first.unary("F").unary("G"),
            5 => first
                .unary("F")
                .unary("G")
                .binary("<->", second.unary("F").unary("G")),
            // Who moves first matters most here.
            6 => first.binary("<->", second).unary("G"),
            7 => Formula::wide_step(random, dialect, 3).unary("G"),
            8 => first
                .binary("->", Formula::window(random, dialect))
                .unary("G"),
            _ => {
                let size = random.usize(2..10);
                Formula::random(random, dialect, size)
            }
        }
    }

    /// Something that one play may do, most often at some time.
    pub fn wish(random: &mut Rng, dialect: Dialect) -> Formula {
        let size = random.usize(1..5);
        let formula = Formula::random(random, dialect, size);
        match random.u8(..5) {
            0 | 1 => formula.unary("F"),
            2 => formula.unary("G"),
            _ => formula,
        }
    }

    /// The specification with one more guarantee under its assumptions.
    pub fn guaranteeing(&self, guarantee: Formula) -> Formula {
        match self {
            Formula::Binary("->", assumed, promised) => (**assumed)
                .clone()
                .binary("->", promised.guaranteeing(guarantee)),
            _ => self.clone().binary("&", guarantee),
        }
    }

    /// A few guarantees, perhaps under an assumption.
    pub fn specification(random: &mut Rng, dialect: Dialect) -> Formula {
        let mut formula = Formula::requirement(random, dialect);
        for _ in 0..random.usize(..3.max(dialect.signals / 2)) {
            formula = formula.binary("&", Formula::requirement(random, dialect));
        }
        if dialect.is_finite {
            // Otherwise the system most often wins by ending the play at once.
            let steps = (0..random.usize(..4))
                .fold(Formula::Constant(true), |later, _| later.unary("X[!]"));
            formula = formula.binary("&", steps);
        }
        if random.u8(..3) == 0 {
            formula = Formula::requirement(random, dialect).binary("->", formula);
        }
        formula
    }

    pub fn text(&self, name: &impl Fn(usize) -> String) -> String {
        match self {
            Formula::Constant(value) => value.to_string(),
            Formula::Signal(signal) => name(*signal),
            Formula::Unary(operator, only) => format!("({operator} {})", only.text(name)),
            Formula::Binary(operator, left, right) => {
                format!("({} {operator} {})", left.text(name), right.text(name))
            }
        }
    }

    pub fn with_signals(&self, replace: &impl Fn(usize) -> Formula) -> Formula {
        match self {
            Formula::Constant(_) => self.clone(),
            Formula::Signal(signal) => replace(*signal),
            Formula::Unary(operator, only) => only.with_signals(replace).unary(operator),
            Formula::Binary(operator, left, right) => left
                .with_signals(replace)
                .binary(operator, right.with_signals(replace)),
        }
    }

    /// The formula with one subformula replaced by an operand of it, or a signal by a constant.
    pub fn simpler(&self) -> Vec<Formula> {
        match self {
            Formula::Constant(_) => Vec::new(),
            Formula::Signal(_) => vec![Formula::Constant(true), Formula::Constant(false)],
            Formula::Unary(operator, only) => {
                let inside = only.simpler().into_iter().map(|only| only.unary(operator));
                [(**only).clone()].into_iter().chain(inside).collect()
            }
            Formula::Binary(operator, left, right) => {
                let (left, right) = (&**left, &**right);
                let mut simpler = vec![left.clone(), right.clone()];
                simpler.extend(
                    left.simpler()
                        .into_iter()
                        .map(|new| new.binary(operator, right.clone())),
                );
                simpler.extend(
                    right
                        .simpler()
                        .into_iter()
                        .map(|new| left.clone().binary(operator, new)),
                );
                simpler
            }
        }
    }

    fn past_operators(&self) -> usize {
        match self {
            Formula::Constant(_) | Formula::Signal(_) => 0,
            Formula::Unary(operator, only) => {
                usize::from("YOH".contains(operator)) + only.past_operators()
            }
            Formula::Binary(operator, left, right) => {
                usize::from("ST".contains(operator))
                    + left.past_operators()
                    + right.past_operators()
            }
        }
    }

    /// Each past operator may need one more turn of the loop before its values repeat.
    pub fn holds_on(&self, word: &Lasso) -> bool {
        let turns = word.letters[word.loop_start..].repeat(self.past_operators());
        let unrolled = Lasso {
            loop_start: word.loop_start + turns.len(),
            letters: [&word.letters[..], &turns].concat(),
        };
        self.values(&unrolled)[0]
    }

    /// Whether it holds at each position.
    fn values(&self, word: &Lasso) -> Vec<bool> {
        let constant = |value| vec![value; word.letters.len()];
        let not = |values: Vec<bool>| Vec::from_iter(values.into_iter().map(|value| !value));
        match self {
            Formula::Constant(value) => constant(*value),
            Formula::Signal(signal) => word
                .letters
                .iter()
                .map(|letter| letter >> signal & 1 == 1)
                .collect(),
            Formula::Unary(operator, only) => {
                let only = only.values(word);
                match *operator {
                    "!" => not(only),
                    "X" | "X[!]" => (0..only.len()).map(|at| only[word.after(at)]).collect(),
                    "Y" => (0..only.len()).map(|at| at > 0 && only[at - 1]).collect(),
                    "F" => word.until(&constant(true), &only),
                    "G" => not(word.until(&constant(true), &not(only))),
                    "O" => since(&constant(true), &only),
                    "H" => not(since(&constant(true), &not(only))),
                    other => unreachable!("no operator is spelled {other}"),
                }
            }
            Formula::Binary(operator, left, right) => {
                let (left, right) = (left.values(word), right.values(word));
                let each = |combine: fn(bool, bool) -> bool| -> Vec<bool> {
                    left.iter()
                        .zip(&right)
                        .map(|(&a, &b)| combine(a, b))
                        .collect()
                };
                match *operator {
                    "&" => each(|a, b| a && b),
                    "|" => each(|a, b| a || b),
                    "->" => each(|a, b| !a || b),
                    "<->" => each(|a, b| a == b),
                    "xor" => each(|a, b| a != b),
                    "U" => word.until(&left, &right),
                    "M" => word.until(&right, &each(|a, b| a && b)),
                    "W" => not(word.until(&each(|_, b| !b), &each(|a, b| !a && !b))),
                    "R" => not(word.until(&not(left), &not(right))),
                    "S" => since(&left, &right),
                    "T" => not(since(&not(left), &not(right))),
                    other => unreachable!("no operator is spelled {other}"),
                }
            }
        }
    }
}

fn since(left: &[bool], right: &[bool]) -> Vec<bool> {
    let holds_at =
        |now: usize| (0..=now).any(|then| right[then] && (then + 1..=now).all(|at| left[at]));
    (0..left.len()).map(holds_at).collect()
}

impl Lasso {
    fn after(&self, position: usize) -> usize {
        if position + 1 < self.letters.len() {
            position + 1
        } else {
            self.loop_start
        }
    }

    fn until(&self, left: &[bool], right: &[bool]) -> Vec<bool> {
        let holds_at = |start: usize| {
            let future = std::iter::successors(Some(start), |&at| Some(self.after(at)));
            let decisive = future.take(left.len()).find(|&at| right[at] || !left[at]);
            decisive.is_some_and(|at| right[at])
        };
        (0..left.len()).map(holds_at).collect()
    }
}
