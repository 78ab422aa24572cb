//! The growing machine: state merging (Algorithm 1) and lazy completion (Algorithm 2) as one way to
//! fill a hole.
//!
//! Each state carries the greatest counting function that reaches it (Lemma 5). The draft can be
//! completed exactly if every state can fill its holes from there.
//!
//! A merge can raise that function. The state must then serve obligations that most of its histories
//! never had, which is how an arbiter comes to grant unasked. So of the minimal functions that
//! Section 5.1 prefers, those with the same *pending* obligations come first.

use super::folding::{Folding, State};
use super::oracle::CountingOracle;
use boundsynth_data::machine::{Edge, joined};
use boundsynth_data::{Bdd, Machine, Player, budget};
use boundsynth_games::counting_function::{CountingGame, Counts};

struct Draft<'a> {
    oracle: CountingOracle<'a>,
    folding: Folding<'a>,
    /// By state.
    counts: Vec<Counts>,
}

/// A winning way to answer some inputs.
struct Answer {
    moves: Bdd,
    pending: Vec<u32>,
    precedent: Precedent,
}

/// Whether an example gives an output in a state with the same obligations, the best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Precedent {
    SameInput,
    /// For an input that the specification treats alike.
    LikeInput,
    None,
}

/// How the obligations of a state fit those of an edge into it, the best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Same,
    HasMore,
    Raised,
}

impl Fit {
    fn of(own: &[u32], arriving: &[u32]) -> Fit {
        if own == arriving {
            Fit::Same
        } else if arriving
            .iter()
            .all(|obligation| own.binary_search(obligation).is_ok())
        {
            Fit::HasMore
        } else {
            Fit::Raised
        }
    }
}

/// `None` if the draft is not realizable with the edges of the partial machine, each with its least answers.
pub fn grow(oracle: CountingOracle, partial: Option<&Machine>) -> Option<Machine> {
    let role = oracle.role;
    let mut draft = Draft {
        folding: Folding::new(oracle.tree),
        counts: vec![oracle.game.start()],
        oracle,
    };
    for (state, edges) in partial
        .iter()
        .flat_map(|partial| partial.edges.iter().enumerate())
    {
        for edge in edges {
            while draft.counts.len() <= edge.target.max(state) {
                draft.add_state();
            }
            let moves = role.least_answers(edge.moves & role.writes.proper());
            draft
                .try_edge(state, Edge { moves, ..*edge })
                .then_some(())?;
        }
    }
    while let Some((state, inputs)) = draft
        .folding
        .first_hole(0, role, |state| state.shown)
        .or_else(|| draft.folding.first_hole(0, role, |_| Bdd::TRUE))
    {
        draft.folding.require_promise();
        draft.fill(state, inputs);
    }
    let edges = |state: &State| joined(state.edges.iter().map(|edge| (edge.target, edge.moves)));
    Some(Machine {
        player: Player::System,
        edges: draft.folding.states.iter().map(edges).collect(),
        names: partial.map(Machine::state_names).unwrap_or_default(),
    })
}

impl Draft<'_> {
    fn add_state(&mut self) -> usize {
        self.counts.push(Counts::default());
        self.folding.add_state()
    }

    /// Adds an edge for the least of these inputs and all like it: to an old state where that keeps
    /// the draft realizable, and otherwise to a new one.
    fn fill(&mut self, state: usize, inputs: Bdd) {
        let pending = Vec::from_iter(
            self.counts
                .iter()
                .map(|counts| self.oracle.game.pending(counts)),
        );
        let answers = self.answers(state, inputs, &pending);
        let merges = self.merges(state, &answers, &pending);
        if merges.into_iter().any(|edge| self.try_edge(state, edge)) {
            return;
        }
        let target = self.add_state();
        if !answers.iter().any(|answer| {
            self.try_edge(
                state,
                Edge {
                    moves: answer.moves,
                    target,
                },
            )
        }) {
            budget::internal_error("a realizable draft has a hole that cannot be filled");
        }
    }

    /// The edges into old states that are worth a trial, the best first.
    fn merges(&self, state: usize, answers: &[Answer], pending: &[Vec<u32>]) -> Vec<Edge> {
        let Folding { tree, states, .. } = &self.folding;
        let mut merges = Vec::new();
        for (place, answer) in answers.iter().enumerate() {
            let children = Vec::from_iter(self.folding.children(state, answer.moves));
            let shown_next = tree.joined(&children, |node| node.shown);
            for (target, own) in states.iter().enumerate() {
                let fit = Fit::of(&pending[target], &answer.pending);
                // What an example does for other obligations is merged only where it can be compared.
                if fit == Fit::Same || shown_next.implies(own.shown) {
                    let is_completed = own.nodes.is_empty();
                    let weight = self.counts[target].weight();
                    let rank = (
                        fit,
                        answer.pending.len(),
                        answer.precedent,
                        is_completed,
                        place,
                        target != state,
                        weight,
                    );
                    merges.push((
                        rank,
                        Edge {
                            moves: answer.moves,
                            target,
                        },
                    ));
                }
            }
        }
        merges.sort_by_key(|&(rank, _)| rank);
        merges.into_iter().map(|(_, edge)| edge).collect()
    }

    /// The winning answers to the least of the inputs, each for all inputs like it. Those that leave
    /// few obligations come first, then those with a precedent, those with a light counting function,
    /// and those that set few outputs.
    fn answers(&mut self, state: usize, inputs: Bdd, pending: &[Vec<u32>]) -> Vec<Answer> {
        let role = self.oracle.role;
        let own = &self.folding.states[state];
        let input = role.reads.pick(inputs);
        let given = own.moves();
        // A Moore state's output must suit all its open inputs at once.
        let considered = if role.first {
            !role.domain(given)
        } else {
            inputs
        };
        let mut continuations =
            self.oracle
                .continuations(&self.counts[state], &own.nodes, considered);
        continuations.retain(|next| {
            let is_for_other_inputs = !role.first && !next.letters.meets(input);
            is_for_other_inputs || self.oracle.wins(&next.counts, next.nodes.clone())
        });
        let all_letters = || continuations.iter().map(|next| next.letters);
        let possible = Bdd::any(all_letters());
        let playable = if role.first {
            role.playable(given | possible)
        } else {
            Bdd::TRUE
        };
        let alike = all_letters().fold(inputs, |alike, letters| alike & role.alike(letters, input));

        let peers = self
            .folding
            .states
            .iter()
            .zip(pending)
            .filter(|(_, other)| **other == pending[state]);
        let precedents =
            Bdd::any(peers.map(|(peer, _)| peer.moves() & peer.shown)) & alike & possible;
        let by_precedent = [
            (Precedent::SameInput, precedents),
            (Precedent::LikeInput, precedents.exists(role.read_vars)),
            (Precedent::None, Bdd::TRUE),
        ];
        let alike = alike & role.alike(precedents, input);
        let mut answers = Vec::new();
        for next in &continuations {
            let letters = next.letters & playable & input;
            let Some(&(precedent, moves)) =
                by_precedent.iter().find(|(_, moves)| moves.meets(letters))
            else {
                continue;
            };
            let output = role.writes.pick(letters & moves);
            let values = output.path(false);
            let set_outputs = values.iter().filter(|&&(_, is_set)| is_set).count();
            let answer = Answer {
                moves: alike & output,
                pending: self.oracle.game.pending(&next.counts),
                precedent,
            };
            answers.push((
                (
                    answer.pending.len(),
                    precedent,
                    next.counts.weight(),
                    set_outputs,
                    values,
                ),
                answer,
            ));
        }
        answers.sort_by(|(first, _), (second, _)| first.cmp(second));
        answers.into_iter().map(|(_, answer)| answer).collect()
    }

    /// Adds the edge if the draft stays realizable.
    fn try_edge(&mut self, from: usize, edge: Edge) -> bool {
        let Draft {
            oracle,
            folding,
            counts,
        } = self;
        folding.try_edge(from, edge, |states, changed| {
            let Some(raised) = spread_counts(&oracle.game, states, counts.clone(), from) else {
                return false;
            };
            let is_realizable = states.iter().enumerate().all(|(number, state)| {
                let has_changed =
                    changed.binary_search(&number).is_ok() || raised[number] != counts[number];
                !has_changed || oracle.can_complete(&raised[number], &state.nodes, state.moves())
            });
            if is_realizable {
                *counts = raised;
            }
            is_realizable
        })
    }
}

/// Raises the counting functions to their least fixpoint; `None` if a counter overflows.
fn spread_counts(
    game: &CountingGame,
    states: &[State],
    mut counts: Vec<Counts>,
    from: usize,
) -> Option<Vec<Counts>> {
    let mut todo = vec![from];
    while let Some(state) = todo.pop() {
        for edge in &states[state].edges {
            let next = game.after(&counts[state], edge.moves)?;
            if !next.is_below(&counts[edge.target]) {
                counts[edge.target] = counts[edge.target].join(&next);
                todo.push(edge.target);
            }
        }
    }
    Some(counts)
}
