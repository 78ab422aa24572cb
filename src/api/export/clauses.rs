//! A question's formula as clauses in memory, for a solver in the caller's own process.

use super::decode::{Decoder, unsatisfiable};
use super::formula::with_formula;
use super::header::Layout;
use crate::api::solve::answer_with;
use crate::model::{
    Answer, EncodingFormat, Error, ErrorKind, Input, Meaning, Options, Question, Result,
};
use crate::runtime::supervise;
use boundsynth_encodings::{Constraints, Lit, Model, Sink};
use rustsat::encodings::CollectClauses;
use rustsat::types;
use std::sync::Arc;

/// The clauses of a [`Question`], with what it takes to decode a model of them. A literal is a
/// variable from 1, or its negative, as in DIMACS.
///
/// ```
/// use boundsynth::{Options, Question, Specification, Synthesis};
/// use rustsat::solvers::{Solve, SolverResult};
///
/// let arbiter = Specification::formula("G(r1 -> F g1) & G(r2 -> F g2) & G!(g1 & g2)");
/// let mut problem = Synthesis::new(arbiter.inputs(["r1", "r2"]));
/// problem.sys_states = Some(2);
/// let options = Options::default();
/// let encoding = Question::Synth(problem).encode(&options)?;
///
/// let mut solver = rustsat_batsat::BasicSolver::default();
/// encoding.add_to(&mut solver)?;
/// assert_eq!(solver.solve()?, SolverResult::Sat);
/// let model = Vec::from_iter(solver.full_solution()?.iter().map(|literal| literal.to_ipasir()));
/// assert_eq!(encoding.decode(Some(&model), &options)?.states(), Some(2));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Encoding {
    formula: Arc<Cnf>,
}

struct Cnf {
    question: Question,
    layout: Layout,
    variables: u32,
    clauses: ClauseList,
}

/// All literals in one row, with a zero after each clause.
#[derive(Default)]
struct ClauseList {
    literals: Vec<i32>,
}

impl Sink for ClauseList {
    fn clause(&mut self, literals: &[Lit]) {
        self.literals
            .extend(literals.iter().map(|literal| literal.dimacs()));
        self.literals.push(0);
    }
}

impl Question {
    /// The clauses that [`write_encoding`](Self::write_encoding) would write in DIMACS. It is an
    /// error of usage if the question takes more than one call of a solver.
    pub fn encode(&self, options: &Options) -> Result<Encoding> {
        let question = self.clone();
        let ending = supervise(options, move |context| {
            let mut constraints = Constraints::new(ClauseList::default());
            let encoded = with_formula(context, &question, EncodingFormat::Dimacs, |formula| {
                (formula.encode_and_describe)(&mut constraints)
            })?;
            Ok(Cnf {
                question,
                layout: encoded.layout,
                variables: constraints.size.booleans,
                clauses: constraints.sink,
            })
        })?;
        Ok(Encoding {
            formula: ending.or_error()?.into(),
        })
    }
}

impl Encoding {
    /// The highest variable. Those above it are free for constraints of your own.
    pub fn variables(&self) -> u32 {
        self.formula.variables
    }

    /// Each clause, for any sink.
    pub fn clauses(&self) -> impl Iterator<Item = &[i32]> {
        let literals = &self.formula.clauses.literals;
        let with_zeros = literals.split_inclusive(|&literal| literal == 0);
        with_zeros.map(|clause| &clause[..clause.len() - 1])
    }

    /// What each reply of a solver proves.
    pub fn meaning(&self) -> Meaning {
        self.formula.question.meaning()
    }

    /// Adds the clauses to a RustSAT solver or `Cnf`; [`Cnf`](rustsat::instances::Cnf) converts
    /// into a `SatInstance`. Variable 1 becomes RustSAT's variable 0.
    pub fn add_to(&self, sink: &mut impl CollectClauses) -> Result<()> {
        let literal = |&literal: &i32| types::Lit::new(literal.unsigned_abs() - 1, literal < 0);
        sink.extend_clauses(
            self.clauses()
                .map(|clause| clause.iter().map(literal).collect()),
        )
        .map_err(|cause| Error::new(ErrorKind::Limit, cause.to_string()))
    }

    /// The answer that a solver's reply gives. A model is the literals that hold, and variables
    /// that it leaves out are false. It must satisfy the clauses, and the witness in it goes before
    /// the checker.
    ///
    /// `None` says that these clauses alone are unsatisfiable. That is taken on trust unless
    /// [`Options::certify`] is set.
    pub fn decode(&self, model: Option<&[i32]>, options: &Options) -> Result<Answer> {
        let reply = Input::from_text("model", "");
        let model = model.map(|literals| self.assignment(literals));
        let encoding = self.clone();
        answer_with(options, move |context| {
            let Cnf {
                question, layout, ..
            } = &*encoding.formula;
            let Some(model) = model else {
                return unsatisfiable(context, question, &reply);
            };
            let is_met = |clause: &[i32]| clause.iter().any(|&literal| model.holds(Lit(literal)));
            if let Some(place) = encoding.clauses().position(|clause| !is_met(clause)) {
                return Err(reply.error(format!(
                    "it breaks clause {}, so it is false or for another encoding",
                    place + 1
                )));
            }
            let decoder = Decoder {
                context,
                file: &reply,
                model,
            };
            decoder.answer(question, layout)
        })
    }

    fn assignment(&self, literals: &[i32]) -> Model {
        let mut booleans = vec![false; self.variables() as usize + 1];
        for &literal in literals {
            if let Some(value) = booleans.get_mut(literal.unsigned_abs() as usize) {
                *value = literal > 0;
            }
        }
        Model {
            booleans,
            integers: Vec::new(),
        }
    }
}

impl std::fmt::Debug for Encoding {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.debug_struct("Encoding")
            .field("variables", &self.variables())
            .field("clauses", &self.clauses().count())
            .finish_non_exhaustive()
    }
}
