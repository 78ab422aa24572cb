//! A machine as a list of states and edges.

use super::guard::Guard;
use crate::formats::write::comparisons::Relation;
use crate::formats::write::formula_text::variable_names;
use crate::formats::write::guards::GuardPrinter;
use crate::model::{
    Answer, Basis, Error, Implementation, Options, Result, Strategy, bits_of, limits, names_in,
    places_in,
};
use boundsynth_data::ltl::{Syntax, Unary};
use boundsynth_data::typed::Audience;
use boundsynth_data::{Bdd, Ltl, Side, budget};

const MAX_EDGES: usize = 2_000_000;

/// A Mealy machine of either player, whose states are numbers. State 0 is the initial one.
///
/// ```
/// use boundsynth::{Options, Specification, Synthesis};
///
/// let delay = Synthesis::new(Specification::formula("!o & G(X o <-> i)").inputs(["i"]));
/// let machine = delay.solve(&Options::default())?.machine()?.unwrap();
/// assert_eq!(machine.states().len(), 2);
/// let first = machine.step(0, &["i"])?;
/// assert_eq!(first.guard.to_string(), "i");
/// assert_eq!(machine.step(first.to, &[])?.writes, ["o"]);
/// # Ok::<(), boundsynth::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Machine {
    strategy: Strategy,
    states: Vec<String>,
    /// In the order of their sources.
    edges: Vec<Edge>,
}

/// The guards of a state's edges exclude each other.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edge {
    /// The state that it leaves.
    pub from: usize,
    /// On what the machine reads.
    pub guard: Guard,
    /// The signals that it sets, or its one letter.
    pub writes: Vec<String>,
    /// The next state.
    pub to: usize,
    /// Whether [`learn`](crate::Synthesis::learn) took it from an example.
    pub is_learned: bool,
    /// Why a machine from `learn` has it.
    pub basis: Option<Basis>,
}

impl Machine {
    /// The name of each state.
    pub fn states(&self) -> &[String] {
        &self.states
    }

    /// All edges, in the order of the states that they leave.
    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// The edges that leave one state.
    pub fn edges_from(&self, state: usize) -> &[Edge] {
        let start = self.edges.partition_point(|edge| edge.from < state);
        let end = self.edges.partition_point(|edge| edge.from <= state);
        &self.edges[start..end]
    }

    /// The edge that the state takes on these set signals, or this one letter. An unknown name, or
    /// a hole of a partial machine, is an error.
    pub fn step(&self, state: usize, read: &[&str]) -> Result<&Edge> {
        let Strategy {
            alphabet, player, ..
        } = &self.strategy;
        let kind = player.opponent().writes();
        let side = alphabet.read_by(*player);
        let bits = bits_of(side, kind, read)?;
        // A guard that would take too many comparisons has the bits of the signals.
        let names = names_in(side, &bits);
        let set_bits = places_in(side, &bits).map(|place| side.names[place].as_str());
        let read = &Vec::from_iter(names.iter().map(String::as_str).chain(set_bits));
        let taken = self
            .edges_from(state)
            .iter()
            .find(|edge| edge.guard.holds(read));
        taken.ok_or_else(|| Error::usage(format!("state {state} has no edge for this {kind}")))
    }

    /// Whose machine it is, what it reads and writes, and its documents.
    pub fn strategy(&self) -> &Strategy {
        &self.strategy
    }
}

impl Answer {
    /// The states and edges of its [strategy](Self::strategy), if it has exactly one.
    pub fn machine(&self) -> Result<Option<Machine>> {
        let listed = |strategy: Strategy| strategy.machine(&Options::default());
        self.strategy()?.map(listed).transpose()
    }
}

impl Strategy {
    /// Lists its states, and an edge for each thing that a state may write. Of a circuit these are
    /// the states that it reaches. Past two million edges, or at a limit of the options, the error
    /// has the kind [`Limit`](crate::ErrorKind::Limit); the strategy still [runs](Self::start).
    pub fn machine(&self, options: &Options) -> Result<Machine> {
        let strategy = self.clone();
        options.within_limits(|| listed(strategy))
    }
}

fn listed(strategy: Strategy) -> Result<Machine> {
    let alphabet = &strategy.alphabet;
    let witness = strategy.answer.decision().witness;
    let machine = match strategy.implementation() {
        // As in a run, outputs that a file leaves open are false.
        Implementation::Machine(machine) => machine.with_least_answers(alphabet),
        Implementation::Circuit(controller) => controller.machine(alphabet, limits::LISTED_EDGES),
    };
    let role = alphabet.role(machine.player);
    let guards = GuardMaker {
        printer: GuardPrinter::to(Audience::Programs, alphabet),
        names: variable_names(alphabet),
        side: role.reads,
    };
    let mut edges = Vec::new();
    for from in 0..machine.states() {
        budget::within(edges.len(), MAX_EDGES, "edges of a listed machine");
        let bases = witness.bases(from);
        for row in machine.rows(from, role) {
            let writes = names_in(role.writes, &role.writes.least_values(row.written));
            for &(inputs, basis) in &bases {
                edges.extend(
                    guards
                        .alternatives(row.read & inputs)
                        .into_iter()
                        .map(|guard| Edge {
                            from,
                            guard,
                            writes: writes.clone(),
                            to: row.target,
                            is_learned: basis == Some(Basis::Example),
                            basis,
                        }),
                );
            }
        }
    }
    Ok(Machine {
        states: machine.state_names(),
        edges,
        strategy: strategy.clone(),
    })
}

struct GuardMaker<'a> {
    printer: GuardPrinter<'a>,
    /// By variable.
    names: Vec<String>,
    side: &'a Side,
}

impl GuardMaker<'_> {
    /// One formula, or one guard for each letter.
    fn alternatives(&self, read: Bdd) -> Vec<Guard> {
        match read {
            Bdd::FALSE => Vec::new(),
            Bdd::TRUE => vec![Guard::Constant(true)],
            _ if self.side.lettered => {
                let letters = self.printer.alternatives(self.side, read);
                letters.into_iter().map(Guard::Letter).collect()
            }
            _ => vec![self.named(&self.printer.shortest(read))],
        }
    }

    fn named(&self, formula: &Ltl) -> Guard {
        let each = |parts: &[Ltl]| parts.iter().map(|part| self.named(part)).collect();
        match formula.syntax() {
            Syntax::Constant(value) => Guard::Constant(*value),
            Syntax::Signal(atom)
                if let Some((typed, own)) = self.printer.comparisons.of_atom(*atom) =>
            {
                let is = || {
                    Guard::Is(
                        typed.name.clone(),
                        typed.domain.text(own.number).unwrap_or_default(),
                    )
                };
                let below = || {
                    Guard::Below(
                        typed.name.clone(),
                        typed.domain.offset() + own.number as i64,
                    )
                };
                match own.relation {
                    Relation::Equal => is(),
                    Relation::Unequal => !is(),
                    Relation::Less => below(),
                    Relation::AtLeast => !below(),
                }
            }
            Syntax::Signal(var) => Guard::signal(&self.names[*var as usize]),
            Syntax::Unary(Unary::Not, inner) => !self.named(inner),
            Syntax::And(parts) => Guard::All(each(parts)),
            Syntax::Or(parts) => Guard::Any(each(parts)),
            _ => budget::internal_error("a guard has an operator that is not Boolean"),
        }
    }
}
