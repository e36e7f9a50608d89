//! Work that several runs have in common. Each is charged for it in full, so no result shows who did it first.

use std::any::Any;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

/// Searches are large, so only this many are kept: one for each of the reference's runs at standard effort.
const KEPT_LINEAGES: usize = 2;

#[derive(Clone)]
pub(super) struct Memo {
    pub value: Rc<dyn Any>,
    pub evaluations: u64,
    pub seconds: f64,
}

pub(super) type Memos = Rc<RefCell<BTreeMap<String, Memo>>>;

/// It serves one problem.
#[derive(Clone, Default)]
pub struct Shared {
    /// Chains and nested runs, among the methods of one job.
    pub(super) in_job: Memos,
    /// Searches, among the numbers of planets. The latest used comes first.
    across_jobs: Rc<RefCell<Vec<(String, Memos)>>>,
}

impl Shared {
    pub fn for_next_job(&self) -> Self {
        Self { in_job: Memos::default(), across_jobs: self.across_jobs.clone() }
    }

    /// `lineage` holds the seed, the replicate and the part.
    pub(super) fn across_jobs(&self, lineage: String) -> Memos {
        let mut kept = self.across_jobs.borrow_mut();
        let known = kept.iter().position(|(held, _)| *held == lineage);
        let memos = known.map(|index| kept.remove(index).1).unwrap_or_default();
        kept.insert(0, (lineage, memos.clone()));
        kept.truncate(KEPT_LINEAGES);
        memos
    }
}
