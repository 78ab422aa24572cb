//! Times our BDDs beside OxiDD's on the same operations: one thread, complement edges, one fixed
//! order, and a cache of the same size.

use boundsynth_data::{Bdd, Var};
use oxidd::bcdd::{self, BCDDFunction};
use oxidd::{
    BooleanFunction, BooleanFunctionQuant, BooleanOperator, Function, Manager, ManagerRef,
};
use std::collections::HashSet;
use std::time::Instant;

const VARIABLES: Var = 128;

trait Package: Clone + Eq {
    fn variables() -> Vec<Self>;
    fn not(&self) -> Self;
    fn and(&self, other: &Self) -> Self;
    fn or(&self, other: &Self) -> Self;
    fn iff(&self, other: &Self) -> Self;
    fn and_exists(&self, other: &Self, vars: &Self) -> Self;
    /// With the constant. It shows that both packages have built the same function.
    fn nodes(&self) -> usize;
}

impl Package for Bdd {
    fn variables() -> Vec<Bdd> {
        (0..VARIABLES).map(Bdd::var).collect()
    }

    fn not(&self) -> Bdd {
        !*self
    }

    fn and(&self, other: &Bdd) -> Bdd {
        *self & *other
    }

    fn or(&self, other: &Bdd) -> Bdd {
        *self | *other
    }

    fn iff(&self, other: &Bdd) -> Bdd {
        Bdd::iff(*self, *other)
    }

    fn and_exists(&self, other: &Bdd, vars: &Bdd) -> Bdd {
        Bdd::and_exists(*self, *other, *vars)
    }

    fn nodes(&self) -> usize {
        let (mut seen, mut todo) = (HashSet::new(), vec![*self]);
        while let Some(function) = todo.pop() {
            if !seen.contains(&!function) && seen.insert(function) {
                todo.extend(
                    function
                        .top()
                        .into_iter()
                        .flat_map(|(_, low, high)| [low, high]),
                );
            }
        }
        seen.len()
    }
}

impl Package for BCDDFunction {
    fn variables() -> Vec<Self> {
        bcdd::new_manager(1 << 25, 1 << 21, 1).with_manager_exclusive(|manager| {
            let numbers = manager.add_vars(VARIABLES);
            numbers
                .map(|var| BCDDFunction::var(manager, var).unwrap())
                .collect()
        })
    }

    fn not(&self) -> Self {
        BooleanFunction::not(self).unwrap()
    }

    fn and(&self, other: &Self) -> Self {
        BooleanFunction::and(self, other).unwrap()
    }

    fn or(&self, other: &Self) -> Self {
        BooleanFunction::or(self, other).unwrap()
    }

    fn iff(&self, other: &Self) -> Self {
        self.equiv(other).unwrap()
    }

    fn and_exists(&self, other: &Self, vars: &Self) -> Self {
        self.apply_exists(BooleanOperator::And, other, vars)
            .unwrap()
    }

    fn nodes(&self) -> usize {
        self.node_count()
    }
}

fn all<P: Package>(parts: impl Iterator<Item = P>) -> P {
    parts.reduce(|all, part| all.and(&part)).unwrap()
}

/// Conjunctions and disjunctions: the placements of ten queens.
fn queens<P: Package>(cells: &[P]) -> P {
    const SIDE: usize = 10;
    let attack = |one: usize, other: usize| {
        let (rows, columns) = (
            (one / SIDE).abs_diff(other / SIDE),
            (one % SIDE).abs_diff(other % SIDE),
        );
        one != other && (rows == 0 || columns == 0 || rows == columns)
    };
    let safely_at = |cell: usize| {
        let attacked = (0..SIDE * SIDE).filter(|&other| attack(cell, other));
        all(attacked.map(|other| cells[other].not())).and(&cells[cell])
    };
    let row = |row: usize| {
        (row * SIDE..(row + 1) * SIDE)
            .map(safely_at)
            .reduce(|any, own| any.or(&own))
    };
    all((0..SIDE).filter_map(row))
}

/// Equivalences: the middle bit of a product.
fn product_bit<P: Package>(bits: &[P]) -> P {
    const WIDTH: usize = 13;
    let zero = bits[0].and(&bits[0].not());
    let mut sum = vec![zero.clone(); WIDTH];
    for shift in 0..WIDTH {
        let mut carry = zero.clone();
        for place in shift..WIDTH {
            let added = bits[2 * shift].and(&bits[2 * (place - shift) + 1]);
            let next_carry = added
                .and(&sum[place])
                .or(&carry.and(&added.or(&sum[place])));
            sum[place] = added.iff(&sum[place]).iff(&carry);
            carry = next_carry;
        }
    }
    sum[WIDTH - 1].clone()
}

/// Relational products, as in a game: the states of a cellular automaton after some steps.
fn images<P: Package>(bits: &[P]) -> P {
    const CELLS: usize = 26;
    const STEPS: usize = 6;
    // The two copies of the state take turns as the present one, which saves a renaming.
    let cell = |copy: usize, place: usize| &bits[2 * (place % CELLS) + copy % 2];
    let mut reached = cell(0, 0).clone();
    for now in 0..STEPS {
        let rule_30 = |place: usize| {
            let stays = cell(now, place + 1).or(cell(now, place + 2));
            cell(now + 1, place + 1).iff(&cell(now, place).iff(&stays).not())
        };
        let present = all((0..CELLS).map(|place| cell(now, place).clone()));
        reached = reached.and_exists(&all((0..CELLS).map(rule_30)), &present);
    }
    reached
}

/// The seconds and the nodes. A new thread has a new table.
fn timed<P: Package + 'static>(build: fn(&[P]) -> P) -> (f64, usize) {
    let work = move || {
        let variables = P::variables();
        let start = Instant::now();
        let function = build(&variables);
        (start.elapsed().as_secs_f64(), function.nodes())
    };
    std::thread::spawn(work).join().unwrap()
}

fn compare(name: &str, ours: fn(&[Bdd]) -> Bdd, theirs: fn(&[BCDDFunction]) -> BCDDFunction) {
    let ((our_time, nodes), (their_time, their_nodes)) = (timed(ours), timed(theirs));
    assert_eq!(nodes, their_nodes);
    println!("{name}, {nodes} nodes: ours {our_time:.2} s, OxiDD {their_time:.2} s");
}

fn main() {
    compare("ten queens", queens, queens);
    compare("a bit of a product", product_bit, product_bit);
    compare("images", images, images);
}
