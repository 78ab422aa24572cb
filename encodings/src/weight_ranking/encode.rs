//! The constraints of a weight-ranking.

use super::layout::{Allotment, FlowVariable, GroupVariables, Layout, NodeVariables};
use super::product::{Pair, Product};
use crate::constraints::Comparison;
use crate::constraints::{Encoder, Int, Lit, Model};
use crate::encoding::Encoding;
use crate::weight_distribution::bits_at_depth;
use boundsynth_covers::TreeArena;
use boundsynth_data::cover::{Group, Language};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// For each language state, bits enough for the nodes at the depth at which its groups are first
/// reached. With several slots, that may be as deep as there are groups.
fn sufficient_widths(
    language: &Language,
    arena: &TreeArena,
    slots: usize,
) -> impl Iterator<Item = usize> {
    let depths = if slots == 1 {
        language.distances()
    } else {
        vec![language.states() * slots - 1; language.states()]
    };
    depths
        .into_iter()
        .map(|depth| bits_at_depth(depth, arena.directions.len()))
}

/// A ranking with so many slots for each state. The bound is the number of bits of a weight.
pub struct WeightRanking<'a> {
    pub language: &'a Language,
    pub arena: &'a TreeArena,
    pub slots: usize,
}

impl WeightRanking<'_> {
    /// The width from which "unsatisfiable" proves that there is no weight-ranking with so many slots.
    pub fn sufficient_width(&self) -> usize {
        sufficient_widths(self.language, self.arena, self.slots)
            .max()
            .unwrap_or(1)
    }
}

impl Encoding for WeightRanking<'_> {
    type Variables = Layout;
    type Solution = Vec<Group>;

    fn sought(&self, _: usize) -> String {
        "a weight-ranking".into()
    }

    fn encode(&self, encoder: &mut Encoder, width: usize) -> Layout {
        let WeightRanking {
            language,
            arena,
            slots,
        } = *self;
        let mut ranking = RankingEncoder {
            encoder,
            language,
            arena,
            product: Product::new(language, arena),
            widths: sufficient_widths(language, arena, slots)
                .map(|sufficient| sufficient.min(width))
                .collect(),
            groups: vec![vec![GroupVariables::default(); slots]; language.states()],
            used: Vec::new(),
            parity_ranks: FxHashMap::default(),
        };
        ranking.make_variables(slots);
        for (state, successors) in language.next.iter().enumerate() {
            for slot in 0..slots {
                let group = GroupId { state, slot };
                ranking.require_a_node(group);
                let shares: Vec<Allotment> = successors
                    .iter()
                    .map(|&next| ranking.share(group, next))
                    .collect();
                ranking.limit_flows(group, &shares);
                ranking.groups[state][slot].shares = shares;
            }
        }
        Layout {
            groups: ranking.groups,
        }
    }

    fn decode(&self, layout: &Layout, model: &Model) -> Option<Vec<Group>> {
        layout.decode(self.language, self.arena, model)
    }
}

#[derive(Clone, Copy)]
struct GroupId {
    state: usize,
    slot: usize,
}

struct RankingEncoder<'a, 'e> {
    encoder: &'a mut Encoder<'e>,
    language: &'a Language,
    arena: &'a TreeArena,
    product: Product,
    /// The bits of the weights, by language state.
    widths: Vec<usize>,
    /// These two go by language state and slot.
    groups: Vec<Vec<GroupVariables>>,
    used: Vec<Vec<Lit>>,
    /// By odd priority, pair and slot.
    parity_ranks: FxHashMap<(u32, Pair, usize), Int>,
}

impl RankingEncoder<'_, '_> {
    /// used(root group), and its only node is the root.
    fn make_variables(&mut self, slots: usize) {
        for (
            pair,
            &Pair {
                language: state,
                automaton,
            },
        ) in self.product.pairs.iter().enumerate()
        {
            for slot in 0..slots {
                let is_root_group = state == 0 && slot == 0;
                let weight = if is_root_group {
                    self.encoder.constant(u8::from(pair == 0))
                } else {
                    self.encoder.integer(self.widths[state])
                };
                let rank = self.encoder.rank(self.product.longest_wait(pair) * slots);
                for (name, number) in [("weight", &weight), ("rank", &rank)] {
                    self.encoder
                        .name_number(format_args!("{name}({state},{slot},{automaton})"), number);
                }
                self.groups[state][slot].nodes.push(NodeVariables {
                    automaton_state: automaton,
                    weight,
                    rank,
                });
            }
        }
        self.used = (0..self.language.states())
            .map(|_| self.encoder.booleans(slots))
            .collect();
        for (state, used) in self.used.iter().enumerate() {
            self.encoder.name(format_args!("used({state})"), used);
        }
        self.encoder.require(&[], &[self.used[0][0]]);
    }

    /// used(g) ⇒ ⋁ weight(g, q) > 0. The paper lacks this, and so allows all weights to be zero.
    fn require_a_node(&mut self, GroupId { state, slot }: GroupId) {
        let is_used = self.used[state][slot];
        let all_nodes = &self.groups[state][slot].nodes;
        let present = self.encoder.booleans(all_nodes.len());
        self.encoder.require(&[is_used], &present);
        let zero = self.encoder.constant(0u8);
        for (nodes, is_present) in all_nodes.iter().zip(present) {
            self.encoder
                .require_above(&[is_present], &nodes.weight, &zero);
        }
        // The slots of a state are alike, so they are used in order.
        self.encoder
            .require(&[is_used], &[self.used[state][slot.saturating_sub(1)]]);
    }

    /// The children that the group gives to one successor.
    fn share(&mut self, group: GroupId, next: usize) -> Allotment {
        let slots = self.encoder.choice(self.used[next].len());
        let GroupId { state, slot } = group;
        self.encoder
            .name(format_args!("picks({state},{slot},{next})"), &slots);
        let picked = self.pick(group, next, &slots);
        let mut flows = Vec::new();
        let mut arrivals: BTreeMap<usize, Vec<Int>> = BTreeMap::new();
        for nodes in self.groups[group.state][group.slot].nodes.clone() {
            let from = nodes.automaton_state;
            for direction in 0..self.arena.directions.len() {
                let Some(step) = self.arena.step(from, direction, self.language.label[next]) else {
                    continue;
                };
                let amount = self
                    .encoder
                    .integer(self.widths[group.state].min(self.widths[next]));
                self.encoder.name_number(
                    format_args!("flow({state},{slot},{from},{direction},{next})"),
                    &amount,
                );
                // A branch changes its component only finitely often, so those steps need no rank.
                let stays = self.product.component(group.state, from)
                    == self.product.component(next, step.target);
                let target = Pair {
                    language: next,
                    automaton: step.target,
                };
                if stays && !step.accepts() {
                    self.require_descent(&amount, &nodes.rank, target, &picked);
                }
                if stays && !self.product.overruling.is_empty() {
                    let source = Pair {
                        language: group.state,
                        automaton: from,
                    };
                    self.require_parity(
                        &amount,
                        (source, group.slot),
                        step.priority,
                        target,
                        &picked,
                    );
                }
                arrivals
                    .entry(step.target)
                    .or_default()
                    .push(amount.clone());
                flows.push(FlowVariable {
                    from,
                    direction,
                    amount,
                });
            }
        }
        self.require_exact_fill(next, &arrivals, &picked);
        Allotment { next, slots, flows }
    }

    /// used(g) ∧ g picks g′ ⇒ used(g′). For each g′, this returns a literal that the left side
    /// implies.
    fn pick(&mut self, group: GroupId, next: usize, slots: &[Lit]) -> Vec<Lit> {
        let picked = self.encoder.booleans(slots.len());
        for (slot, &is_picked) in picked.iter().enumerate() {
            self.encoder.require(
                &[self.used[group.state][group.slot], slots[slot]],
                &[is_picked],
            );
            self.encoder.require(&[is_picked], &[self.used[next][slot]]);
        }
        picked
    }

    /// picked(g′) ∧ flow > 0  ⇒  rank(g, q) > rank(g′, q′)
    fn require_descent(&mut self, flow: &Int, rank: &Int, target: Pair, picked: &[Lit]) {
        let is_empty = self.emptiness(flow);
        for (receiver, &is_picked) in self.groups[target.language].iter().zip(picked) {
            if let Some(children) = receiver
                .nodes
                .iter()
                .find(|nodes| nodes.automaton_state == target.automaton)
            {
                self.encoder
                    .require_above(&[is_picked, !is_empty], rank, &children.rank);
            }
        }
    }

    /// picked(g′) ∧ flow > 0  ⇒  rankₚ(g, q) ▷ rankₚ(g′, q′), for each odd p that the step's priority
    /// does not pass, where ▷ is > for that priority itself and ≥ for a greater one. So no cycle has
    /// p as its greatest priority (compare Jurdziński's progress measures).
    fn require_parity(
        &mut self,
        flow: &Int,
        (source, slot): (Pair, usize),
        priority: u32,
        target: Pair,
        picked: &[Lit],
    ) {
        let is_empty = self.emptiness(flow);
        for odd in self
            .product
            .overruling
            .clone()
            .into_iter()
            .filter(|&odd| odd >= priority)
        {
            let comparison = if odd == priority {
                Comparison::Above
            } else {
                Comparison::AtLeast
            };
            let own = self.parity_rank(odd, source, slot);
            for (receiver, &is_picked) in picked.iter().enumerate() {
                let children = self.parity_rank(odd, target, receiver);
                self.encoder.require_comparison(
                    &[is_picked, !is_empty],
                    &own,
                    comparison,
                    &children,
                );
            }
        }
    }

    fn parity_rank(&mut self, odd: u32, pair: Pair, slot: usize) -> Int {
        let number = self.product.pairs.find(&pair).expect("a word leads to it");
        let greatest = self.product.longest_wait(number) * self.used[0].len();
        let rank = self.parity_ranks.entry((odd, pair, slot));
        rank.or_insert_with(|| self.encoder.rank(greatest)).clone()
    }

    /// A literal that implies flow = 0.
    fn emptiness(&mut self, flow: &Int) -> Lit {
        let is_empty = self.encoder.boolean();
        self.encoder
            .require_equal(is_empty, flow, &self.encoder.constant(0u8));
        is_empty
    }

    /// picked(g′)  ⇒  weight(g′, q′) = Σ of the flows that arrive in q′
    fn require_exact_fill(
        &mut self,
        next: usize,
        arrivals: &BTreeMap<usize, Vec<Int>>,
        picked: &[Lit],
    ) {
        let receivers = &self.groups[next];
        for (place, nodes) in receivers[0].nodes.iter().enumerate() {
            let flows: Vec<&Int> = arrivals
                .get(&nodes.automaton_state)
                .into_iter()
                .flatten()
                .collect();
            let arriving = self.encoder.sum(&flows);
            for (receiver, &is_picked) in receivers.iter().zip(picked) {
                self.encoder
                    .require_equal(is_picked, &arriving, &receiver.nodes[place].weight);
            }
        }
    }

    /// weight(g, q) ≥ Σ flow(g, q, d, s′) over s′, since each node has one child in each direction
    /// d.
    fn limit_flows(&mut self, group: GroupId, shares: &[Allotment]) {
        for nodes in &self.groups[group.state][group.slot].nodes {
            for direction in 0..self.arena.directions.len() {
                let flows = shares.iter().flat_map(|share| &share.flows);
                let own = flows.filter(|flow| {
                    flow.from == nodes.automaton_state && flow.direction == direction
                });
                let given = self
                    .encoder
                    .sum(&Vec::from_iter(own.map(|flow| &flow.amount)));
                self.encoder.require_at_least(&[], &nodes.weight, &given);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{on_cases, random_language, solve};
    use boundsynth_automata::Goal;
    use boundsynth_checker::is_weight_ranking;
    use boundsynth_data::ltl::Unary;
    use boundsynth_data::{Alphabet, Player};

    /// Whether nodes in these automaton states cover the finite words after this state of the language.
    /// It tries each way to give their children to its successors.
    fn covers(language: &Language, arena: &TreeArena, state: usize, nodes: &[usize]) -> bool {
        let successors = &language.next[state];
        let ways = successors.len().pow(2 * nodes.len() as u32);
        let works = |way: usize| {
            successors.iter().enumerate().all(|(place, &next)| {
                let own = (0..2 * nodes.len()).filter(|&child| {
                    way / successors.len().pow(child as u32) % successors.len() == place
                });
                let steps = own.filter_map(|child| {
                    arena.step(nodes[child / 2], child % 2, language.label[next])
                });
                covers(
                    language,
                    arena,
                    next,
                    &Vec::from_iter(steps.map(|step| step.target)),
                )
            })
        };
        !nodes.is_empty() && (successors.is_empty() || (0..ways).any(works))
    }

    #[test]
    fn finite_words_have_a_ranking_exactly_if_a_tree_covers_them() {
        on_cases(600, |case| {
            let alphabet = Alphabet::numbered(1, 1, Player::Environment);
            let language = &random_language(&mut case.random, 4).unrolled(3, 100);
            let labels = alphabet.outputs.letters(2);
            let root_letter = alphabet.inputs.code(0) & labels[language.label[0]];
            let goal = Goal::new(
                &case.property.formula.clone().unary(Unary::Always).into(),
                &alphabet,
            );
            let arena = &TreeArena::new(&goal, &alphabet, &labels, root_letter);
            let Some(root) = arena.root else { return false };
            let encoding = WeightRanking {
                language,
                arena,
                slots: 1,
            };
            let found = solve(&encoding, encoding.sufficient_width());
            assert_eq!(
                found.is_some(),
                covers(language, arena, 0, &[root]),
                "{goal:?}"
            );
            let step = |state, direction, label| arena.step(state, direction, label);
            assert!(
                found
                    .iter()
                    .all(|groups| is_weight_ranking(language, groups, root, &step))
            );
            found.is_some()
        });
    }
}
