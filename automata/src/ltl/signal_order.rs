//! An order of the signals under which guards stay small.

use super::{Binary, Ltl, Syntax, Unary};
use crate::Var;
use crate::graph::Numbering;

/// Up to so many signals, no order is very bad.
const FEW_SIGNALS: usize = 20;
/// A rule over at most so many signals shows which belong together.
const NARROW: usize = 6;

impl Ltl {
    fn collect_rules<'a>(&'a self, rules: &mut Vec<&'a Ltl>) {
        match self.syntax() {
            Syntax::And(_) | Syntax::Unary(Unary::Always, _) | Syntax::Binary(Binary::Implies, ..)
                if self.size() > 3 * NARROW =>
            {
                self.operands().for_each(|part| part.collect_rules(rules))
            }
            _ => rules.push(self),
        }
    }

    /// The signals as the formula first mentions them, which keeps related ones together. Among many, narrow rules
    /// that join both players' signals go first, since a rule over all inputs would part them from their outputs.
    pub fn signal_order(&self, is_output: impl Fn(Var) -> bool) -> Numbering<Var> {
        let (all, mut rules) = (self.signals(), Vec::new());
        if all.len() > FEW_SIGNALS {
            self.collect_rules(&mut rules);
        }
        let joins = |signals: &Numbering<Var>| {
            signals.len() <= NARROW && signals.iter().any(|&signal| is_output(signal) != is_output(signals[0]))
        };
        let joining = rules.into_iter().map(Ltl::signals).filter(joins);
        joining.chain([all]).flat_map(Numbering::into_items).collect()
    }
}
