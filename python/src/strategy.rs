//! Machines and circuits, and their runs.

use crate::call::{Settings, interruptible, raised};
use crate::problem::{Input, SpecificationParts};
use boundsynth::plumbing::pickling;
use boundsynth::{Edge, Guard, Node, Options, SignalType, Wire};
use pyo3::prelude::*;

#[pyclass(frozen, module = "boundsynth._native")]
pub struct Strategy {
    strategy: boundsynth::Strategy,
}

impl From<boundsynth::Strategy> for Strategy {
    fn from(strategy: boundsynth::Strategy) -> Strategy {
        Strategy { strategy }
    }
}

/// A signal, with the bounds of its range or the names of its values.
type TypeParts = (String, Option<(i64, i64)>, Vec<String>);
type EdgeParts = (usize, String, Vec<String>, usize, Option<String>);
/// The kind of node, its place, and whether it is negated.
type WireParts = (&'static str, usize, bool);
type CircuitParts = (
    Vec<String>,
    Vec<WireParts>,
    Vec<[WireParts; 2]>,
    Vec<(String, WireParts)>,
);

#[pymethods]
impl Strategy {
    fn reads(&self) -> Vec<String> {
        self.strategy.reads().to_vec()
    }

    fn writes(&self) -> Vec<String> {
        self.strategy.writes().to_vec()
    }

    fn types(&self) -> Vec<TypeParts> {
        let signals = self.strategy.reads().iter().chain(self.strategy.writes());
        let parts = |name: &String| match self.strategy.signal_type(name)? {
            SignalType::Integer(range) => {
                Some((name.clone(), Some(range.into_inner()), Vec::new()))
            }
            SignalType::Enumeration(names) => Some((name.clone(), None, names)),
            _ => None,
        };
        signals.filter_map(parts).collect()
    }

    fn has_letters(&self) -> bool {
        self.strategy.has_letters()
    }

    fn is_counter_strategy(&self) -> bool {
        self.strategy.is_counter_strategy()
    }

    fn state_names(&self) -> Option<Vec<String>> {
        self.strategy.state_names().map(<[String]>::to_vec)
    }

    /// The states and the edges.
    fn listed(&self, py: Python) -> PyResult<(Vec<String>, Vec<EdgeParts>)> {
        Settings::default().run(py, |options| {
            let machine = self.strategy.machine(options)?;
            let parts = |edge: &Edge| {
                (
                    edge.from,
                    guard_text(&edge.guard),
                    edge.writes.clone(),
                    edge.to,
                    edge.basis.map(|basis| basis.to_string()),
                )
            };
            Ok((
                machine.states().to_vec(),
                machine.edges().iter().map(parts).collect(),
            ))
        })
    }

    fn circuit(&self, py: Python) -> PyResult<CircuitParts> {
        let circuit = Settings::default().run(py, |options| self.strategy.circuit(options))?;
        Ok((
            circuit.inputs().to_vec(),
            circuit.latches().iter().copied().map(wire_parts).collect(),
            circuit
                .gates()
                .iter()
                .map(|operands| operands.map(wire_parts))
                .collect(),
            circuit
                .outputs()
                .iter()
                .map(|(name, wire)| (name.clone(), wire_parts(*wire)))
                .collect(),
        ))
    }

    fn render(
        &self,
        py: Python,
        format: &str,
        prefix: Option<String>,
        header: Option<String>,
    ) -> PyResult<Vec<u8>> {
        Settings::default().run(py, |options| {
            self.strategy
                .render(format.parse()?, &for_code(options, prefix, header))
        })
    }

    fn test_bench(
        &self,
        py: Python,
        format: &str,
        traces: Input,
        clock: Option<String>,
        names: [Option<String>; 2],
    ) -> PyResult<Vec<u8>> {
        let ([prefix, header], traces) = (names, [traces.sampled_on(clock.as_ref())]);
        Settings::default().run(py, |options| {
            self.strategy
                .test_bench(format.parse()?, &traces, &for_code(options, prefix, header))
        })
    }

    fn minimized(&self, py: Python, settings: Settings) -> PyResult<Strategy> {
        settings
            .run(py, |options| self.strategy.minimized(options))
            .map(Strategy::from)
    }

    fn fingerprint(&self, py: Python) -> PyResult<String> {
        Settings::default().run(py, |_| self.strategy.fingerprint())
    }

    fn notes(&self) -> Vec<String> {
        self.strategy.notes().to_vec()
    }

    fn start(&self) -> Run {
        Run {
            run: self.strategy.start(),
        }
    }
}

fn for_code(options: &Options, prefix: Option<String>, header: Option<String>) -> Options {
    let mut options = options.clone();
    (options.prefix, options.header) = (prefix, header);
    options
}

/// As the edges of a partial machine have it.
fn guard_text(guard: &Guard) -> String {
    match guard {
        Guard::Constant(true) => "*".into(),
        other => other.to_string(),
    }
}

fn wire_parts(wire: Wire) -> WireParts {
    let (kind, place) = match wire.node {
        Node::False => ("false", 0),
        Node::Input(place) => ("input", place),
        Node::Latch(place) => ("latch", place),
        Node::Gate(place) => ("gate", place),
    };
    (kind, place, wire.is_negated)
}

#[pyfunction]
pub fn read_strategy(
    py: Python,
    file: Input,
    specification: Option<SpecificationParts>,
    is_counter_strategy: bool,
) -> PyResult<Strategy> {
    let read = if is_counter_strategy {
        boundsynth::Strategy::read_counter_strategy
    } else {
        boundsynth::Strategy::read
    };
    let strategy = interruptible(py, move || {
        read(
            &file.content,
            specification
                .map(SpecificationParts::build)
                .transpose()?
                .as_ref(),
        )
    });
    strategy.map(Strategy::from)
}

#[pyclass(module = "boundsynth._native")]
pub struct Run {
    run: boundsynth::Run,
}

#[pymethods]
impl Run {
    fn state(&self) -> String {
        self.run.state()
    }

    fn save(&self) -> Vec<u8> {
        pickling::save_run(&self.run)
    }

    fn step(&mut self, read: Vec<String>) -> PyResult<Vec<String>> {
        let read = Vec::from_iter(read.iter().map(String::as_str));
        self.run.step(&read).map_err(raised)
    }
}

#[pyfunction]
pub fn load_run(py: Python, saved: Vec<u8>) -> PyResult<(Strategy, Run)> {
    let (strategy, run) = interruptible(py, move || pickling::load_run(&saved))?;
    Ok((strategy.into(), Run { run }))
}
