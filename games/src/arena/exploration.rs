//! The states of an arena that plays reach, whatever the players want.

use crate::arena::symbolic::Arena;
use boundsynth_data::Var;
use boundsynth_data::bdd::{Region, Relation, Space, StateVariable};
use boundsynth_data::graph::Numbering;

/// It follows only the latches that bear on the game, and leaves the others open.
pub struct Explorer<'a> {
    arena: &'a Arena<'a>,
    /// The next values get their variables here, where the game need not sift them.
    space: Space,
    ignored: Region,
    all_edges: Relation,
    staying_edges: Relation,
}

impl<'a> Explorer<'a> {
    pub fn new(arena: &'a Arena<'a>, staying: &Region) -> Self {
        let width = arena.alphabet.width();
        let latches_in = |region: &Region| region.support().into_iter().filter(|&var| var >= width);
        let mut followed: Numbering<Var> = arena
            .colours
            .iter()
            .chain([staying])
            .flat_map(latches_in)
            .collect();
        followed.explore(|var, cone| cone.extend(latches_in(&arena.next[var as usize])));

        let space = Space::new(arena.space.order());
        let copies = space.add_variables(&Vec::from_iter(followed.iter().copied().map(Some)));
        let state = Vec::from_iter(
            followed
                .iter()
                .zip(copies)
                .map(|(&now, next)| StateVariable { now, next }),
        );
        let functions =
            Vec::from_iter(followed.iter().map(|&var| arena.next[var as usize].clone()));
        let functions = space.import_diagram(&arena.space.diagram(&functions));
        let steps = Vec::from_iter(
            functions
                .iter()
                .zip(&state)
                .map(|(function, bit)| function.iff(&space.literal(bit.next, true))),
        );
        let staying_steps = [&steps[..], &[copy(staying, &arena.space, &space)]].concat();
        let latches = width..arena.next.len() as Var;
        Explorer {
            arena,
            ignored: arena
                .space
                .of_vars(latches.filter(|var| followed.find(var).is_none())),
            all_edges: Relation::new(&space, state.clone(), steps),
            staying_edges: Relation::new(&space, state, staying_steps),
            space,
        }
    }

    pub fn reachable(&self, start: &Region) -> Region {
        let start = copy(&start.exists(&self.ignored), &self.arena.space, &self.space);
        let everything = self.space.constant(true);
        let reached = self
            .staying_edges
            .reachable(&start, &everything, &everything);
        copy(&reached, &self.space, &self.arena.space)
    }

    pub fn image(&self, edges: &Region) -> Region {
        let image = self
            .all_edges
            .image(&copy(edges, &self.arena.space, &self.space));
        copy(&image, &self.space, &self.arena.space)
    }
}

fn copy(region: &Region, from: &Space, to: &Space) -> Region {
    to.import_diagram(&from.diagram(std::slice::from_ref(region)))
        .remove(0)
}
