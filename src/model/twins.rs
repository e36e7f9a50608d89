//! The six systems of Nelson et al. (2020), table 2, simulated anew. The table gives no epoch; ours is time zero.

use std::f64::consts::TAU;

use super::{Kernel, Orbit, Recipe};

pub const TWINS: usize = 6;

/// P, K, e, ω and M of two planets, and the offset.
const SYSTEMS: [([[f64; 5]; 2], f64); TWINS] = [
    ([[12.1, 1.86, 0.08, 0.0, 0.87], [42.4, 2.44, 0.04, 2.0, 2.99]], 1.46),
    ([[15.96, 2.12, 0.05, 0.1, 0.18], [120.5, 1.36, 0.31, 1.3, 0.82]], 6.33),
    ([[40.4, 1.25, 0.1, 3.0, 4.16], [91.9, 1.19, 0.1, 0.3, 0.33]], -8.28),
    ([[169.1, 1.58, 0.22, 2.1, 0.06], [23.45, 0.74, 0.04, 6.5 - TAU, 4.37]], -6.23),
    ([[31.1, 0.75, 0.04, 0.2, 3.31], [10.9, 0.67, 0.02, 6.2, 4.14]], -4.55),
    ([[40.4, 1.25, 0.1, 3.0, 4.16], [91.9, 1.19, 0.1, 0.3, 0.33]], -10.7),
];

/// Twins are numbered from 1 to [`TWINS`].
pub fn twin(number: usize) -> Option<Recipe> {
    let (planets, offset) = *SYSTEMS.get(number.checked_sub(1)?)?;
    let orbit = |[period, amplitude, eccentricity, omega, mean_anomaly]: [f64; 5]| Orbit {
        period,
        amplitude,
        eccentricity,
        omega,
        mean_anomaly,
    };
    Some(Recipe {
        orbits: planets.map(orbit).to_vec(),
        offset,
        jitter: 0.6,
        sigma: 0.9,
        activity: Some(Kernel::CHALLENGE),
        spots: None,
        indicators: Vec::new(),
        rows: 200,
        span_days: 600.0,
        seasonal_gap: 0.3,
        seed: number as u64,
        hidden: false,
    })
}
