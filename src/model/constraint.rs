//! The prior cut to stable systems, and the share of it that is left. Dividing by that share normalises it again.

use std::f64::consts::TAU;

use super::problem::Measured;
use super::{
    MAX_KNOWN_PLANETS, MAX_PLANETS, ModelSpec, Nuisance, Orbit, Parameters, Problem, Stability, is_amd_stable,
};
use crate::math::random::Stream;
use crate::math::real::{ln, square};

/// Plain draws stop at this many stable systems, which gives the share to 0.002 dex.
const ENOUGH_STABLE: usize = 40_000;
const MOST_DRAWS: usize = 400_000;
/// With fewer stable draws than this the share is found in stages instead.
const FEWEST_STABLE: usize = 2_000;
/// The stages' independent runs, whose scatter is the error, and the systems in each.
const RUNS: usize = 8;
const SYSTEMS: usize = 1_500;
/// Each stage raises every K and e by this factor. Gentler systems are stable more often.
const STAGE_FACTOR: f64 = 2.0;
const STAGES: usize = 8;

impl ModelSpec {
    pub fn is_constrained(&self) -> bool {
        self.stability == Stability::Amd
    }

    /// Whether the prior holds a system of these planets, known ones included.
    pub fn allows(&self, orbits: impl Iterator<Item = Orbit>) -> bool {
        let Some(star) = self.star_mass.filter(|_| self.is_constrained()) else { return true };
        let mut system = [Orbit::default(); MAX_PLANETS + MAX_KNOWN_PLANETS];
        let count = system.iter_mut().zip(orbits).map(|(place, orbit)| *place = orbit).count();
        is_amd_stable(&system[..count], star.mass)
    }
}

/// Draws planets from the prior before its cut. The known ones come last.
struct Systems<'a> {
    problem: &'a Problem,
    planets: usize,
    stream: Stream,
}

impl Systems<'_> {
    fn planet(&mut self, planet: usize) -> Orbit {
        let (problem, stream) = (self.problem, &mut self.stream);
        if let Some(known) = planet.checked_sub(self.planets) {
            let draw = |nuisance: &Nuisance| nuisance.prior.at_probit(stream.normal());
            let (values, mut at): (Vec<f64>, _) =
                (problem.layout.nuisances.iter().map(draw).collect(), Parameters::default());
            problem.set_nuisances(&values, &mut at);
            return at.known[known];
        }
        let priors = &problem.spec.priors;
        Orbit {
            period: priors.period_range(planet).quantile(stream.uniform()),
            amplitude: priors.amplitude.quantile(stream.uniform()),
            eccentricity: if problem.spec.circular {
                0.0
            } else {
                priors.eccentricity.quantile(stream.uniform())
            },
            omega: TAU * stream.uniform(),
            mean_anomaly: 0.0,
        }
    }

    fn system(&mut self) -> Vec<Orbit> {
        (0..self.planets + self.problem.spec.known.len()).map(|planet| self.planet(planet)).collect()
    }

    fn by_plain_draws(&mut self) -> Option<Measured> {
        let (mut draws, mut stable) = (0, 0);
        while stable < ENOUGH_STABLE && draws < MOST_DRAWS {
            draws += 1;
            stable += usize::from(self.problem.spec.allows(self.system().into_iter()));
        }
        let share = stable as f64 / draws as f64;
        let ln_sigma = ((1.0 - share) / stable as f64).sqrt();
        (stable >= FEWEST_STABLE).then(|| Measured { ln_value: ln(share), ln_sigma })
    }

    /// Subset simulation (Au & Beck 2001): the share is a product of shares, each of the survivors of the stage before.
    fn by_stages(&mut self) -> f64 {
        let spec = &self.problem.spec;
        let mut systems: Vec<Vec<Orbit>> = (0..SYSTEMS).map(|_| self.system()).collect();
        let (mut share, mut scale) = (1.0, (0..STAGES).fold(1.0, |scale, _| scale / STAGE_FACTOR));
        for _ in 0..=STAGES {
            let gentler = |orbit: &Orbit| Orbit {
                amplitude: scale * orbit.amplitude,
                eccentricity: scale * orbit.eccentricity,
                ..*orbit
            };
            systems.retain(|system| spec.allows(system.iter().map(gentler)));
            share *= systems.len() as f64 / SYSTEMS as f64;
            if systems.is_empty() {
                break;
            }
            systems = (0..SYSTEMS).map(|_| systems[self.stream.below(systems.len())].clone()).collect();
            for system in &mut systems {
                // Twice over each planet, so that copies of one survivor drift apart.
                for planet in (0..system.len()).cycle().take(2 * system.len()) {
                    let old = std::mem::replace(&mut system[planet], self.planet(planet));
                    if !spec.allows(system.iter().map(gentler)) {
                        system[planet] = old;
                    }
                }
            }
            scale *= STAGE_FACTOR;
        }
        share
    }

    fn share(&mut self) -> Option<Measured> {
        self.by_plain_draws().or_else(|| {
            let shares = [(); RUNS].map(|()| self.by_stages());
            let mean = shares.iter().sum::<f64>() / RUNS as f64;
            let squares: f64 = shares.iter().map(|share| square(share / mean - 1.0)).sum();
            let ln_sigma = (squares / (RUNS * (RUNS - 1)) as f64).sqrt();
            (mean > 0.0).then(|| Measured { ln_value: ln(mean), ln_sigma })
        })
    }
}

impl Problem {
    /// The share of the prior with this many planets that its constraint allows. `None` if none could be found.
    pub fn allowed_share(&self, planets: usize) -> Option<Measured> {
        if !self.spec.is_constrained() {
            return Some(Measured::default());
        }
        let name = format!("allowed share/{planets}");
        self.constant(&name, || Systems { problem: self, planets, stream: Stream::new(0, &name) }.share())
    }
}
