//! What the picture of a witness shows, whatever it is drawn in.

use super::labels::{Labels, Line};
use super::pictured::{Look, Pictured};
use super::selection::{Extent, Selection};
use crate::formats::write::guards::GuardPrinter;
use crate::model::wording::counted;
use crate::model::{Covering, TreeMachine, Witness, signal_names};
use boundsynth_data::graph::{self, Numbering};
use boundsynth_data::process::Origin;
use boundsynth_data::{Bdd, Lasso, ProcessMachine, Side};
use std::collections::BTreeMap;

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

/// A line of text at an arrow.
pub struct Caption {
    pub text: String,
    /// The read letters on which the machine takes it.
    pub letters: Bdd,
}

/// A graph with text on its nodes and arrows. Parallel edges of one look share an arrow.
#[derive(Default)]
pub struct Diagram {
    pub nodes: Vec<Node>,
    /// The lines of text at each arrow.
    pub links: BTreeMap<Link, Vec<Caption>>,
    pub legend: Numbering<String>,
    /// Whether some states or edges are left out.
    pub is_cut: bool,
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

impl Diagram {
    /// `None` if the witness has nothing to draw.
    pub fn of(pictured: Pictured, extent: Extent) -> Option<Diagram> {
        let mut diagram = Diagram::default();
        match pictured.witness {
            Witness::Tree(covering) => match &covering.machine {
                Some(machine) if covering.top.is_empty() => {
                    diagram.add_tree_machine(covering, machine, extent);
                }
                _ => diagram.add_tree_top(covering),
            },
            Witness::Play {
                play,
                opponent: None,
            } => diagram.add_play(play, &GuardPrinter::new(pictured.alphabet)),
            Witness::Processes { parts, .. } => diagram.add_wires(parts),
            witness => (0..witness.machines().len())
                .for_each(|number| diagram.add_machine(pictured, number, extent)),
        }
        (!diagram.nodes.is_empty()).then_some(diagram)
    }

    /// One of the witness's machines alone.
    pub fn of_machine(pictured: Pictured, number: usize) -> Diagram {
        let mut diagram = Diagram::default();
        diagram.add_machine(pictured, number, Extent::Readable);
        diagram
    }

    fn add_node(&mut self, state: usize, lines: impl IntoIterator<Item = String>, look: Look) {
        self.nodes.push(Node {
            state,
            lines: lines.into_iter().map(|line| on_one_line(&line)).collect(),
            look: look.of_node(state),
        });
    }

    fn add_line(&mut self, link: Link, text: &str, letters: Bdd) {
        self.links.entry(link).or_default().push(Caption {
            text: on_one_line(text),
            letters,
        });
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
            self.add_line(link, &format!("{input} / {output}"), Bdd::TRUE);
        }
    }

    /// The environment, and a node for each process. An arrow has the signals that go along it.
    fn add_wires(&mut self, parts: &[ProcessMachine]) {
        self.add_node(1, ["environment".into()], Look::Faint);
        for (
            number,
            ProcessMachine {
                process, machine, ..
            },
        ) in parts.iter().enumerate()
        {
            let node = number + 1;
            self.add_node(
                node,
                [process.name.clone(), counted(machine.states(), "state")],
                Look::Plain,
            );
            for origin in Numbering::from_iter(process.origins.iter().copied()).into_items() {
                let (from, look) = match origin {
                    Origin::Environment => (0, Look::Plain),
                    Origin::Earlier(source) => (source + 1, Look::Plain),
                    Origin::Later(source) => (source + 1, Look::Faint),
                };
                self.add_line(
                    Link {
                        from,
                        to: node,
                        look,
                    },
                    &process.inputs_from(|own| own == origin).join(", "),
                    Bdd::TRUE,
                );
            }
            let written = signal_names(&process.alphabet.outputs).join(", ");
            self.add_line(
                Link {
                    from: node,
                    to: 0,
                    look: Look::Plain,
                },
                &written,
                Bdd::TRUE,
            );
        }
        self.add_legend("The signals on a dashed arrow arrive a step late.");
    }

    /// Several machines are told apart by their numbers.
    fn add_machine(&mut self, pictured: Pictured, number: usize, extent: Extent) {
        let (machines, printer) = (
            pictured.witness.machines(),
            &GuardPrinter::new(pictured.alphabet),
        );
        let machine = &machines[number];
        let looks = |state: usize| pictured.looks(machine, state);
        let title =
            (machines.len() > 1).then(|| format!("{} {}", machine.player.name(), number + 1));
        let first = self.nodes.len();
        let labels = Labels::new(machine, printer, title.is_some());
        let names = machine.state_names();
        let targets = Vec::from_iter(
            machine
                .edges
                .iter()
                .map(|own| Vec::from_iter(own.iter().map(|edge| edge.target))),
        );
        let mut changed = Vec::new();
        for state in (0..machine.states()).filter(|_| pictured.is_mended) {
            let letters = Bdd::any(
                looks(state)
                    .into_iter()
                    .filter(|own| own.1 == Look::Changed)
                    .map(|own| own.0),
            );
            changed.extend(
                machine.edges[state]
                    .iter()
                    .filter(|edge| edge.moves.meets(letters))
                    .map(|edge| [state, edge.target]),
            );
        }
        let selection = Selection::new(&targets, extent, changed);
        self.is_cut |= selection.is_cut();
        for (place, &state) in selection.nodes.iter().enumerate() {
            let others =
                selection.other_targets(state, &targets[state], |other| names[other].clone());
            let has_all_arrows = others.is_none();
            let name = title.as_ref().map_or_else(
                || names[state].clone(),
                |title| format!("{title}: {}", names[state]),
            );
            let lines = [Some(name), labels.of_state(state), others];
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
                    .for_each(|line| self.add_line(link, &line.to_string(), line.letters));
            }
        }
        for line in labels
            .legend()
            .into_iter()
            .chain(selection.legend(machine.states()))
            .chain(pictured.legend(machine).map(String::from))
            .chain(pictured.fingerprint.map(|own| format!("fingerprint {own}")))
        {
            self.add_legend(&line);
        }
    }

    fn add_tree_top(&mut self, covering: &Covering) {
        let directions = Side::of_letters(covering.directions.clone(), &mut 0);
        for (place, node) in covering.top.iter().enumerate() {
            let look = Look::unless_filler(node.is_covering);
            self.add_node(place, [covering.labels[node.label].clone()], look);
            if let Some((parent, direction)) = node.parent {
                let link = Link {
                    from: parent,
                    to: place,
                    look,
                };
                self.add_line(
                    link,
                    &covering.directions[direction],
                    directions.letter(direction),
                );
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
        let selection = Selection::new(&targets, extent, Vec::new());
        let directions = Side::of_letters(covering.directions.clone(), &mut 0);
        self.is_cut = selection.is_cut();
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
            for (direction, child) in children[state].iter().enumerate() {
                if let Some(target) = selection.arrow(state, child.state) {
                    let link = Link {
                        from: place,
                        to: target,
                        look: look(child.state),
                    };
                    self.add_line(
                        link,
                        &format!(
                            "{} / {}",
                            directions.names[direction], covering.labels[child.label]
                        ),
                        directions.letter(direction),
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
