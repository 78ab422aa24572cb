//! An opponent of a given size whose one play against a known machine is accepted by an automaton (Theorem 9).

use crate::machine_table::MachineTable;
use crate::{Encoder, Int, Lit};
use boundsynth_automata::graph::{self, Numbering};
use boundsynth_automata::machine::MAX_LETTERS;
use boundsynth_automata::{Bdd, Buchi, Labelling, Role};

/// One table serves all the machines that it is set against, so a solver keeps what it learns.
pub struct Counterplay<'a> {
    pub table: MachineTable<'a>,
    letters: Numbering<Bdd>,
    ordered: bool,
}

impl<'a> Counterplay<'a> {
    pub fn new(encoder: &mut Encoder, role: Role<'a>, labelling: Labelling, states: usize) -> Self {
        let mut this = Counterplay {
            table: MachineTable::new(encoder, role, labelling, states),
            letters: Numbering::default(),
            ordered: false,
        };
        this.column(encoder, role.reads.code(0));
        this
    }

    fn column(&mut self, encoder: &mut Encoder, letter: Bdd) -> usize {
        let column = self.letters.number(letter);
        if column == self.table.columns.len() {
            self.table.add_column(encoder, self.table.role.reads.aliases(letter));
        }
        column
    }

    /// If `condition` holds, the table takes part in a word of `plays`, which is an automaton along the known machine.
    pub fn require_play(&mut self, encoder: &mut Encoder, plays: &Buchi, condition: Lit) {
        let (role, states) = (self.table.role, self.table.states);
        let mut options = vec![Vec::new(); plays.states()];
        let open = || (0..plays.states()).filter(|&node| !plays.accepts_everything(node));
        for (node, edge) in open().flat_map(|node| plays.edges[node].iter().map(move |edge| (node, edge))) {
            for letter in role.reads.occurring(role.domain(edge.guard), MAX_LETTERS) {
                options[node].push((
                    self.column(encoder, letter),
                    edge.guard.given(letter),
                    edge.target,
                    edge.accepting,
                ));
            }
        }
        if !std::mem::replace(&mut self.ordered, true) {
            self.table.break_symmetry(encoder, 1);
        }
        let component = plays.components();
        let waiting = graph::marked_sources(&component, |node| {
            plays.marked_targets(node).map(|(target, accepting)| (target, !accepting))
        });
        let (mut visited, mut ranks) = (Vec::new(), Vec::<Vec<Int>>::new());
        for node in 0..plays.states() {
            encoder.describe(format_args!(
                "node {node} of the product: whether the play meets it in each state, then the ranks"
            ));
            visited.push(encoder.booleans(states));
            ranks.push((0..states).map(|_| encoder.rank(waiting[component[node]] * states)).collect());
        }
        encoder.require(&[condition], &plays.initial.iter().map(|&node| visited[node][0]).collect::<Vec<_>>());
        encoder.describe(format_args!("helpers for the edges that the play takes"));
        for (node, state) in open().flat_map(|node| (0..states).map(move |state| (node, state))) {
            let taken = encoder.booleans(options[node].len());
            encoder.require(&[condition, visited[node][state]], &taken);
            for (&(column, guard, next, accepting), taken) in options[node].iter().zip(taken) {
                self.table.guards(column, state).require(encoder, taken, guard);
                for (target, &to) in self.table.columns[column].cells[state].to.iter().enumerate() {
                    encoder.require(&[taken, to], &[visited[next][target]]);
                    if !accepting && component[next] == component[node] {
                        encoder.require_above(&[taken, to], &ranks[node][state], &ranks[next][target]);
                    }
                }
            }
        }
    }

    /// A literal under which only the first `states` states are used.
    pub fn at_most(&self, encoder: &mut Encoder, states: usize) -> Lit {
        let small = encoder.boolean();
        let cells = self.table.columns.iter().flat_map(|column| &column.cells[..states]);
        cells.flat_map(|cell| &cell.to[states..]).for_each(|&to| encoder.require(&[small, to], &[]));
        small
    }
}
