//! All numbers that decide how much effort goes where, in one table (after CaDiCaL's
//! `options.hpp`).
//!
//! None of them bears on whether an answer is right, only on whether and how soon it comes, and how
//! small it is. [`Work`] is in milliseconds. An entry with `or 0` may be zero, which as a rule
//! switches its step off. The limits at which a method gives up, and the prices of steps, stand
//! beside their code.

use crate::budget::Work;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// No entry may be set higher, so that sums and products of them do not overflow.
const GREATEST: u64 = 1_000_000_000;

pub struct Entry {
    pub name: &'static str,
    pub default: u64,
    pub unit: &'static str,
    pub may_be_zero: bool,
    pub meaning: &'static str,
}

/// A value for one entry, as `NAME=VALUE` gives it.
#[derive(Clone)]
pub struct Setting {
    entry: usize,
    value: u64,
}

impl std::str::FromStr for Setting {
    type Err = String;

    fn from_str(text: &str) -> Result<Setting, String> {
        let (name, value) = text.split_once('=').ok_or("it is not NAME=VALUE")?;
        let entry = ENTRIES.iter().position(|entry| entry.name == name);
        let entry = entry.ok_or(format!("`boundsynth engines --tuning` lists no `{name}`"))?;
        let least = u64::from(!ENTRIES[entry].may_be_zero);
        match value.parse() {
            Ok(value) if (least..=GREATEST).contains(&value) => Ok(Setting { entry, value }),
            _ => Err(format!(
                "`{name}` takes a whole number from {least} to {GREATEST}"
            )),
        }
    }
}

impl Setting {
    /// It holds for the whole process from now on.
    pub fn apply(&self) {
        VALUES[self.entry].store(self.value, Relaxed);
    }
}

/// Makes a function for each entry, which gives its present value.
macro_rules! table {
    (@unit Work) => { " ms" };
    (@unit usize) => { "" };
    (@value Work $number:expr) => { Work::millis($number) };
    (@value usize $number:expr) => { $number as usize };
    ($($(#[doc = $meaning:literal])+ $name:ident: $type:ident = $default:literal $(, or $zero:literal)?;)*) => {
        #[allow(non_camel_case_types)]
        enum Place { $($name),* }

        pub const ENTRIES: &[Entry] = &[$(Entry {
            name: stringify!($name),
            default: $default,
            unit: table!(@unit $type),
            may_be_zero: !stringify!($($zero)?).is_empty(),
            meaning: concat!($($meaning),+),
        }),*];

        static VALUES: [AtomicU64; ENTRIES.len()] = [$(AtomicU64::new($default)),*];

        $($(#[doc = $meaning])+
        #[inline]
        pub fn $name() -> $type {
            table!(@value $type VALUES[Place::$name as usize].load(Relaxed))
        })*
    };
}

table! {
    // Scheduling
    /// How long a search runs before another takes its core. The first turn is all that most
    /// problems need.
    turn: Work = 15;
    /// A leading game gets this much on the caller's thread, before any other starts.
    trial_without_threads: Work = 1, or 0;
    /// From so many signals on, further games run beside the first.
    many_signals: usize = 10, or 0;
    /// After this much, a search that decides soon or seldom gets a quarter of a share.
    head_start: Work = 150, or 0;
    /// After this much on a quarter of a share, a search gets a sixteenth.
    minor_search: Work = 500, or 0;
    /// The knowledge game starts once the leading engine has done this much.
    knowledge_wait: Work = 100, or 0;
    /// The search for an infinite branch starts once the leading engine has done this much.
    omega_branch_wait: Work = 200, or 0;

    // Engines
    /// For each game with constant signals.
    restricted_game: Work = 250, or 0;
    /// For the machine of a bounded opponent who wins the game without bounds.
    small_opponent: Work = 500, or 0;
    /// So many letters of that machine are tried as constant opponents.
    constant_opponents: usize = 16, or 0;
    /// For merging examples in the winning region. Those that leave many inputs open are better
    /// followed on BDDs.
    following_examples: Work = 2500, or 0;
    /// For a word of the language that no play may start with.
    forbidden_prefix: Work = 300, or 0;
    /// For each of the two iterations by direction, before the solver is asked.
    flow_iteration: Work = 1000, or 0;
    /// Weights are raised about this often for each state. It can take exponentially many raises,
    /// so then a solver is needed.
    raises_per_state: usize = 400, or 0;
    /// A smaller language gets the raises of one with so many states.
    least_raised_states: usize = 10_000;

    // Arenas
    /// With so many interleaved numbers of one signal for each value, each is put together.
    scattered_numbers: usize = 2;
    /// With more conjuncts or signals, a game for each independent part costs more than it saves.
    part_width: usize = 500, or 0;
    /// Fewer operands make one small automaton, which is better than several conditions.
    wide_junction: usize = 4;
    /// A Büchi automaton is reduced by simulation up to so many edges, since that compares all
    /// pairs.
    simulated_edges: usize = 1500, or 0;
    /// With fewer `R`, the bad prefixes of a safety part have a small automaton.
    many_releases: usize = 5;
    /// For a first try at the automaton of a safety part with more of them.
    translating_part: Work = 5, or 0;
    /// A window such as `G[0:n]` gets a counter from this n on.
    counted_steps: usize = 8;
    /// With fewer subformulas `X a`, an invariant's automaton is small, and remembers less than
    /// delays would.
    wide_invariant: usize = 8;
    /// An invariant that looks further ahead gets no delays, which would hold many signals for
    /// little.
    invariant_lookahead: usize = 3;
    /// A rule over finite words that looks further ahead gets an automaton.
    finite_lookahead: usize = 64;
    /// A guard over more variables is delayed as a whole, unless it shares them with other guards.
    delayed_variables: usize = 4;
    /// So is a guard of more cubes.
    delayed_cubes: usize = 200;
    /// The rounds in which the first order of an arena's variables is improved.
    ordering_rounds: usize = 30, or 0;
    /// A gate over more terms says little about which variables belong together.
    ordering_terms: usize = 8;

    // Solving games
    /// The layers may be all subsets of so many sticky latches. Further ones are latches like any
    /// other.
    layering_latches: usize = 6, or 0;
    /// The most layers whose winner is not certain.
    open_layers: usize = 8;
    /// After this much in one layer, all its states count as reachable.
    exploring_layer: Work = 700, or 0;
    /// Over finite words, up to so many conjuncts are each tried for whether the environment needs
    /// to beat them.
    dropped_conjuncts: usize = 32, or 0;
    /// With more edges, BDDs do better than an explicit game.
    explicit_edges: usize = 30_000_000;
    /// So they do with more classes of letters in one state.
    explicit_classes: usize = 4096;

    // Extraction
    /// A walk through a strategy that takes longer may lose to the other ways to a machine.
    short_walk: Work = 400;
    /// So may one that finds more positions.
    few_positions: usize = 100;
    /// For a machine whose states are sets of positions, when the walk has not ended.
    finding_regions: Work = 1000, or 0;
    /// For such a machine when there is a walk to beat.
    improving_by_regions: Work = 100, or 0;
    /// With more such states, they do not pay.
    most_regions: usize = 3000;
    /// About so many positions of a walk merge into one state, since it leaves more choices open.
    merged_positions: usize = 4;
    /// For the game whose acceptance condition depends on the current letter alone.
    forgetting: Work = 500, or 0;
    /// With more cases in its condition, a monitor takes every cycle for a lost one.
    losing_cases: usize = 4000;
    /// At any effort, for the states from which every play is won.
    least_settling: Work = 20, or 0;
    /// They may also take the effort divided by this.
    settling_parts: usize = 4;
    /// A strategy of more BDD nodes gets some effort in any case, since its plain circuit could not
    /// be checked.
    large_strategy: usize = 400;
    /// That effort.
    effort_for_large: Work = 1000, or 0;
    /// Past so many nodes, a walk that prefers known states is tried first, since the reachable
    /// ones are seldom found on BDDs.
    huge_strategy: usize = 5000;
    /// For that walk.
    walking_per_thousand_nodes: Work = 15, or 0;
    /// The edges that a circuit takes are a care set for its latches up to so many nodes.
    small_care_set: usize = 3000, or 0;
    /// In a relation of more nodes, an output that is chosen is replaced by its function.
    small_relation: usize = 10_000;
    /// More outputs are chosen in halves, since each takes a pass over the whole relation.
    outputs_one_by_one: usize = 128;
    /// At any effort, for restricting a function to a care set.
    restricting: Work = 10, or 0;
    /// For turning the functions into factored sums of products, in case those are smaller.
    factoring: Work = 400, or 0;
    /// The most products of one such sum.
    factored_products: usize = 1000;
    /// Larger functions keep their order of variables when they become gates.
    reordered_nodes: usize = 5000, or 0;

    // Solvers
    /// Up to so many input classes are encoded at once. More are added as models need them.
    few_classes: usize = 16;
    /// The same for named letters.
    few_letters: usize = 256;
    /// With more constraints, an incremental solver is better started anew.
    cluttered_solver: usize = 3_000_000;
    /// A longer play is left to the encodings on automata, since an opponent's consistency is
    /// quadratic in it.
    lasso_length: usize = 64, or 0;
    /// An automaton of lost plays that is translated in this time and is tiny serves better than
    /// lassos.
    translating_tiny: Work = 1, or 0;
    /// It has at most so many states.
    tiny_automaton: usize = 2, or 0;
    /// From so many labelled states on, the clauses against an opponent wait until a model has the
    /// labels for them.
    many_labels: usize = 12;
    /// The shortest lasso that is tried. Each next one is twice as long.
    first_lasso: usize = 2;
    /// For each length, for an opponent that writes no new letter.
    familiar_opponent: Work = 20, or 0;
    /// So many signals are changed at random in an opponent that brings new letters.
    flipped_signals: usize = 8, or 0;
    /// With 1, an opponent's states are ordered by the letters that every lost play needs.
    landmarks: usize = 1, or 0;
    /// With 1, what an opponent's play leaves open is filled so as to beat other machines too.
    refilling: usize = 1, or 0;
    /// Among up to so many literals, a clause for each pair says that at most one holds.
    pairwise_literals: usize = 16;
    /// A table with at most so many input classes must use all its states.
    padded_classes: usize = 1_000_000, or 0;
    /// Where at most so many accepting edges can lie on a cycle, the annotation has paths in the
    /// place of ranks.
    path_sources: usize = 64, or 0;
    /// A way to lose by at least so many recurring guards is first ruled out on the cycles of the
    /// machine alone.
    recurring_guards: usize = 3;
    /// That is done for machines of at most so many states.
    fair_cycle_states: usize = 10, or 0;

    // Lower bounds
    /// For merging the examples into the fewest states.
    exact_merging: Work = 60_000, or 0;
    /// So many blue edges are compared, to split on the one with the fewest cases.
    compared_blue_edges: usize = 12;
    /// For finding fooling sets, without their checks.
    finding_fooling_set: Work = 3000, or 0;
    /// The search for a fooling set looks at so many histories.
    fooling_histories: usize = 400;
    /// Each of them may lead to so many states of the arena.
    states_per_history: usize = 64;
    /// Each of them is continued by so many classes of inputs.
    continuations: usize = 256;
    /// The moves of the search for a clique, for each history.
    clique_moves: usize = 10;
    /// A clique with a pair that no continuation separates is sought again, up to so many times in
    /// all.
    clique_rounds: usize = 8;

    // Learning rules
    /// For all of it, before states are merged instead.
    learning_rules: Work = 2000, or 0;
    /// It may take up to four times that, if the time limit divided by this allows it.
    rules_parts_of_limit: usize = 4;
    /// Of that, for solving the game for all states.
    game_for_rules: Work = 400, or 0;
    /// With more steps in the examples, they say enough for a table.
    sampled_steps: usize = 3000;
    /// A trace with open inputs is also played with so many random choices for them.
    open_input_samples: usize = 6, or 0;
    /// With more signals, no rule has a latch for each pair of them.
    latched_signals: usize = 24, or 0;
    /// No rule has a timer of so many steps.
    longest_timer: usize = 40, or 0;
    /// A rule for an element of a bus names single elements up to so many places from it.
    farthest_neighbour: usize = 4, or 0;
    /// A rule has at most so many literals.
    literals_per_rule: usize = 6;
    /// For guessing control states.
    guessing_states: Work = 300, or 0;
    /// There are at most so many.
    control_states: usize = 40;
    /// The width of the beam in that search.
    merging_beam: usize = 64;
    /// So many of its results get rules.
    screened_labellings: usize = 6;
    /// The rules for the control state use only tests of at most so many bits.
    plain_test: usize = 7;
    /// For a first search for rules, on each of those results.
    screening_rules: Work = 500;
    /// The width of the beam in it.
    screening_beam: usize = 2;
    /// So many of the programs get a second search.
    refined_programs: usize = 3;
    /// The width of the beam in the second search.
    rule_beam: usize = 12;
    /// For that search.
    refining_rules: Work = 400, or 0;
    /// A program of so many bits is never taken for one that only memorizes noise.
    short_program: usize = 400;
    /// If the shortest program has a lost cycle, for finding one that has none.
    avoiding_detours: Work = 200, or 0;
    /// Before its states are merged, such a machine has at most so many.
    program_states: usize = 20_000;
    /// A program that meets the specification is preferred to one that needs mending, if it is at
    /// most so many bits longer.
    detour_bits: usize = 8, or 0;
    /// The first state of the arena has at most so many successors.
    program_successors: usize = 200;
    /// For merging states, to see whether that gives a better machine than the rules.
    comparing_table: Work = 100, or 0;
    /// It does if the rules had to be mended, and have so many times its states.
    smaller_table: usize = 2;

    // Guesses
    /// For telling which edges of a learned machine the specification forces.
    finding_forced: Work = 500, or 0;
    /// For other programs that fit the examples.
    finding_rivals: Work = 400, or 0;
    /// They are at most so many bits longer than the shortest.
    rival_bits: usize = 14, or 0;
    /// So many states of each are compared with the machine.
    rival_states: usize = 300;
    /// For the queries that come of that.
    finding_queries: Work = 5000, or 0;
    /// A step of a query lists at most so many outputs.
    offered_outputs: usize = 8;

    // Merging states
    /// Of traces that are more than twice as long, the learners first get so many steps.
    first_learned_steps: usize = 500;
    /// For the game on counting functions, before the arena takes over.
    counting: Work = 600, or 0;
    /// That game gets this much more for a larger prefix tree.
    counting_per_thousand_nodes: Work = 50, or 0;
    /// The values of k below this are tried one by one.
    small_counts: usize = 16;
    /// Each new state tries all earlier ones. So merging may be given up once the examples have
    /// made so many.
    many_example_states: usize = 128;
    /// It is given up then, if its trials have taken so many steps for each node of the prefix
    /// tree.
    merging_steps_per_node: usize = 200;
    /// The learner forgets its earlier questions when they hold so many nodes.
    remembered_nodes: usize = 8_000_000;
    /// Traces are first tried in blocks of so many, since most conflicts involve few.
    trace_block: usize = 64;

    // Small machines
    /// At normal effort, a counter-strategy gets the work of a controller divided by this.
    counter_strategy_discount: usize = 8;
    /// For merging the compatible states of a strategy.
    greedy_merging: Work = 700, or 0;
    /// For redirecting edges. It ends by itself when it gains nothing, so it may take long.
    redirecting: Work = 5000, or 0;
    /// It also ends after the time limit divided by this.
    redirecting_parts_of_limit: usize = 2;
    /// So many other targets are tried for the edges into a state.
    substitutes: usize = 6;
    /// In one sweep, the product forgets about this often what is no longer reached.
    product_refreshes: usize = 32;
    /// For the solver's search for a smaller machine, without `--minimize`.
    shrinking: Work = 1500, or 0;
    /// It also ends after the time limit divided by this.
    shrinking_parts_of_limit: usize = 6;
    /// For both steps at the greatest effort.
    greatest_shrinking: Work = 120_000, or 0;
    /// From above, the solver is asked for at most so many states. Larger encodings only take
    /// memory.
    states_from_above: usize = 48;
    /// A machine is repaired after the loss of a state if its table has at most so many entries for
    /// the next state.
    repaired_entries: usize = 20_000, or 0;
    /// For one such repair.
    repair: Work = 200;
    /// From above, each call tries to close the gap divided by this.
    parts_of_gap: usize = 8;

    // Small circuits
    /// For making a circuit smaller, at normal effort.
    rewiring: Work = 2500, or 0;
    /// It also ends after the time limit divided by this.
    rewiring_parts_of_limit: usize = 4;
    /// At the greatest effort, the steps before the rewiring get no more than with this time limit.
    greatest_circuit_scale: Work = 30_000;
    /// At the greatest effort, so many starts in a row may gain nothing.
    fruitless_starts: usize = 12;
    /// The rewiring offers its best circuit after each such stretch.
    rewiring_stretch: Work = 25;
    /// A readable witness is the game's machine, if that is found with so much work.
    readable_machine: Work = 1_000;
    /// Otherwise a circuit is listed up to so many edges.
    readable_edges: usize = 20_000;
    /// Either is kept if it has at most so many states.
    readable_states: usize = 2_000, or 0;
    /// Among the nearest machines, one that changes few outputs and targets is sought for so long.
    tidying_changes: Work = 1_000;
    /// To tell whether other outputs would have kept a log within its specification.
    revising_outputs: Work = 500;
    /// The automata by which a page tells its user that they have lost.
    page_rules: Work = 300;
    /// `diff` unrolls two circuits for at most so many steps.
    unrolled_steps: usize = 20_000;
    /// It proves them equal by induction over at most so many steps.
    induction_steps: usize = 4;
    /// A larger machine never gives the better start.
    start_states: usize = 300, or 0;
    /// So many state encodings of the smallest machine are built.
    start_encodings: usize = 12;
    /// So many of them, with the smallest circuits, are rewired briefly.
    rewired_starts: usize = 5;
    /// So many state encodings are built of a machine that must keep its states.
    machine_encodings: usize = 24;
    /// So many of them, with the smallest circuits, are rewired.
    rewired_encodings: usize = 3, or 0;
    /// One-hot and Johnson codes are tried up to so many states.
    sparse_code_states: usize = 33, or 0;
    /// The room for changes that add a latch.
    idle_latches: usize = 3, or 0;
    /// The most changes of one round of rewiring.
    changes_per_round: usize = 256;
    /// The most simulations to find that they go together.
    combining_simulations: usize = 4;
    /// After each round, falsification gets so many tries.
    falsification_tries: usize = 6, or 0;
    /// Without a gain, a circuit is verified after so many rounds at the earliest.
    unverified_rounds: usize = 16;
    /// In one round, resubstitution looks at so many sites.
    resubstituted_sites: usize = 300, or 0;
    /// So many random changes are drawn for each site.
    random_changes: usize = 16;
    /// For one site, at most so many wires are paired into gates.
    paired_wires: usize = 24, or 0;
    /// For one site, at most so many changes of a kind are proposed.
    proposed_changes: usize = 4;
    /// So many counterexamples are kept for simulation.
    kept_stimuli: usize = 400;
    /// The longest of the random walks that the simulation starts with.
    random_walk_steps: usize = 20;
    /// After so many stimuli, only one simulation's worth of changes goes on.
    screening_stimuli: usize = 12;
    /// A loop is simulated at least so often, to see the state come back.
    loop_passes: usize = 3;
    /// It is also simulated for at least so many steps.
    loop_steps: usize = 64;

    // Checking
    /// A machine of at most so many states is checked at once. A larger one is checked beside its
    /// shrinking.
    checked_first: usize = 48, or 0;
    /// A circuit with more edges is left to the check on BDDs.
    checked_edges: usize = 2_000_000;
    /// For the graph of the lost plays, which cuts the check against bounded opponents short.
    lost_prefixes: Work = 5000, or 0;
    /// Without `--certify`, a verdict waits this long for a check that shows no witness.
    optional_check: Work = 500, or 0;
    /// The same with `--realizability`, where it is also the wait for a certificate.
    unasked_check: Work = 60, or 0;
    /// The first way to a certificate gets this much on the caller's thread, before the others start.
    certifying_without_threads: Work = 3, or 0;
    /// For a certificate that is saved, a whole strategy waits this long, since its check is a search.
    strategy_as_certificate: Work = 1000, or 0;
    /// If no circuit is checked after this much, one is read off a ranking, which is larger as a rule.
    ranked_circuit_wait: Work = 2000, or 0;
    /// A second game for that ranking starts once the first has done this much. The one that loses gets as
    /// much for a smaller circuit.
    second_ranking: Work = 3000, or 0;
    /// At normal effort, that circuit is the answer if no other is checked after this much.
    smaller_circuit_wait: Work = 150_000, or 0;
    /// For making the functions of such a circuit read fewer latches.
    choosing_by_ranking: Work = 300, or 0;
    /// For checking a circuit while it is rewired; more once a check has needed it.
    interim_check: Work = 300;
    /// Between two such checks, the rewiring does so many times their work.
    rewiring_per_check: usize = 5;

    // Hidden inputs and processes
    /// The most plays that look alike in one game.
    look_alike_plays: usize = 4;
    /// So many smaller sets of inputs are tried, once a set is known from which none can be left
    /// out.
    sensor_sets: usize = 100, or 0;
    /// For each size of processes below their bound, before a larger one is tried.
    smaller_processes: Work = 2000, or 0;
    /// So many short words of inputs are tried on proposed processes, before their product is
    /// built.
    drawn_plays: usize = 200, or 0;
    /// The solver gets so many of those that are lost.
    kept_plays: usize = 4;
    /// For the states of the automaton from which the environment can force a loss on any processes.
    forced_losses: Work = 2000, or 0;

    // Wishes
    /// Without `--certify`, a "no" to --can or --always-can, or under hidden inputs, waits this
    /// long for its checked counter-strategy.
    confirming_relaxed_game: Work = 6000, or 0;
    /// A question about preferences of `--natural` gets a multiple of the specification's own work,
    /// and at least this.
    natural_question: Work = 6000;
    /// That multiple.
    natural_multiple: usize = 6;
    /// A witness for them gets so many times as much as a question.
    natural_witness: usize = 3;
    /// After this much, the remaining preferences of `--natural` stay unsettled.
    natural: Work = 60_000;
    /// For finding what all the dropped ones conflict with.
    natural_conflicts: Work = 4000, or 0;
    /// `--natural` tries bounds of at most so many steps on a wait, and on the time to come to
    /// rest.
    longest_wait: usize = 8, or 0;
    /// For working out when the invariants allow an answer to a request.
    enabling: Work = 50, or 0;
    /// A condition of more products than this is too long for a preference.
    enabling_products: usize = 8, or 0;

    // Explanations
    /// A "no" waits this long for the hints at fault to be found.
    blaming: Work = 6000, or 0;
    /// The same where the system has a bound, which is the likelier cause.
    blaming_under_bound: Work = 300, or 0;
    /// If the checker takes longer to clear a hint of blame, the hint is named.
    clearing_hint: Work = 300, or 0;
    /// A part of a problem may be harder than the whole. It gets a multiple of the whole's work,
    /// and at least this.
    part_of_conflict: Work = 2000, or 0;
    /// For the machine that `explain` inspects.
    explained_machine: Work = 12_000, or 0;
    /// For the counter-strategy of a conflict.
    explained_counter_strategy: Work = 2500, or 0;
    /// For checking either against the whole problem.
    explanation_check: Work = 1000, or 0;
    /// For all the checked witnesses that show a conflict minimal.
    conflict_check: Work = 2000, or 0;
    /// For one play that shows the conflict.
    story: Work = 500, or 0;
    /// For all assumptions that might repair the specification.
    repairs: Work = 2000, or 0;
    /// For one question about such an assumption.
    one_repair: Work = 600, or 0;
    /// Templates over two signals take only so many inputs, and so many outputs.
    repair_signals: usize = 6;
    /// For each kind of unused or redundant clause.
    idle_kind: Work = 1500, or 0;
    /// For one question about such a clause.
    idle_question: Work = 400, or 0;
    /// The warning of vacuity may add the work of synthesis divided by this.
    vacuity_parts: usize = 12;
    /// It always gets this much.
    least_vacuity: Work = 4, or 0;
    /// Once it is due, for naming the assumptions at fault.
    naming_vacuity: Work = 200, or 0;

    /// For the reachable states of a GR(1) game. After that `gr1-reachable` goes on with all
    /// states.
    reachable_states: Work = 500, or 0;

    // BDDs
    /// So many nodes may be made before the first garbage collection.
    first_collection: usize = 16_384;
    /// A smaller table is never reordered.
    first_reordering: usize = 4000;
    /// Up to this product of nodes and variables, sifting is always worth trying.
    cheap_sifting: usize = 20_000_000, or 0;
    /// On request, a table is reordered only if it has more nodes than this.
    worth_reordering: usize = 300;
    /// It must also have more nodes than this for each variable.
    nodes_per_variable: usize = 3;
    /// A variable stops moving in one direction once the table has grown to so many percent.
    sifting_growth: usize = 110;
    /// The rounds in which variables are placed around their groups.
    placement_rounds: usize = 8, or 0;
    /// The rounds in which the groups are then drawn together.
    tightening_rounds: usize = 40, or 0;
    /// The parts of a transition relation are joined up to so many nodes.
    cluster_nodes: usize = 600;
    /// In the check of a ranking, a latch with a larger function goes into the transition relation.
    substituted_nodes: usize = 50;
    /// More parts are conjoined in the order given.
    scheduled_parts: usize = 600, or 0;
}
