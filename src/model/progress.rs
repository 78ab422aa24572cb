//! What a caller hears of work that has not ended.

use super::answer::Answer;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::time::Duration;

/// One report to the callback of [`Options::on_progress`](crate::Options::on_progress).
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// The time since the limits began to count.
    pub elapsed: Duration,
    /// What the searches are doing, in words that may change between releases.
    pub activity: &'a str,
    /// The answer that a limit would give now. Its witness is checked like any other.
    pub best: Option<&'a Answer>,
    /// The work has ended, so a display can be taken away. This report has nothing else.
    pub is_last: bool,
}

type Callback = dyn Fn(&Progress) + Send + Sync;

/// The library keeps no state that a panic in the callback could leave half changed.
pub struct Observer(AssertUnwindSafe<Arc<Callback>>);

impl Observer {
    pub fn new(callback: impl Fn(&Progress) + Send + Sync + 'static) -> Observer {
        Observer(AssertUnwindSafe(Arc::new(callback)))
    }

    pub fn tell(&self, progress: Progress) {
        let Observer(AssertUnwindSafe(callback)) = self;
        callback(&progress);
    }
}

impl Clone for Observer {
    fn clone(&self) -> Observer {
        Observer(AssertUnwindSafe(Arc::clone(&self.0)))
    }
}

impl std::fmt::Debug for Observer {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str("Observer")
    }
}
