//! What a run has cost.

use std::cell::Cell;
use std::rc::Rc;

use super::shared::{Memo, Memos};

/// Seconds since any fixed moment. It only fills in reports; no result depends on it.
pub type Clock = fn() -> f64;

pub struct Meter {
    clock: Clock,
    /// Targets add to it.
    pub(super) evaluations: Rc<Cell<u64>>,
    borrowed_seconds: Cell<f64>,
}

impl Meter {
    pub(super) fn new(clock: Clock) -> Self {
        Self { clock, evaluations: Rc::default(), borrowed_seconds: Cell::new(0.0) }
    }

    pub fn evaluations(&self) -> u64 {
        self.evaluations.get()
    }

    /// Counts likelihood evaluations made without a target.
    pub fn spend(&self, evaluations: u64) {
        self.evaluations.set(self.evaluations() + evaluations);
    }

    /// The clock, plus the time that shared work took when another run did it.
    pub fn seconds(&self) -> f64 {
        (self.clock)() + self.borrowed_seconds.get()
    }

    /// Does `work` unless the memos hold its result, and charges for it either way.
    pub(super) async fn once<T: 'static>(
        &self,
        memos: &Memos,
        name: &str,
        work: impl Future<Output = T>,
    ) -> Rc<T> {
        if let Some(memo) = memos.borrow().get(name)
            && let Ok(value) = memo.value.clone().downcast()
        {
            self.spend(memo.evaluations);
            self.borrowed_seconds.set(self.borrowed_seconds.get() + memo.seconds);
            return value;
        }
        let (evaluations, seconds) = (self.evaluations(), self.seconds());
        let value = Rc::new(work.await);
        let (evaluations, seconds) = (self.evaluations() - evaluations, self.seconds() - seconds);
        memos.borrow_mut().insert(name.into(), Memo { value: value.clone(), evaluations, seconds });
        value
    }
}
