//! What the picture of a witness shows, whatever it is drawn in.

use super::labels::{Labels, Line};
use crate::formats::write::guards::GuardPrinter;
use crate::model::wording::counted;
use crate::model::{Basis, Covering, TreeMachine, Witness};
use boundsynth_data::graph::{self, Numbering};
use boundsynth_data::{Alphabet, Bdd, Lasso, Machine};
use std::collections::BTreeMap;

/// A picture with more arrows cannot be followed.
const READABLE_ARROWS: usize = 70;
/// Of such a one, the nodes nearest to the first are shown.
const READABLE_NODES: usize = 60;
const LISTED_TARGETS: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Look {
    Plain,
    Initial,
    /// Learned, and forced by the specification.
    Forced,
    /// Filler, or completed without a hint.
    Faint,
}

impl Look {
    fn unless_filler(is_covering: bool) -> Look {
        if is_covering {
            Look::Plain
        } else {
            Look::Faint
        }
    }

    /// The first node of a machine or tree is its initial one.
    fn of_node(self, number: usize) -> Look {
        if number == 0 { Look::Initial } else { self }
    }
}

pub struct Node {
    /// Its number in its machine.
    pub state: usize,
    /// The first is its name.
    pub lines: Vec<String>,
    pub look: Look,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Link {
    pub from: usize,
    pub to: usize,
    pub look: Look,
}

/// How much of a large witness is shown.
#[derive(Clone, Copy, PartialEq)]
pub enum Extent {
    Whole,
    /// If it has too many arrows, only the shortest ways to the nearest nodes.
    Readable,
}

/// A witness, with what its picture needs to know.
#[derive(Clone, Copy)]
pub struct Pictured<'a> {
    pub witness: &'a Witness,
    pub alphabet: &'a Alphabet,
    /// The partial machine that it completes.
    pub given: Option<&'a Machine>,
}

/// A graph with text on its nodes and arrows. Parallel edges of one look share an arrow.
#[derive(Default)]
pub struct Diagram {
    pub nodes: Vec<Node>,
    /// The lines of text at each arrow.
    pub links: BTreeMap<Link, Vec<String>>,
    pub legend: Numbering<String>,
}

fn on_one_line(text: &str) -> String {
    let mut line = String::new();
    for character in text.chars() {
        if character.is_control() || matches!(character, '\u{fffe}' | '\u{ffff}') {
            line.extend(character.escape_default());
        } else {
            line.push(character);
        }
    }
    line
}

/// The nodes of a graph that are shown, and its edges among them that get an arrow.
struct Selection {
    nodes: Numbering<usize>,
    /// For each shown node, the one from which it is first reached. `None` if all edges are shown.
    parents: Option<Vec<Option<usize>>>,
}

impl Selection {
    fn new(targets: &[Vec<usize>], extent: Extent) -> Selection {
        let arrows: usize = targets.iter().map(Vec::len).sum();
        if extent == Extent::Whole || arrows <= READABLE_ARROWS {
            return Selection {
                nodes: (0..targets.len()).collect(),
                parents: None,
            };
        }
        let mut nodes = Numbering::starting_with(0);
        let mut parents = vec![None];
        nodes.explore(|node, nodes| {
            for &target in &targets[node] {
                if nodes.len() < READABLE_NODES && nodes.number(target) == parents.len() {
                    parents.push(Some(node));
                }
            }
        });
        Selection {
            nodes,
            parents: Some(parents),
        }
    }

    /// The place of the target, if the edge gets an arrow.
    fn arrow(&self, from: usize, to: usize) -> Option<usize> {
        let place = self.nodes.find(&to)?;
        self.parents
            .as_ref()
            .is_none_or(|parents| parents[place] == Some(from))
            .then_some(place)
    }

    /// The line that stands for the edges without an arrow.
    fn other_targets(
        &self,
        from: usize,
        targets: &[usize],
        name: impl Fn(usize) -> String,
    ) -> Option<String> {
        let others = Vec::from_iter(
            targets
                .iter()
                .copied()
                .filter(|&to| self.arrow(from, to).is_none()),
        );
        match others.len() {
            0 => None,
            1..=LISTED_TARGETS => Some(format!(
                "→ {}",
                Vec::from_iter(others.into_iter().map(name)).join(", ")
            )),
            count => Some(format!("→ {count} more")),
        }
    }

    fn legend(&self, all: usize) -> Option<String> {
        self.parents.as_ref()?;
        let shown = if self.nodes.len() < all {
            format!("the first {} of its", self.nodes.len())
        } else {
            "its".into()
        };
        Some(format!(
            "Arrows show a shortest way to each of {shown} {}; → stands for the other edges.",
            counted(all, "state")
        ))
    }
}

impl Diagram {
    /// `None` if the witness has nothing to draw.
    pub fn of(
        Pictured {
            witness,
            alphabet,
            given,
        }: Pictured,
        extent: Extent,
    ) -> Option<Diagram> {
        let mut diagram = Diagram::default();
        let printer = GuardPrinter::new(alphabet);
        match (witness, given) {
            (Witness::Tree(covering), _) => match &covering.machine {
                Some(machine) if covering.top.is_empty() => {
                    diagram.add_tree_machine(covering, machine, extent);
                }
                _ => diagram.add_tree_top(covering),
            },
            (Witness::Learned { machine, .. }, _) => {
                let look = |(inputs, basis)| match basis {
                    Some(Basis::Example) => (inputs, Look::Plain),
                    Some(Basis::Forced) => (inputs, Look::Forced),
                    _ => (inputs, Look::Faint),
                };
                diagram.add_machine(
                    machine,
                    &|state| witness.bases(state).into_iter().map(look).collect(),
                    &printer,
                    extent,
                );
                diagram.add_legend(
                    "Solid edges are from examples, dotted ones forced, and dashed ones guessed.",
                );
            }
            (Witness::Machine(machine), Some(given)) if given.player == machine.player => {
                let role = alphabet.role(machine.player);
                let mut inputs = Vec::from_iter(
                    (0..given.states()).map(|state| role.domain(given.moves(state))),
                );
                inputs.resize(machine.states(), Bdd::FALSE);
                let looks = |state: usize| {
                    vec![(inputs[state], Look::Plain), (!inputs[state], Look::Faint)]
                };
                diagram.add_machine(machine, &looks, &printer, extent);
                diagram.add_legend("Solid edges were given, and dashed ones added.");
            }
            (
                Witness::Play {
                    play,
                    opponent: None,
                },
                _,
            ) => diagram.add_play(play, &printer),
            _ => {
                for machine in witness.machines() {
                    diagram.add_machine(
                        machine,
                        &|_| vec![(Bdd::TRUE, Look::Plain)],
                        &printer,
                        extent,
                    );
                }
            }
        }
        (!diagram.nodes.is_empty()).then_some(diagram)
    }

    fn add_node(&mut self, state: usize, lines: impl IntoIterator<Item = String>, look: Look) {
        self.nodes.push(Node {
            state,
            lines: lines.into_iter().map(|line| on_one_line(&line)).collect(),
            look: look.of_node(state),
        });
    }

    fn add_line(&mut self, link: Link, text: &str) {
        self.links.entry(link).or_default().push(on_one_line(text));
    }

    fn add_legend(&mut self, line: &str) {
        self.legend.number(on_one_line(line));
    }

    fn add_play(&mut self, play: &Lasso, printer: &GuardPrinter) {
        for (step, [input, output]) in printer.steps(play).into_iter().enumerate() {
            self.add_node(step, [(step + 1).to_string()], Look::Plain);
            let link = Link {
                from: step,
                to: play.after(step),
                look: Look::Plain,
            };
            self.add_line(link, &format!("{input} / {output}"));
        }
    }

    /// `looks` splits the inputs of a state by how their edges are drawn.
    fn add_machine(
        &mut self,
        machine: &Machine,
        looks: &dyn Fn(usize) -> Vec<(Bdd, Look)>,
        printer: &GuardPrinter,
        extent: Extent,
    ) {
        let first = self.nodes.len();
        let labels = Labels::new(machine, printer);
        let names = machine.state_names();
        let targets = Vec::from_iter(
            machine
                .edges
                .iter()
                .map(|own| Vec::from_iter(own.iter().map(|edge| edge.target))),
        );
        let selection = Selection::new(&targets, extent);
        for (place, &state) in selection.nodes.iter().enumerate() {
            let others =
                selection.other_targets(state, &targets[state], |other| names[other].clone());
            let has_all_arrows = others.is_none();
            let lines = [Some(names[state].clone()), labels.of_state(state), others];
            self.add_node(state, lines.into_iter().flatten(), Look::Plain);

            let mut arrows: Vec<(Link, Vec<Line>)> = Vec::new();
            for (edge, &(letters, look)) in graph::pairs(&machine.edges[state], &looks(state)) {
                if let Some(target) = selection.arrow(state, edge.target) {
                    let link = Link {
                        from: first + place,
                        to: first + target,
                        look,
                    };
                    arrows.push((link, labels.of_moves(edge.moves & letters)));
                }
            }
            labels.shorten(
                state,
                has_all_arrows,
                &mut Vec::from_iter(arrows.iter_mut().map(|(_, lines)| lines)),
            );
            for (link, lines) in arrows {
                lines
                    .iter()
                    .for_each(|line| self.add_line(link, &line.to_string()));
            }
        }
        for line in labels
            .legend()
            .into_iter()
            .chain(selection.legend(machine.states()))
        {
            self.add_legend(&line);
        }
    }

    fn add_tree_top(&mut self, covering: &Covering) {
        for (place, node) in covering.top.iter().enumerate() {
            let look = Look::unless_filler(node.is_covering);
            self.add_node(place, [covering.labels[node.label].clone()], look);
            if let Some((parent, direction)) = node.parent {
                let link = Link {
                    from: parent,
                    to: place,
                    look,
                };
                self.add_line(link, &covering.directions[direction]);
            }
        }
    }

    fn add_tree_machine(&mut self, covering: &Covering, machine: &TreeMachine, extent: Extent) {
        let look = |state: usize| Look::unless_filler(machine.is_covering[state]);
        let children = &machine.tree.children;
        let targets = Vec::from_iter(
            children
                .iter()
                .map(|own| Numbering::from_iter(own.iter().map(|child| child.state)).into_items()),
        );
        let selection = Selection::new(&targets, extent);
        for (place, &state) in selection.nodes.iter().enumerate() {
            let root =
                (state == 0).then(|| format!("root {}", covering.labels[machine.tree.root_label]));
            let others = selection
                .other_targets(state, &targets[state], |other| machine.names[other].clone());
            self.add_node(
                state,
                [Some(machine.names[state].clone()), root, others]
                    .into_iter()
                    .flatten(),
                look(state),
            );
            for (direction, child) in covering.directions.iter().zip(&children[state]) {
                if let Some(target) = selection.arrow(state, child.state) {
                    let link = Link {
                        from: place,
                        to: target,
                        look: look(child.state),
                    };
                    self.add_line(
                        link,
                        &format!("{direction} / {}", covering.labels[child.label]),
                    );
                }
            }
        }
        self.add_legend("An edge shows the direction / the label of the child. Filler is faint.");
        selection
            .legend(children.len())
            .inspect(|line| self.add_legend(line));
    }
}
