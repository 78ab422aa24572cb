//! What the searches of one task know of the least size of a machine, and the calls that wait for
//! it.

use crate::model::Confirmation;
use crate::runtime::locked;
use boundsynth_data::bdd::Portable;
use boundsynth_data::budget::{self, Budget, Stop};
use boundsynth_encodings::machine_table::HistoryOrder;
use std::sync::Mutex;

/// A solver's call for one size is stopped once another search has settled that size.
pub struct OpenSizes(Mutex<Known>);

struct Known {
    lower_bound: (usize, Confirmation),
    /// The largest fooling set.
    order: Option<Portable<HistoryOrder>>,
    calls: Vec<(usize, Budget)>,
}

impl OpenSizes {
    pub fn from(lower_bound: (usize, Confirmation)) -> OpenSizes {
        OpenSizes(Mutex::new(Known {
            lower_bound,
            order: None,
            calls: Vec::new(),
        }))
    }

    /// No machine has fewer states, as far as that is confirmed.
    pub fn lower_bound(&self) -> (usize, Confirmation) {
        locked(&self.0).lower_bound
    }

    pub fn raise(&self, least: usize, confirmation: Confirmation) {
        let strength = |(least, confirmation)| (least, confirmation != Confirmation::TRUSTED);
        let mut known = locked(&self.0);
        if strength((least, confirmation)) > strength(known.lower_bound) {
            known.lower_bound = (least, confirmation);
        }
        drop(known);
        self.stop_calls(|size| size < least);
    }

    pub fn order(&self) -> Option<HistoryOrder> {
        budget::uninterrupted(|| locked(&self.0).order.as_ref().map(Portable::unpack))
    }

    /// A call starts again if the order fixes most of its states.
    pub fn set_order(&self, order: HistoryOrder) {
        let (count, order) = (order.histories.len(), Portable::pack(order));
        locked(&self.0).order = Some(order);
        self.stop_calls(|size| size < 2 * count);
    }

    pub fn stop_calls(&self, is_settled: impl Fn(usize) -> bool) {
        for (size, budget) in &locked(&self.0).calls {
            if is_settled(*size) {
                budget.cancel();
            }
        }
    }

    /// `None` if the call was stopped.
    pub fn call<T>(&self, size: usize, solve: impl FnOnce() -> T) -> Option<T> {
        let own = Budget::current().child();
        locked(&self.0).calls.push((size, own.clone()));
        let ending = own.clone().run(solve);
        own.cancel();
        locked(&self.0)
            .calls
            .retain(|(_, budget)| !budget.is_cancelled());
        match ending {
            Ok(result) => Some(result),
            Err(Stop::Cancelled) => {
                budget::checkpoint();
                None
            }
            Err(stop) => stop.raise(),
        }
    }
}
