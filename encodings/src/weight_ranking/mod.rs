//! Weight-rankings with memory (Chatterjee and Piterman, *Coverability*, Section 4, repaired as
//! `docs/papers.md` says).
//!
//! The tree nodes that cover what follows one word form a *group* g. Each state s of the language
//! has a number of *slots* for groups. weight(g, q) counts the nodes of g in automaton state q. For
//! each successor s′ of s, the group picks one group g′ of s′, and flow(g, q, d, s′) of those nodes
//! give their child in direction d to it.
//!
//! ```text
//! used(root group), and its only node is the root
//! used(g)  ⇒  ⋁ weight(g, q) > 0                    over q
//! weight(g, q) ≥ Σ flow(g, q, d, s′)                over s′, for each d
//! used(g) ∧ g picks g′  ⇒  used(g′)
//!     ∧ weight(g′, q′) = Σ flow(g, q, d, s′)        over q and d with δ(q, d, label(s′)) = q′
//!     ∧ (flow(g, q, d, s′) > 0  ⇒  rank(g, q) > rank(g′, q′))      unless that step accepts
//! ```
//!
//! Under a parity condition, the steps of even priority accept, and each odd priority above one of
//! those has further ranks of its own.
//!
//! Only winning automaton states have nodes. On a language without cycles the same constraints say
//! exactly whether the top of a tree can cover it and stay in those states.

mod encode;
mod layout;
mod product;

pub use encode::WeightRanking;
pub use layout::Layout;
