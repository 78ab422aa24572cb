//! A controller as one list of rules for each variable, and the shortest such list for a sample.

use super::actions::{self, Action};
use super::decision_list::{DecisionList, Effect, Means, Rows, Table};
use super::sample::{Evaluation, Steps};
use super::term::{Bits, Stage, Term};
use super::variables::{Kind, Variable};
use boundsynth_data::graph::Numbering;
use boundsynth_data::{Bdd, Ltl};
use std::rc::Rc;

/// The rules of one variable.
#[derive(Clone)]
pub struct Rules {
    pub variable: Variable,
    /// Each with its literals.
    pub rules: Vec<(Vec<Term>, Action)>,
    pub cost: Bits,
    /// What they use of their exercise.
    pub means: Vec<Means>,
    /// The actions that could follow as a last rule, as far as the sample tells.
    pub endings: Vec<usize>,
}

/// The variables in the order in which they are decided.
#[derive(Clone)]
pub struct Program(pub Vec<Rules>);

impl Program {
    /// The program with other rules for the variable at this place.
    pub fn with(&self, place: usize, rules: Rules) -> Program {
        let mut changed = self.clone();
        changed.0[place] = rules;
        changed
    }

    pub fn cost(&self) -> Bits {
        self.0.iter().map(|rules| rules.cost).sum()
    }
}

impl std::fmt::Display for Program {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "rules of {:.0} bits", self.cost())?;
        for Rules {
            variable, rules, ..
        } in &self.0
        {
            for (literals, action) in rules {
                let names = Vec::from_iter(literals.iter().map(|literal| literal.name.as_str()));
                write!(
                    out,
                    "\n  {} := {} if [{}]",
                    variable.term.name,
                    action.name,
                    names.join(", ")
                )?;
            }
        }
        Ok(())
    }
}

/// For one value of a part, the steps at which the specification allows it, and those at which the examples do too.
#[derive(Clone)]
pub struct Verdicts {
    pub allowed: Steps,
    pub right: Steps,
}

/// What the sample demands of a variable, as a table. It has a row for each part in each step.
#[derive(Clone)]
pub struct Exercise {
    variable: Variable,
    tests: Vec<Rc<Term>>,
    /// The tests that a rule gets as well if all the examples for it pass them. A person sets few inputs that do not
    /// matter, so a rule is not carried over to steps without them until an example shows it.
    circumstances: Vec<Rc<(Term, Rows)>>,
    actions: Vec<Action>,
    table: Table,
}

/// The verdicts on each value of each part of each output variable, given what the parts before it have written.
pub fn output_verdicts(evaluation: &Evaluation, variables: &[Variable]) -> Vec<Vec<Vec<Verdicts>>> {
    let sample = evaluation.sample;
    let mut written = vec![Bdd::TRUE; sample.steps.len()];
    let mut of_part = |values: &Vec<Bdd>| {
        let of_value = |&value: &Bdd| Verdicts {
            allowed: sample
                .steps_where(|step| sample.steps[step].allowed.meets(written[step] & value)),
            right: sample.steps_where(|step| sample.steps[step].right.meets(written[step] & value)),
        };
        let verdicts = values.iter().map(of_value).collect();
        for (written, step) in written.iter_mut().zip(&sample.steps) {
            *written &= Bdd::any(
                values
                    .iter()
                    .copied()
                    .filter(|value| value.meets(step.output)),
            );
        }
        verdicts
    };
    variables
        .iter()
        .map(|variable| variable.parts.iter().map(&mut of_part).collect())
        .collect()
}

impl Exercise {
    /// The verdicts are by part and value.
    pub fn new(
        evaluation: &mut Evaluation,
        variable: Variable,
        actions: Vec<Action>,
        verdicts: &[Vec<Verdicts>],
    ) -> Self {
        let mut effect = |proposals: &[Vec<(usize, Ltl)>], cost| {
            let parts = proposals.iter().zip(verdicts).map(|(proposals, verdicts)| {
                Verdicts::of_proposals(evaluation, proposals, verdicts)
            });
            let (allowed, right): (Vec<_>, Vec<_>) =
                parts.map(|part| (part.allowed, part.right)).unzip();
            let right = stacked(&right);
            Effect {
                wrong: &stacked(&allowed) ^ &right,
                right,
                cost,
            }
        };
        let defaults = Vec::from_iter(
            (0..verdicts.len()).map(|part| actions::with_defaults(&variable, part, None)),
        );
        let by_default = effect(&defaults, 0.0);
        let effects = actions
            .iter()
            .map(|action| effect(&action.proposals, action.cost));
        let table = Table::new(effects.collect(), by_default.wrong);
        Exercise {
            variable,
            tests: Vec::new(),
            circumstances: Vec::new(),
            actions,
            table,
        }
    }

    /// Adds those of the tests that are known in time, and fit the variable's parts.
    pub fn offering<'t>(
        mut self,
        evaluation: &mut Evaluation,
        tests: impl IntoIterator<Item = &'t Term>,
    ) -> Self {
        let (parts, stage) = (self.variable.parts.len(), self.variable.term.stage);
        let is_needed = !self.table.needing_a_rule.is_clear();
        for test in tests
            .into_iter()
            .filter(|test| is_needed && test.stage < stage && [1, parts].contains(&test.width()))
        {
            let holding = Vec::from_iter(
                (0..parts).map(|part| Steps::clone(&evaluation.holding(&test.at(part)))),
            );
            // The only circumstance of the past is the control state, and only its own rules are tied to that.
            if test.is_circumstance
                && (test.stage != Stage::Past || self.variable.kind == Kind::ControlState)
            {
                self.circumstances
                    .push(Rc::new((test.clone(), stacked(&holding))));
            }
            if self.table.add_test(stacked(&holding), test.cost) {
                self.tests.push(Rc::new(test.clone()));
            }
        }
        self
    }

    /// The rules with each of their harmless endings.
    pub fn with_endings(&self, rules: &Rules) -> impl Iterator<Item = Rules> {
        rules.endings.iter().map(|&action| {
            let mut longer = rules.clone();
            longer.cost += self.actions[action].cost;
            longer
                .rules
                .push((Vec::new(), self.actions[action].clone()));
            longer
        })
    }

    /// The cheapest rules that cost less than `limit`, and that do without what is `banned`.
    pub fn solve(&self, width: usize, limit: Bits, banned: Option<Means>) -> Option<Rules> {
        let DecisionList { rules, cost } = self.table.shortest_list(width, limit, banned)?;
        let tests = rules
            .iter()
            .flat_map(|rule| &rule.literals)
            .map(|&(test, _)| Means::Test(test));
        let means =
            Numbering::from_iter(tests.chain(rules.iter().map(|rule| Means::Action(rule.action))))
                .into_items();
        let endings = self.table.harmless_endings(&rules).collect();
        let literal = |&(test, value): &(usize, bool)| match value {
            true => Term::clone(&self.tests[test]),
            false => self.tests[test].negated(0.0),
        };
        let common = self.table.common_circumstances(
            &rules,
            &Vec::from_iter(
                self.circumstances
                    .iter()
                    .map(|circumstance| &circumstance.1),
            ),
        );
        let rules = rules.iter().zip(common).map(|(rule, circumstances)| {
            let circumstances = circumstances
                .into_iter()
                .map(|circumstance| self.circumstances[circumstance].0.clone());
            let mut literals = Vec::from_iter(rule.literals.iter().map(literal));
            let further =
                Vec::from_iter(circumstances.filter(|circumstance| {
                    literals.iter().all(|own| own.name != circumstance.name)
                }));
            literals.extend(further);
            (literals, self.actions[rule.action].clone())
        });
        Some(Rules {
            variable: self.variable.clone(),
            rules: rules.collect(),
            cost,
            means,
            endings,
        })
    }
}

impl Verdicts {
    /// Those on the first of the proposals that holds and is allowed, from the verdicts by value.
    pub fn of_proposals(
        evaluation: &mut Evaluation,
        proposals: &[(usize, Ltl)],
        by_value: &[Verdicts],
    ) -> Verdicts {
        let mut allowed = Steps::with_capacity(evaluation.sample.steps.len());
        let mut right = allowed.clone();
        for (value, condition) in proposals {
            let mut taken = &*evaluation.holding(condition) & &by_value[*value].allowed;
            taken.difference_with(&allowed);
            allowed.union_with(&taken);
            right.union_with(&(&taken & &by_value[*value].right));
        }
        Verdicts { allowed, right }
    }
}

fn stacked(parts: &[Steps]) -> Rows {
    let steps = parts[0].len();
    let mut rows = Rows::with_capacity(parts.len() * steps);
    for (part, holding) in parts.iter().enumerate() {
        rows.extend(holding.ones().map(|step| part * steps + step));
    }
    rows
}
