//! One file for each method, and one registry through which everything else learns of them.

mod context;
mod estimate;
mod method;
mod posterior;
mod reference;
mod registry;

pub use context::{Clock, Context, Frame, Shared, Subject, TargetFactory};
pub use estimate::{Estimate, Failure};
pub use method::{
    Citation, Class, Effort, Explanation, Method, Parts, Quantity, Run, Setting, Settings, Sizing,
};
pub use posterior::{Inclusion, Interval, Posterior};
pub use registry::{METHODS, PRESETS, Preset, find};
