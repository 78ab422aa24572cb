//! A whole strategy as one set of edges, with a counter for each depth at which it takes turns.
//!
//! Strategies at one depth share their counter. That is sound since a play settles in one case at each
//! depth, from the outside in, and a round of turns may begin with any of them.

use crate::solve::strategy::{Case, SymbolicStrategy, Turn};
use boundsynth_circuits::functions::LatchFunction;
use boundsynth_data::Var;
use boundsynth_data::bdd::{Region, Space};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// The edges that the strategy allows, over the arena's variables and those of the counters.
pub struct StrategyRelation {
    pub moves: Region,
    pub counters: Vec<LatchFunction>,
    /// For each depth, the variables of its counter from the lowest bit up.
    pub bits: Vec<Vec<Var>>,
}

impl StrategyRelation {
    /// It adds the counters' variables to the space.
    pub fn new(strategy: &SymbolicStrategy, space: &Space) -> StrategyRelation {
        let mut lengths = Vec::new();
        measure(strategy, 0, &mut lengths, &mut FxHashSet::default());
        let bits = |&turns: &usize| {
            space.add_variables(&vec![None; turns.next_power_of_two().ilog2() as usize])
        };
        let mut flattener = Flattener {
            space,
            counters: lengths.iter().map(bits).collect(),
            done: FxHashMap::default(),
        };
        let Behaviour { moves, counting } = flattener.behaviour(strategy, 0);
        let mut counters = Vec::new();
        for (vars, Counting { is_active, next }) in flattener.counters.iter().zip(counting) {
            let latch = |(&var, next): (&Var, Region)| LatchFunction {
                var,
                initial: false,
                next: next.given(&is_active),
            };
            counters.extend(vars.iter().zip(next).map(latch));
        }
        StrategyRelation {
            moves,
            counters,
            bits: flattener.counters,
        }
    }
}

/// A strategy is known by its address, since cases share strategies.
type Place = (*const SymbolicStrategy, usize);

/// Finds the most turns at each depth.
fn measure(
    strategy: &SymbolicStrategy,
    depth: usize,
    lengths: &mut Vec<usize>,
    seen: &mut FxHashSet<Place>,
) {
    match strategy {
        _ if !seen.insert((strategy, depth)) => {}
        SymbolicStrategy::Moves(_) => {}
        SymbolicStrategy::Cases(cases) => cases
            .iter()
            .for_each(|case| measure(&case.strategy, depth, lengths, seen)),
        SymbolicStrategy::Turns(turns) => {
            let counts = turns.len() > 1;
            if counts {
                lengths.resize(lengths.len().max(depth + 1), 0);
                lengths[depth] = lengths[depth].max(turns.len());
            }
            for turn in turns {
                measure(&turn.strategy, depth + usize::from(counts), lengths, seen);
            }
        }
    }
}

/// What a strategy does with its moves and with the counters from its depth on, as far as it uses them.
#[derive(Clone)]
struct Behaviour {
    moves: Region,
    counting: Vec<Counting>,
}

#[derive(Clone)]
struct Counting {
    /// Elsewhere the counter may do anything.
    is_active: Region,
    next: Vec<Region>,
}

struct Flattener<'a> {
    space: &'a Space,
    counters: Vec<Vec<Var>>,
    done: FxHashMap<Place, Behaviour>,
}

impl Flattener<'_> {
    fn behaviour(&mut self, strategy: &SymbolicStrategy, depth: usize) -> Behaviour {
        match strategy {
            SymbolicStrategy::Moves(edges) => Behaviour {
                moves: edges.clone(),
                counting: Vec::new(),
            },
            SymbolicStrategy::Cases(cases) => {
                let cases = Vec::from_iter(cases.iter().filter(|case| !case.states.is_empty()));
                self.of_cases(&cases, depth)
            }
            SymbolicStrategy::Turns(turns) if turns.len() == 1 => {
                self.behaviour(&turns[0].strategy, depth)
            }
            SymbolicStrategy::Turns(turns) => self.of_turns(turns, depth),
        }
    }

    /// No play comes to a state outside all cases, so the last takes the rest. Halving keeps the
    /// intermediate BDDs small.
    fn of_cases(&mut self, cases: &[&Case], depth: usize) -> Behaviour {
        match cases {
            [] => Behaviour {
                moves: self.space.constant(false),
                counting: Vec::new(),
            },
            [only] => self.shared_behaviour(&only.strategy, depth),
            _ => {
                let (earlier, later) = cases.split_at(cases.len() / 2);
                let states = Vec::from_iter(earlier.iter().map(|case| case.states.clone()));
                let [then, otherwise] = [earlier, later].map(|own| self.of_cases(own, depth));
                self.choice(&self.space.any(&states), then, otherwise)
            }
        }
    }

    fn shared_behaviour(&mut self, strategy: &Rc<SymbolicStrategy>, depth: usize) -> Behaviour {
        let place = (Rc::as_ptr(strategy), depth);
        let known = self.done.get(&place).cloned();
        let behaviour = known.unwrap_or_else(|| self.behaviour(strategy, depth));
        if Rc::strong_count(strategy) > 1 {
            self.done.insert(place, behaviour.clone());
        }
        behaviour
    }

    /// A counter past the last turn stands for the last.
    fn of_turns(&mut self, turns: &[Turn], depth: usize) -> Behaviour {
        let vars = self.counters[depth].clone();
        let mut later: Option<Behaviour> = None;
        for (number, turn) in turns.iter().enumerate().rev() {
            let value = |number: usize, bit: usize| self.space.constant(number >> bit & 1 == 1);
            let following = (number + 1) % turns.len();
            let next = (0..vars.len()).map(|bit| {
                turn.ending_edges
                    .ite(&value(following, bit), &value(number, bit))
            });
            let counting = Counting {
                is_active: self.space.constant(true),
                next: next.collect(),
            };
            let mut own = self.behaviour(&turn.strategy, depth + 1);
            own.counting.insert(0, counting);
            let is_its_turn = self.space.cube(
                vars.iter()
                    .enumerate()
                    .map(|(bit, &var)| (var, number >> bit & 1 == 1)),
            );
            later = Some(match later {
                Some(later) => self.choice(&is_its_turn, own, later),
                None => own,
            });
        }
        later.expect("a round has turns")
    }

    fn choice(&self, test: &Region, then: Behaviour, otherwise: Behaviour) -> Behaviour {
        let depths = then.counting.len().max(otherwise.counting.len());
        let counting = (0..depths).map(|depth| {
            match (then.counting.get(depth), otherwise.counting.get(depth)) {
                (Some(first), Some(second)) => Counting {
                    is_active: test.ite(&first.is_active, &second.is_active),
                    next: first
                        .next
                        .iter()
                        .zip(&second.next)
                        .map(|(first, second)| test.ite(first, second))
                        .collect(),
                },
                (Some(only), None) => Counting {
                    is_active: only.is_active.and(test),
                    next: only.next.clone(),
                },
                (None, Some(only)) => Counting {
                    is_active: only.is_active.without(test),
                    next: only.next.clone(),
                },
                (None, None) => unreachable!("one of the two is so deep"),
            }
        });
        Behaviour {
            moves: test.ite(&then.moves, &otherwise.moves),
            counting: counting.collect(),
        }
    }
}
