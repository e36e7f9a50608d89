//! Numerical tools that know no astronomy. All give the same bits natively and in the browser.
//!
//! The linear algebra is our own for that reason: libraries pick kernels, and so summation orders, by processor.

pub mod ascent;
#[cfg(target_arch = "x86_64")]
pub(crate) mod avx2;
pub mod banded;
pub mod batch;
pub(crate) mod dispatch;
pub mod eigen;
pub mod gaussian;
pub mod hash;
pub mod integrate;
pub mod lanes;
pub mod matrix;
pub mod order;
#[cfg(target_arch = "x86_64")]
pub(crate) mod pair;
pub mod precision;
pub mod random;
pub mod real;
pub mod rotation;
pub mod semiseparable;
pub mod special;
pub mod statistics;
pub mod student;
pub mod tally;
pub mod weights;
