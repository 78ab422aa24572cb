//! Counts the edges in which a machine differs from an old one.

use boundsynth_data::graph::{self, Numbering};
use boundsynth_data::{Bdd, Machine, Role};

/// An edge is a state with one read letter. It is changed if it has another target than the old
/// edge, or an answer that the old one does not allow. Each edge of a new state is changed too, and
/// none that fills a hole.
pub struct Changes {
    /// For each state, the old one. The initial states go together, and the others by name.
    pub old_states: Vec<Option<usize>>,
    /// For each state, the letters of its changed edges.
    pub letters: Vec<Bdd>,
    pub count: u64,
}

impl Changes {
    pub fn between(old: &Machine, machine: &Machine, role: Role) -> Changes {
        let old_names = Numbering::from_iter(old.state_names());
        let namesake = |name: &String| old_names.find(name).filter(|&state| state > 0);
        let mut old_states = Vec::from_iter(machine.state_names().iter().map(namesake));
        old_states[0] = Some(0);
        let changed = |state: usize| {
            let Some(old_state) = old_states[state] else {
                return Bdd::TRUE;
            };
            Bdd::any(
                graph::pairs(&machine.edges[state], &old.edges[old_state]).map(|(edge, before)| {
                    let allowed = if old_states[edge.target] == Some(before.target) {
                        before.moves
                    } else {
                        Bdd::FALSE
                    };
                    role.domain(edge.moves & !allowed) & role.domain(before.moves)
                }),
            )
        };
        let letters = Vec::from_iter((0..machine.states()).map(changed));
        Changes {
            count: letters.iter().fold(0, |sum: u64, &own| {
                sum.saturating_add(role.reads.count_in(own))
            }),
            letters,
            old_states,
        }
    }
}
