//! The encoding of bounded synthesis by uninterpreted functions, in SMT (Finkbeiner and Schewe, *Bounded synthesis*).
//! States are the integers from 0, and i is a vector of Booleans:
//!
//! ```text
//! ∃ next, out, reached(q), rank(q):  ⋀ over s  ∀ i:
//!     0 ≤ next(s, i) < n
//!     reached(q)(s) ∧ guard(q → q′)(i, out(s, i))  ⇒  reached(q′)(next(s, i)) ∧ rank(q′)(next(s, i)) ▷ rank(q)(s)
//! ```
//!
//! The edges of an automaton are written once, as a predicate on a step. The values of the annotation and of the
//! labels are tied to plain variables, so that a model is read without its functions.

use crate::annotation::{Annotation, Effect};
use crate::bounded_synthesis::{Annotated, Requirements};
use crate::constraints::{Comparison, Encoder, Model, Sort, Term};
use crate::encoding::Encoding;
use crate::machine_table::MachineTable;
use crate::transitions::{Sample, Step, Transitions};
use boundsynth_data::{Bdd, Labelling, Machine, Role, Var};
use rustc_hash::FxHashMap;

pub struct Functions<'a>(pub Requirements<'a>);

/// The functions `next` and `out_k`, or where states carry labels, `label_k` in place of `out_k`.
pub struct TransitionFunctions<'a> {
    /// It has no input classes.
    table: MachineTable<'a>,
    samples: Vec<Sample>,
}

impl<'a> Encoding for Functions<'a> {
    type Variables = Annotated<'a, TransitionFunctions<'a>>;
    type Solution = Machine;

    fn sought(&self, states: usize) -> String {
        self.0.sought(states)
    }

    fn encode(&self, encoder: &mut Encoder, states: usize) -> Self::Variables {
        let Functions(requirements) = self;
        let table = MachineTable::new(encoder, requirements.role, requirements.labelling, states);
        table.break_symmetry(encoder, requirements.fixed_states());
        let samples = Vec::new();
        let functions = TransitionFunctions { table, samples };
        functions.declare(encoder);
        requirements.impose(encoder, functions)
    }

    fn decode(&self, annotated: &Self::Variables, model: &Model) -> Option<Machine> {
        annotated.outline().generalize(model).ok()
    }
}

/// The parameters of a predicate on a step, beside the signals.
const SOURCE: &str = "s";
const TARGET: &str = "t";

fn signals(prefix: &str, vars: &[Var]) -> Vec<Term> {
    Vec::from_iter((0..vars.len()).map(|place| Term::of(format_args!("{prefix}{place}"))))
}

fn booleans(names: Vec<Term>) -> Vec<(Term, Sort)> {
    names.into_iter().map(|name| (name, Sort::Bool)).collect()
}

fn at(function: &str, state: impl std::fmt::Display) -> Term {
    Term::apply(function, [Term::of(state)])
}

/// Declares a function on the states that has these values.
fn tabulate(encoder: &mut Encoder, name: &str, sort: Sort, values: impl Iterator<Item = Term>) {
    encoder.declare_function(name, &[Sort::Int], sort);
    encoder.require_terms(
        values
            .enumerate()
            .map(|(state, value)| at(name, state).equals(value)),
    );
}

impl TransitionFunctions<'_> {
    fn read_signals(&self) -> Vec<Term> {
        signals("i", &self.table.role.reads.vars)
    }

    fn declare(&self, encoder: &mut Encoder) {
        let MachineTable {
            role,
            states,
            ref labels,
            ..
        } = self.table;
        let domain = [vec![Sort::Int], vec![Sort::Bool; role.reads.vars.len()]].concat();
        encoder.declare_function("next", &domain, Sort::Int);
        for bit in 0..role.writes.vars.len() {
            match self.table.labelling {
                Labelling::Edge => {
                    encoder.declare_function(&format!("out_{bit}"), &domain, Sort::Bool);
                }
                _ => tabulate(
                    encoder,
                    &format!("label_{bit}"),
                    Sort::Bool,
                    labels.iter().map(|label| label[bit].into()),
                ),
            }
        }
        let read = self.read_signals();
        let is_state = |state| {
            let bounds = [Term::of(0), self.next(state, &read), Term::of(states - 1)];
            Term::apply("<=", bounds).for_all(&booleans(read.clone()))
        };
        encoder.require_terms((0..states).map(is_state));
    }

    fn applied(function: &str, state: usize, read: &[Term]) -> Term {
        Term::apply(
            function,
            [Term::of(state)].into_iter().chain(read.iter().cloned()),
        )
    }

    fn next(&self, state: usize, read: &[Term]) -> Term {
        Self::applied("next", state, read)
    }

    fn written(&self, state: usize, read: &[Term]) -> Vec<Term> {
        let bit = |bit| match self.table.labelling {
            Labelling::Edge => Self::applied(&format!("out_{bit}"), state, read),
            Labelling::Source => at(&format!("label_{bit}"), state),
            Labelling::Target => at(&format!("label_{bit}"), self.next(state, read)),
        };
        (0..self.table.role.writes.vars.len()).map(bit).collect()
    }

    /// Defines the predicate, and requires it of each step.
    fn require_of_steps(&self, encoder: &mut Encoder, name: &str, body: &Term) {
        let read = self.read_signals();
        let ends = [SOURCE, TARGET].map(|end| (Term::of(end), Sort::Int));
        let letter = [read.clone(), signals("o", &self.table.role.writes.vars)].concat();
        encoder.define_predicate(name, &[ends.to_vec(), booleans(letter)].concat(), body);
        let from = |state| {
            let ends = vec![Term::of(state), self.next(state, &read)];
            let step = [ends, read.clone(), self.written(state, &read)].concat();
            Term::apply(name, step).for_all(&booleans(read.clone()))
        };
        encoder.require_terms((0..self.table.states).map(from));
    }
}

impl<'a> Transitions<'a> for TransitionFunctions<'a> {
    fn table(&self) -> &MachineTable<'a> {
        &self.table
    }

    fn keep_edges(&mut self, encoder: &mut Encoder, partial: &Machine) {
        let role = self.table.role;
        let mut guards = GuardTerms::new(role);
        let mut conjuncts = Vec::new();
        for (state, edges) in partial.edges.iter().enumerate() {
            for edge in edges {
                let is_read = [
                    Term::of(SOURCE).equals(Term::of(state)),
                    guards.term(role.domain(edge.moves)),
                ];
                let is_taken = [
                    Term::of(TARGET).equals(Term::of(edge.target)),
                    guards.term(edge.moves),
                ];
                conjuncts.push(Term::all(is_read).implying(Term::all(is_taken)));
            }
        }
        self.require_of_steps(
            encoder,
            "follows_partial",
            &guards.around(Term::all(conjuncts)),
        );
    }

    fn close(&mut self, encoder: &mut Encoder, annotation: &mut Annotation) {
        let number = annotation.number;
        let reached = |state: usize| format!("reached_{number}_{state}");
        let rank = |state: usize| format!("rank_{number}_{state}");
        for (state, (bits, ranks)) in annotation.reached.iter().zip(&annotation.ranks).enumerate() {
            if !annotation.is_sink(state) {
                tabulate(
                    encoder,
                    &reached(state),
                    Sort::Bool,
                    bits.iter().map(|&bit| bit.into()),
                );
            }
            if !ranks.is_empty() {
                tabulate(
                    encoder,
                    &rank(state),
                    Sort::Int,
                    ranks.iter().map(Term::from),
                );
            }
        }
        let mut guards = GuardTerms::new(self.table.role);
        let mut conjuncts = Vec::new();
        for (source, edge, effect) in annotation.edges() {
            let arrives = at(&reached(edge.target), TARGET);
            let conclusion = match effect {
                Effect::Forbidden => Term::of(false),
                Effect::Reached => arrives,
                Effect::Ranked { comparison, .. } => {
                    let sign = if comparison == Comparison::Above {
                        ">"
                    } else {
                        ">="
                    };
                    let ranks = [at(&rank(edge.target), TARGET), at(&rank(source), SOURCE)];
                    Term::all([arrives, Term::apply(sign, ranks)])
                }
            };
            let is_taken = Term::all([at(&reached(source), SOURCE), guards.term(edge.guard)]);
            conjuncts.push(is_taken.implying(conclusion));
        }
        self.require_of_steps(
            encoder,
            &format!("closed_{number}"),
            &guards.around(Term::all(conjuncts)),
        );
    }

    fn steps(&mut self, encoder: &mut Encoder, state: usize, guard: Bdd) -> Vec<Step> {
        let sample = Sample::new(encoder, &self.table, state, guard);
        let read = Vec::from_iter(sample.read.iter().map(|&bit| Term::from(bit)));
        let written = self
            .written(state, &read)
            .into_iter()
            .zip(&sample.transition.written);
        let targets = sample.transition.next.iter().enumerate();
        let agrees = written
            .map(|(actual, &own)| actual.equals(own))
            .chain(targets.map(|(target, &own)| {
                self.next(state, &read).equals(Term::of(target)).equals(own)
            }));
        encoder.require_terms([Term::from(sample.is_taken).implying(Term::all(agrees))]);
        let step = sample.step();
        self.samples.push(sample);
        vec![step]
    }

    fn samples(&self) -> &[Sample] {
        &self.samples
    }
}

/// Guards as terms over the signals of a step. Each node of their BDDs is written once, under a name.
struct GuardTerms {
    signals: FxHashMap<Var, Term>,
    known: FxHashMap<Bdd, Branch>,
    /// The names and values of the nodes, by height.
    nodes: Vec<Vec<(Term, Term)>>,
}

#[derive(Clone)]
struct Branch {
    term: Term,
    /// Above the constants.
    height: usize,
}

impl GuardTerms {
    fn new(role: Role) -> GuardTerms {
        let sides = [("i", &role.reads.vars), ("o", &role.writes.vars)];
        let named = sides
            .into_iter()
            .flat_map(|(prefix, vars)| vars.iter().copied().zip(signals(prefix, vars)));
        GuardTerms {
            signals: named.collect(),
            known: FxHashMap::default(),
            nodes: Vec::new(),
        }
    }

    fn term(&mut self, guard: Bdd) -> Term {
        let mut node = |var, low: Branch, high: Branch| {
            let height = low.height.max(high.height);
            self.nodes
                .resize_with(self.nodes.len().max(height + 1), Vec::new);
            let name = Term::of(format_args!("g{height}_{}", self.nodes[height].len()));
            // Not as `ite`, for each of which Z3 4.8 splits a definition into cases.
            let signal = &self.signals[&var];
            let cases = [(signal.clone(), high.term), (!signal.clone(), low.term)];
            let value = Term::apply("or", cases.map(|(test, rest)| Term::all([test, rest])));
            self.nodes[height].push((name.clone(), value));
            Branch {
                term: name,
                height: height + 1,
            }
        };
        let mut constant = |holds| Branch {
            term: Term::of(holds),
            height: 0,
        };
        guard.fold(&mut self.known, &mut constant, &mut node).term
    }

    fn around(self, body: Term) -> Term {
        body.with_names(&self.nodes)
    }
}
