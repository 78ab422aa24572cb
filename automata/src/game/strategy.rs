//! Walks a winning plan from the initial state, and collects the machine that it describes.

use super::arena::Arena;
use super::zielonka::Plan;
use crate::bdd::{Cube, Region};
use crate::graph::Numbering;
use crate::machine::{self, Edge};
use crate::{Bdd, Machine, Player, Role, Var, budget};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// So many answers to a letter are compared in search of one that leads to a known state.
const CHOICES: usize = 24;
const MAX_EDGES: usize = 4_000_000;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Position {
    latches: Vec<bool>,
    /// The case or turn at each level of the plan.
    memory: Vec<u32>,
}

struct Walker<'a> {
    arena: &'a Arena<'a>,
    plan: &'a Plan,
    role: Role<'a>,
    /// For each set of raised alarms, the latches that still matter.
    relevant: FxHashMap<Vec<usize>, Rc<[usize]>>,
}

/// One position's edges, as guards over the signals.
struct View {
    allowed: Bdd,
    next: Vec<Bdd>,
    /// For each level of the plan that takes turns, the letters that end each turn.
    turns: Vec<(usize, Vec<Bdd>)>,
}

pub fn extract(arena: &Arena, plan: &Plan, winner: Player) -> Machine {
    let mut walker = Walker { arena, plan, role: arena.alphabet.role(winner), relevant: FxHashMap::default() };
    let start = walker.locate(arena.initial.clone(), &[]).0;
    let mut total = 0;
    let edges = Numbering::starting_with(start).explore(|position, known| {
        let edges = walker.edges(&position, known);
        total += edges.len();
        budget::within(known.len(), machine::MAX_STATES, "machine states");
        budget::within(total, MAX_EDGES, "machine edges");
        edges
    });
    Machine::new(winner, edges)
}

impl<'a> Walker<'a> {
    /// Finds the place in the plan, keeping of the old memory what still applies; also gives the plans on the way.
    fn locate(&self, latches: Vec<bool>, mut old: &[u32]) -> (Position, Vec<&'a Plan>) {
        let (mut path, mut memory) = (vec![self.plan], Vec::new());
        loop {
            let (at, cases) = match path[memory.len()] {
                Plan::Moves(_) => return (Position { latches, memory }, path),
                Plan::Turns(turns) => (old.first().map_or(0, |&turn| turn as usize), turns),
                Plan::Cases(cases) => {
                    let at = cases.iter().position(|case| self.arena.holds_in(&case.0, &latches));
                    (at.expect("a plan stays in its winning region"), cases)
                }
            };
            old = if old.first() == Some(&(at as u32)) { &old[1..] } else { &[] };
            memory.push(at as u32);
            path.push(&cases[at].1);
        }
    }

    fn view(&self, position: &Position) -> View {
        let width = self.arena.alphabet.width();
        let here = |edges: &Region| {
            edges.substitute(&|var| {
                if var < width { Bdd::var(var) } else { Bdd::constant(position.latches[(var - width) as usize]) }
            })
        };
        let mut view = View {
            allowed: Bdd::FALSE,
            next: self.arena.next[width as usize..].iter().map(here).collect(),
            turns: Vec::new(),
        };
        for (level, plan) in self.locate(position.latches.clone(), &position.memory).1.into_iter().enumerate() {
            match plan {
                Plan::Moves(edges) => view.allowed = self.role.playable(here(edges)),
                Plan::Turns(turns) if turns.len() > 1 => {
                    view.turns.push((level, turns.iter().map(|turn| here(&turn.0)).collect()))
                }
                _ => {}
            }
        }
        view
    }

    fn edges(&mut self, position: &Position, known: &mut Numbering<Position>) -> Vec<Edge> {
        let view = self.view(position);
        let allowed = if self.role.first { self.role.writes.pick(view.allowed) } else { view.allowed };
        let (mut unanswered, mut edges) = (Bdd::TRUE, Vec::new());
        while !unanswered.is_false() {
            budget::checkpoint();
            let read = unanswered.pick(&self.role.reads.vars);
            let (mut answers, mut best) = (allowed.given(read), None);
            for _ in 0..CHOICES {
                let (reasons, target) =
                    self.successor(position, &view, [read.path(false), answers.path(false)].concat());
                let cost =
                    (known.find(&target).unwrap_or(usize::MAX), target.latches.iter().filter(|&&set| set).count());
                answers &= !Bdd::all(reasons.iter().map(|reason| reason.given(read)));
                if best.as_ref().is_none_or(|(least, _, _)| cost < *least) {
                    best = Some((cost, reasons, target));
                }
                if answers.is_false() {
                    break;
                }
            }
            let (_, reasons, target) = best.expect("there is at least one choice");
            let letters = Bdd::all(reasons);
            let answered = (letters & unanswered).and_exists(allowed, self.role.write_vars);
            unanswered &= !answered;
            edges.push((known.number(target), letters & answered & view.allowed));
        }
        machine::joined(edges)
    }

    /// Where the least letter on this path leads, and guards under which any letter leads there.
    fn successor(&mut self, position: &Position, view: &View, path: Cube) -> (Vec<Bdd>, Position) {
        let mut reasons = Vec::new();
        let mut letter = vec![false; self.arena.alphabet.width() as usize];
        path.into_iter().for_each(|(var, value)| letter[var as usize] = value);
        let mut test = |guard: Bdd| {
            let value = guard == Bdd::TRUE || !guard.is_false() && guard.holds(|var| letter[var as usize]);
            if guard != Bdd::constant(value) {
                reasons.push(if value { guard } else { !guard });
            }
            value
        };
        let raised: Vec<usize> = self.arena.alarms.iter().copied().filter(|&alarm| test(view.next[alarm])).collect();
        let mut latches = vec![false; view.next.len()];
        raised.iter().for_each(|&alarm| latches[alarm] = true);
        self.relevant(raised).iter().for_each(|&latch| latches[latch] = test(view.next[latch]));
        let mut memory = position.memory.clone();
        for (level, ends) in &view.turns {
            let turn = memory[*level] as usize;
            let passed = (0..ends.len()).take_while(|ahead| test(ends[(turn + ahead) % ends.len()])).count();
            if passed > 0 {
                memory.truncate(*level);
                memory.push(((turn + passed) % ends.len()) as u32);
                break;
            }
        }
        (reasons, self.locate(latches, &memory).0)
    }

    /// A raised alarm stays raised, so the latches that no colour then depends on can be forgotten.
    fn relevant(&mut self, raised: Vec<usize>) -> Rc<[usize]> {
        let (arena, width) = (self.arena, self.arena.alphabet.width());
        let compute = |raised: &Vec<usize>| {
            let literal = |&alarm: &usize| arena.space.literal(width + alarm as Var, true);
            let fixed = raised.iter().map(literal).fold(arena.space.constant(true), |all, alarm| all.and(&alarm));
            let latches = |set: &Region| set.given(&fixed).support().into_iter().filter(|&var| var >= width);
            let mut found: Numbering<Var> = arena.colours.iter().flat_map(latches).collect();
            found.explore(|var, found| latches(&arena.next[var as usize]).for_each(|var| _ = found.number(var)));
            found.iter().map(|&var| (var - width) as usize).collect()
        };
        self.relevant.entry(raised).or_insert_with_key(compute).clone()
    }
}
