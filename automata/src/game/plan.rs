//! Winning strategies over sets of states, before they are walked into a machine.

use boundsynth_data::Player;
use boundsynth_data::bdd::Region;
use std::rc::Rc;

/// How a player wins.
pub enum Plan {
    /// Take any of these edges.
    Moves(Region),
    /// Follow the plan of the first case that holds the state. A play only moves on to earlier
    /// cases, so it settles in one. This needs no memory.
    Cases(Vec<Case>),
    /// Follow each plan in turn, round and round. The machine must remember whose turn it is.
    Turns(Vec<Turn>),
}

pub struct Case {
    pub states: Region,
    pub plan: Rc<Plan>,
}

pub struct Turn {
    /// The turn is over when one of these edges is taken.
    pub ending_edges: Region,
    pub plan: Plan,
}

impl Case {
    /// From these states, take any of these edges.
    pub fn moving(states: Region, edges: Region) -> Case {
        Case {
            states,
            plan: Rc::new(Plan::Moves(edges)),
        }
    }
}

/// What the caller needs of a game.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wanted {
    /// This saves the memory of the plan.
    Winner,
    Strategy,
}

/// A game that is decided for its initial state.
pub struct Victory {
    pub winner: Player,
    pub plan: Rc<Plan>,
    /// States that the opponent is known to win.
    pub lost: Region,
}

/// Where in a plan a play is.
pub struct Located<'a> {
    /// The case or turn at each level.
    pub memory: Vec<u32>,
    /// The plan at each level, and last the moves.
    pub plans: Vec<&'a Plan>,
    pub moves: &'a Region,
}

impl Plan {
    /// The same plan, with each set of moves changed.
    pub fn with_moves(&self, change: &impl Fn(&Region) -> Region) -> Plan {
        let case = |case: &Case| Case {
            states: case.states.clone(),
            plan: Rc::new(case.plan.with_moves(change)),
        };
        let turn = |turn: &Turn| Turn {
            ending_edges: turn.ending_edges.clone(),
            plan: turn.plan.with_moves(change),
        };
        match self {
            Plan::Moves(moves) => Plan::Moves(change(moves)),
            Plan::Cases(cases) => Plan::Cases(cases.iter().map(case).collect()),
            Plan::Turns(turns) => Plan::Turns(turns.iter().map(turn).collect()),
        }
    }

    /// Descends the plan for the state that `has_state` looks for. The old memory applies down to
    /// the first level at which the case has changed.
    pub fn locate(
        &self,
        has_state: impl Fn(&Region) -> bool,
        mut old_memory: &[u32],
    ) -> Located<'_> {
        let mut plans = vec![self];
        let mut memory = Vec::new();
        loop {
            let (choice, inner): (usize, &Plan) = match plans[memory.len()] {
                Plan::Moves(moves) => {
                    return Located {
                        memory,
                        plans,
                        moves,
                    };
                }
                Plan::Turns(turns) => {
                    let turn = old_memory.first().map_or(0, |&turn| turn as usize);
                    (turn, &turns[turn].plan)
                }
                Plan::Cases(cases) => {
                    let case = cases.iter().position(|case| has_state(&case.states));
                    let case = case.expect("a plan stays in its winning region");
                    (case, &cases[case].plan)
                }
            };
            old_memory = old_memory
                .strip_prefix(&[choice as u32])
                .unwrap_or_default();
            memory.push(choice as u32);
            plans.push(inner);
        }
    }
}

impl Located<'_> {
    /// The memory after the edge that `has_edge` looks for. The outermost level at which a turn ends
    /// moves on, past all turns that end at once; those inside it start anew.
    pub fn memory_after(&self, has_edge: impl Fn(&Region) -> bool) -> Vec<u32> {
        for (level, (plan, &turn)) in self.plans.iter().zip(&self.memory).enumerate() {
            let Plan::Turns(turns) = plan else { continue };
            let from_here = turns.iter().cycle().skip(turn as usize).take(turns.len());
            let ended = from_here
                .take_while(|turn| has_edge(&turn.ending_edges))
                .count();
            if ended > 0 && turns.len() > 1 {
                let next = (turn as usize + ended) % turns.len();
                return [&self.memory[..level], &[next as u32]].concat();
            }
        }
        self.memory.clone()
    }
}
