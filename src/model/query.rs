//! What `learn` asks of its user.

use serde::{Deserialize, Serialize};

/// A play of a learned machine whose last output is a guess. Its answer is one more example.
///
/// It prints as a trace with that guess, and as one comment for each other output.
///
/// ```
/// use boundsynth::{Input, Options, Specification, Synthesis};
///
/// let mut problem = Synthesis::new(Specification::formula("G(r -> F g)").inputs(["r"]));
/// problem.examples = Some(Input::from_text("traces", "{!r}{!g}"));
/// let mut options = Options::default();
/// options.queries = 1;
/// let answer = problem.learn(&options)?;
/// let query = &answer.queries()[0];
/// assert_eq!(query.steps[0].inputs, "{r}");
/// assert_eq!(query.trace(0, "{g}"), "{r}{g}");
/// # Ok::<(), boundsynth::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Query {
    /// At least one. The earlier ones may have guesses too.
    pub steps: Vec<QueryStep>,
}

/// One step of a [`Query`]. Inputs and outputs are in braces, as a trace has them.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct QueryStep {
    /// What the environment writes.
    pub inputs: String,
    /// First what the machine writes, and then what else the specification and the examples allow.
    pub outputs: Vec<String>,
    /// Whether they allow more than is listed.
    pub has_more_outputs: bool,
}

impl Query {
    /// The example that follows the machine up to this step, counted from 0, and ends there with these outputs.
    pub fn trace(&self, step: usize, outputs: &str) -> String {
        let spelled = |(place, own): (usize, &QueryStep)| {
            format!(
                "{}{}",
                own.inputs,
                if place == step {
                    outputs
                } else {
                    &own.outputs[0]
                }
            )
        };
        Vec::from_iter(
            self.steps
                .iter()
                .enumerate()
                .take(step.saturating_add(1))
                .map(spelled),
        )
        .join(" # ")
    }
}

impl std::fmt::Display for Query {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let Some((last, earlier)) = self.steps.split_last() else {
            return Ok(());
        };
        write!(
            out,
            "// What should the answer to {} be in step {}?",
            last.inputs,
            self.steps.len()
        )?;
        let guessed = (1..)
            .zip(earlier)
            .filter(|(_, step)| step.outputs.len() > 1);
        let guessed = Vec::from_iter(guessed.map(|(number, _)| number.to_string()));
        match &guessed[..] {
            [] => {}
            [only] => write!(out, " Step {only} is a guess too.")?,
            several => write!(out, " Steps {} are guesses too.", several.join(", "))?,
        }
        for (place, outputs) in last.outputs.iter().enumerate() {
            let comment = if place == 0 { "" } else { "// " };
            write!(out, "\n{comment}{}", self.trace(earlier.len(), outputs))?;
        }
        if last.has_more_outputs {
            write!(out, "\n// Further outputs are allowed.")?;
        }
        Ok(())
    }
}

/// The queries, as a piece of a file of traces.
pub fn as_traces(queries: &[Query]) -> String {
    let mut text = String::new();
    if !queries.is_empty() {
        text += "\n// Of each group, add the line that is right to your examples. The first is the present guess.\n";
    }
    queries
        .iter()
        .fold(text, |text, query| format!("{text}\n{query}\n"))
}
