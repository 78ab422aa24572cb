//! The limits on input. `docs/limits.md` lists them for users.

pub const FILE_BYTES: u64 = 256 << 20;
pub const ENCODING_BYTES: u64 = 8 << 30;
pub const NESTING: usize = 10_000;
pub const DOCUMENT_NESTING: usize = 32;
/// Operators and atoms of a formula when written out.
pub const FORMULA_SIZE: usize = 10_000_000;
pub const SIGNALS: usize = 1_000_000;
pub const BUS_WIDTH: usize = 65_536;
pub const TLSF_RECURSION: usize = 4_000;
pub const TLSF_STEPS: usize = 30_000_000;
pub const TLSF_SET: usize = 1_000_000;
/// The bounds of a typed signal's range fit the integers of C and Verilog.
pub const SIGNAL_VALUE: u64 = 1_000_000_000;
/// Any integer in an expression.
pub const INTEGER: i64 = 1 << 40;
/// The values of an enumeration, and the results that one division may have.
pub const CASES: usize = 4096;
/// Expressions of Spectra and Slugs, and definitions that use each other.
pub const TYPED_NESTING: usize = 500;
/// The work of writing out the quantifiers, predicates and arithmetic of such a file.
pub const TYPED_STEPS: usize = 20_000_000;
pub const IMPORTS: usize = 100;
/// The different conditions of one trigger, and the states of its automaton.
pub const TRIGGER_CONDITIONS: usize = 12;
pub const TRIGGER_STATES: usize = 4096;
pub const TRACE_STEPS: usize = 50_000;
/// Bytes of a line of a log, or of a row that takes several lines.
pub const LOG_LINE: usize = 16 << 20;
/// The header of a CSV file stands among its first lines.
pub const LINES_TO_HEADER: usize = 100;
/// Columns of a CSV file, and variables of a dump.
pub const LOG_COLUMNS: usize = 1_000_000;
/// Transitions that a file in DOT or KISS2 stands for.
pub const TRANSITIONS: usize = 8_000_000;
/// `--near` counts input letters.
pub const NEAR_INPUTS: usize = 40;
/// States of a machine or automaton in a file, and positions of a regular expression.
pub const STATES: usize = 2_000_000;
/// `--sys-states`, `--env-states`, `--memory` and `--branching`.
pub const BOUND: usize = 4096;
/// Nodes of a printed tree.
pub const TREE_NODES: usize = 100_000;
/// Edges of a tree machine; past this, only its certificate is checked and printed.
pub const TREE_EDGES: usize = 2_000_000;
/// In C, a machine with more states is a table and not a `switch`.
pub const SWITCH_STATES: usize = 64;
/// Edges of the machine that a circuit is listed as.
pub const LISTED_EDGES: usize = 8_000_000;
/// `check` tries each choice of the initial values that a circuit leaves open.
pub const OPEN_REGISTERS: usize = 12;
/// In a specification's file, and for each flag.
pub const WISHES: usize = 10_000;

/// The processes of one system.
pub const PROCESSES: usize = 256;
