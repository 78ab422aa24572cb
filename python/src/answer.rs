//! Answers. Their parts cross as tuples, in the order of the fields of the package's classes.

pub use crate::answer_class::Answer;
use crate::call::{Settings, interruptible, raised};
use crate::strategy::Strategy;
use boundsynth::plumbing::pickling;
use boundsynth::{BigUint, Certificate, Group, Step, TreeState};
use pyo3::prelude::*;
use serde_json::json;

type StepParts = (Vec<String>, Vec<String>);
type TreeStateParts = (String, bool, Vec<(String, usize)>);
type RankedWeightParts = (usize, BigUint, BigUint);
type FlowParts = (usize, String, usize, BigUint);
type GroupParts = (String, usize, Vec<RankedWeightParts>, Vec<FlowParts>);

#[pymethods]
impl Answer {
    fn verdict(&self) -> String {
        self.answer.verdict().to_string()
    }

    fn evidence(&self) -> String {
        self.answer.evidence().to_string()
    }

    fn reason(&self) -> Option<&str> {
        self.answer.reason()
    }

    fn notes(&self) -> Vec<String> {
        self.answer.notes().to_vec()
    }

    fn states(&self) -> Option<usize> {
        self.answer.states()
    }

    fn lower_bound(&self) -> Option<usize> {
        self.answer.lower_bound().map(|bound| bound.states)
    }

    fn lower_bound_evidence(&self) -> Option<String> {
        self.answer
            .lower_bound()
            .map(|bound| bound.evidence.to_string())
    }

    fn save(&self) -> Vec<u8> {
        pickling::save_answer(&self.answer)
    }

    /// Each in JSON, and as it is printed.
    fn findings(&self) -> Vec<(String, String)> {
        let findings = self.answer.findings().iter();
        findings
            .map(|finding| (json!(finding).to_string(), finding.to_string()))
            .collect()
    }

    /// Likewise.
    fn queries(&self) -> Vec<(String, String)> {
        let queries = self.answer.queries().iter();
        queries
            .map(|query| (json!(query).to_string(), query.to_string()))
            .collect()
    }

    /// In JSON, as are the next four.
    fn changes(&self) -> String {
        json!(self.answer.changes()).to_string()
    }

    fn difference(&self) -> String {
        json!(self.answer.difference()).to_string()
    }

    fn possibilities(&self) -> String {
        json!(self.answer.possibilities()).to_string()
    }

    fn preferences(&self) -> String {
        json!(self.answer.preferences()).to_string()
    }

    fn statistics(&self) -> String {
        json!(self.answer.statistics()).to_string()
    }

    fn solved_cells(&self) -> Vec<(usize, usize)> {
        self.answer.solved_cells()
    }

    fn table(&self) -> Option<Vec<Vec<String>>> {
        let rows = self.answer.table()?.iter();
        Some(
            rows.map(|row| row.iter().map(ToString::to_string).collect())
                .collect(),
        )
    }

    fn strategy(&self, py: Python) -> PyResult<Option<Strategy>> {
        let answer = self.answer.clone();
        Ok(interruptible(py, move || answer.strategy())?.map(Strategy::from))
    }

    fn environments(&self, py: Python) -> PyResult<Vec<Strategy>> {
        let answer = self.answer.clone();
        let environments = interruptible(py, move || answer.environments())?;
        Ok(environments.into_iter().map(Strategy::from).collect())
    }

    fn processes(&self, py: Python) -> PyResult<Vec<(String, Strategy)>> {
        let answer = self.answer.clone();
        let processes = interruptible(py, move || answer.processes())?.into_iter();
        Ok(processes
            .map(|own| (own.name, own.strategy.into()))
            .collect())
    }

    fn lasso(&self, py: Python) -> PyResult<Option<[Vec<StepParts>; 2]>> {
        let answer = self.answer.clone();
        let parts = |steps: Vec<Step>| {
            steps
                .into_iter()
                .map(|step| (step.inputs, step.outputs))
                .collect()
        };
        let lasso = interruptible(py, move || answer.lasso())?;
        Ok(lasso.map(|lasso| [lasso.prefix, lasso.cycle].map(parts)))
    }

    fn tree(&self) -> Option<(String, Vec<String>, Vec<TreeStateParts>)> {
        let tree = self.answer.tree()?;
        let parts = |state: &TreeState| {
            let children = state
                .children
                .iter()
                .map(|child| (child.label.clone(), child.state));
            (state.name.clone(), state.is_covering, children.collect())
        };
        Some((
            tree.root().into(),
            tree.directions().to_vec(),
            tree.states().iter().map(parts).collect(),
        ))
    }

    fn distribution(&self) -> Option<(usize, Vec<(String, BigUint)>)> {
        match self.answer.certificate()? {
            Certificate::Distribution(own) => Some((own.branching, own.weights)),
            _ => None,
        }
    }

    fn ranking(&self) -> Option<(usize, Vec<GroupParts>)> {
        match self.answer.certificate()? {
            Certificate::Ranking(own) => Some((
                own.memory,
                own.groups.into_iter().map(group_parts).collect(),
            )),
            _ => None,
        }
    }

    fn render(&self, py: Python, format: &str) -> PyResult<Option<Vec<u8>>> {
        Settings::default().run(py, |options| {
            self.answer.render_within(format.parse()?, options)
        })
    }
}

#[pyfunction]
pub fn load_answer(saved: &[u8]) -> PyResult<Answer> {
    pickling::load_answer(saved)
        .map(Answer::from)
        .map_err(raised)
}

fn group_parts(group: Group) -> GroupParts {
    let nodes = group
        .nodes
        .into_iter()
        .map(|nodes| (nodes.automaton_state, nodes.weight, nodes.rank));
    let flows = group.flows.into_iter().map(|flow| {
        (
            flow.automaton_state,
            flow.direction,
            flow.group,
            flow.amount,
        )
    });
    (group.state, group.slot, nodes.collect(), flows.collect())
}
