//! A machine of a given size under requirements that compose: automata to avoid, fixed edges, and plays to have
//! (Finkbeiner and Schewe, *Bounded synthesis*). More can be added between calls of the solver.

use crate::annotation::Annotation;
use crate::constraints::{Encoder, Lit};
use crate::covered_words::require_cover;
use crate::outline::Outline;
use crate::transitions::Transitions;
use crate::witness_paths::witness_paths;
use boundsynth_automata::Buchi;
use boundsynth_automata::possibility::{Points, PossibilityAutomata};
use boundsynth_data::cover::OutputLanguage;
use boundsynth_data::{Labelling, Machine, Role};
use std::borrow::Cow;

/// What each encoding of bounded synthesis states. Its bound is the number of states.
#[derive(Clone)]
pub struct Requirements<'a> {
    pub role: Role<'a>,
    pub labelling: Labelling,
    /// The machine starts with the states and edges of this one.
    pub partial: Option<&'a Machine>,
    /// No play may be accepted by one of these.
    pub avoided: Vec<&'a Buchi>,
    /// Each of these is avoided if a variable of its own holds.
    pub avoided_on_request: &'a [Buchi],
    pub possibilities: &'a [PossibilityAutomata],
    /// The machine writes each word of the language, on a play that the automaton accepts.
    pub cover: Option<(&'a OutputLanguage, &'a Buchi)>,
}

impl<'a> Requirements<'a> {
    /// Every machine of the role meets them.
    pub fn none(role: Role<'a>, labelling: Labelling) -> Self {
        Requirements {
            role,
            labelling,
            partial: None,
            avoided: Vec::new(),
            avoided_on_request: &[],
            possibilities: &[],
            cover: None,
        }
    }

    pub(crate) fn sought(&self, states: usize) -> String {
        format!(
            "a winning {} of at most {states} states",
            self.role.player.name()
        )
    }

    /// The first states, which may not be renumbered.
    pub(crate) fn fixed_states(&self) -> usize {
        self.partial.map_or(1, Machine::states)
    }

    pub(crate) fn impose<T: Transitions<'a>>(
        &self,
        encoder: &mut Encoder,
        transitions: T,
    ) -> Annotated<'a, T> {
        let has_room = self.fixed_states() <= transitions.table().states;
        encoder.require(&[], &[Lit::constant(has_room)]);
        let mut annotated = Annotated {
            partial: self.partial.filter(|_| has_room),
            annotations: Vec::new(),
            transitions,
        };
        if let Some(partial) = annotated.partial {
            annotated.transitions.keep_edges(encoder, partial);
        }
        for &violations in &self.avoided {
            annotated.avoid(encoder, Cow::Borrowed(violations));
        }
        for possibility in self.possibilities {
            match &possibility.points {
                None => annotated.exhibit(encoder, &possibility.witnesses),
                Some(points) => annotated.exhibit_from(encoder, points, &possibility.witnesses),
            }
        }
        if let Some((cover, counting)) = self.cover {
            require_cover(encoder, &mut annotated.transitions, cover, counting);
        }
        for (number, violations) in self.avoided_on_request.iter().enumerate() {
            let is_requested = encoder.boolean();
            encoder.name(format_args!("keeps({number})"), &[is_requested]);
            annotated.annotate(encoder, Cow::Borrowed(violations), is_requested);
        }
        annotated
    }
}

/// An unknown machine, with an annotation for each automaton that it must avoid.
pub struct Annotated<'a, T: ?Sized> {
    pub(crate) partial: Option<&'a Machine>,
    pub(crate) annotations: Vec<Annotation<'a>>,
    pub transitions: T,
}

impl<'a, T: Transitions<'a> + ?Sized> Annotated<'a, T> {
    /// No play is accepted by `violations`.
    pub fn avoid(&mut self, encoder: &mut Encoder, violations: Cow<'a, Buchi>) {
        self.annotate(encoder, violations, Lit::TRUE);
    }

    fn annotate(
        &mut self,
        encoder: &mut Encoder,
        violations: Cow<'a, Buchi>,
        condition: Lit,
    ) -> &Annotation<'a> {
        let (number, table) = (self.annotations.len(), self.transitions.table());
        let mut annotation = Annotation::new(encoder, number, violations, table, condition);
        self.transitions.close(encoder, &mut annotation);
        self.annotations.push(annotation);
        &self.annotations[number]
    }

    /// Some play is accepted.
    pub fn exhibit(&mut self, encoder: &mut Encoder, witnesses: &Buchi) {
        let starts = witness_paths(encoder, &mut self.transitions, witnesses);
        let from_start = witnesses.initial.iter().map(|&initial| starts[initial][0]);
        encoder.require(&[], &Vec::from_iter(from_start));
    }

    /// From each point a witness starts, or the annotation shows that no continuation is accepted:
    ///
    /// ```text
    /// reached(k, s)  ⇒  starts(k, s) ∨ reached(classes + k, s)          for each class k of points
    /// ```
    fn exhibit_from(&mut self, encoder: &mut Encoder, points: &'a Points, witnesses: &Buchi) {
        let starts = witness_paths(encoder, &mut self.transitions, witnesses);
        let annotation = self.annotate(encoder, Cow::Borrowed(&points.continuations), Lit::TRUE);
        for (class, starts) in starts.iter().enumerate().take(points.classes) {
            let is_dead = &annotation.reached[points.classes + class];
            for (state, &is_reached) in annotation.reached[class].iter().enumerate() {
                encoder.require(&[is_reached], &[starts[state], is_dead[state]]);
            }
        }
    }

    /// The variables that say enough of the machine without its transition function.
    pub fn outline<'s>(&'s self) -> Outline<'s, 'a> {
        let table = self.transitions.table();
        Outline {
            role: table.role,
            states: table.states,
            labels: &table.labels,
            samples: self.transitions.samples(),
            annotations: &self.annotations,
            partial: self.partial,
        }
    }
}
