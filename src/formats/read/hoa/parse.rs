//! The syntax of HOA, version 1.

use crate::formats::names::is_name_part;
use crate::formats::read::faults::{Parsed, Span, fault};
use crate::formats::read::formula::too_deep;
use crate::formats::read::scanning::{
    Tokens, leading, opens_string, skip_blank, string_at, unquoted,
};
use crate::model::limits;
use crate::model::wording::unknown;
use boundsynth_data::omega::{Acceptance, Mark};
use boundsynth_data::{Bdd, Var, budget};
use rustc_hash::{FxHashMap, FxHashSet};

const MAX_SETS: usize = 1_000_000;

pub struct Edge {
    pub from: usize,
    /// Over the numbers of the signals.
    pub guard: Bdd,
    pub to: usize,
    /// In increasing order, each once.
    pub marks: Vec<Mark>,
    pub span: Span,
}

/// An automaton as the file writes it, with the file's numbers for states and signals.
pub struct Automaton {
    pub signals: Vec<(String, Span)>,
    pub controllable: Option<FxHashSet<usize>>,
    pub starts: Vec<(usize, Span)>,
    /// Mark 2n stands for set n, and 2n + 1 for its complement.
    pub acceptance: Acceptance,
    pub acceptance_span: Span,
    /// In a game of Spot's, whether each state is the controller's; and where that is said.
    pub owners: Option<(Vec<bool>, Span)>,
    /// Where the properties say `deterministic`, if they do.
    pub claims_determinism: Option<Span>,
    pub names: FxHashMap<usize, String>,
    pub edges: Vec<Edge>,
}

struct Parser<'a> {
    text: &'a str,
    at: usize,
    /// The next token; empty at the end.
    next: &'a str,
    aliases: FxHashMap<&'a str, Bdd>,
    /// How many signals, states and acceptance sets there are, as far as known.
    signals: usize,
    states: usize,
    sets: usize,
    /// The sets whose complement the condition speaks of.
    complemented: FxHashSet<Mark>,
    /// The highest numbers so far, with their places. The header may use them before it gives their
    /// counts.
    highest_signal: Option<(usize, Span)>,
    highest_state: Option<(usize, Span)>,
}

fn keep_highest(highest: &mut Option<(usize, Span)>, number: usize, span: Span) {
    if highest
        .as_ref()
        .is_none_or(|&(earlier, _)| earlier <= number)
    {
        *highest = Some((number, span));
    }
}

/// What the header says, as far as it is read.
#[derive(Default)]
struct Header {
    signals: Vec<(String, Span)>,
    starts: Vec<(usize, Span)>,
    controllable: Option<FxHashSet<usize>>,
    acceptance: Option<(Acceptance, Span)>,
    claims_determinism: Option<Span>,
    owners: Option<(Vec<bool>, Span)>,
}

pub fn parse(text: &str) -> Parsed<Automaton> {
    let mut parser = Parser {
        text,
        at: 0,
        next: "",
        aliases: FxHashMap::default(),
        signals: limits::SIGNALS,
        states: limits::STATES,
        sets: 0,
        complemented: FxHashSet::default(),
        highest_signal: None,
        highest_state: None,
    };
    parser.take()?;
    // An answer of a synthesis tool starts with its verdict.
    _ = parser.eat("REALIZABLE")? || parser.eat("UNREALIZABLE")?;
    parser.expect("HOA:")?;
    if parser.next.starts_with("v1.") {
        parser.take()?;
    } else {
        parser.expect("v1")?;
    }
    let mut automaton = parser.header()?;
    let mut seen = FxHashSet::default();
    while !parser.eat("--END--")? {
        parser.state(&mut automaton, &mut seen)?;
    }
    if parser.next.is_empty() {
        Ok(automaton)
    } else {
        parser.expected("the end of the file after one automaton")
    }
}

impl Tokens for Parser<'_> {
    fn peek(&self) -> (&str, Span) {
        (self.next, self.span())
    }

    fn eat(&mut self, token: &str) -> Parsed<bool> {
        if self.next == token {
            self.take().map(|_| true)
        } else {
            Ok(false)
        }
    }
}

impl<'a> Parser<'a> {
    fn span(&self) -> Span {
        self.at..self.at + self.next.len()
    }

    /// Moves on by one token, and returns the one that was next. A header's name includes its
    /// colon.
    fn take(&mut self) -> Parsed<&'a str> {
        self.at = skip_blank(self.text, self.span().end)?;
        let rest = &self.text[self.at..];
        let word = leading(rest, |next| is_name_part(next) || "-@.".contains(next));
        let length = match rest.chars().next() {
            Some(_) if opens_string(rest) => string_at(self.text, self.at)?.1,
            Some(symbol) if word.is_empty() => symbol.len_utf8(),
            _ => word.len() + usize::from(rest[word.len()..].starts_with(':')),
        };
        Ok(std::mem::replace(&mut self.next, &rest[..length]))
    }

    fn at_number(&self) -> bool {
        self.next.starts_with(|first: char| first.is_ascii_digit())
    }

    /// A number below `count`.
    fn number(&mut self, what: &str, count: usize) -> Parsed<usize> {
        match self.next.parse() {
            Ok(number) if number < count => self.take().map(|_| number),
            _ if self.at_number() => {
                fault(self.span(), format!("the {what} must be below {count}"))
            }
            _ => self.expected(&format!("a {what}")),
        }
    }

    fn signal_number(&mut self) -> Parsed<usize> {
        let span = self.span();
        let number = self.number("signal number", self.signals)?;
        keep_highest(&mut self.highest_signal, number, span);
        Ok(number)
    }

    fn state_number(&mut self) -> Parsed<usize> {
        let span = self.span();
        let number = self.number("state number", self.states)?;
        keep_highest(&mut self.highest_state, number, span);
        Ok(number)
    }

    /// One state. A conjunction of states would make the automaton alternating.
    fn target(&mut self) -> Parsed<usize> {
        let state = self.state_number()?;
        if self.next == "&" {
            fault(self.span(), "alternating automata are not supported")
        } else {
            Ok(state)
        }
    }

    fn string(&mut self) -> Parsed<Option<String>> {
        unquoted(self.next)
            .map(|(string, _)| self.take().map(|_| string))
            .transpose()
    }

    fn header_item(&mut self, header: &mut Header) -> Parsed<()> {
        let span = self.span();
        if !self.next.ends_with(':') {
            return self.expected("a header or `--BODY--`");
        }
        match self.take()? {
            "States:" => self.states = self.number("number of states", limits::STATES + 1)?,
            "Start:" => header.starts.push((self.target()?, span)),
            "AP:" => {
                for _ in 0..self.number("number of signals", limits::SIGNALS + 1)? {
                    let span = self.span();
                    let Some(name) = self.string()? else {
                        return self.expected("a signal name in quotes");
                    };
                    header.signals.push((name, span));
                }
            }
            "controllable-AP:" => {
                let outputs = header.controllable.get_or_insert_default();
                while self.at_number() {
                    outputs.insert(self.signal_number()?);
                }
            }
            "spot-state-player:" | "spot.state-player:" => {
                let (owners, _) = header.owners.insert((Vec::new(), span));
                while self.at_number() {
                    owners.push(self.number("player", 2)? == 1);
                }
            }
            "Alias:" => {
                let alias = self.take()?;
                let guard = self.guard(0)?;
                self.aliases.insert(alias, guard);
            }
            "Acceptance:" => {
                self.sets = self.number("number of acceptance sets", MAX_SETS + 1)?;
                header.acceptance = Some((self.condition(0)?, span));
            }
            // By the format, a header with a capital changes the meaning, and any other may be
            // passed over.
            name if name.starts_with(char::is_uppercase) => {
                return fault(
                    span,
                    unknown(
                        "header",
                        name,
                        ["States:", "Start:", "AP:", "Alias:", "Acceptance:"],
                    ),
                );
            }
            name => {
                while !(self.next.is_empty() || self.next.ends_with(':') || self.next == "--BODY--")
                {
                    if name == "properties:" && self.next == "deterministic" {
                        header.claims_determinism = Some(self.span());
                    }
                    self.take()?;
                }
            }
        }
        Ok(())
    }

    /// The automaton without its states and edges.
    fn header(&mut self) -> Parsed<Automaton> {
        let mut header = Header::default();
        while self.next != "--BODY--" {
            self.header_item(&mut header)?;
        }
        let Header {
            signals,
            starts,
            controllable,
            acceptance,
            claims_determinism,
            owners,
        } = header;
        self.signals = signals.len();
        for (highest, count) in [
            (&self.highest_signal, self.signals),
            (&self.highest_state, self.states),
        ] {
            if let Some((_, span)) = highest.as_ref().filter(|(number, _)| *number >= count) {
                return fault(span.clone(), format!("this number must be below {count}"));
            }
        }
        let Some((acceptance, acceptance_span)) = acceptance else {
            return fault(self.span(), "the header `Acceptance` is needed");
        };
        // HOA allows an automaton without an initial state, but one with states to start in has
        // more likely lost a line.
        if starts.is_empty() && self.states > 0 {
            return fault(self.span(), "the header `Start` is needed");
        }
        self.take()?;
        let names = FxHashMap::default();
        let edges = Vec::new();
        Ok(Automaton {
            signals,
            controllable,
            starts,
            acceptance,
            acceptance_span,
            owners,
            claims_determinism,
            names,
            edges,
        })
    }

    /// Factors with `&` and `|` between them, as the list of the products' factors.
    fn sum_of_products<T>(
        &mut self,
        depth: usize,
        factor: fn(&mut Self, usize) -> Parsed<T>,
    ) -> Parsed<Vec<Vec<T>>> {
        let mut products = Vec::new();
        while products.is_empty() || self.eat("|")? {
            let mut factors = Vec::new();
            while factors.is_empty() || self.eat("&")? {
                factors.push(factor(self, depth + 1)?);
            }
            products.push(factors);
        }
        Ok(products)
    }

    fn guard(&mut self, depth: usize) -> Parsed<Bdd> {
        Ok(Bdd::any(
            self.sum_of_products(depth, Self::guard_factor)?
                .into_iter()
                .map(Bdd::all),
        ))
    }

    fn guard_factor(&mut self, depth: usize) -> Parsed<Bdd> {
        match self.next {
            _ if depth > limits::NESTING => too_deep(self.span()),
            "t" | "f" => Ok(Bdd::constant(self.take()? == "t")),
            "!" => self.take().and_then(|_| Ok(!self.guard_factor(depth + 1)?)),
            "(" => {
                let inner = self.take().and_then(|_| self.guard(depth))?;
                self.expect(")").map(|()| inner)
            }
            alias if let Some(&guard) = self.aliases.get(alias) => self.take().map(|_| guard),
            alias if alias.starts_with('@') => {
                fault(self.span(), format!("unknown alias `{alias}`"))
            }
            _ => Ok(Bdd::var(self.signal_number()? as Var)),
        }
    }

    fn condition(&mut self, depth: usize) -> Parsed<Acceptance> {
        Ok(Acceptance::any(
            self.sum_of_products(depth, Self::condition_factor)?
                .into_iter()
                .map(Acceptance::all),
        ))
    }

    fn condition_factor(&mut self, depth: usize) -> Parsed<Acceptance> {
        match self.next {
            _ if depth > limits::NESTING => too_deep(self.span()),
            "t" | "f" => Ok(Acceptance::constant(self.take()? == "t")),
            "(" => {
                let inner = self.take().and_then(|_| self.condition(depth))?;
                self.expect(")").map(|()| inner)
            }
            "Inf" | "Fin" => {
                let atom = if self.take()? == "Inf" {
                    Acceptance::Inf
                } else {
                    Acceptance::Fin
                };
                self.expect("(")?;
                let is_complement = self.eat("!")?;
                let set = self.number("set number", self.sets)? as Mark;
                self.complemented.extend(is_complement.then_some(set));
                self.expect(")")
                    .map(|()| atom(2 * set + Mark::from(is_complement)))
            }
            _ => self.expected("`Inf`, `Fin`, `t` or `f`"),
        }
    }

    /// A guard in square brackets, if one is here.
    fn label(&mut self) -> Parsed<Option<Bdd>> {
        if !self.eat("[")? {
            return Ok(None);
        }
        let guard = self.guard(0)?;
        self.expect("]").map(|()| Some(guard))
    }

    /// The acceptance sets in braces, if any are here.
    fn sets(&mut self) -> Parsed<Vec<Mark>> {
        let mut sets = Vec::new();
        if self.eat("{")? {
            while !self.eat("}")? {
                sets.push(self.number("set number", self.sets)? as Mark);
            }
        }
        Ok(sets)
    }

    /// The marks of an edge that is in these sets.
    fn marks_of(&self, sets: &[Mark]) -> Vec<Mark> {
        let outside = self.complemented.iter().filter(|set| !sets.contains(set));
        let mut marks = Vec::from_iter(
            sets.iter()
                .map(|set| 2 * set)
                .chain(outside.map(|set| 2 * set + 1)),
        );
        marks.sort_unstable();
        marks.dedup();
        marks
    }

    /// One state with its edges. The marks of a state go onto its edges.
    fn state(&mut self, automaton: &mut Automaton, seen: &mut FxHashSet<usize>) -> Parsed<()> {
        if !self.eat("State:")? {
            return self.expected("`State:`, an edge or `--END--`");
        }
        let label = self.label()?;
        let span = self.span();
        let from = self.state_number()?;
        if !seen.insert(from) {
            return fault(span, format!("state {from} is given twice"));
        }
        automaton
            .names
            .extend(self.string()?.map(|name| (from, name)));
        let (sets_of_state, mut implicit) = (self.sets()?, 0usize);
        let letters = 1usize.checked_shl(self.signals as u32);
        while self.next == "[" || self.at_number() {
            budget::checkpoint();
            let start = self.at;
            // An edge has its own label and that of its state, or else the next letter in order.
            let labels = self.label()?.into_iter().chain(label);
            let guard = match labels.reduce(|own, of_state| own & of_state) {
                Some(guard) => guard,
                None if letters.is_none_or(|letters| implicit >= letters) => {
                    return self.expected("a label");
                }
                None => {
                    implicit += 1;
                    Bdd::cube(
                        (0..self.signals as Var).map(|var| (var, (implicit - 1) >> var & 1 == 1)),
                    )
                }
            };
            let span = start..self.span().end;
            let to = self.target()?;
            let sets = [self.sets()?, sets_of_state.clone()].concat();
            automaton.edges.push(Edge {
                from,
                guard,
                to,
                marks: self.marks_of(&sets),
                span,
            });
        }
        if implicit > 0 && Some(implicit) != letters {
            fault(
                span,
                "a state without labels needs one edge for each letter",
            )
        } else {
            Ok(())
        }
    }
}
