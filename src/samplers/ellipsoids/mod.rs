//! A union of ellipsoids around the live points (Feroz, Hobson & Bridges 2009, section 5).

mod clusters;
mod ellipsoid;

use self::clusters::{FEWEST, decompose};
use self::ellipsoid::{Ellipsoid, ln_total};
use super::cube::{Cube, Particle};
use crate::math::random::Stream;
use crate::math::real::ln;
use crate::math::weights::normalised;

/// A fresh clustering fits the points best, so it is used unless it is this many times larger than the old one.
const TOLERATED_GROWTH: f64 = 2.0;

pub struct Region {
    /// Angles lie within half a turn of this.
    centre: Vec<f64>,
    /// None stands for the whole cube.
    ellipsoids: Vec<Ellipsoid>,
    shares: Vec<f64>,
    /// Overlaps count twice, and so does what lies outside the cube.
    pub ln_volume: f64,
    /// Calls of [`Self::try_draw`]. Their ratio to the volume is the density of the draws.
    pub tries: f64,
}

impl Region {
    pub fn whole(cube: &Cube) -> Self {
        Self {
            centre: vec![0.5; cube.dimensions()],
            ellipsoids: Vec::new(),
            shares: Vec::new(),
            ln_volume: 0.0,
            tries: 0.0,
        }
    }

    /// The region that follows this one. It encloses the live points with a volume of at least `ln_least`.
    pub fn next(&self, cube: &Cube, live: &[Particle], ln_least: f64) -> Self {
        if ln_least >= 0.0 {
            return Self::whole(cube);
        }
        let ln_each = ln_least - ln(live.len() as f64);
        let (centre, points) = cube.unwrapped(live);
        let points: Vec<&[f64]> = points.iter().map(Vec::as_slice).collect();
        let afresh = Self::of(centre, decompose(&points, Ellipsoid::around(&points, ln_each), ln_each));
        let evolved = (!self.ellipsoids.is_empty()).then(|| self.evolved(cube, live, ln_each));
        let best = evolved
            .filter(|evolved| evolved.ln_volume < afresh.ln_volume - ln(TOLERATED_GROWTH))
            .unwrap_or(afresh);
        // Much of a large ellipsoid lies outside the cube, where a miss costs no evaluation.
        if best.ln_volume > 1.0 { Self::whole(cube) } else { best }
    }

    fn of(centre: Vec<f64>, ellipsoids: Vec<Ellipsoid>) -> Self {
        let shares = normalised(&ellipsoids.iter().map(|ellipsoid| ellipsoid.ln_volume).collect::<Vec<_>>());
        Self { centre, ln_volume: ln_total(&ellipsoids), ellipsoids, shares, tries: 0.0 }
    }

    /// Each ellipsoid shrinks onto the live points that it still holds, or gives way to smaller ones around them.
    fn evolved(&self, cube: &Cube, live: &[Particle], ln_each: f64) -> Self {
        let mut points: Vec<Vec<f64>> = live.iter().map(|particle| particle.unit.clone()).collect();
        points.iter_mut().for_each(|point| cube.unwrap_about(&self.centre, point));
        let (mut members, mut scratch) = (vec![Vec::new(); self.ellipsoids.len()], self.centre.clone());
        for point in &points {
            // Every live point lies in one of them, but for rounding.
            let (mut home, mut depth) = (0, 1.001);
            for (index, Ellipsoid { shape, radius_squared, .. }) in self.ellipsoids.iter().enumerate() {
                let within =
                    shape.distance_squared(point, depth * radius_squared, &mut scratch) / radius_squared;
                if within < depth {
                    (home, depth) = (index, within);
                }
            }
            members[home].push(&point[..]);
        }
        let successors = |(old, points): (&Ellipsoid, &Vec<&[f64]>)| {
            let shrunk = Ellipsoid::scaled(old.shape.clone(), points, ln_each);
            if points.len() >= FEWEST {
                let refitted = decompose(points, Ellipsoid::around(points, ln_each), ln_each);
                if ln_total(&refitted) < shrunk.ln_volume + 0.01 {
                    return refitted;
                }
            }
            vec![shrunk]
        };
        let peopled = self.ellipsoids.iter().zip(&members).filter(|(_, points)| !points.is_empty());
        Self::of(self.centre.clone(), peopled.flat_map(successors).collect())
    }

    pub fn ellipsoids(&self) -> usize {
        self.ellipsoids.len()
    }

    /// Successes are uniform over the part of the union that is in the cube.
    pub fn try_draw(&mut self, cube: &Cube, stream: &mut Stream) -> Option<Vec<f64>> {
        self.tries += 1.0;
        let mut unit: Vec<f64> = self.centre.iter().map(|centre| centre - 0.5 + stream.uniform()).collect();
        if self.ellipsoids.is_empty() {
            return Some(unit);
        }
        self.ellipsoids[stream.pick(&self.shares)].draw(&mut unit, stream);
        if unit.iter().zip(&self.centre).any(|(x, centre)| (x - centre).abs() > 0.5) {
            return None;
        }
        let mut scratch = vec![0.0; cube.dimensions()];
        let overlaps =
            self.ellipsoids.iter().filter(|ellipsoid| ellipsoid.contains(&unit, &mut scratch)).count();
        (stream.uniform() * (overlaps as f64) < 1.0).then_some(unit)
    }

    /// Moves the point's angles by whole turns.
    pub fn contains(&self, cube: &Cube, unit: &mut [f64], scratch: &mut [f64]) -> bool {
        cube.unwrap_about(&self.centre, unit);
        self.ellipsoids.is_empty()
            || self.ellipsoids.iter().any(|ellipsoid| ellipsoid.contains(unit, scratch))
    }
}
