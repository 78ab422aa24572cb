//! Example traces, partial machines and languages.

use crate::api::values::Guard;
use crate::formats::names::quoted;
use crate::model::Input;
use serde_json::json;

/// The start of a play, as an example. Any number of traces collect into an [`Input`], in which the
/// line of each is its number from 1.
///
/// ```
/// use boundsynth::{Guard, Options, Specification, Synthesis, Trace};
///
/// let [request, grant] = ["r", "g"].map(Guard::signal);
/// let quiet = Trace::wanted().step(!request.clone(), !grant.clone()).step(request, grant);
/// let mut problem = Synthesis::new(Specification::formula("G(r -> F g)").inputs(["r"]));
/// problem.examples = Some([quiet].into_iter().collect());
/// let machine = problem.learn(&Options::default())?.machine()?.unwrap();
/// assert!(machine.step(0, &[])?.writes.is_empty());
/// # Ok::<(), boundsynth::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trace {
    is_wanted: bool,
    steps: Vec<[Guard; 2]>,
}

impl Trace {
    /// On each of a step's inputs, the machine must write one of its outputs.
    pub fn wanted() -> Trace {
        Trace {
            is_wanted: true,
            steps: Vec::new(),
        }
    }

    /// No play may start like this.
    pub fn forbidden() -> Trace {
        Trace {
            is_wanted: false,
            ..Trace::wanted()
        }
    }

    /// Adds a step at the end.
    pub fn step(mut self, inputs: Guard, outputs: Guard) -> Trace {
        self.steps.push([inputs, outputs]);
        self
    }

    fn line(&self) -> String {
        let in_braces = |guard: &Guard| match guard {
            Guard::Letter(name) => format!("{{{}}}", quoted(name)),
            other => format!("{{{}}}", other.cell()),
        };
        let steps = self
            .steps
            .iter()
            .map(|step| step.each_ref().map(in_braces).concat());
        let start = if self.is_wanted { "" } else { "not " };
        format!("{start}{}\n", Vec::from_iter(steps).join(" # "))
    }
}

impl FromIterator<Trace> for Input {
    fn from_iter<T: IntoIterator<Item = Trace>>(traces: T) -> Input {
        let lines: String = traces.into_iter().map(|trace| trace.line()).collect();
        Input::from_text("examples", &lines)
    }
}

/// A JSON object that has its initial state on line 1 beside the first item, and then one item on
/// each line. So the line of a fault is the number of its item.
fn listing(name: &str, initial: &str, opening: &str, items: &[String], closing: char) -> Input {
    let items = items.join(",\n");
    let text = format!(
        "{{\"initial\": {}, {opening}{items}{closing}}}",
        json!(initial)
    );
    Input::from_text(name, &text)
}

/// A machine that may have holes, to [complete](crate::Synthesis::partial), or a whole one to
/// [check](crate::Synthesis::check). As an [`Input`], the line of each edge is its number from 1.
///
/// ```
/// use boundsynth::{Guard, Options, PartialMachine, Specification, Synthesis, Verdict};
///
/// let deaf = PartialMachine::new("idle").edge("idle", Guard::signal("r"), !Guard::signal("g"), "idle");
/// let mut problem = Synthesis::new(Specification::formula("G(r -> F g)").inputs(["r"]));
/// problem.partial = Some(deaf.into());
/// assert_eq!(problem.solve(&Options::default())?.verdict(), Verdict::Unrealizable);
/// # Ok::<(), boundsynth::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PartialMachine {
    initial: String,
    /// Each as its row in JSON.
    edges: Vec<String>,
}

impl PartialMachine {
    /// A machine with the initial state alone.
    pub fn new(initial: impl Into<String>) -> PartialMachine {
        PartialMachine {
            initial: initial.into(),
            edges: Vec::new(),
        }
    }

    /// Adds an edge, and its two states if they are new.
    pub fn edge(mut self, from: &str, read: Guard, written: Guard, to: &str) -> PartialMachine {
        self.edges
            .push(json!([from, read.cell(), written.cell(), to]).to_string());
        self
    }
}

impl From<PartialMachine> for Input {
    fn from(machine: PartialMachine) -> Input {
        listing(
            "machine",
            &machine.initial,
            "\"edges\": [",
            &machine.edges,
            ']',
        )
    }
}

/// The labels along the paths of a graph, for [`Coverability`](crate::Coverability) and
/// [`Synthesis::cover`](crate::Synthesis::cover). As an [`Input`], the line of each state is its
/// number from 1.
///
/// ```
/// use boundsynth::{Coverability, Guard, Language, Options, Verdict};
///
/// let either = Language::new("start")
///     .state("start", Guard::letter("a"), ["left", "right"])
///     .state("left", Guard::letter("b"), ["start"])
///     .state("right", Guard::letter("c"), ["start"]);
/// let mut problem = Coverability::new(either.into());
/// problem.branching = Some(1);
/// assert_eq!(problem.solve(&Options::default())?.verdict(), Verdict::Uncoverable);
/// # Ok::<(), boundsynth::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Language {
    initial: String,
    /// Each as its entry in JSON.
    states: Vec<String>,
}

impl Language {
    /// The words start with the label of this state, which must still be added.
    pub fn new(initial: impl Into<String>) -> Language {
        Language {
            initial: initial.into(),
            states: Vec::new(),
        }
    }

    /// Adds a state with its label and its successors.
    pub fn state(
        mut self,
        name: &str,
        label: Guard,
        next: impl IntoIterator<Item = impl Into<String>>,
    ) -> Language {
        let next: Vec<String> = next.into_iter().map(Into::into).collect();
        let entry = json!({"label": label.cell(), "next": next});
        self.states.push(format!("{}: {entry}", json!(name)));
        self
    }
}

impl From<Language> for Input {
    fn from(language: Language) -> Input {
        listing(
            "language",
            &language.initial,
            "\"states\": {",
            &language.states,
            '}',
        )
    }
}
