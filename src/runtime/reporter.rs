//! Tells the caller's observer how a job is going.

use super::context::Context;
use crate::model::{Answer, Observer, Progress};
use std::sync::Arc;
use std::time::Duration;

/// The time between reports that bring no better answer.
const INTERVAL: Duration = Duration::from_millis(100);

pub struct Reporter<'a> {
    context: &'a Context,
    observer: &'a Observer,
    /// The time and the answer of the latest report.
    reported_at: Option<Duration>,
    best: Option<Arc<Answer>>,
}

impl<'a> Reporter<'a> {
    /// `None` if nobody listens.
    pub fn of(context: &'a Context) -> Option<Self> {
        Some(Reporter {
            context,
            observer: context.options.observer.as_ref()?,
            reported_at: None,
            best: None,
        })
    }

    pub fn report_if_due(&mut self) {
        let elapsed = self.context.elapsed();
        let may_be_given =
            |best: &Arc<Answer>| !(self.context.options.certify && best.is_on_trust());
        let best = self.context.published().filter(may_be_given);
        let is_news = best.as_ref().map(Arc::as_ptr) != self.best.as_ref().map(Arc::as_ptr);
        if is_news
            || self
                .reported_at
                .is_none_or(|last| elapsed >= last + INTERVAL)
        {
            (self.reported_at, self.best) = (Some(elapsed), best);
            self.observer.tell(Progress {
                elapsed,
                activity: &self.context.activities(),
                best: self.best.as_deref(),
                is_last: false,
            });
        }
    }

    pub fn finish(self) {
        if self.reported_at.is_some() {
            self.observer.tell(Progress {
                elapsed: self.context.elapsed(),
                activity: "",
                best: None,
                is_last: true,
            });
        }
    }
}
