//! Which inputs the system has to see. Seeing more never hurts it, so a set that is enough can be
//! shrunk.

use super::side_questions::SideQuestions;
use crate::model::{Finding, FindingKind, Problem};
use crate::search::minimal_set::minimal_failing;
use boundsynth_data::budget::Work;
use boundsynth_data::tuning;
use boundsynth_data::typed::{Audience, Signal};
use std::cell::Cell;

/// The inputs that are in question. The others stay as the problem has them.
struct Sensors<'a> {
    side_questions: &'a SideQuestions<'a>,
    problem: &'a Problem,
    candidates: Vec<Signal<'a>>,
    each: Work,
    /// Whether some question has taken too long, so that fewer inputs may be enough.
    has_doubt: Cell<bool>,
}

/// For an unrealizable problem: the hidden inputs to be seen, if seeing all of them helps.
pub fn to_be_seen(
    side_questions: &SideQuestions,
    problem: &Problem,
    each: Work,
) -> Option<Finding> {
    let sensors = Sensors::new(side_questions, problem, true, each);
    sensors.suffice(&sensors.all()).then(|| {
        let needed = sensors.fewest();
        let extent = sensors.extent(needed.len() > 1, "; without any one of them it cannot");
        sensors.finding(
            FindingKind::NeededInputs,
            "it is realizable if the system sees",
            &needed,
            extent,
        )
    })
}

/// For a realizable problem: the inputs that can be left out together, those that are then needed,
/// and those among the latter that can be left out in place of others.
pub fn to_be_left_out(
    side_questions: &SideQuestions,
    problem: &Problem,
    each: Work,
) -> Vec<Finding> {
    let sensors = Sensors::new(side_questions, problem, false, each);
    let (all, needed) = (sensors.all(), sensors.fewest());
    let without = |left_out: &[usize]| {
        Vec::from_iter(all.iter().copied().filter(|own| !left_out.contains(own)))
    };
    let needless = without(&needed);
    let is_replaceable = |&own: &usize| !needless.is_empty() && sensors.suffice(&without(&[own]));
    let replaceable = Vec::from_iter(needed.iter().copied().filter(is_replaceable));
    let mut findings = Vec::new();
    if !needless.is_empty() {
        let extent = if needless.len() > 1 {
            ", all at once"
        } else {
            ""
        };
        findings.push(sensors.finding(
            FindingKind::NeedlessInputs,
            "the system can do without",
            &needless,
            extent,
        ));
    }
    findings.push(match needed.is_empty() {
        true => Finding::new(FindingKind::NeededInputs, "it needs no input"),
        false => {
            let start = if needless.is_empty() {
                "the system needs all it sees:"
            } else {
                "it then needs"
            };
            sensors.finding(
                FindingKind::NeededInputs,
                start,
                &needed,
                sensors.extent(false, ""),
            )
        }
    });
    if !replaceable.is_empty() {
        let choice = if replaceable.len() > 1 {
            " any one of"
        } else {
            ""
        };
        let start = format!("if it keeps all other inputs, it can instead do without{choice}");
        findings.push(sensors.finding(FindingKind::Advice, &start, &replaceable, ""));
    }
    findings
}

impl<'a> Sensors<'a> {
    fn new(
        side_questions: &'a SideQuestions<'a>,
        problem: &'a Problem,
        are_hidden: bool,
        each: Work,
    ) -> Self {
        let alphabet = &problem.alphabet;
        let mut candidates = alphabet.inputs.signals(Audience::Programs);
        candidates
            .retain(|own| alphabet.hidden_places().contains(&own.places().start) == are_hidden);
        Sensors {
            side_questions,
            problem,
            candidates,
            each,
            has_doubt: false.into(),
        }
    }

    fn all(&self) -> Vec<usize> {
        (0..self.candidates.len()).collect()
    }

    /// Whether the system wins if it sees just these candidates.
    fn suffice(&self, seen: &[usize]) -> bool {
        let alphabet = &self.problem.alphabet;
        let is_hidden = |place: &usize| match self
            .candidates
            .iter()
            .position(|own| own.places().contains(place))
        {
            Some(candidate) => !seen.contains(&candidate),
            None => alphabet.hidden_places().contains(place),
        };
        let problem = self
            .problem
            .hiding((0..alphabet.inputs.vars.len()).filter(is_hidden));
        // The edges of a partial machine are kept as they are.
        let mut given = problem
            .hints
            .partial
            .iter()
            .flat_map(|partial| partial.guards());
        if given.any(|moves| problem.alphabet.hidden_in(moves).is_some()) {
            return false;
        }
        let is_realizable = self.side_questions.is_realizable(&problem, self.each);
        self.has_doubt
            .set(self.has_doubt.get() || is_realizable.is_none());
        is_realizable == Some(true)
    }

    /// A set from which none can be left out. It is a smallest one unless there are too many to
    /// try.
    fn fewest(&self) -> Vec<usize> {
        let minimal = minimal_failing(&self.all(), |seen| self.suffice(seen));
        // One that cannot be left out of all is in each set that is enough.
        let is_vital = |&own: &usize| {
            let others = Vec::from_iter(self.all().into_iter().filter(|&other| other != own));
            others.len() < minimal.len() || !self.suffice(&others)
        };
        let vital = Vec::from_iter(minimal.iter().copied().filter(is_vital));
        let optional = Vec::from_iter(self.all().into_iter().filter(|own| !vital.contains(own)));
        let mut sets = std::collections::VecDeque::from([(vital, 0)]);
        for _ in 0..tuning::sensor_sets() {
            let Some((mut seen, next)) = sets
                .pop_front()
                .filter(|(seen, _)| seen.len() < minimal.len())
            else {
                break;
            };
            if self.suffice(&seen) {
                seen.sort_unstable();
                return seen;
            }
            sets.extend(
                (next..optional.len())
                    .map(|added| ([&seen[..], &[optional[added]]].concat(), added + 1)),
            );
        }
        minimal
    }

    fn extent(&self, applies: bool, if_sure: &'static str) -> &'static str {
        match (self.has_doubt.get(), applies) {
            (true, _) => "; some questions took too long, so fewer may do",
            (false, true) => if_sure,
            (false, false) => "",
        }
    }

    fn finding(&self, kind: FindingKind, start: &str, chosen: &[usize], end: &str) -> Finding {
        let inputs = &self.problem.alphabet.inputs;
        let signals = Vec::from_iter(
            chosen
                .iter()
                .map(|&own| inputs.name_of(self.candidates[own]).to_owned()),
        );
        let message = format!("{start} `{}`{end}", signals.join("`, `"));
        Finding {
            signals,
            is_minimal: (kind == FindingKind::NeededInputs).then(|| !self.has_doubt.get()),
            ..Finding::new(kind, message)
        }
    }
}
