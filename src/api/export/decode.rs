//! Turns a model of a question's formula, or the word that it has none, into a checked answer.

use super::header::Layout;
use crate::formats::read::machine;
use crate::formats::read::problems::{CoverReading, read_coverability, read_for_export};
use crate::formats::read::setting::Setting;
use crate::model::{
    Answer, CoverProblem, Decision, Error, Input, Problem, Question, Result, Verdict, Witness,
};
use crate::runtime::Context;
use crate::search::cover_task::Branches;
use crate::search::sat::processes::tidied;
use crate::search::{
    coverability, model_checking, optimizer, preferences, synthesis, verification,
};
use boundsynth_covers::{LeastWeights, least_weights};
use boundsynth_data::{Machine, Player, Role, budget};
use boundsynth_encodings::weight_distribution::WeightDistribution;
use boundsynth_encodings::weight_ranking::WeightRanking;
use boundsynth_encodings::{Encoding, Model, machine_table};

/// The answer if the reply says "unsatisfiable".
pub fn unsatisfiable(context: &Context, question: &Question, reply: &Input) -> Result<Answer> {
    let on_trust = refuted(question);
    if context.options.certify && on_trust.verdict != Verdict::Unknown {
        proved_anew(context, question, on_trust.verdict, reply)
    } else {
        Ok(Answer::without_letters(on_trust))
    }
}

/// What "unsatisfiable" proves.
fn refuted(question: &Question) -> Decision {
    let verdict = question.meaning().if_unsatisfiable;
    let decision = match question {
        Question::Synth(own) => own
            .bounds()
            .decision(own.bounds().existential().opponent(), Witness::None),
        Question::Check(..) => Decision::new(verdict, Witness::None)
            .noting("only against environments within the bound"),
        Question::Cover(own) if own.specification.is_none() => {
            Decision::because(verdict, "no weight distribution exists")
        }
        Question::Cover(_) => Decision::because(
            verdict,
            "no weight-ranking has so few slots, which does not rule out a tree",
        ),
    };
    decision.noting(
        "\"unsatisfiable\" is the solver's word; check its proof against the \
         exported file to be sure",
    )
}

/// Solves the problem itself, with evidence of its own, and holds the reply to the result.
fn proved_anew(
    context: &Context,
    question: &Question,
    claimed: Verdict,
    reply: &Input,
) -> Result<Answer> {
    let answer = question.solve_in(context)?;
    match answer.verdict() {
        found if found == claimed || found == Verdict::Unknown => Ok(answer),
        found => Err(reply.error(format!(
            "\"unsatisfiable\" is false, or for another file: the verdict is {found}"
        ))),
    }
}

/// Reads a witness off the model, and has it checked like one of our own.
pub struct Decoder<'a> {
    pub context: &'a Context,
    /// What is blamed if the layout does not fit.
    pub file: &'a Input,
    pub model: Model,
}

impl Decoder<'_> {
    pub fn answer(&self, question: &Question, layout: &Layout) -> Result<Answer> {
        match (question, layout) {
            (Question::Synth(own), Layout::Processes(layouts)) => {
                self.processes(&read_for_export(own)?, layouts)
            }
            (Question::Synth(own), layout) if own.processes.is_empty() => {
                self.machine(&read_for_export(own)?, layout)
            }
            (Question::Check(own, given), Layout::Machine(layout)) => {
                self.environment(&read_for_export(own)?, given, layout)
            }
            (Question::Cover(own), layout) => match read_coverability(own)? {
                CoverReading::Problem(problem) => {
                    self.tree(&problem, layout).map(Answer::without_letters)
                }
                CoverReading::SeveralRoots { .. } => Err(self.misfit()),
            },
            _ => Err(self.misfit()),
        }
    }

    fn misfit(&self) -> Error {
        self.file
            .error("the description of the variables does not fit the problem")
    }

    fn table(&self, layout: &machine_table::Layout, role: Role) -> Result<Machine> {
        layout
            .decode(role, &self.model)
            .ok_or_else(|| self.misfit())
    }

    /// The existential player's machine, from the formula of `synth`.
    fn machine(&self, problem: &Problem, layout: &Layout) -> Result<Answer> {
        let player = problem.bounds.existential();
        let role = problem.alphabet.informed_role(player);
        let mut table = match (layout, problem.bounds.states[player]) {
            (Layout::Machine(layout), _) => self.table(layout, role)?,
            (Layout::Outline(layout), Some(states)) => {
                let decoded =
                    layout.decode(role, states, problem.hints.partial.as_ref(), &self.model);
                let machine = decoded.ok_or_else(|| self.misfit())?;
                machine
                    .unwrap_or_else(|_| budget::internal_error("it has no answer to some letters"))
            }
            _ => return Err(self.misfit()),
        };
        if let Some(partial) = &problem.hints.partial {
            table.names = partial.names.iter().take(table.states()).cloned().collect();
        }
        let machine = table.determinized(&problem.alphabet);
        let confirmation = verification::verify(
            self.context,
            problem,
            &machine,
            problem.bounds.states[player.opponent()],
        );
        let mut decision = problem
            .bounds
            .decision(player, Witness::None)
            .resting_on(confirmation);
        if player == Player::System {
            decision.possibilities = verification::shown_possibilities(
                problem,
                verification::Behaviour::Machine(&machine),
            );
            self.context
                .set_preferences(preferences::kept_by(problem, &machine));
        }
        decision.witness = Witness::Machine(machine);
        Ok(Answer::new(
            optimizer::with_circuit(self.context, &problem.alphabet, decision),
            &problem.alphabet,
        ))
    }

    fn processes(&self, problem: &Problem, layouts: &[machine_table::Layout]) -> Result<Answer> {
        if layouts.len() != problem.processes.len() || layouts.is_empty() {
            return Err(self.misfit());
        }
        let tables = problem.processes.iter().zip(layouts);
        let machines = tables
            .map(|(process, layout)| self.table(layout, process.alphabet.role(Player::System)))
            .collect::<Result<_>>()?;
        let machines = tidied(&problem.processes, machines, problem.alphabet.first);
        let decision = synthesis::checked_processes(self.context, problem, machines);
        self.context.set_preferences(preferences::kept_by(
            problem,
            &decision.witness.machines()[0],
        ));
        Ok(Answer::new(
            optimizer::with_circuit(self.context, &problem.alphabet, decision),
            &problem.alphabet,
        ))
    }

    /// The environment that beats the given machine, from the formula of `check`.
    fn environment(
        &self,
        problem: &Problem,
        given: &Input,
        layout: &machine_table::Layout,
    ) -> Result<Answer> {
        let alphabet = &problem.alphabet;
        let machine = machine::read_complete(given, Setting::of(problem, Player::System))?
            .machine
            .determinized(alphabet);
        let environment = self
            .table(layout, alphabet.role(Player::Environment))?
            .determinized(alphabet);
        Ok(Answer::new(
            model_checking::beaten_by(problem, &machine, environment),
            alphabet,
        ))
    }

    /// The tree, from the formula of `cover`.
    fn tree(&self, problem: &CoverProblem, layout: &Layout) -> Result<Decision> {
        let language = &problem.language;
        match (
            layout,
            Branches::of(problem),
            problem.memory,
            problem.branching,
        ) {
            (Layout::Ranking(layout), Some(branches), Some(slots), _) => {
                let encoding = WeightRanking {
                    language,
                    arena: &branches.arena,
                    slots,
                };
                let groups = encoding
                    .decode(layout, &self.model)
                    .ok_or_else(|| self.misfit())?;
                coverability::covered_by_ranking(self.context, problem, &branches, groups)
            }
            (Layout::Weights(numbers), None, _, Some(branching)) => {
                let found = WeightDistribution {
                    language,
                    branching,
                }
                .decode(numbers, &self.model);
                // The solver's weights may be needlessly large, and the tree machine with them.
                let weights = match least_weights(language, branching) {
                    LeastWeights::Found(least) => least,
                    _ => found.ok_or_else(|| self.misfit())?,
                };
                coverability::covered_by_distribution(self.context, problem, branching, weights)
            }
            _ => Err(self.misfit()),
        }
    }
}
