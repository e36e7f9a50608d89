//! An orbit in the terms that astronomers report: minimum mass, semi-major axis, and times.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use libm::cbrt;

use super::Orbit;
use crate::math::real::{atan2, sin, sincos, square, wrap};

/// G times the masses of the Sun and the Earth, in m³/s², and the astronomical unit in m: the IAU's nominal values.
const GM_SUN: f64 = 1.327_124_4e20;
const GM_EARTH: f64 = 3.986_004e14;
const ASTRONOMICAL_UNIT: f64 = 149_597_870_700.0;
const SECONDS_PER_DAY: f64 = 86_400.0;

/// Newton's method needs three steps for a planet, and under twenty for any companion.
const MOST_NEWTON_STEPS: usize = 40;

impl Orbit {
    /// m sin i over the star's mass, which is given in Suns. The planet's own mass is not neglected.
    pub(super) fn mass_ratio(&self, star_mass: f64) -> f64 {
        // The ratio q solves q³ = x³ (1 + q)², where x is its value for a light planet.
        let speed = cbrt(TAU * GM_SUN * star_mass / (self.period * SECONDS_PER_DAY));
        let light = self.amplitude * (1.0 - square(self.eccentricity)).sqrt() / speed;
        let cubed = light * light * light;
        if cubed <= 0.0 {
            return 0.0;
        }
        let mut ratio = light * square(1.0 + light);
        for _ in 0..MOST_NEWTON_STEPS {
            let excess = ratio * ratio * ratio - cubed * square(1.0 + ratio);
            let step = excess / (3.0 * ratio * ratio - 2.0 * cubed * (1.0 + ratio));
            ratio -= step;
            if step <= 1e-7 * ratio {
                break;
            }
        }
        ratio
    }

    /// m sin i in Earths, about a star of this many Suns.
    pub fn minimum_mass(&self, star_mass: f64) -> f64 {
        self.mass_ratio(star_mass) * star_mass * GM_SUN / GM_EARTH
    }

    /// In au, about a star of this many Suns.
    pub fn semi_major_axis(&self, star_mass: f64) -> f64 {
        let total = GM_SUN * star_mass * (1.0 + self.mass_ratio(star_mass));
        cbrt(total * square(self.period * SECONDS_PER_DAY / TAU)) / ASTRONOMICAL_UNIT
    }

    /// From the epoch to the nearest periastron.
    pub fn days_to_periastron(&self) -> f64 {
        self.days_to_mean_anomaly(0.0)
    }

    /// From the epoch to the nearest inferior conjunction, when the planet would transit.
    pub fn days_to_conjunction(&self) -> f64 {
        let e = self.eccentricity;
        let (sin_half, cos_half) = sincos(0.5 * (FRAC_PI_2 - self.omega));
        let eccentric_anomaly = 2.0 * atan2((1.0 - e).sqrt() * sin_half, (1.0 + e).sqrt() * cos_half);
        self.days_to_mean_anomaly(eccentric_anomaly - e * sin(eccentric_anomaly))
    }

    fn days_to_mean_anomaly(&self, mean_anomaly: f64) -> f64 {
        (wrap(mean_anomaly - self.mean_anomaly + PI, TAU) - PI) / TAU * self.period
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::real::cos;

    #[test]
    fn jupiter_and_an_equal_binary_have_their_masses_and_distances() {
        let jupiter = Orbit { period: 4332.59, amplitude: 12.474, eccentricity: 0.0489, ..Orbit::default() };
        assert!((jupiter.minimum_mass(1.0) - 317.8).abs() < 0.3);
        assert!((jupiter.semi_major_axis(1.0) - 5.203).abs() < 0.002);
        // Two Suns 1 au apart each move at the Earth's speed over √2.
        let twin =
            Orbit { period: 365.2569 / 2_f64.sqrt(), amplitude: 29_784.7 / 2_f64.sqrt(), ..Orbit::default() };
        assert!((twin.mass_ratio(1.0) - 1.0).abs() < 1e-4 && (twin.semi_major_axis(1.0) - 1.0).abs() < 1e-4);
        assert_eq!(Orbit { amplitude: 0.0, ..jupiter }.minimum_mass(1.0), 0.0);
    }

    #[test]
    fn the_velocity_falls_through_conjunction_and_has_its_value_at_periastron() {
        let orbit = Orbit { period: 11.0, amplitude: 5.0, eccentricity: 0.6, omega: 4.0, mean_anomaly: 2.5 };
        let (conjunction, shift) = (orbit.days_to_conjunction(), 5.0 * 0.6 * cos(4.0));
        assert!((orbit.velocity(conjunction) - shift).abs() < 1e-9);
        assert!(orbit.velocity(conjunction + 0.01) < shift && conjunction.abs() <= 5.5);
        assert!((orbit.velocity(orbit.days_to_periastron()) - 5.0 * 1.6 * cos(4.0)).abs() < 1e-9);
    }
}
