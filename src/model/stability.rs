//! Whether a system's angular-momentum deficit (AMD) is too small for any two orbits ever to meet.
//!
//! The criterion for collisions is that of Laskar & Petit (2017), and that for the overlap of first-order
//! resonances is from Petit, Laskar & Boué (2017). Orbits are coplanar, and masses are minimum masses.
//! A pair that a resonance protects, such as Neptune and Pluto, is wrongly called unstable.

use libm::cbrt;

use super::{MAX_KNOWN_PLANETS, MAX_PLANETS, Orbit};
use crate::math::real::square;

/// r of Petit et al.: the strength of first-order resonances between close orbits.
const RESONANCE_STRENGTH: f64 = 0.801_99;
/// Newton's method takes about five steps; bisection, its fallback, reaches rounding in these.
const MOST_STEPS: usize = 50;

#[derive(Clone, Copy, Default)]
struct Planet {
    /// Its place among the orbits given.
    index: usize,
    /// Over the star's.
    mass: f64,
    /// In a unit common to the system.
    axis: f64,
}

impl Planet {
    /// Λ: its angular momentum on a circular orbit.
    fn momentum(&self) -> f64 {
        self.mass * self.axis.sqrt()
    }
}

/// The orbits may come in any order. The star's mass is in Suns.
pub fn is_amd_stable(orbits: &[Orbit], star_mass: f64) -> bool {
    unstable_pair(orbits, star_mass).is_none()
}

/// The places of the innermost neighbours that could meet, or one place twice for a planet that could hit its star.
pub fn unstable_pair(orbits: &[Orbit], star_mass: f64) -> Option<[usize; 2]> {
    let mut room = [Planet::default(); MAX_PLANETS + MAX_KNOWN_PLANETS];
    let planets = &mut room[..orbits.len()];
    let mut deficit = 0.0;
    for (index, (planet, orbit)) in planets.iter_mut().zip(orbits).enumerate() {
        // A massless planet would leave the ratios below undefined.
        let mass = orbit.mass_ratio(star_mass).max(1e-30);
        *planet = Planet { index, mass, axis: cbrt((1.0 + mass) * square(orbit.period)) };
        deficit += planet.momentum() * relative_deficit(orbit.eccentricity);
    }
    planets.sort_unstable_by(|a, b| a.axis.total_cmp(&b.axis));
    let could_meet = |pair: &&[Planet]| deficit >= pair[1].momentum() * critical_deficit(&pair[0], &pair[1]);
    let pair = planets.windows(2).find(could_meet).map(|pair| [pair[0].index, pair[1].index]);
    pair.or(planets.first().filter(|first| deficit >= first.momentum()).map(|first| [first.index; 2]))
}

/// 1 − √(1 − e²), without cancellation.
fn relative_deficit(e: f64) -> f64 {
    e * e / (1.0 + (1.0 - e * e).sqrt())
}

/// The least AMD at which two neighbours could meet, in units of the outer one's Λ.
fn critical_deficit(inner: &Planet, outer: &Planet) -> f64 {
    let (alpha, gamma) = (inner.axis / outer.axis, inner.mass / outer.mass);
    let (gap, strength) = (1.0 - alpha, RESONANCE_STRENGTH * (inner.mass + outer.mass));
    let momentum_ratio = gamma * alpha.sqrt();
    // g of Petit et al.: the relative eccentricity at which resonances overlap. Orbits cross at `gap`.
    let overlap =
        81.0 * gap * square(square(gap)) / (512.0 * strength) - 32.0 * strength / (9.0 * square(gap));
    if overlap < gap {
        return 0.5 * square(overlap.max(0.0)) * momentum_ratio / (1.0 + momentum_ratio);
    }
    let e = eccentricity_at_collision(alpha, gamma);
    momentum_ratio * relative_deficit(e) + relative_deficit(gap - alpha * e)
}

/// The inner eccentricity with which the orbits touch at the least AMD: the root in [0, 1] of
/// α e + γ e / √(α (1 − e²) + γ² e²) − 1 + α, which rises with e.
fn eccentricity_at_collision(alpha: f64, gamma: f64) -> f64 {
    let (mut low, mut high) = (0.0, 1.0);
    let mut e = ((1.0 - alpha) / (alpha + gamma / alpha.sqrt())).min(1.0);
    for _ in 0..MOST_STEPS {
        let root = (alpha * (1.0 - e * e) + square(gamma * e)).sqrt();
        let value = alpha * e + gamma * e / root - 1.0 + alpha;
        if value.abs() < 1e-10 {
            break;
        }
        *(if value < 0.0 { &mut low } else { &mut high }) = e;
        let next = e - value / (alpha + alpha * gamma / (root * root * root));
        e = if low < next && next < high { next } else { 0.5 * (low + high) };
    }
    e
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::real::pow;

    fn orbit(period: f64, amplitude: f64, eccentricity: f64) -> Orbit {
        Orbit { period, amplitude, eccentricity, ..Orbit::default() }
    }

    fn pair(alpha: f64, inner_mass: f64, outer_mass: f64) -> f64 {
        let planet = |mass, axis| Planet { index: 0, mass, axis };
        critical_deficit(&planet(inner_mass, alpha), &planet(outer_mass, 1.0))
    }

    #[test]
    fn the_giant_planets_are_stable_but_could_upset_mercury() {
        let mut system = vec![
            orbit(10_759.0, 2.76, 0.056),
            orbit(4332.6, 12.47, 0.049),
            orbit(60_190.0, 0.28, 0.009),
            orbit(30_687.0, 0.30, 0.046),
        ];
        assert!(is_amd_stable(&system, 1.0) && is_amd_stable(&[], 1.0));
        system.push(orbit(88.0, 0.008, 0.2));
        assert_eq!(unstable_pair(&system, 1.0), Some([4, 4]));
        assert_eq!(unstable_pair(&[orbit(32.5, 35.0, 0.0), orbit(30.0, 40.0, 0.0)], 1.0), Some([1, 0]));
        assert!(!is_amd_stable(&[orbit(30.0, 1.0, 0.0); 2], 1.0));
    }

    #[test]
    fn the_critical_deficit_is_the_least_of_any_orbits_that_touch() {
        for (alpha, gamma) in [(0.05, 1.0), (0.3, 0.01), (0.49, 1e-4), (0.6, 3.0), (0.8, 100.0)] {
            let touching = (0..=100_000).map(|step| f64::from(step) / 1e5).filter_map(|e| {
                let outer = 1.0 - alpha - alpha * e;
                (outer >= 0.0)
                    .then(|| gamma * f64::sqrt(alpha) * relative_deficit(e) + relative_deficit(outer))
            });
            let least = touching.fold(f64::INFINITY, f64::min);
            assert!((pair(alpha, gamma * 1e-9, 1e-9) / least - 1.0).abs() < 1e-4, "{alpha} {gamma}");
        }
    }

    #[test]
    fn circular_orbits_overlap_where_petit_and_others_say() {
        let gap = 1.46 * pow(2e-5, 2.0 / 7.0);
        assert_eq!(pair(1.0 - 0.99 * gap, 1e-5, 1e-5), 0.0);
        assert!(pair(1.0 - 1.01 * gap, 1e-5, 1e-5) > 0.0);
    }
}
