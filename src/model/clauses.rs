//! The assumptions and guarantees of a specification one by one, each with its place in the text.

use super::dialect::Dialect;
use boundsynth_data::ltl::{Binary, Unary};
use boundsynth_data::{Alphabet, ByPlayer, Ltl, Player, Var, Wish};
use std::ops::Range;

/// TLSF's six sections of formulas. The first two are about the first step, the next two are
/// invariants, and the last two are any formulas; in each pair the environment's comes first. Other
/// formats have only the last two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Section {
    Initially,
    Preset,
    Require,
    Assert,
    Assume,
    Guarantee,
}

impl Section {
    pub fn is_assumption(self) -> bool {
        matches!(
            self,
            Section::Initially | Section::Require | Section::Assume
        )
    }

    pub fn is_invariant(self) -> bool {
        matches!(self, Section::Require | Section::Assert)
    }

    /// The one formula of all sections.
    ///
    /// Standard: `initially -> preset & (G require & assume -> G assert & guarantee)`.
    /// Strict: `initially -> preset & (assert W !require) & (G require & assume -> guarantee)`.
    pub fn combined(sections: [Vec<Ltl>; 6], is_strict: bool) -> Ltl {
        let [initially, preset, require, assert, assume, guarantee] = sections.map(Ltl::all);
        let always = |formula: &Ltl| {
            if *formula == Ltl::constant(true) {
                formula.clone()
            } else {
                formula.clone().unary(Unary::Always)
            }
        };
        let assumed = Ltl::all([always(&require), assume]);
        let promised = if is_strict {
            Ltl::all([
                assert.binary(Binary::WeakUntil, require.negated()),
                assumed.implying(guarantee),
            ])
        } else {
            assumed.implying(Ltl::all([always(&assert), guarantee]))
        };
        initially.implying(Ltl::all([preset, promised]))
    }
}

/// One assumption or guarantee.
#[derive(Clone, Debug)]
pub struct Clause {
    pub section: Section,
    pub formula: Ltl,
    /// The bytes of its text.
    pub span: Range<usize>,
    /// The text is one conjunct under a `G`, which the formula has too.
    pub is_under_always: bool,
    /// The values that big operators around the text give to their indices.
    pub indices: Vec<(String, i64)>,
    /// What the file calls it.
    pub name: Option<String>,
    /// Formulas of other sections that the same text stands for, such as the automaton of a
    /// pattern.
    pub companions: Vec<(Section, Ltl)>,
    /// It is a guarantee that says how an auxiliary output follows the play.
    pub is_monitor: bool,
}

impl Clause {
    pub fn new(section: Section, formula: Ltl, span: Range<usize>) -> Clause {
        Clause {
            section,
            formula,
            span,
            is_under_always: false,
            indices: Vec::new(),
            name: None,
            companions: Vec::new(),
            is_monitor: false,
        }
    }

    pub fn of_preference(preference: &Wish) -> Clause {
        Clause::new(Section::Guarantee, preference.formula.clone(), 0..0)
    }

    /// Its own formula and its companions.
    pub fn parts(&self) -> impl Iterator<Item = (Section, Ltl)> {
        self.companions
            .iter()
            .cloned()
            .chain([(self.section, self.formula.clone())])
    }

    /// What it says of a whole play.
    pub fn demand(&self) -> Ltl {
        Ltl::all(
            self.parts()
                .map(|(section, formula)| match section.is_invariant() {
                    true => formula.unary(Unary::Always),
                    false => formula,
                }),
        )
    }
}

/// As a reader leaves them: over the signals in the order of their declaration, since few runs need
/// them over the variables.
#[derive(Clone, Debug, Default)]
pub struct Clauses {
    pub list: Vec<Clause>,
    /// Who writes each signal.
    pub writers: Vec<Player>,
    pub is_strict: bool,
    /// The file is in a language of GR(1), whose sections have other names.
    pub is_gr1: bool,
    /// A Mealy specification with a Moore target speaks of the outputs one step late.
    pub delays_outputs: bool,
    /// That of a plain formula, if it is another tool's.
    pub dialect: Option<Dialect>,
    /// If the specification is an automaton, the place that stands for it.
    pub automaton: Option<Range<usize>>,
}

impl Clauses {
    pub fn of_automaton(span: Range<usize>) -> Clauses {
        Clauses {
            automaton: Some(span),
            ..Clauses::default()
        }
    }

    pub fn has_assumptions(&self) -> bool {
        self.list
            .iter()
            .any(|clause| clause.section.is_assumption())
    }

    /// The variable of each signal.
    pub fn variables(&self, alphabet: &Alphabet) -> Vec<Var> {
        let mut variables = ByPlayer::new(|player| alphabet.written_by(player).vars.iter());
        let variable = |&writer: &Player| {
            *variables[writer]
                .next()
                .expect("each signal has a variable")
        };
        self.writers.iter().map(variable).collect()
    }

    /// A formula over the variables, with the outputs at the step at which the specification speaks
    /// of them.
    pub fn timed(&self, formula: Ltl, alphabet: &Alphabet) -> Ltl {
        if !self.delays_outputs {
            return formula;
        }
        let is_output = alphabet.output_mask();
        formula.map_signals(&mut |var| match is_output[var as usize] {
            true => Ltl::signal(var).unary(Unary::Next),
            false => Ltl::signal(var),
        })
    }

    /// The wanted clauses, over the variables of the alphabet.
    pub fn resolved(
        &self,
        alphabet: &Alphabet,
        is_wanted: impl Fn(&Clause) -> bool,
    ) -> Vec<Clause> {
        let mut clauses = self.untimed(alphabet, is_wanted);
        for clause in &mut clauses {
            clause.formula = self.timed(clause.formula.clone(), alphabet);
        }
        clauses
    }

    /// The same, with the outputs where the text has them.
    pub fn untimed(&self, alphabet: &Alphabet, is_wanted: impl Fn(&Clause) -> bool) -> Vec<Clause> {
        let atoms = Vec::from_iter(self.variables(alphabet).into_iter().map(Ltl::signal));
        let mut atom_of = |signal: Var| atoms[signal as usize].clone();
        let resolve = |clause: &Clause| Clause {
            formula: clause.formula.map_signals(&mut atom_of),
            companions: Vec::from_iter(
                clause
                    .companions
                    .iter()
                    .map(|(section, own)| (*section, own.map_signals(&mut atom_of))),
            ),
            ..clause.clone()
        };
        self.list
            .iter()
            .filter(|clause| is_wanted(clause))
            .map(resolve)
            .collect()
    }

    /// The formula of a specification of this kind that has only these clauses.
    pub fn formula_of<'a>(&self, clauses: impl IntoIterator<Item = &'a Clause>) -> Ltl {
        let mut sections: [Vec<Ltl>; 6] = Default::default();
        for (section, formula) in clauses.into_iter().flat_map(Clause::parts) {
            sections[section as usize].push(formula);
        }
        Section::combined(sections, self.is_strict)
    }
}
