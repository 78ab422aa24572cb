//! The machine that solves a problem and differs from an old one in the fewest edges.
//!
//! The number of changes is doubled until there is a machine, and then bisected. So the solver
//! first gets the formulas that fix nearly all edges, which are the easy ones.

use super::sat::Mender;
use super::task::{Form, Task};
use super::{engines, synthesis, verification};
use crate::backend::{Refutation, chosen_encoding};
use crate::formats::write::guards::GuardPrinter;
use crate::formats::write::rows::{Row, rows};
use crate::model::wording::counted;
use crate::model::{
    Answer, Change, Confirmation, Decision, Error, MachineEncoding, Phase, Problem, Result,
    Verdict, Witness, changed_edges,
};
use crate::runtime::Context;
use boundsynth_checker::{Behaviour, Changes};
use boundsynth_data::bdd::Portable;
use boundsynth_data::{Alphabet, Bdd, Machine, Player, budget, tuning};

/// No machine has fewer changes.
#[derive(Clone, Copy)]
struct Floor {
    edges: u64,
    confirmation: Confirmation,
}

struct Search<'a> {
    context: &'a Context,
    problem: &'a Problem,
    old: &'a Machine,
    floor: Floor,
}

pub fn nearest(context: &Context, problem: &Problem, old: &Machine) -> Result<Decision> {
    if chosen_encoding(&context.options) != MachineEncoding::Explicit {
        return Err(Error::usage(
            "--near counts the edges of a table, so it needs the explicit encoding",
        ));
    }
    let (_, confirmation) = problem.checker().given_states(Player::System);
    let mut search = Search {
        context,
        problem,
        old,
        floor: Floor {
            edges: 0,
            confirmation,
        },
    };
    let unchanged = old.determinized(&problem.alphabet);
    let is_right = || {
        problem
            .checker()
            .machine(&unchanged, problem.bounds.states.system, None)
            .is_ok()
    };
    if context.timed(Phase::Checking, is_right) {
        return Ok(search.decision(unchanged));
    }
    // Any machine can be written over the old states, so nearness has no bearing on the verdict.
    let task = &Task::new(context, problem, Form::Verdict);
    if engines::decide(context, task).winner == Player::Environment {
        return Ok(synthesis::synthesize(context, problem));
    }
    context.announce(Verdict::Realizable);
    context.clear_progress();
    let mender = &mut Mender::new(context, task, old);
    let machine = search.fewest_changes(mender);
    Ok(search.decision(search.tidied(mender, machine)))
}

impl Search<'_> {
    fn count(&self, machine: &Machine) -> u64 {
        Changes::between(
            self.old,
            machine,
            self.problem.alphabet.informed_role(Player::System),
        )
        .count
    }

    fn fewest_changes(&mut self, mender: &mut Mender) -> Machine {
        let unit = mender.unit();
        let mut best: Option<Machine> = None;
        loop {
            let (least, most) = (
                self.floor.edges,
                best.as_ref().map(|machine| self.count(machine)),
            );
            let edges = match most {
                None => least.saturating_mul(2).saturating_sub(unit),
                Some(most) if most > least => least + (most - least - 1) / unit / 2 * unit,
                Some(_) => return best.expect("it was counted"),
            };
            self.context.progress(
                "nearest",
                format!("at least {least} changes, trying {edges}"),
            );
            match mender.within(edges, None, Refutation::Decisive) {
                Ok(machine) if self.count(&machine) > edges => {
                    verification::refuse("the machine has more changes than were allowed")
                }
                Ok(machine) => best = Some(machine),
                Err(_) if edges > u64::MAX / 4 => {
                    budget::give_up("no machine is near enough to be found")
                }
                Err(confirmation) => {
                    self.floor = Floor {
                        edges: edges + unit,
                        confirmation,
                    }
                }
            }
            if let Some(machine) = &best {
                let mut answer =
                    Answer::new(self.decision(machine.clone()), &self.problem.alphabet);
                answer.given = Some(Portable::pack(self.old.clone()).into());
                self.context.publish(answer);
            }
        }
    }

    /// An edge that must change could change in all its outputs and its target too. Among the
    /// nearest machines with the fewest states, this looks for one that leaves most of those.
    fn tidied(&self, mender: &mut Mender, mut machine: Machine) -> Machine {
        let edges = self.count(&machine);
        _ = budget::attempt(tuning::tidying_changes(), || {
            if machine.states() > self.old.states()
                && let Ok(smallest) = mender.within(edges, None, Refutation::Incidental)
            {
                machine = smallest;
            }
            mender.limit_states(machine.states());
            let (mut least, mut most) = (0, None);
            while most.is_none_or(|most| least < most) {
                let details = most.map_or(2 * least + 1, |most: u64| (least + most) / 2);
                match mender.within(edges, Some(details), Refutation::Incidental) {
                    Ok(tidier) => (machine, most) = (tidier, Some(details)),
                    Err(_) => least = details + 1,
                }
            }
        });
        machine
    }

    fn decision(&self, machine: Machine) -> Decision {
        let Search {
            context,
            problem,
            old,
            floor,
        } = *self;
        let confirmation = verification::verify(
            context,
            problem,
            &machine,
            problem.bounds.states.environment,
        );
        let changes = described(old, &machine, &problem.alphabet);
        let (count, is_checked) = (
            changed_edges(&changes),
            floor.confirmation != Confirmation::TRUSTED,
        );
        let size = counted(count as usize, "changed edge");
        let note = match (count <= floor.edges, is_checked) {
            _ if count == 0 => None,
            (true, true) => Some(format!("{size} is the proved minimum")),
            (true, false) => Some(format!(
                "{size} is the minimum, on trust: no proof of that was checked; --certify asks for one"
            )),
            (false, _) => Some(format!(
                "perhaps not the nearest: this machine has {size}, and the lower bound reached is {}",
                floor.edges
            )),
        };
        let mut decision =
            Decision::new(Verdict::Realizable, Witness::None).resting_on(confirmation);
        decision
            .notes
            .extend(note.into_iter().chain(note_on_lost_states(&machine)));
        decision.possibilities =
            verification::shown_possibilities(problem, Behaviour::Machine(&machine));
        (decision.changes, decision.witness) = (Some(changes), Witness::Machine(machine));
        decision
    }
}

fn note_on_lost_states(machine: &Machine) -> Option<String> {
    let mut reached = boundsynth_data::graph::Numbering::starting_with(0);
    reached.explore(|state: usize, reached| {
        reached.extend(machine.edges[state].iter().map(|edge| edge.target));
    });
    let names = machine.state_names().into_iter().enumerate();
    let lost = Vec::from_iter(
        names
            .filter(|(state, _)| reached.find(state).is_none())
            .map(|(_, name)| name),
    );
    (!lost.is_empty()).then(|| {
        format!(
            "no play reaches `{}`; `convert --minimize` takes such states out",
            lost.join("`, `")
        )
    })
}

/// The changed edges as the checker finds them.
pub fn described(old: &Machine, machine: &Machine, alphabet: &Alphabet) -> Vec<Change> {
    let (role, printer) = (
        alphabet.informed_role(Player::System),
        GuardPrinter::new(alphabet),
    );
    let Changes {
        old_states,
        letters,
        ..
    } = Changes::between(old, machine, role);
    let (old_names, names) = (old.state_names(), machine.state_names());
    let rows_of = |machine: &Machine, state: usize, letters: Bdd| {
        let edges = machine.edges[state].iter();
        Vec::from_iter(edges.flat_map(|edge| {
            rows(edge.moves & letters, role)
                .into_iter()
                .map(|row| (row, edge.target))
        }))
    };
    let mut changes = Vec::new();
    for (state, &changed) in letters.iter().enumerate() {
        for (Row { read, written }, target) in rows_of(machine, state, changed) {
            let change = |read: Bdd, before: Option<(Bdd, usize)>| Change {
                state: names[state].clone(),
                reads: printer.letters(role.reads, read),
                edges: role.reads.count_in(read),
                writes: printer.letters(role.writes, written),
                next: names[target].clone(),
                old_writes: before.map(|(written, _)| printer.letters(role.writes, written)),
                old_next: before.map(|(_, target)| old_names[target].clone()),
            };
            match old_states[state] {
                None => changes.push(change(read, None)),
                Some(old_state) => {
                    let before = rows_of(old, old_state, read).into_iter();
                    changes.extend(
                        before.map(|(row, target)| change(row.read, Some((row.written, target)))),
                    );
                }
            }
        }
    }
    changes
}

/// A machine that is right in all else is wrong if another is nearer.
pub fn judged(
    context: &Context,
    problem: &Problem,
    old: &Machine,
    machine: &Machine,
    mut decision: Decision,
) -> Result<Decision> {
    let changes = described(old, machine, &problem.alphabet);
    let best = nearest(&context.aside(context.options.clone()), problem, old)?;
    let (own, least) = (
        changed_edges(&changes),
        changed_edges(best.changes.as_deref().unwrap_or_default()),
    );
    if least < own {
        let reason = format!(
            "the machine has {}, but {least} would do",
            counted(own as usize, "changed edge")
        );
        let nearer = &best.witness.machines()[0];
        let confirmation =
            verification::verify(context, problem, nearer, problem.bounds.states.environment);
        decision = Decision::because(Verdict::Violated, reason).resting_on(confirmation);
    } else {
        decision.notes.extend(
            best.notes
                .into_iter()
                .filter(|note| note.contains("minimum")),
        );
    }
    decision.changes = Some(changes);
    Ok(decision)
}
