//! Checks that no machine of some size follows the traces, case by case as a search goes through
//! them.
//!
//! In a case, some transitions are known. An input word follows them as far as they go, and ends in
//! a state with the rest of the word unread. If two words end alike, then each machine with these
//! transitions is in one state after both. States are numbered as they are reached, which loses no
//! machine.

use crate::evidence::{Confirmation, Evidence};
use crate::strategies::Checker;
use boundsynth_data::lower_bound::{Case, InputWords, Position};
use boundsynth_data::{Bdd, Player, Role, Trace};
use rustc_hash::FxHashMap;

/// A state and the number of a letter.
type Transition = (usize, usize);

/// A split whose cases are not all closed.
struct OpenSplit {
    transition: Transition,
    /// The states that were reached before it.
    reached: usize,
}

/// It hears the cases in preorder.
pub struct CaseChecker<'a> {
    traces: &'a [Trace],
    role: Role<'a>,
    inputs: InputWords,
    bound: usize,
    open: Vec<OpenSplit>,
    targets: FxHashMap<Transition, usize>,
    reached: usize,
    is_closed: bool,
    is_flawed: bool,
}

impl<'a> CaseChecker<'a> {
    /// For machines of at most `bound` states.
    pub fn new(checker: Checker<'a>, inputs: &InputWords, bound: usize) -> Self {
        let role = checker.alphabet.role(Player::System);
        let mut inputs = inputs.clone();
        for letter in &mut inputs.letters {
            *letter = role.reads.pick(*letter);
        }
        CaseChecker {
            traces: &checker.hints.traces,
            role,
            inputs,
            bound,
            open: Vec::new(),
            targets: FxHashMap::default(),
            reached: 1,
            is_closed: false,
            is_flawed: false,
        }
    }

    pub fn hear(&mut self, case: Case) {
        match case {
            Case::Split { state, letter } => {
                let transition = (state, letter);
                let was_open = self.targets.insert(transition, 0).is_none();
                self.is_flawed |= !was_open || state >= self.reached;
                self.open.push(OpenSplit {
                    transition,
                    reached: self.reached,
                });
            }
            Case::Conflict(positions) => {
                self.is_flawed |= self.is_conflict(positions) != Some(true);
                self.go_to_next_case();
            }
        }
    }

    /// `None` unless every case has had a conflict.
    pub fn confirmation(&self) -> Option<Confirmation> {
        (self.is_closed && !self.is_flawed).then_some(Confirmation(Evidence::Proof))
    }

    fn go_to_next_case(&mut self) {
        while let Some(&OpenSplit {
            transition,
            reached,
        }) = self.open.last()
        {
            let target = self.targets[&transition] + 1;
            if target <= reached && target < self.bound {
                self.targets.insert(transition, target);
                self.reached = reached.max(target + 1);
                return;
            }
            self.targets.remove(&transition);
            self.open.pop();
        }
        self.is_closed = true;
    }

    fn is_conflict(&self, positions: &[Position]) -> Option<bool> {
        let place = self.place(*positions.first()?)?;
        let mut allowed = Bdd::TRUE;
        for &position in positions {
            if self.place(position)? != place {
                return Some(false);
            }
            allowed &= self.allowed_outputs(position)?;
        }
        Some(allowed.is_false())
    }

    /// All that decides what the machine writes at the position: a state, and the letters that it
    /// reads from there.
    fn place(&self, Position { trace, step }: Position) -> Option<(usize, &[usize])> {
        let word = self.inputs.words.get(trace)?.get(..=step)?;
        let (mut state, mut read) = (0, 0);
        while let Some(&target) = self
            .targets
            .get(&(state, word[read]))
            .filter(|_| read < step)
        {
            (state, read) = (target, read + 1);
        }
        let seen = if self.role.first { step } else { step + 1 };
        Some((state, &word[read..seen]))
    }

    /// `None` unless the trace speaks of this word whatever the machine has written, or is broken
    /// earlier.
    fn allowed_outputs(&self, Position { trace, step }: Position) -> Option<Bdd> {
        let Trace { steps, wanted, .. } = self.traces.get(trace)?;
        let letter = |step: usize| self.inputs.letters.get(self.inputs.words[trace][step]);
        for (step, given) in steps.get(..=step)?.iter().enumerate() {
            letter(step).filter(|letter| letter.implies(given.inputs))?;
        }
        let outputs = steps[step].outputs.given(*letter(step)?);
        if *wanted {
            return Some(outputs);
        }
        let is_sure = steps[..step].iter().all(|given| given.outputs == Bdd::TRUE);
        (is_sure && step + 1 == steps.len()).then_some(!outputs)
    }
}
