//! Solves explicit parity games by tangle learning (van Dijk, *Attracting tangles to solve parity
//! games*).
//!
//! A tangle is a strongly connected set of vertices in which one player wins every play that stays,
//! so the opponent must leave it. The game is split into attractors, from the greatest priority
//! down, until one of them is closed. Its tangles are learned: from then on an attractor takes in a
//! whole tangle once all ways out of it lead there. As in priority promotion, the search then goes
//! on from the region that has grown. A tangle with no way out is won.

use super::parity_game::{ParityGame, Solution, Vertex, favoured_by};
use crate::solve::zielonka::Extent;
use boundsynth_data::graph::{self, Numbering};
use boundsynth_data::{Player, budget};
use std::cmp::Reverse;

pub fn solve(game: &ParityGame, extent: Extent) -> Solution {
    let mut solver = Solver::new(game);
    // A component comes after all that it leads to, so its undecided part is a game of its own.
    for (number, mut members) in graph::members(&solver.component).into_iter().enumerate() {
        solver.present_component = number;
        members.sort_by_key(|&vertex| Reverse(game.vertices[vertex].priority));
        while extent == Extent::AllStates || solver.winners[0].is_none() {
            members.retain(|&vertex| solver.winners[vertex].is_none());
            if members.is_empty() {
                break;
            }
            let won = solver.find_won_tangles(&members);
            solver.award(&won);
        }
    }
    Solution {
        winners: solver.winners,
        choices: solver.choices,
    }
}

struct Tangle {
    player: Player,
    /// Each vertex, with the player's choice if it is theirs.
    members: Vec<(usize, usize)>,
    /// Where the opponent can go to leave.
    escapes: Vec<usize>,
}

/// An attractor of the vertices with one priority, among those that no higher region holds.
struct Region {
    /// Regions that are made later have greater numbers.
    number: usize,
    player: Player,
    /// It starts with its heads, the vertices of that priority.
    members: Vec<usize>,
    heads: usize,
    /// Where the lower priorities start in the list of undecided vertices.
    next_level: usize,
}

/// How many ways out a vertex or a tangle still has, in the attraction for which they were counted.
#[derive(Clone, Copy, Default)]
struct WaysOut {
    attraction: usize,
    count: usize,
}

/// The number of no region.
const FREE: usize = 0;

/// Where each vertex lies.
struct Placement {
    /// The number of its region. A decided vertex keeps its last.
    region: Vec<usize>,
    /// The attraction in which it got there.
    joined_in: Vec<usize>,
    attraction: usize,
}

struct Solver<'a> {
    vertices: &'a [Vertex],
    predecessors: &'a [Vec<usize>],
    component: Vec<usize>,
    present_component: usize,
    winners: Vec<Option<Player>>,
    choices: Vec<usize>,
    placement: Placement,
    regions_made: usize,
    tangles: Vec<Tangle>,
    /// For each vertex, the tangles that escape to it.
    escaping_to: Vec<Vec<usize>>,
    vertex_ways_out: Vec<WaysOut>,
    tangle_ways_out: Vec<WaysOut>,
}

impl Placement {
    fn is_free(&self, vertex: usize) -> bool {
        self.region[vertex] == FREE
    }

    fn add(&mut self, vertex: usize, region: &mut Region) {
        self.region[vertex] = region.number;
        self.joined_in[vertex] = self.attraction;
        region.members.push(vertex);
    }
}

impl WaysOut {
    /// Notes that one of the `targets` has been attracted, and says whether it was the last that
    /// was free.
    fn close_one(&mut self, targets: &[usize], placement: &Placement) -> bool {
        let attraction = placement.attraction;
        if self.attraction != attraction {
            let was_free = |&&target: &&usize| {
                placement.is_free(target) || placement.joined_in[target] == attraction
            };
            *self = WaysOut {
                attraction,
                count: targets.iter().filter(was_free).count(),
            };
        }
        self.count -= 1;
        self.count == 0
    }
}

/// How far an attractor may grow.
#[derive(Clone, Copy, PartialEq)]
enum Reach {
    PresentComponent,
    WholeGame,
}

impl<'a> Solver<'a> {
    fn new(
        ParityGame {
            vertices,
            predecessors,
        }: &'a ParityGame,
    ) -> Self {
        let size = vertices.len();
        Solver {
            vertices,
            predecessors,
            component: graph::components(size, |vertex| {
                vertices[vertex].successors.iter().copied()
            }),
            present_component: 0,
            winners: vec![None; size],
            choices: vec![0; size],
            placement: Placement {
                region: vec![FREE; size],
                joined_in: vec![0; size],
                attraction: 0,
            },
            regions_made: 0,
            tangles: Vec::new(),
            escaping_to: vec![Vec::new(); size],
            vertex_ways_out: vec![WaysOut::default(); size],
            tangle_ways_out: Vec::new(),
        }
    }

    fn new_region(&mut self, player: Player) -> Region {
        self.regions_made += 1;
        Region {
            number: self.regions_made,
            player,
            members: Vec::new(),
            heads: 0,
            next_level: 0,
        }
    }

    /// Adds these free vertices, each with its choice, and then all from which the region's player
    /// can force a play to them or into a tangle of their own.
    fn attract(
        &mut self,
        region: &mut Region,
        seeds: impl IntoIterator<Item = (usize, usize)>,
        reach: Reach,
    ) {
        budget::checkpoint();
        self.placement.attraction += 1;
        let mut done = region.members.len();
        for (vertex, choice) in seeds {
            self.choices[vertex] = choice;
            self.placement.add(vertex, region);
        }
        while let Some(&target) = region.members.get(done) {
            done += 1;
            self.attract_predecessors(region, target, reach);
            self.attract_tangles(region, target);
        }
    }

    fn attract_predecessors(&mut self, region: &mut Region, target: usize, reach: Reach) {
        for &source in &self.predecessors[target] {
            let Vertex {
                owner, successors, ..
            } = &self.vertices[source];
            if self.placement.is_free(source)
                && (reach == Reach::WholeGame || self.component[source] == self.present_component)
                && (*owner == region.player
                    || self.vertex_ways_out[source].close_one(successors, &self.placement))
            {
                self.choices[source] = target;
                self.placement.add(source, region);
            }
        }
    }

    fn attract_tangles(&mut self, region: &mut Region, escape: usize) {
        for &number in &self.escaping_to[escape] {
            let Tangle {
                player,
                members,
                escapes,
            } = &self.tangles[number];
            let is_available = |&(vertex, _): &(usize, usize)| {
                [FREE, region.number].contains(&self.placement.region[vertex])
            };
            if *player == region.player
                && self.tangle_ways_out[number].close_one(escapes, &self.placement)
                && members.iter().all(is_available)
            {
                for &(vertex, choice) in members {
                    if self.placement.is_free(vertex) {
                        self.choices[vertex] = choice;
                        self.placement.add(vertex, region);
                    }
                }
            }
        }
    }

    /// Learns tangles among the undecided vertices, which come by falling priority, until some have
    /// no way out.
    fn find_won_tangles(&mut self, undecided: &[usize]) -> Vec<Tangle> {
        let mut regions: Vec<Region> = Vec::new();
        loop {
            // The lowest region is closed once no vertex is free, so this ends.
            let Some(closed) = regions.pop_if(|lowest| self.is_closed(lowest)) else {
                let next_level = regions.last().map_or(0, |lowest| lowest.next_level);
                regions.push(self.next_region(undecided, next_level));
                continue;
            };
            let (won, open): (Vec<Tangle>, Vec<Tangle>) = self
                .tangles_in(&closed)
                .into_iter()
                .partition(|tangle| tangle.escapes.is_empty());
            self.release(&closed);
            if won.is_empty() {
                self.promote(&open, &mut regions);
            }
            for tangle in open {
                self.remember(tangle);
            }
            if !won.is_empty() {
                for region in &regions {
                    self.release(region);
                }
                return won;
            }
        }
    }

    /// The attractor of the free vertices with the greatest priority, which lie from `from` on.
    fn next_region(&mut self, undecided: &[usize], from: usize) -> Region {
        let is_free = |&vertex: &usize| self.placement.is_free(vertex);
        let first = from
            + undecided[from..]
                .iter()
                .position(is_free)
                .expect("an open region leaves a vertex free");
        let priority = self.vertices[undecided[first]].priority;
        let level = undecided[first..]
            .iter()
            .take_while(|&&vertex| self.vertices[vertex].priority == priority);
        let heads: Vec<usize> = level.clone().copied().filter(is_free).collect();
        let next_level = first + level.count();
        let mut region = Region {
            heads: heads.len(),
            next_level,
            ..self.new_region(favoured_by(priority))
        };
        self.attract(
            &mut region,
            heads.into_iter().map(|head| (head, head)),
            Reach::PresentComponent,
        );
        region
    }

    fn release(&mut self, region: &Region) {
        for &vertex in &region.members {
            self.placement.region[vertex] = FREE;
        }
    }

    /// Whether the player can keep every play from dropping from a head to a free vertex; if so, it
    /// chooses that way.
    fn is_closed(&mut self, region: &Region) -> bool {
        region.members[..region.heads].iter().all(|&head| {
            let Vertex {
                owner, successors, ..
            } = &self.vertices[head];
            if *owner != region.player {
                return !successors
                    .iter()
                    .any(|&target| self.placement.is_free(target));
            }
            let inside = successors
                .iter()
                .find(|&&target| self.placement.region[target] == region.number);
            inside
                .inspect(|&&target| self.choices[head] = target)
                .is_some()
        })
    }

    /// The bottom components of a closed region under the player's choices. The player wins every
    /// cycle in them, since it passes a head or stays in an earlier tangle. They are new, or a
    /// higher region had taken them in.
    fn tangles_in(&self, region: &Region) -> Vec<Tangle> {
        let moves = |vertex: usize| match &self.vertices[vertex] {
            Vertex { owner, .. } if *owner == region.player => {
                std::slice::from_ref(&self.choices[vertex])
            }
            Vertex { successors, .. } => &successors[..],
        };
        let is_inside = |vertex: &usize| self.placement.region[*vertex] == region.number;
        let mut reached: Numbering<usize> =
            region.members[..region.heads].iter().copied().collect();
        let inner_moves: Vec<Vec<usize>> = reached.explore(|vertex, reached| {
            moves(vertex)
                .iter()
                .copied()
                .filter(is_inside)
                .map(|target| reached.number(target))
                .collect()
        });
        let component =
            graph::components(reached.len(), |place| inner_moves[place].iter().copied());
        let is_bottom = |places: &Vec<usize>| {
            places.iter().all(|&place| {
                inner_moves[place]
                    .iter()
                    .all(|&next| component[next] == component[place])
            })
        };
        let tangle = |places: Vec<usize>| {
            let vertices = || places.iter().map(|&place| reached[place]);
            let is_escape = |target: &usize| !is_inside(target) && self.winners[*target].is_none();
            let escapes: Numbering<usize> = vertices()
                .flat_map(moves)
                .copied()
                .filter(is_escape)
                .collect();
            let members = vertices()
                .map(|vertex| (vertex, self.choices[vertex]))
                .collect();
            Tangle {
                player: region.player,
                members,
                escapes: escapes.into_items(),
            }
        };
        graph::members(&component)
            .into_iter()
            .filter(is_bottom)
            .map(tangle)
            .collect()
    }

    /// A new tangle joins the lowest region that it escapes to. The highest region that grows so
    /// stays, and those below it are released.
    fn promote(&mut self, tangles: &[Tangle], regions: &mut Vec<Region>) {
        let destination = |tangle: &Tangle| {
            tangle
                .escapes
                .iter()
                .map(|&escape| self.placement.region[escape])
                .max()
        };
        let highest = tangles.iter().filter_map(destination).min();
        let joining = tangles
            .iter()
            .filter(|tangle| destination(tangle) == highest);
        let seeds: Vec<(usize, usize)> = joining
            .flat_map(|tangle| tangle.members.iter().copied())
            .collect();
        while let Some(lower) = regions.pop_if(|region| Some(region.number) > highest) {
            self.release(&lower);
        }
        let grown = regions
            .last_mut()
            .expect("a tangle escapes to a higher region");
        self.attract(grown, seeds, Reach::PresentComponent);
    }

    fn remember(&mut self, tangle: Tangle) {
        for &escape in &tangle.escapes {
            self.escaping_to[escape].push(self.tangles.len());
        }
        self.tangles.push(tangle);
        self.tangle_ways_out.push(WaysOut::default());
    }

    /// Decides tangles of one player that have no way out, and all that they attract.
    fn award(&mut self, won: &[Tangle]) {
        let mut region = self.new_region(won[0].player);
        self.attract(
            &mut region,
            won.iter().flat_map(|tangle| tangle.members.iter().copied()),
            Reach::WholeGame,
        );
        for vertex in region.members {
            self.winners[vertex] = Some(region.player);
        }
    }
}
