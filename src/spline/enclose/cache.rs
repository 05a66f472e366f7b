//! Numbers that are solved for all together, kept in each arithmetic.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use crate::number::{Ball, Interval};

#[derive(Default)]
pub struct Solutions {
    balls: OnceLock<Option<Vec<Ball>>>,
    /// The most precise so far, and the precision that was asked for.
    intervals: Mutex<(u64, Option<Arc<[Interval]>>)>,
}

impl Solutions {
    /// Other threads wait for `solve`, so it must not give them work.
    pub fn balls(&self, solve: impl FnOnce() -> Option<Vec<Ball>>) -> Option<&[Ball]> {
        self.balls.get_or_init(solve).as_deref()
    }

    pub fn intervals(
        &self,
        precision: u64,
        solve: impl FnOnce() -> Option<Vec<Interval>>,
    ) -> Option<Arc<[Interval]>> {
        let known = self.intervals.lock();
        let mut known = known.unwrap_or_else(PoisonError::into_inner);
        if known.0 < precision {
            *known = (precision, solve().map(Arc::from));
        }
        known.1.clone()
    }
}
