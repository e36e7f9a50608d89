//! How often each method is fooled: one study, run on many simulations whose planets are known.

mod experiment;
mod rates;
mod stored;
mod trial;

pub use experiment::{Experiment, ExperimentError, Injected, Simulate, Simulation, TrueNoise};
pub use rates::{AtThreshold, Count, KEY_TO_SUMMARY, MethodRates, Rates, Reliability, THRESHOLDS};
pub use stored::{STORED, Stored};
pub use trial::{Answer, Claim, Trial};
