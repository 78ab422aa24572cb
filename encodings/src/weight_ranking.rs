//! Weight-rankings with memory. On a language without cycles the same constraints say exactly whether the top of a
//! tree can cover it and stay in the winning states.

use crate::weight_distribution::bits_at_depth;
use crate::{Encoder, Int, Lit, Model};
use boundsynth_automata::cover::{Arena, Flow, Group, Language};
use boundsynth_automata::graph::{self, Numbering};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

#[derive(Serialize, Deserialize)]
struct Share {
    next: usize,
    /// Which slot of the successor is filled.
    slots: Vec<Lit>,
    /// An automaton state, a direction, and how many such children go to the successor.
    flows: Vec<(usize, usize, Int)>,
}

#[derive(Default, Serialize, Deserialize)]
struct GroupVariables {
    /// An automaton state with its weight and rank.
    nodes: Vec<(usize, Int, Int)>,
    shares: Vec<Share>,
}

/// The variables, by language state and slot.
#[derive(Serialize, Deserialize)]
pub struct Layout(Vec<Vec<GroupVariables>>);

/// The pairs of a language state and a winning automaton state that words lead to.
struct Pairs {
    pairs: Numbering<(usize, usize)>,
    component: Vec<usize>,
    /// For each component, how many of its pairs have a step inside it that does not accept.
    waiting: Vec<usize>,
}

impl Pairs {
    fn new(language: &Language, arena: &Arena) -> Pairs {
        let mut pairs: Numbering<(usize, usize)> = arena.root.iter().map(|&root| (0, root)).collect();
        let steps: Vec<Vec<(usize, bool)>> = pairs.explore(|(state, at), pairs| {
            let options = language.next[state]
                .iter()
                .flat_map(|&next| (0..arena.directions.len()).map(move |direction| (next, direction)));
            let steps =
                options.filter_map(|(next, direction)| Some((next, arena.step(at, direction, language.label[next])?)));
            steps.map(|(next, (to, accepting))| (pairs.number((next, to)), accepting)).collect()
        });
        let component = graph::components(pairs.len(), |pair| steps[pair].iter().map(|step| step.0));
        let waiting =
            graph::marked_sources(&component, |pair| steps[pair].iter().map(|&(next, accepting)| (next, !accepting)));
        Pairs { pairs, component, waiting }
    }

    fn component(&self, state: usize, at: usize) -> Option<usize> {
        self.pairs.find(&(state, at)).map(|pair| self.component[pair])
    }
}

/// A bound on the depth at which each state's groups are first reached.
fn depths(language: &Language, slots: usize) -> Vec<usize> {
    if slots == 1 { language.distances() } else { vec![language.states() * slots - 1; language.states()] }
}

/// The width from which "unsatisfiable" proves that there is no weight-ranking with so many slots.
pub fn sufficient_width(language: &Language, arena: &Arena, slots: usize) -> usize {
    bits_at_depth(depths(language, slots).into_iter().max().unwrap_or(0), arena.directions.len())
}

pub fn encode(encoder: &mut Encoder, language: &Language, arena: &Arena, slots: usize, width: usize) -> Layout {
    let pairs = Pairs::new(language, arena);
    let bits: Vec<usize> = depths(language, slots)
        .into_iter()
        .map(|depth| bits_at_depth(depth, arena.directions.len()).min(width))
        .collect();
    let mut layout =
        Layout((0..language.states()).map(|_| (0..slots).map(|_| GroupVariables::default()).collect()).collect());
    for (pair, &(state, at)) in pairs.pairs.iter().enumerate() {
        for slot in 0..slots {
            encoder.describe(format_args!(
                "state {:?}, slot {slot}, automaton state {at}: weight, then rank",
                language.names[state]
            ));
            let weight = if (state, slot) == (0, 0) {
                encoder.constant(u8::from(pair == 0))
            } else {
                encoder.integer(bits[state])
            };
            let rank = encoder.rank(pairs.waiting[pairs.component[pair]] * slots);
            layout.0[state][slot].nodes.push((at, weight, rank));
        }
    }
    encoder.describe(format_args!("whether each group is used, by state and slot"));
    let used: Vec<Vec<Lit>> = (0..language.states()).map(|_| encoder.booleans(slots)).collect();
    encoder.require(&[], &[used[0][0]]);
    for (state, slot) in (0..language.states()).flat_map(|state| (0..slots).map(move |slot| (state, slot))) {
        let mut writer =
            GroupWriter { encoder, language, arena, pairs: &pairs, layout: &layout, used: &used, state, slot };
        writer.require_nodes();
        let shares: Vec<Share> =
            language.next[state].iter().map(|&next| writer.share(next, bits[state].min(bits[next]))).collect();
        writer.limit_flows(&shares);
        layout.0[state][slot].shares = shares;
    }
    layout
}

struct GroupWriter<'a, 'e> {
    encoder: &'a mut Encoder<'e>,
    language: &'a Language,
    arena: &'a Arena,
    pairs: &'a Pairs,
    layout: &'a Layout,
    used: &'a [Vec<Lit>],
    state: usize,
    slot: usize,
}

impl GroupWriter<'_, '_> {
    /// A used group has a node, and the slots of a state are used in order.
    fn require_nodes(&mut self) {
        let (used, zero) = (&self.used[self.state], self.encoder.constant(0u8));
        let nodes = &self.layout.0[self.state][self.slot].nodes;
        self.encoder.describe(format_args!(
            "helpers for the group of state {:?}, slot {}",
            self.language.names[self.state], self.slot
        ));
        let present = self.encoder.booleans(nodes.len());
        self.encoder.require(&[used[self.slot]], &present);
        nodes.iter().zip(present).for_each(|(node, present)| self.encoder.require_above(&[present], &node.1, &zero));
        self.encoder.require(&[used[self.slot]], &[used[self.slot.saturating_sub(1)]]);
    }

    /// The children that go to one successor fill one of its groups exactly, and descend in rank until they accept.
    fn share(&mut self, next: usize, bits: usize) -> Share {
        let (encoder, targets, zero) = (&mut *self.encoder, &self.layout.0[next], 0u8);
        encoder.describe(format_args!(
            "the slot of successor {:?}, then its flows, each with helpers",
            self.language.names[next]
        ));
        let slots = encoder.choice(targets.len());
        let picked: Vec<Lit> = encoder.booleans(slots.len());
        for ((&slot, &picked), &used) in slots.iter().zip(&picked).zip(&self.used[next]) {
            encoder.require(&[self.used[self.state][self.slot], slot], &[picked]);
            encoder.require(&[picked], &[used]);
        }
        let (mut flows, mut arrivals) = (Vec::new(), BTreeMap::<usize, Vec<Int>>::new());
        for (at, _, rank) in &self.layout.0[self.state][self.slot].nodes {
            for direction in 0..self.arena.directions.len() {
                let Some((to, accepting)) = self.arena.step(*at, direction, self.language.label[next]) else {
                    continue;
                };
                let flow = encoder.integer(bits);
                if !accepting && self.pairs.component(self.state, *at) == self.pairs.component(next, to) {
                    let idle = encoder.boolean();
                    encoder.require_equal(idle, &flow, &encoder.constant(zero));
                    for (group, &picked) in targets.iter().zip(&picked) {
                        group
                            .nodes
                            .iter()
                            .filter(|node| node.0 == to)
                            .for_each(|node| encoder.require_above(&[picked, !idle], rank, &node.2));
                    }
                }
                arrivals.entry(to).or_default().push(flow.clone());
                flows.push((*at, direction, flow));
            }
        }
        for (place, (to, ..)) in targets[0].nodes.iter().enumerate() {
            let arriving = encoder.sum(&arrivals.get(to).into_iter().flatten().collect::<Vec<_>>());
            targets
                .iter()
                .zip(&picked)
                .for_each(|(group, &picked)| encoder.require_equal(picked, &arriving, &group.nodes[place].1));
        }
        Share { next, slots, flows }
    }

    /// Each node has one child in each direction.
    fn limit_flows(&mut self, shares: &[Share]) {
        for (at, weight, _) in &self.layout.0[self.state][self.slot].nodes {
            for direction in 0..self.arena.directions.len() {
                let flows =
                    shares.iter().flat_map(|share| &share.flows).filter(|flow| (flow.0, flow.1) == (*at, direction));
                let given = self.encoder.sum(&flows.map(|flow| &flow.2).collect::<Vec<_>>());
                self.encoder.require_at_least(&[], weight, &given);
            }
        }
    }
}

impl Layout {
    /// The groups that the root reaches; `None` if the layout does not fit the problem. Ranks are lifted by the order
    /// of the components, so that they descend on every step that does not accept.
    pub fn decode(&self, language: &Language, arena: &Arena, model: &Model) -> Option<Vec<Group>> {
        let pairs = Pairs::new(language, arena);
        let ranks = self.0.iter().flatten().flat_map(|group| &group.nodes).map(|node| model.value(&node.2));
        let span = ranks.max().unwrap_or_default() + 1u8;
        let groups = Numbering::starting_with((0, 0)).explore(|(state, slot), found| {
            let variables: &GroupVariables = self.0.get(state)?.get(slot)?;
            let mut group = Group { state, slot, nodes: BTreeMap::new(), flows: Vec::new() };
            for (at, weight, rank) in variables.nodes.iter().filter(|node| model.value(&node.1).bits() > 0) {
                group
                    .nodes
                    .insert(*at, (model.value(weight), model.value(rank) + &span * pairs.component(state, *at)?));
            }
            for share in &variables.shares {
                let target = found.number((share.next, share.slots.iter().position(|&slot| model.holds(slot))?));
                for (from, direction, amount) in share.flows.iter().filter(|flow| model.value(&flow.2).bits() > 0) {
                    (group.nodes.contains_key(from) && *direction < arena.directions.len()).then_some(())?;
                    group.flows.push(Flow {
                        from: *from,
                        direction: *direction,
                        group: target,
                        amount: model.value(amount),
                    });
                }
            }
            (state < language.states()).then_some(group)
        });
        groups.into_iter().collect()
    }
}
