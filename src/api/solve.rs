//! The calls that give an answer.

use super::check::check_file;
use crate::backend;
use crate::formats::read::problems::{CoverReading, read_coverability, read_synthesis};
use crate::model::{
    Answer, Coverability, Decision, Error, Input, Log, Options, Phase, Problem, Question, Result,
    Statistics, Synthesis, Verdict, Witness, changed_edges,
};
use crate::runtime::{Context, Ending, supervise_in};
use crate::search::engines::node_counting::explain_several_roots;
use crate::search::explanation::Topic;
use crate::search::preferences::{self, Use};
use crate::search::{coverability, explanation, learning, logs, nearest, optimizer, synthesis};
use boundsynth_data::Player;
use boundsynth_data::bdd::Portable;

/// Runs the work under the options' limits. If one stops it, the answer is the best that it has
/// published, or unknown.
pub fn answer_with(
    options: &Options,
    work: impl FnOnce(&Context) -> Result<Answer> + Send + 'static,
) -> Result<Answer> {
    backend::require_usable(options)?;
    options.engine.require_known()?;
    options
        .record
        .as_deref()
        .map_or(Ok(()), backend::prepare_folder)?;
    let context = Context::new(options);
    let mut answer = match (supervise_in(&context, work)?, context.take_published()) {
        (Ending::Finished(answer), _) => context.with_preferences(answer),
        (Ending::Stopped(limit), None) => match context.announced() {
            Some(verdict) => {
                let cause = [limit.as_str()]
                    .into_iter()
                    .chain(context.advice.get().copied());
                unconfirmed(verdict, options, &Vec::from_iter(cause).join("; "))
            }
            None => Answer::unknown(limit),
        },
        (Ending::Stopped(limit), Some(mut best)) => {
            best.notes.push(limit);
            best
        }
    };
    // Every answer passes here, so none can be given on trust by oversight.
    if options.certify && answer.is_on_trust() {
        let cause = "the checker cannot confirm what it rests on";
        answer = unconfirmed(answer.verdict(), options, cause);
    }
    answer.notes.extend(context.notes());
    if !options.witness {
        answer.forget_witness();
    }
    if answer.verdict() == Verdict::Unknown {
        context.statistics().decided_by = None;
    }
    answer.statistics = Statistics {
        seconds: context.elapsed().as_secs_f64(),
        latches: answer.latches(),
        gates: answer.gates(),
        changes: answer.changes().map(changed_edges),
        ..context.statistics().clone()
    };
    Ok(answer)
}

fn unconfirmed(verdict: Verdict, options: &Options, cause: &str) -> Answer {
    let lack = if options.certify {
        "could not be certified"
    } else {
        "got no checked witness"
    };
    Answer::unknown(format!("the verdict {verdict} {lack}: {cause}"))
}

impl Synthesis {
    fn answer_in(
        &self,
        context: &Context,
        search: impl FnOnce(&Problem) -> Result<Decision>,
    ) -> Result<Answer> {
        let problem = context.timed(Phase::Reading, || read_synthesis(self))?;
        if !problem.processes.is_empty() && context.options.encoding.format().is_some() {
            return Err(Error::usage("--process has only the explicit encoding"));
        }
        context.add_notes(&problem.notes);
        let decision = optimizer::with_circuit(context, &problem.alphabet, search(&problem)?);
        let mut answer = Answer::new(decision, &problem.alphabet);
        let given = problem
            .near
            .filter(|_| answer.changes.is_some())
            .or(problem.hints.partial);
        answer.given = given.map(|given| Portable::pack(given).into());
        answer.question = (answer.verdict() == Verdict::Unrealizable && answer.has_witness)
            .then(|| self.clone().into());
        Ok(answer)
    }

    /// Settles the preferences, and searches for the problem that results.
    fn with_preferences<T>(
        &self,
        context: &Context,
        problem: &Problem,
        purpose: Use,
        search: impl FnOnce(&Problem) -> T,
    ) -> T {
        match problem.has_preferences() {
            true => search(&preferences::settled(context, self, problem, purpose)),
            false => search(problem),
        }
    }

    fn synthesize(&self, context: &Context, problem: &Problem) -> Result<Decision> {
        let mut decision = self.with_preferences(context, problem, Use::Synthesis, |settled| {
            match &settled.near {
                Some(old) if context.options.witness => nearest::nearest(context, settled, old),
                _ => Ok(synthesis::synthesize(context, settled)),
            }
        })?;
        if context.options.witness && problem.near.is_none() {
            decision
                .notes
                .extend(preferences::pointer_to_natural(problem, &decision));
        }
        Ok(self.with_warning(context, problem, decision))
    }

    /// Adds the warning if the strategy is vacuous.
    fn with_warning(
        &self,
        context: &Context,
        problem: &Problem,
        mut decision: Decision,
    ) -> Decision {
        if context.options.witness && problem.clauses.has_assumptions() {
            context.publish(Answer::new(decision.clone(), &problem.alphabet));
            context.progress("vacuity", "a play that keeps the assumptions");
            let warning = explanation::warning(self, problem, &decision);
            decision.findings.extend(warning);
        }
        decision
    }

    fn answer(
        &self,
        options: &Options,
        search: fn(&Context, &Synthesis, &Problem) -> Result<Decision>,
    ) -> Result<Answer> {
        let question = self.clone();
        answer_with(options, move |context| {
            question.answer_in(context, |problem| search(context, &question, problem))
        })
    }

    /// Looks for a machine, or a proof that there is none.
    pub fn solve(&self, options: &Options) -> Result<Answer> {
        Question::Synth(self.clone()).solve(options)
    }

    /// Generalizes the examples into a machine that meets the specification. It contains the
    /// partial machine, if there is one. With [`minimize`](Self::minimize) it is the least such
    /// machine. Bounds and a language to cover are refused. [`Options::queries`] asks for
    /// [questions](Answer::queries) about what it has guessed.
    pub fn learn(&self, options: &Options) -> Result<Answer> {
        self.answer(options, |context, question, problem| {
            learning::require_only_examples(problem)?;
            let decision = question.with_preferences(context, problem, Use::Verdicts, |settled| {
                learning::learn(context, settled)
            });
            Ok(question.with_warning(context, problem, decision))
        })
    }

    /// The verdict, with [findings](Answer::findings) that say why. For "no" they are a minimal
    /// conflict, one lost play, and assumptions that would repair the specification. For "yes" they
    /// name what is vacuous, unused or redundant. At a limit, the answer has those found so far.
    ///
    /// ```
    /// use boundsynth::{FindingKind, Options, Specification, Synthesis};
    ///
    /// let formula = "G(call -> F open) & G(open -> clear) & G F lamp";
    /// let door = Synthesis::new(Specification::formula(formula).inputs(["call", "clear"]));
    /// let answer = door.explain(&Options::default())?;
    /// let of_kind = |kind| answer.findings().iter().find(|finding| finding.kind == kind).unwrap();
    /// assert_eq!(of_kind(FindingKind::Conflict).sources.len(), 2);
    /// assert_eq!(of_kind(FindingKind::Repair).formula.as_deref(), Some("G F clear"));
    /// # Ok::<(), boundsynth::Error>(())
    /// ```
    pub fn explain(&self, options: &Options) -> Result<Answer> {
        self.answer(options, |context, question, problem| {
            let explain = |settled: &Problem| {
                explanation::explain(context, question, settled, Topic::IdleParts)
            };
            Ok(question.with_preferences(context, problem, Use::Verdicts, explain))
        })
    }

    /// Like [`explain`](Self::explain), but for "yes" the findings say which inputs the system can
    /// do without, and which it then needs.
    ///
    /// ```
    /// use boundsynth::{Options, Specification, Synthesis};
    ///
    /// let formula = "G(call -> F lamp) & G(bell <-> door)";
    /// let porch = Synthesis::new(Specification::formula(formula).inputs(["call", "door"]));
    /// assert_eq!(porch.sensors(&Options::default())?.findings()[0].signals, ["call"]);
    /// # Ok::<(), boundsynth::Error>(())
    /// ```
    pub fn sensors(&self, options: &Options) -> Result<Answer> {
        self.answer(options, |context, question, problem| {
            if problem.alphabet.inputs.lettered || problem.bounds.weak || !problem.processes.is_empty() {
                return Err(Error::usage("--sensors is for one machine that reads signals, without letters, --weak or --process"));
            }
            let explain = |settled: &Problem| explanation::explain(context, question, settled, Topic::Sensors);
            Ok(question.with_preferences(context, problem, Use::Verdicts, explain))
        })
    }

    /// Checks a machine in TOML, JSON, HOA, AIGER, DOT or KISS2 against the specification, the
    /// bounds, the hints and the wishes. It may break a preference only if that has to be dropped.
    pub fn check(&self, machine: &Input, options: &Options) -> Result<Answer> {
        Question::Check(self.clone(), machine.clone()).solve(options)
    }

    /// Checks its examples and these logs against the specification alone. The verdict is
    /// "violated" if a trace breaks the guarantees while it keeps the assumptions. The
    /// [findings](Answer::findings) say where each trace leaves the specification, and by whose
    /// fault.
    ///
    /// ```
    /// use boundsynth::{Log, Options, Specification, Synthesis, Verdict};
    ///
    /// let problem = Synthesis::new(Specification::formula("G(r -> X g)").inputs(["r"]));
    /// let log = Log::from_reader("log.csv", "r,g\n1,0\n0,0\n".as_bytes());
    /// let answer = problem.check_logs([log], &Options::default())?;
    /// assert_eq!((answer.verdict(), answer.findings()[0].step), (Verdict::Violated, Some(2)));
    /// # Ok::<(), boundsynth::Error>(())
    /// ```
    pub fn check_logs(
        &self,
        logs: impl IntoIterator<Item = Log>,
        options: &Options,
    ) -> Result<Answer> {
        let plain = Synthesis::new(self.specification.clone());
        let without_examples = Synthesis {
            examples: None,
            further_examples: Vec::new(),
            ..self.clone()
        };
        if serde_json::json!(without_examples) != serde_json::json!(plain) {
            return Err(Error::usage(
                "bounds, hints and wishes are about a machine; give one with --machine",
            ));
        }
        let logs = Vec::from_iter(self.example_files().map(Log::from).chain(logs));
        answer_with(options, move |context| {
            plain.answer_in(context, |problem| match logs.is_empty() && problem.hints.traces.is_empty() {
                true => Err(Error::usage("there is nothing to check: give --machine FILE, or logs with --examples FILE")),
                false => logs::check_logs(context, &plain, problem, logs),
            })
        })
    }

    /// Checks that a machine of the environment beats every system within the bounds, or makes it
    /// break an example or leave the partial machine.
    pub fn check_counter_strategy(&self, machine: &Input, options: &Options) -> Result<Answer> {
        if self.cover.is_some()
            || self.further_covers.len() + self.words.len() + self.regex.len() > 0
        {
            return Err(Error::usage(
                "--cover is about all plays together, so no counter-strategy refutes it",
            ));
        }
        let (question, machine) = (self.clone(), machine.clone());
        answer_with(options, move |context| {
            question.check_in(context, &machine, Player::Environment)
        })
    }

    fn check_in(&self, context: &Context, machine: &Input, player: Player) -> Result<Answer> {
        if !self.processes.is_empty()
            && (self.sys_states.is_some()
                || player == Player::System && self.prefer.len() + usize::from(self.natural) > 0)
        {
            return Err(Error::usage(
                "`check` takes the composition of the processes, so it cannot judge their bound or their preferences",
            ));
        }
        if self.weak || self.minimize {
            return Err(Error::usage(
                "--weak and --minimize have no meaning for a given machine",
            ));
        }
        let check = |problem: &Problem| {
            let mut decision = check_file(context, problem, machine, player)?;
            if !problem.processes.is_empty() && player == Player::System {
                decision.notes.push("this is about the machine as a whole; that it splits into the processes was not checked".into());
            }
            if let (Witness::Play { play, .. }, Player::System) = (&decision.witness, player) {
                decision.findings = explanation::broken_guarantees(self, problem, play);
            }
            Ok(decision)
        };
        self.answer_in(context, |problem| {
            let decision = check(problem)?;
            if !problem.has_preferences()
                || decision.verdict != Verdict::Holds
                || player == Player::Environment
            {
                return Ok(decision);
            }
            let solves =
                |problem: &Problem| check(problem).is_ok_and(|own| own.verdict == Verdict::Holds);
            self.with_preferences(context, problem, Use::Checking(&solves), check)
        })
    }

    /// The verdicts for all bounds up to this problem's, in [`Answer::table`].
    pub fn table(&self, options: &Options) -> Result<Answer> {
        self.answer(options, |context, _, problem| {
            synthesis::verdict_table(context, problem)
        })
    }
}

impl Coverability {
    /// Looks for a tree, or a proof that there is none.
    pub fn solve(&self, options: &Options) -> Result<Answer> {
        Question::Cover(self.clone()).solve(options)
    }

    /// An error if the options name an encoding that is only for machines.
    fn require_no_encoding(options: &Options) -> Result<()> {
        match options.encoding.format() {
            Some(_) => Err(Error::usage(
                "--encoding is for the search for a machine; `cover` has only its own",
            )),
            None => Ok(()),
        }
    }

    fn solve_in(&self, context: &Context) -> Result<Answer> {
        Coverability::require_no_encoding(&context.options)?;
        let decision = match context.timed(Phase::Reading, || read_coverability(self))? {
            CoverReading::Problem(problem) => coverability::cover(context, &problem)?,
            CoverReading::SeveralRoots { language, reason } => Decision::argued(
                Verdict::Uncoverable,
                explain_several_roots(&language, reason),
            ),
        };
        Ok(Answer::without_letters(decision))
    }
}

impl Question {
    /// Solves it with as many calls as it takes, as the problem's own method does.
    pub fn solve(&self, options: &Options) -> Result<Answer> {
        let question = self.clone();
        answer_with(options, move |context| question.solve_in(context))
    }

    /// For work that already runs under limits.
    pub(crate) fn solve_in(&self, context: &Context) -> Result<Answer> {
        match self {
            Question::Synth(own) => {
                own.answer_in(context, |problem| own.synthesize(context, problem))
            }
            Question::Cover(own) => own.solve_in(context),
            Question::Check(own, machine) => own.check_in(context, machine, Player::System),
        }
    }
}
