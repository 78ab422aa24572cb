//! Certificates that every winning machine of the system has many states.

use crate::Bdd;

/// The environment repeats a letter until the machine writes one of some letters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct HistoryStep {
    /// A full valuation of the inputs.
    pub letter: Bdd,
    /// Over the outputs. If it is true, the letter comes once.
    pub until: Bdd,
}

crate::portable!(HistoryStep { letter, until });

impl HistoryStep {
    pub fn once(letter: Bdd) -> HistoryStep {
        HistoryStep {
            letter,
            until: Bdd::TRUE,
        }
    }

    pub fn may_wait(&self) -> bool {
        self.until != Bdd::TRUE
    }
}

/// What the environment writes at the start of a play.
pub type History = Vec<HistoryStep>;

/// What the environment writes after a history, whatever the machine does. All are full valuations.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Continuation {
    pub stem: Vec<Bdd>,
    /// It follows for ever.
    pub tail: Bdd,
}

crate::portable!(Continuation { stem, tail });

/// On the continuation, no letters of the machine win after both histories of one of these pairs.
#[derive(Clone, Debug)]
pub struct Separation {
    pub continuation: Continuation,
    pub pairs: Vec<(usize, usize)>,
}

crate::portable!(Separation { continuation; pairs });

/// Histories that are pairwise incompatible. A machine that leads two of them to one state answers
/// a continuation alike after both. So it has a state for each, if no history can wait for ever and
/// each pair is separated.
#[derive(Clone, Debug)]
pub struct FoolingSet {
    pub histories: Vec<History>,
    pub separations: Vec<Separation>,
}

crate::portable!(FoolingSet {
    histories,
    separations
});

/// One step of one trace, both from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub trace: usize,
    pub step: usize,
}

/// A proof that no small machine follows some traces is a tree of cases, which is told in preorder.
/// In each case the machine has some transitions, which reach its first states.
#[derive(Clone, Copy, Debug)]
pub enum Case<'a> {
    /// A transition that is still open leads to each reached state in turn, and last to a new one
    /// if the bound has room.
    Split { state: usize, letter: usize },
    /// The transitions so far lead these steps to one place, but no letter suits them all.
    Conflict(&'a [Position]),
}

/// One play of inputs for each trace, which fills in the signals that it leaves open.
#[derive(Clone, Debug, Default)]
pub struct InputWords {
    /// Each is a full valuation.
    pub letters: Vec<Bdd>,
    /// By trace, the numbers of its letters.
    pub words: Vec<Vec<usize>>,
}
