//! The families by name, and the suite of one.

use super::instances::{Instances, Problem};
use super::{
    arbiters, completions, echo, exists_forall, hints, languages, processes, rankings, reductions,
    weights,
};
use crate::formats::names::quoted;
use crate::formats::write::output;
use crate::model::wording::unknown;
use crate::model::{Error, Result, VERSION};
use clap::ValueEnum;
use fastrand::Rng;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::path::Path;

/// A folder that has this file stands for it.
pub const SUITE_FILE: &str = "suite.toml";

#[derive(Clone, Copy, ValueEnum, Serialize, Deserialize)]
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
    /// Environments of SIZE states that echo the system, which needs one more
    Echo,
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
    /// Random languages of SIZE layers, with just enough nodes and one fewer
    Layers,
    /// Likewise, a test generator for packets of SIZE fields
    Packets,
    /// Likewise, a bus that for ever sends bursts of SIZE beats
    Bursts,
    /// Likewise, a strongly connected web of SIZE levels
    Web,
    /// SIZE layers under a Büchi condition
    Recurrence,
    /// SIZE beats of data that may be sent only while the receiver is ready
    Handshake,
    /// All trips of a lift with SIZE floors that moves only when told to
    LiftTrips,
    /// SIZE labels that must be matched to SIZE directions
    Matching,
    /// A partial machine for a lift that tours SIZE floors
    Lift,
    /// A partial table of SIZE slots on a bus whose devices have deadlines
    BusSchedule,
    /// A partial colouring of the Kneser graph on the pairs out of SIZE things
    Colouring,
    /// A partial solution of SIZE parity checks
    ParityChecks,
    /// SIZE processes in a ring, each with one client and a wire to the next
    TokenRing,
    /// SIZE philosophers at a table, each of whom sees only their neighbours
    Philosophers,
    /// A sender and a receiver on a wire that loses up to SIZE frames in a row
    LossyWire,
}

type Builder = fn(&mut Instances, usize);

impl Family {
    pub fn name(self) -> String {
        let value = self.to_possible_value().expect("none is hidden");
        value.get_name().into()
    }

    pub fn named(name: &str) -> Result<Family, String> {
        Family::from_str(name, false).map_err(|_| {
            let names = Vec::from_iter(Family::value_variants().iter().map(|family| family.name()));
            unknown("family", name, names.iter().map(String::as_str))
        })
    }

    /// The builder, with the sizes that it takes.
    fn builder(self) -> (Builder, RangeInclusive<usize>) {
        match self {
            Family::Arbiter => (arbiters::arbiter, 2..=500),
            Family::BoundedArbiter => (arbiters::bounded_arbiter, 1..=4096),
            Family::VertexCover => (reductions::vertex_cover, 2..=500),
            Family::HamiltonianCycle => (reductions::hamiltonian_cycle, 3..=500),
            Family::ExistsForall => (exists_forall::problems, 1..=16),
            Family::Echo => (echo::echo, 1..=4095),
            Family::Prediction => (reductions::prediction, 1..=4096),
            Family::Language => (languages::plain, 6..=1_000_000),
            Family::Ranking => (languages::ranked, 6..=1_000_000),
            Family::Holes => (hints::holes, 2..=100_000),
            Family::Traces => (hints::traces, 1..=200_000),
            Family::Layers => (weights::layers, 1..=5000),
            Family::Packets => (weights::packets, 1..=5000),
            Family::Bursts => (weights::bursts, 1..=1000),
            Family::Web => (weights::web, 1..=500),
            Family::Recurrence => (rankings::recurrence, 1..=5000),
            Family::Handshake => (rankings::handshake, 1..=5000),
            Family::LiftTrips => (rankings::lift_trips, 2..=200),
            Family::Matching => (rankings::matching, 3..=1000),
            Family::Lift => (completions::lift, 3..=500),
            Family::BusSchedule => (completions::bus_schedule, 4..=200),
            Family::Colouring => (completions::colouring, 5..=30),
            Family::ParityChecks => (completions::parity_checks, 3..=200),
            Family::TokenRing => (processes::token_ring, 3..=100),
            Family::Philosophers => (processes::philosophers, 3..=100),
            Family::LossyWire => (processes::lossy_wire, 1..=100),
        }
    }
}

/// All that the problems of one size are made from.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Recipe {
    family: Family,
    pub size: usize,
    seed: u64,
}

impl Recipe {
    pub const USUAL_SEED: u64 = 1;

    pub fn new(family: Family, size: usize, seed: u64) -> Result<Recipe, String> {
        let (_, sizes) = family.builder();
        if sizes.contains(&size) {
            return Ok(Recipe { family, size, seed });
        }
        Err(format!(
            "the sizes of {} must lie between {} and {}",
            family.name(),
            sizes.start(),
            sizes.end()
        ))
    }

    pub fn instances(self) -> Instances {
        let Recipe { family, size, seed } = self;
        let mut instances = Instances {
            name: format!("{}-{size}", family.name()),
            // Each size has a generator of its own, so its files do not depend on the other sizes.
            random: Rng::with_seed(seed.rotate_left(32) ^ size as u64),
            files: Vec::new(),
            problems: Vec::new(),
        };
        let (build, _) = family.builder();
        build(&mut instances, size);
        instances
    }
}

/// How a generated suite starts.
const SIGNATURE: &str = "# Written by `boundsynth generate";

/// Writes the files and a suite of them into the folder.
pub fn generate(family: Family, sizes: &[usize], seed: u64, folder: &Path) -> Result<()> {
    let recipe = |&size| Recipe::new(family, size, seed).map_err(Error::usage);
    let recipes: Vec<Recipe> = BTreeSet::from_iter(sizes)
        .into_iter()
        .map(recipe)
        .collect::<Result<_>>()?;
    std::fs::create_dir_all(folder).map_err(|cause| Error::io(folder, cause))?;
    let family = family.name();
    let suite_file = folder.join(SUITE_FILE);
    let earlier = std::fs::read(&suite_file).ok();
    if !earlier.is_some_and(|suite| suite.starts_with(SIGNATURE.as_bytes())) {
        require_nothing_lost(&recipes, folder)?;
    }
    let mut suite = format!("{SIGNATURE} {family}` with seed {seed}.\nversion = {VERSION}\n");
    for recipe in recipes {
        let instances = recipe.instances();
        instances.write_files(folder)?;
        for Problem {
            name,
            command,
            expected,
        } in &instances.problems
        {
            suite += &format!(
                "\n[[problems]]\nname = \"{name}\"\ncommand = {}\nexpected = \"{expected}\"\n\
                 family = \"{family}\"\nsize = {}\n",
                quoted(command),
                recipe.size
            );
        }
    }
    output::write(&suite_file, suite)
}

/// For a folder that holds no generated suite, so that its files are someone's own.
fn require_nothing_lost(recipes: &[Recipe], folder: &Path) -> Result<()> {
    let files = recipes.iter().flat_map(|recipe| recipe.instances().files);
    for (name, content) in [(SUITE_FILE.to_owned(), String::new())]
        .into_iter()
        .chain(files)
    {
        let path = folder.join(name);
        if std::fs::read(&path).is_ok_and(|existing| existing != content.as_bytes()) {
            return Err(Error::usage(format!(
                "{} was not generated, so it is not written over; choose another folder",
                path.display()
            )));
        }
    }
    Ok(())
}
