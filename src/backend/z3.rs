//! Z3, through its library.

use super::solver::{BadOption, Load, Settings, Solver};
use boundsynth_data::budget::{self, Budget, Work};
use boundsynth_encodings::{FunctionSink, Inequality, IntegerSink, Lit, Model, Sink, Size};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;
use z3::ast::{Bool, Int};
use z3::{Params, SatResult};

const POLL: Duration = Duration::from_millis(5);

/// It has integers of its own, so no arithmetic is lowered to clauses.
pub struct Z3 {
    solver: z3::Solver,
    booleans: Vec<Bool>,
    integers: Vec<Int>,
    /// All declarations so far and the assertions about functions since the last call, in SMT-LIB.
    declarations: String,
    assertions: String,
}

fn set(parameters: &mut Params, name: &str, value: &str) {
    match (value.parse(), value.parse(), value.parse()) {
        (Ok(truth), ..) => parameters.set_bool(name, truth),
        (_, Ok(count), _) => parameters.set_u32(name, count),
        (.., Ok(number)) => parameters.set_f64(name, number),
        _ => parameters.set_symbol(name, value),
    }
}

impl Z3 {
    pub fn new(load: Load, settings: Settings) -> Result<Z3, BadOption> {
        let has_only_differences = matches!(load, Load::FewHardCalls | Load::ManyEasyCalls);
        let for_differences = has_only_differences.then(|| z3::Solver::new_for_logic("QF_IDL"));
        let solver: z3::Solver = for_differences.flatten().unwrap_or_default();
        let mut parameters = Params::new();
        if let Some(seed) = settings.seed {
            parameters.set_u32("random_seed", seed);
        }
        // Z3 shows that it refuses a parameter only by failing in its first call.
        settings.set_each(|name, value| {
            set(&mut parameters, name, value);
            let trial = z3::Solver::new();
            trial.set_params(&parameters);
            trial.check() == SatResult::Sat
        })?;
        solver.set_params(&parameters);
        Ok(Z3 {
            solver,
            booleans: Vec::new(),
            integers: Vec::new(),
            declarations: String::new(),
            assertions: String::new(),
        })
    }

    /// Some releases of Z3 forget a text's declarations, and others refuse them a second time. So each text is read
    /// by a solver of its own.
    fn pass_on_assertions(&mut self) {
        if self.assertions.is_empty() {
            return;
        }
        let booleans = self
            .booleans
            .iter()
            .map(|name| format!("(declare-const {name} Bool)"));
        let integers = self
            .integers
            .iter()
            .map(|name| format!("(declare-const {name} Int)"));
        let reader = z3::Solver::new();
        reader.from_string(
            String::from_iter(booleans.chain(integers))
                + &self.declarations
                + &std::mem::take(&mut self.assertions),
        );
        for assertion in reader.get_assertions() {
            self.solver.assert(assertion);
        }
    }

    fn literals(&self, literals: &[Lit]) -> Vec<Bool> {
        let convert = |literal: &Lit| {
            let variable = &self.booleans[literal.variable() - 1];
            if literal.is_positive() {
                variable.clone()
            } else {
                variable.not()
            }
        };
        literals.iter().map(convert).collect()
    }

    /// Z3 polls nothing, so a second thread interrupts it. Its time stands for its work.
    fn check(&self, assumptions: &[Bool]) -> SatResult {
        let context = z3::Context::thread_local();
        let budget = Budget::current();
        // Dropping the sender tells that thread to end.
        let (running, ended) = channel::<()>();
        let handle = context.handle();
        let result = std::thread::scope(|scope| {
            let watch = move || {
                while ended.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
                    if budget::is_spent_after(Work::of(POLL)) {
                        handle.interrupt();
                    }
                }
            };
            scope.spawn(move || budget.run(watch));
            let _running = running;
            self.solver.check_assumptions(assumptions)
        });
        if budget::is_spent_after(Work::NONE) {
            // An interrupt that comes after the call stays with the thread's context until the next
            // call. Meanwhile Z3 would drop assertions without a word.
            z3::Solver::new().check();
        }
        result
    }
}

impl Sink for Z3 {
    fn clause(&mut self, literals: &[Lit]) {
        self.solver.assert(Bool::or(&self.literals(literals)));
    }

    fn declare_boolean(&mut self, variable: Lit) {
        self.booleans
            .push(Bool::new_const(format!("b{}", variable.dimacs())));
    }

    fn integers(&mut self) -> Option<&mut dyn IntegerSink> {
        Some(self)
    }

    fn functions(&mut self) -> Option<&mut dyn FunctionSink> {
        Some(self)
    }
}

impl FunctionSink for Z3 {
    fn declaration(&mut self, command: &str) {
        self.declarations += command;
    }

    fn assertion(&mut self, command: &str) {
        self.assertions += command;
    }
}

impl IntegerSink for Z3 {
    fn declare_integer(&mut self, number: u32) {
        self.integers.push(Int::new_const(format!("n{number}")));
    }

    fn inequality(&mut self, literals: &[Lit], inequality: &Inequality) {
        let terms: Vec<Int> = inequality
            .terms
            .iter()
            .map(|&(factor, number)| Int::from_i64(factor) * &self.integers[number as usize])
            .collect();
        let bound: Int = inequality
            .bound
            .to_string()
            .parse()
            .expect("a number is written in decimal");
        let mut options = self.literals(literals);
        options.push(Int::add(&terms).ge(bound));
        self.solver.assert(Bool::or(&options));
    }
}

impl Solver for Z3 {
    fn solve(&mut self, assumptions: &[Lit], _: Size) -> Option<Model> {
        self.pass_on_assertions();
        let result = self.check(&self.literals(assumptions));
        budget::checkpoint();
        if result == SatResult::Unsat {
            return None;
        }
        // After "unknown" it may offer a mere candidate.
        let model = self.solver.get_model().filter(|_| result == SatResult::Sat);
        let decoded = model.and_then(|model| {
            let booleans = self
                .booleans
                .iter()
                .map(|variable| model.eval(variable, true)?.as_bool());
            let integers = self
                .integers
                .iter()
                .map(|variable| model.eval(variable, true)?.to_string().parse().ok());
            Some(Model {
                booleans: [Some(false)]
                    .into_iter()
                    .chain(booleans)
                    .collect::<Option<_>>()?,
                integers: integers.collect::<Option<_>>()?,
            })
        });
        budget::checkpoint();
        decoded.or_else(|| {
            budget::give_up(format!(
                "Z3 gave up: {}",
                self.solver.get_reason_unknown().unwrap_or_default()
            ))
        })
    }

    fn version(&self) -> String {
        format!("Z3 {}", z3::full_version().trim_start_matches("Z3 "))
    }
}
