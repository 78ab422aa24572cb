//! Whether logs keep to a specification, and if not, where they leave it and by whose fault.

use super::explanation::Subject;
use crate::formats::read::log::{self, Lines, LogPlace, Need};
use crate::formats::read::setting::Setting;
use crate::formats::read::traces::TraceReader;
use crate::model::wording::counted;
use crate::model::{
    Clause, Decision, Finding, FindingKind, Log, Problem, Result, Section, Source, Synthesis,
    Verdict, Witness,
};
use crate::runtime::Context;
use boundsynth_checker::{Contract, LogChecker, Observation, Ruling};
use boundsynth_data::{Bdd, Player, Trace};

/// More would bury the first.
const MAX_FINDINGS: usize = 10;

/// The parts of a specification that hold each by itself. Only in TLSF are there guarantees that
/// some assumptions do not excuse.
fn contracts(clauses: &[Clause], is_strict: bool) -> Vec<Contract> {
    use Section::*;
    let among = |sections: &[Section]| {
        Vec::from_iter(
            (0..clauses.len()).filter(|&number| sections.contains(&clauses[number].section)),
        )
    };
    let contract = |assumed: &[Section], promised: &[Section]| Contract {
        assumptions: among(assumed),
        guarantees: among(promised),
    };
    let whole = contract(&[Initially, Require, Assume], &[Preset, Assert, Guarantee]);
    let strict = is_strict.then(|| contract(&[Initially, Require], &[Assert]));
    let mut contracts = Vec::from_iter(
        [contract(&[Initially], &[Preset])]
            .into_iter()
            .chain(strict),
    );
    contracts.retain(|own| !own.guarantees.is_empty() && own.assumptions != whole.assumptions);
    contracts.push(whole);
    contracts
}

struct Audit<'a> {
    subject: Subject<'a>,
    clauses: Vec<Clause>,
    checker: LogChecker<'a, LogPlace>,
    /// Each with the name of its file.
    rulings: Vec<(String, Ruling<LogPlace>)>,
    steps: usize,
}

pub fn check_logs(
    context: &Context,
    question: &Synthesis,
    problem: &Problem,
    logs: Vec<Log>,
) -> Result<Decision> {
    let Problem {
        alphabet, property, ..
    } = problem;
    let clauses = problem.clauses.resolved(alphabet, |_| true);
    let demands = Vec::from_iter(clauses.iter().map(Clause::demand));
    let checker = LogChecker::new(
        &demands,
        &contracts(&clauses, problem.clauses.is_strict),
        property,
        alphabet,
    );
    let mut audit = Audit {
        subject: Subject::new(question, problem),
        clauses,
        checker,
        rulings: Vec::new(),
        steps: 0,
    };
    audit.follow_traces(question.specification.input.name(), &problem.hints.traces);
    for log in logs {
        context.progress("log", log.name.clone());
        context.add_notes(&audit.follow(log)?);
    }
    Ok(audit.decision())
}

impl Audit<'_> {
    fn step(&mut self, letter: &Observation, place: LogPlace) {
        self.steps += 1;
        self.checker.step(letter, &place);
    }

    /// Breaks are kept before excuses.
    fn end_trace(&mut self, file: &str) {
        self.rulings.extend(
            self.checker
                .finish()
                .map(|ruling| (file.to_owned(), ruling)),
        );
        self.rulings.sort_by_key(|(_, ruling)| ruling.is_excused);
        self.rulings.truncate(MAX_FINDINGS);
    }

    /// Returns the notes on how it was read.
    fn follow(&mut self, log: Log) -> Result<Vec<String>> {
        let Problem {
            alphabet, property, ..
        } = self.subject.problem;
        let (file, mut lines) = (log.name.clone(), Lines::new(log));
        let mut letter = Observation {
            values: Vec::new(),
            guard: Bdd::TRUE,
        };
        let notes = log::read(
            &mut lines,
            Setting::of_system(alphabet, property),
            Need::BothSides,
            &mut |step| {
                if step.is_first {
                    self.end_trace(&file);
                }
                step.values.clone_into(&mut letter.values);
                self.step(&letter, step.place);
                Ok(())
            },
        )?;
        self.end_trace(&file);
        if notes.is_none() {
            self.follow_traces(
                &file,
                &lines
                    .into_input()?
                    .parse(|text| TraceReader::new(alphabet).file(text))?,
            );
        }
        Ok(notes.unwrap_or_default())
    }

    /// A forbidden trace is no run that took place.
    fn follow_traces(&mut self, file: &str, traces: &[Trace]) {
        let width = self.subject.problem.alphabet.width();
        for trace in traces.iter().filter(|trace| trace.wanted) {
            for step in &trace.steps {
                let guard = step.inputs & step.outputs;
                let value = |var| {
                    [false, true]
                        .into_iter()
                        .find(|&value| guard.implies(Bdd::literal(var, value)))
                };
                let values = Vec::from_iter((0..width).map(value));
                let known =
                    Bdd::cube((0..width).filter_map(|var| Some((var, values[var as usize]?))));
                self.step(
                    &Observation {
                        values,
                        guard: guard.given(known),
                    },
                    LogPlace {
                        line: trace.line,
                        time: None,
                    },
                );
            }
            self.end_trace(file);
        }
    }

    fn source(&self, number: usize) -> Option<Source> {
        match self.clauses.get(number) {
            Some(clause) => Some(self.subject.source(clause)),
            None => self.subject.source_of_automaton(),
        }
    }

    fn finding(&self, file: &str, ruling: &Ruling<LogPlace>) -> Finding {
        let Ruling {
            is_excused,
            step,
            place,
            is_exact,
            at_fault,
            ref blamed,
        } = *ruling;
        let these = |noun: &str| {
            if blamed.len() == 1 {
                format!("this {noun}")
            } else {
                format!("these {noun}s")
            }
        };
        let (kind, fault) = match (at_fault, is_excused) {
            (Player::System, _) => (
                FindingKind::Broken,
                format!(
                    "the controller is at fault; it breaks {}",
                    these("guarantee")
                ),
            ),
            (_, false) => (
                FindingKind::EnvironmentAtFault,
                format!(
                    "the environment is at fault; on its inputs, no outputs keep {}",
                    these("guarantee")
                ),
            ),
            (_, true) => (
                FindingKind::EnvironmentAtFault,
                format!(
                    "the environment is at fault; it breaks {}, so nothing more is asked of the controller",
                    these("assumption")
                ),
            ),
        };
        let time = place
            .time
            .map_or(String::new(), |time| format!(" (time {time})"));
        let message = format!(
            "{file}:{}: in step {step}{time}{}, {fault}:",
            place.line,
            if is_exact { "" } else { " or earlier" }
        );
        let in_log = Source {
            line: Some(place.line),
            ..Source::worded(Some(file), format!("step {step}"))
        };
        Finding {
            step: Some(step),
            log: Some(in_log),
            ..Finding::new(kind, message)
                .about(blamed.iter().filter_map(|&number| self.source(number)))
        }
    }

    fn decision(self) -> Decision {
        let is_broken = self.rulings.iter().any(|(_, ruling)| !ruling.is_excused);
        let verdict = if is_broken {
            Verdict::Violated
        } else {
            Verdict::Holds
        };
        let mut decision =
            Decision::new(verdict, Witness::None).resting_on(self.checker.confirmation());
        decision.findings = self
            .rulings
            .iter()
            .map(|(file, ruling)| self.finding(file, ruling))
            .collect();
        match self.rulings[..] {
            [] => decision.noting(format!(
                "{} checked; each trace can go on so that it meets the specification",
                counted(self.steps, "step")
            )),
            _ => decision,
        }
    }
}
