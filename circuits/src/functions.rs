//! From a relation between inputs and outputs to small functions.
//!
//! The outputs are chosen one by one, by cofactoring (Bloem, Galler, Jobstmann, Piterman, Pnueli
//! and Weiglhofer, *Specify, compile, run: hardware from PSL*). Where either value will do, the
//! function is free, and that freedom first goes into reading fewer variables.

use boundsynth_data::Var;
use boundsynth_data::bdd::{Region, Space};
use boundsynth_data::budget::{self, Work};
use boundsynth_data::tuning;
use rustc_hash::FxHashSet;

/// A latch, with its next value over the inputs, the outputs and the latches.
#[derive(Clone)]
pub struct LatchFunction {
    pub var: Var,
    pub initial: bool,
    pub next: Region,
}

/// Chooses functions, and remembers which variables they read.
pub struct Chooser<'a> {
    space: &'a Space,
    /// Reading one of these again costs no further latch.
    available: FxHashSet<Var>,
    /// Once this much is spent, no more variables are tried for whether they are needed.
    end_of_effort: Work,
}

impl<'a> Chooser<'a> {
    pub fn new(space: &'a Space, signals: impl IntoIterator<Item = Var>, effort: Work) -> Self {
        Chooser {
            space,
            available: signals.into_iter().collect(),
            end_of_effort: budget::spent() + effort,
        }
    }

    /// For one function, which leaves some for the others.
    fn allowance(&self) -> Work {
        (self.end_of_effort - budget::spent()) / 3
    }

    /// A function that is true on `on` and false on `off`. A variable is not needed if the two stay
    /// apart without it.
    fn between(&self, mut on: Region, mut off: Region) -> Region {
        if on.is_empty() || off.is_empty() {
            return self.space.constant(!on.is_empty());
        }
        let mut vars = [on.support(), off.support()].concat();
        vars.sort_by_key(|var| (self.available.contains(var), std::cmp::Reverse(*var)));
        vars.dedup();
        _ = budget::attempt(self.allowance(), || {
            for var in vars {
                let cube = self.space.literal(var, true);
                let wider_on = on.exists(&cube);
                if !wider_on.meets(&off) {
                    (on, off) = (wider_on, off.exists(&cube));
                }
            }
        });
        let care = on.or(&off);
        self.cheapest([on.given(&care), off.given(&care).complement()])
    }

    fn cheapest(&self, functions: [Region; 2]) -> Region {
        let cost = |function: &Region| {
            let new = function
                .support()
                .into_iter()
                .filter(|var| !self.available.contains(var));
            function.size() + 4 * new.count()
        };
        let [first, second] = functions;
        if cost(&first) <= cost(&second) {
            first
        } else {
            second
        }
    }

    fn taken(&mut self, function: Region) -> Region {
        self.available.extend(function.support());
        function
    }

    /// A function for each output, over the earlier outputs and all other variables, such that
    /// together they satisfy `moves` wherever that can be.
    pub fn outputs(&mut self, moves: Region, outputs: &[Var]) -> Vec<Region> {
        if outputs.len() <= tuning::outputs_one_by_one() {
            self.one_by_one(moves, outputs)
        } else {
            self.in_halves(moves, outputs)
        }
    }

    fn in_halves(&mut self, moves: Region, outputs: &[Var]) -> Vec<Region> {
        if outputs.len() == 1 {
            return self.one_by_one(moves, outputs);
        }
        let (first, second) = outputs.split_at(outputs.len() / 2);
        let cube = |vars: &[Var]| self.space.of_vars(vars.iter().copied());
        let (first_cube, second_cube) = (cube(first), cube(second));
        let mut functions = self.in_halves(moves.exists(&second_cube), first);
        let differs =
            |(&var, function): (&Var, &Region)| self.space.literal(var, false).iff(function);
        let as_chosen = self
            .space
            .any(&Vec::from_iter(first.iter().zip(&functions).map(differs)))
            .complement();
        functions.extend(self.in_halves(moves.and_exists(&as_chosen, &first_cube), second));
        functions
    }

    fn one_by_one(&mut self, mut moves: Region, outputs: &[Var]) -> Vec<Region> {
        let constrained = FxHashSet::from_iter(moves.support());
        let mut functions = Vec::new();
        for (place, &output) in outputs.iter().enumerate() {
            if !constrained.contains(&output) {
                functions.push(self.space.constant(false));
                continue;
            }
            let open = moves.exists(&self.space.of_vars(outputs[place + 1..].iter().copied()));
            let [may_be_false, may_be_true] =
                [false, true].map(|value| open.given(&self.space.literal(output, value)));
            let function = self.between(
                may_be_true.without(&may_be_false),
                may_be_false.without(&may_be_true),
            );
            let is_set = self.space.literal(output, true);
            moves = if moves.size() <= tuning::small_relation() {
                // Later outputs may then read this one.
                moves.and(&is_set.iff(&function))
            } else {
                function.ite(&moves.given(&is_set), &moves.given(&is_set.complement()))
            };
            functions.push(self.taken(function));
        }
        functions
    }

    /// A function that agrees with this one inside `care`.
    pub fn simplified(&mut self, function: &Region, care: &Region) -> Region {
        let mut simple = function.clone();
        _ = budget::attempt(self.allowance() + tuning::restricting(), || {
            simple = self.cheapest([function.given(care), function.clone()]);
        });
        if simple.size() > 0 {
            _ = budget::attempt(self.allowance(), || {
                simple = self.cheapest([
                    simple.clone(),
                    self.between(care.and(function), care.without(function)),
                ]);
            });
        }
        self.taken(simple)
    }

    /// The latches that the functions so far depend on, simplified inside `care`.
    pub fn needed_latches(
        &mut self,
        mut unused: Vec<LatchFunction>,
        care: &Region,
    ) -> Vec<LatchFunction> {
        let mut needed = Vec::new();
        while let Some(place) = unused
            .iter()
            .position(|latch| self.available.contains(&latch.var))
        {
            let latch = unused.remove(place);
            let next = self.simplified(&latch.next, care);
            needed.push(LatchFunction { next, ..latch });
        }
        needed
    }
}
