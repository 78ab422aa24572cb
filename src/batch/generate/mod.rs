//! Seeded families of problems whose answers are known by construction.

mod hints;
mod languages;
mod reductions;

use super::suite::SUITE_FILE;
use crate::Verdict;
use crate::error::{Error, Result};
use crate::formats::document::VERSION;
use crate::formats::{output, quoted};
use clap::ValueEnum;
use fastrand::Rng;
use std::path::Path;

#[derive(Clone, Copy, ValueEnum)]
pub enum Family {
    /// Arbiters for SIZE clients, with just enough states and one fewer
    Arbiter,
    /// An arbiter for three clients, with n = m = SIZE
    BoundedArbiter,
    /// Graphs whose least vertex cover has SIZE vertices (Theorem 7)
    VertexCover,
    /// Graphs of SIZE vertices with and without a Hamiltonian cycle (Theorem 9)
    HamiltonianCycle,
    /// True and false formulas with SIZE + SIZE variables and SIZE terms (Theorem 10)
    ExistsForall,
    /// Predicting SIZE steps ahead, which is weakly but not strongly realizable (Example 5)
    Prediction,
    /// Languages of SIZE states that two directions cover, or just do not
    Language,
    /// The same languages, under a Büchi automaton
    Ranking,
    /// Machines of SIZE states with holes
    Holes,
    /// SIZE traces of 20 steps from an arbiter
    Traces,
}

/// The files and problems of one family at one size.
struct Instances {
    name: String,
    random: Rng,
    files: Vec<(String, String)>,
    suite: String,
}

impl Instances {
    /// Returns the file's name.
    fn file(&mut self, suffix: &str, content: String) -> String {
        self.files.push((format!("{}{suffix}", self.name), content));
        format!("{}{suffix}", self.name)
    }

    fn problem(&mut self, expected: Verdict, command: String) {
        let name = format!("{}-{}", self.name, if expected.truth() == Some(true) { "yes" } else { "no" });
        self.suite +=
            &format!("\n[[problems]]\nname = \"{name}\"\ncommand = {}\nexpected = \"{expected}\"\n", quoted(&command));
    }
}

fn realizable(truth: bool) -> Verdict {
    if truth { Verdict::Realizable } else { Verdict::Unrealizable }
}

fn list(names: &[impl AsRef<str>]) -> String {
    format!("[{}]", names.iter().map(|name| quoted(name.as_ref())).collect::<Vec<_>>().join(", "))
}

/// A machine that starts in `s0`.
fn machine(edges: &[[String; 4]]) -> String {
    format!(
        "version = {VERSION}\ninitial = \"s0\"\nedges = [\n{}]\n",
        edges.iter().map(|edge| format!("  {},\n", list(edge))).collect::<String>()
    )
}

fn automaton(
    inputs: &[impl AsRef<str>],
    outputs: &[impl AsRef<str>],
    accepting: &[impl AsRef<str>],
    edges: &[[String; 4]],
) -> String {
    format!(
        "inputs = {}\noutputs = {}\naccepting = {}\n{}",
        list(inputs),
        list(outputs),
        list(accepting),
        machine(edges)
    )
}

fn numbered(prefix: &str, count: usize) -> Vec<String> {
    (0..count).map(|number| format!("{prefix}{number}")).collect()
}

type Builder = fn(&mut Instances, usize);

impl Family {
    /// The builder, with the least and greatest size that it takes.
    fn builder(self) -> (Builder, usize, usize) {
        match self {
            Family::Arbiter => (reductions::arbiter, 2, 500),
            Family::BoundedArbiter => (reductions::bounded_arbiter, 1, 4096),
            Family::VertexCover => (reductions::vertex_cover, 2, 500),
            Family::HamiltonianCycle => (reductions::hamiltonian_cycle, 3, 500),
            Family::ExistsForall => (reductions::exists_forall, 1, 10),
            Family::Prediction => (reductions::prediction, 1, 4096),
            Family::Language => (languages::plain, 6, 1_000_000),
            Family::Ranking => (languages::ranked, 6, 1_000_000),
            Family::Holes => (hints::holes, 2, 100_000),
            Family::Traces => (hints::traces, 1, 200_000),
        }
    }
}

/// Writes the files and a suite of them into the folder.
pub fn generate(family: Family, sizes: &[usize], seed: u64, folder: &Path) -> Result<()> {
    let ((build, least, greatest), name) =
        (family.builder(), family.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default());
    if sizes.iter().any(|size| !(least..=greatest).contains(size)) {
        return Err(Error::usage(format!("the sizes of {name} must lie between {least} and {greatest}")));
    }
    std::fs::create_dir_all(folder).map_err(|cause| Error::io(folder, cause))?;
    let mut suite = format!("# Written by `boundsynth generate {name}` with seed {seed}.\nversion = {VERSION}\n");
    for &size in sizes.iter().collect::<std::collections::BTreeSet<_>>() {
        let mut instances = Instances {
            name: format!("{name}-{size}"),
            random: Rng::with_seed(seed.rotate_left(32) ^ size as u64),
            files: Vec::new(),
            suite,
        };
        build(&mut instances, size);
        instances.files.iter().try_for_each(|(name, content)| output::write(&folder.join(name), content))?;
        suite = instances.suite;
    }
    output::write(&folder.join(SUITE_FILE), suite)
}
