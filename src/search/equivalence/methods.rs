//! The portfolio of comparisons, and its checked decision.

use super::{assumptions, induction, miter};
use crate::backend::Session;
use crate::formats::write::guards::GuardPrinter;
use crate::model::{
    Confirmation, Decision, DifferenceStep, Implementation, Verdict, Witness, limits,
};
use crate::runtime::{Context, Portfolio, PortfolioResult, Share};
use crate::search::{optimizer, verification};
use boundsynth_checker::{
    Behaviour, Comparison, answers, confirm_difference, shortest_alarm, shortest_difference,
};
use boundsynth_data::circuit::{Circuit, Wire};
use boundsynth_data::typed::Audience;
use boundsynth_data::{Alphabet, Bdd, Controller, Machine, Player, Property, Var, budget, tuning};
use boundsynth_encodings::unrolling::Unrolling;

/// Two strategies of one player.
struct Pair {
    first: Implementation,
    second: Implementation,
    alphabet: Alphabet,
    player: Player,
    assumed: Property,
}

boundsynth_data::shareable!(Pair { first, second, assumed; alphabet, player });

impl PortfolioResult for Comparison {
    fn is_yes(&self) -> bool {
        matches!(self, Comparison::Same(_))
    }
}

impl Pair {
    fn both(&self) -> [&Implementation; 2] {
        [&self.first, &self.second]
    }

    fn machines(&self) -> [Machine; 2] {
        self.both().map(|own| match own {
            Implementation::Machine(machine) => machine.clone(),
            Implementation::Circuit(controller) => controller
                .machine(&self.alphabet, limits::LISTED_EDGES)
                .determinized(&self.alphabet),
        })
    }

    /// Whether the methods for circuits apply. They know no open choice, and no spare number of a
    /// letter.
    fn suits_circuits(&self) -> bool {
        let is_circuit = |own: &&Implementation| matches!(own, Implementation::Circuit(_));
        self.both().iter().any(is_circuit)
            && !self.alphabet.inputs.lettered
            && !self.both().into_iter().any(|own| self.is_open(own))
    }

    fn is_open(&self, strategy: &Implementation) -> bool {
        matches!(strategy, Implementation::Machine(machine) if !machine.is_completely_specified(&self.alphabet))
    }

    fn circuits(&self) -> [Controller; 2] {
        self.both().map(|own| match own {
            Implementation::Machine(machine) => optimizer::plainly_encoded(machine, &self.alphabet),
            Implementation::Circuit(controller) => {
                controller.clone().within_domains(&self.alphabet)
            }
        })
    }

    fn miter(&self) -> Circuit {
        let [first, second] = self.circuits();
        miter::of_circuits(&first.circuit, &second.circuit, false)
    }

    fn on_listed_states(&self) -> Comparison {
        let [first, second] = self.machines();
        shortest_difference(&first, &second, self.alphabet.role(self.player))
    }

    /// Bounded model checking, which finds only differences.
    fn by_unrolling(&self, context: &Context) -> Option<Comparison> {
        let (miter, mut session) = (self.miter(), Session::new(context));
        let mut unrolling = Unrolling::from_initial_state(&miter);
        let model = (0..tuning::unrolled_steps()).find_map(|_| {
            let alarm = session
                .encode(|encoder| unrolling.add_frame(encoder, Wire::of))
                .outputs[0];
            session.solve(&[alarm])
        })?;
        let letter = |inputs: &Vec<_>| {
            self.alphabet
                .read_by(self.player)
                .valuation(&Vec::from_iter(inputs.iter().map(|&own| model.holds(own))))
        };
        Some(Comparison::Different(
            unrolling.inputs.iter().map(letter).collect(),
        ))
    }

    fn under_assumptions(&self, forms: [Implementation; 2]) -> Comparison {
        match assumptions::shortest_difference(&forms, &self.assumed, &self.alphabet, self.player) {
            Some(letters) => Comparison::Different(letters),
            // The checker has found no such play, but of a miter that it has not built.
            None => Comparison::Same(Confirmation::TRUSTED),
        }
    }

    fn on_all_plays(&self, context: &Context) -> Comparison {
        let mut portfolio = Portfolio::new(context, self);
        if self.suits_circuits() {
            let by_induction = |pair: &Pair| {
                induction::is_never_set(context, &pair.miter())
                    .then_some(Comparison::Same(Confirmation::TRUSTED))
            };
            if !context.options.certify {
                portfolio.add(Share::Full, by_induction);
            }
            portfolio.add(Share::Full, |pair| pair.by_unrolling(context));
            portfolio.add(Share::Full, |pair| {
                Some(shortest_alarm(
                    &pair.miter(),
                    pair.alphabet.read_by(pair.player),
                ))
            });
        }
        portfolio.add(Share::Full, |pair| Some(pair.on_listed_states()));
        portfolio.run().map_or_else(
            || budget::give_up("no comparison has ended"),
            |(_, comparison)| comparison,
        )
    }

    fn on_assumed_plays(&self, context: &Context) -> Comparison {
        let mut portfolio = Portfolio::new(context, self);
        portfolio.add(Share::Full, |pair| {
            Some(pair.under_assumptions(pair.machines().map(Implementation::Machine)))
        });
        if self.suits_circuits() {
            portfolio.add(Share::Full, |pair| {
                Some(pair.under_assumptions(pair.circuits().map(Implementation::Circuit)))
            });
        }
        portfolio.run().map_or_else(
            || budget::give_up("no comparison has ended"),
            |(_, comparison)| comparison,
        )
    }

    /// The checker runs both on the letters.
    fn different_on(&self, letters: &[Bdd]) -> Decision {
        let (role, printer) = (
            self.alphabet.role(self.player),
            GuardPrinter::new(&self.alphabet),
        );
        let [first, second] = self.both().map(|own| match own {
            Implementation::Machine(machine) => answers(Behaviour::Machine(machine), letters, role),
            Implementation::Circuit(controller) => {
                answers(Behaviour::Circuit(controller), letters, role)
            }
        });
        let confirmation = verification::required(
            confirm_difference(&first, &second),
            "the two do not differ on this input",
        );
        let step = |place: usize| DifferenceStep {
            reads: printer.letters(role.reads, letters[place]),
            first: printer.letters(role.writes, first[place]),
            second: printer.letters(role.writes, second[place]),
        };
        let last = letters.len() - 1;
        let differs = |var: &Var| {
            [false, true].into_iter().any(|value| {
                first[last].implies(Bdd::literal(*var, value))
                    && second[last].implies(Bdd::literal(*var, !value))
            })
        };
        let mut signals = role.writes.signals(Audience::People);
        signals.retain(|own| {
            !role.writes.lettered && role.writes.vars[own.places()].iter().any(differs)
        });
        let names = signals
            .into_iter()
            .map(|own| format!("`{}`", role.writes.name_of(own)));
        let names = Vec::from_iter(names).join(", ");
        let what = if names.is_empty() {
            format!("their {}", self.player.writes())
        } else {
            names
        };
        let mut decision = Decision::because(
            Verdict::Different,
            format!("in step {} they differ in {what}", last + 1),
        );
        decision.witness = Witness::Difference((0..=last).map(step).collect());
        decision.resting_on(confirmation)
    }
}

/// With `assumed`, only the plays count that have this property. The `names` are those of the two
/// files.
pub fn compare(
    context: &Context,
    [first, second]: [Implementation; 2],
    names: [&str; 2],
    alphabet: &Alphabet,
    assumed: Option<Property>,
) -> Decision {
    let (player, is_limited) = (first.player(), assumed.is_some());
    let pair = Pair {
        first,
        second,
        alphabet: alphabet.clone(),
        player,
        assumed: assumed.unwrap_or_else(Property::anything),
    };
    let mut comparison = pair.on_all_plays(context);
    let mut notes = Vec::new();
    if is_limited && !comparison.is_yes() {
        comparison = pair.on_assumed_plays(context);
        notes.extend(
            comparison
                .is_yes()
                .then(|| "they differ only on plays that break the assumptions".to_owned()),
        );
    }
    let mut decision = match comparison {
        Comparison::Different(letters) => return pair.different_on(&letters),
        Comparison::Same(confirmation) => {
            Decision::new(Verdict::Same, Witness::None).resting_on(confirmation)
        }
    };
    let open = Vec::from_iter(
        names
            .into_iter()
            .zip(pair.both())
            .filter(|(_, own)| pair.is_open(own))
            .map(|(name, _)| name),
    );
    decision.reason = (!open.is_empty()).then(|| {
        format!(
            "wherever both say what to do; some edges or outputs are open in {}",
            open.join(" and ")
        )
    });
    decision.notes = notes;
    decision
}
