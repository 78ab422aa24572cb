//! What a conflict is made of: all that asks something of the system.

use super::subject::{Lines, Subject};
use crate::model::wording::counted;
use crate::model::{Clause, Hints, Problem, Source};
use boundsynth_data::machine::joined;
use boundsynth_data::{Machine, Possibility};

/// Leaving one out never turns a "yes" into a "no". Each number is a place in a list of the
/// problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Member {
    Guarantee(usize),
    /// A specification that is an automaton.
    Automaton,
    Trace(usize),
    Edge(usize),
    Language(usize),
    Possibility(usize),
    /// One that is kept.
    Preference(usize),
    Bound,
}

impl Subject<'_> {
    /// Those that make the plainest conflict come first: short guarantees, and last the bound.
    pub fn members(&self) -> Vec<Member> {
        let Problem {
            clauses,
            hints,
            bounds,
            given_edges,
            ..
        } = self.problem;
        let mut guarantees = Vec::from_iter(0..self.guarantees().len());
        guarantees.sort_by_cached_key(|&place| self.guarantees()[place].formula.depth());
        let mut members = Vec::from_iter(guarantees.into_iter().map(Member::Guarantee));
        members.extend(clauses.automaton.as_ref().map(|_| Member::Automaton));
        members.extend((0..hints.traces.len()).map(Member::Trace));
        members.extend((0..given_edges.len()).map(Member::Edge));
        members.extend((0..self.problem.given_languages.len()).map(Member::Language));
        members.extend((0..hints.possibilities.len()).map(Member::Possibility));
        members.extend((0..self.problem.kept.len()).map(Member::Preference));
        members.extend(bounds.states.system.map(|_| Member::Bound));
        members
    }

    pub fn guarantees_among(&self, members: &[Member]) -> Vec<&Clause> {
        let mut places = Vec::from_iter(members.iter().filter_map(|member| match *member {
            Member::Guarantee(place) => Some(place),
            _ => None,
        }));
        places.sort_unstable();
        places
            .into_iter()
            .map(|place| &self.guarantees()[place])
            .collect()
    }

    /// The problem that asks only for these members, under these assumptions.
    pub fn part(&self, members: &[Member], assumptions: &[Clause]) -> Problem {
        let whole = self.problem;
        let (mut preferences, mut firsts) = (Vec::new(), Vec::new());
        let mut hints = Hints {
            partial: self.partial_machine(members),
            cover_keeps_assumptions: whole.hints.cover_keeps_assumptions,
            assumptions: assumptions.iter().map(Clause::demand).collect(),
            ..Hints::default()
        };
        for member in members {
            match *member {
                Member::Trace(place) => hints.traces.push(whole.hints.traces[place].clone()),
                Member::Language(place) => firsts.extend(&whole.given_languages[place].firsts),
                Member::Possibility(place) => hints
                    .possibilities
                    .push(whole.hints.possibilities[place].clone()),
                Member::Preference(place) => {
                    preferences.push(Clause::of_preference(&whole.kept[place]));
                }
                Member::Guarantee(_) | Member::Automaton | Member::Edge(_) | Member::Bound => {}
            }
        }
        if let Some(mut cover) = whole.hints.cover.clone().filter(|_| !firsts.is_empty()) {
            cover.language.next[0] = firsts;
            hints.cover = Some(cover);
        }
        let clauses = assumptions
            .iter()
            .chain(self.guarantees_among(members))
            .chain(&preferences);
        let mut property = self.property(whole.clauses.formula_of(clauses));
        if members.contains(&Member::Automaton) {
            property.automata = whole.property.automata.clone();
        }
        let mut bounds = whole.bounds;
        bounds
            .states
            .system
            .take_if(|_| !members.contains(&Member::Bound));
        Problem {
            bounds,
            hints,
            state_labelled: whole.state_labelled,
            processes: whole.processes.clone(),
            ..Problem::plain(whole.alphabet.clone(), property)
        }
    }

    /// With any edge come all the states, so that a larger set of edges asks for more.
    fn partial_machine(&self, members: &[Member]) -> Option<Machine> {
        let whole = self.problem.hints.partial.as_ref()?;
        let mut moves = vec![Vec::new(); whole.states()];
        for member in members {
            if let Member::Edge(place) = *member {
                let edge = &self.problem.given_edges[place];
                moves[edge.from].push((edge.target, edge.moves));
            }
        }
        moves.iter().any(|own| !own.is_empty()).then(|| Machine {
            edges: moves.into_iter().map(joined).collect(),
            ..whole.clone()
        })
    }

    /// In the order of the files.
    pub fn sources_of(&self, members: &[Member]) -> Vec<Source> {
        let (question, problem) = (self.question, self.problem);
        let examples = Vec::from_iter(
            question
                .example_files()
                .map(|file| (file.name(), Lines::of(file))),
        );
        let partial = question.partial.as_ref().map(Lines::of);
        let source = |member: Member| match member {
            Member::Guarantee(place) => Some(self.source(&self.guarantees()[place])),
            Member::Automaton => self.source_of_automaton(),
            Member::Trace(place) => {
                let trace = &problem.hints.traces[place];
                let lines = match &trace.origin {
                    _ if place < problem.traces_in_specification => &self.specification,
                    Some(log) if !log.lines.is_empty() => {
                        let text = format!(
                            "the steps up to line {}",
                            trace.line_of(trace.steps.len() - 1)
                        );
                        return Some(Source {
                            line: Some(trace.line),
                            ..Source::worded(Some(&log.file), text)
                        });
                    }
                    Some(origin) => &examples.iter().find(|(name, _)| *name == origin.file)?.1,
                    None => &examples.first()?.1,
                };
                Some(lines.line(trace.line))
            }
            Member::Edge(place) => Some(
                partial
                    .as_ref()?
                    .source(problem.given_edges[place].span.clone()),
            ),
            Member::Language(place) => Some(problem.given_languages[place].source.clone()),
            Member::Possibility(place) => {
                let Possibility { wish, is_always } = &problem.hints.possibilities[place];
                Some(self.source_of_wish(if *is_always { "always-can" } else { "can" }, wish))
            }
            Member::Preference(place) => Some(self.source_of_wish("prefer", &problem.kept[place])),
            Member::Bound => {
                let states = counted(problem.bounds.states.system?, "state");
                Some(Source::worded(None, format!("the bound of {states}")))
            }
        };
        let mut sorted = members.to_vec();
        sorted.sort_unstable();
        sorted.into_iter().filter_map(source).collect()
    }
}
