//! Draws systems from the prior, simulates them, and checks that stated probabilities come true.

use std::f64::consts::TAU;

use rv_evidence::estimators::Effort;
use rv_evidence::math::random::Stream;
use rv_evidence::model::{
    ActivityPriors, IndicatorModel, LogRange, Noise, Orbit, PeriodRange, Priors, Recipe, SimulatedIndicator,
    Spots,
};
use rv_evidence::study::{DataSource, IndicatorChoice, Study};

use crate::run;

const BIN_EDGES: [f64; 8] = [0.0, 0.02, 0.1, 0.3, 0.5, 0.7, 0.9, 1.0];

/// What is drawn from its prior besides the planets, the offset and the jitter.
#[derive(Clone, Copy, PartialEq)]
pub enum Star {
    Quiet,
    Active,
    /// The velocities' two loadings too. The indicator is a typical one, since its own prior is relative to its scatter.
    WithIndicator,
}

impl Star {
    /// A fitted kernel costs more, so it gets fewer.
    fn most_planets(self) -> usize {
        if self == Self::Quiet { 3 } else { 1 }
    }

    fn spots(self, stream: &mut Stream) -> Option<Spots> {
        let priors = ActivityPriors::default();
        let mut within =
            |range: LogRange| PeriodRange { min: range.min, max: range.max }.quantile(stream.uniform());
        let [rotation_days, decay, smoothness] =
            [priors.rotation, priors.decay, priors.smoothness].map(&mut within);
        let [amplitude, slope] =
            [(); 2].map(|()| priors.amplitude.quantile(stream.uniform()).copysign(stream.normal()));
        let slope_amplitude = if self == Self::WithIndicator { slope } else { 0.0 };
        (self != Self::Quiet).then_some(Spots {
            amplitude,
            slope_amplitude,
            rotation_days,
            decay,
            smoothness,
        })
    }

    fn study(self, recipe: Recipe) -> Study {
        let mut study =
            Study { max_planets: self.most_planets(), ..Study::new(DataSource::Simulated(recipe)) };
        if self != Self::Quiet {
            study.model.noise = Noise::Activity;
        }
        if self == Self::WithIndicator {
            (study.indicators, study.indicator_model) =
                (IndicatorChoice::Named(vec!["FWHM".into()]), Some(IndicatorModel::Shared));
        }
        study
    }
}

fn system(star: Star, seed: u64) -> Recipe {
    let (priors, mut stream) = (Priors::default(), Stream::new(seed, "calibration"));
    let chance = |planets| priors.models.probability(planets, star.most_planets());
    let planets = stream.pick(&(0..=star.most_planets()).map(chance).collect::<Vec<_>>());
    let orbit = |_| Orbit {
        period: PeriodRange::BROAD.quantile(stream.uniform()),
        amplitude: priors.amplitude.quantile(stream.uniform()),
        eccentricity: priors.eccentricity.quantile(stream.uniform()),
        omega: TAU * stream.uniform(),
        mean_anomaly: TAU * stream.uniform(),
    };
    Recipe {
        orbits: (0..planets).map(orbit).collect(),
        offset: stream.between(-priors.offset_half_width, priors.offset_half_width),
        jitter: priors.jitter.quantile(stream.uniform()),
        sigma: 2.0,
        activity: None,
        rows: 30,
        span_days: 200.0,
        seasonal_gap: 0.0,
        seed,
        spots: star.spots(&mut stream),
        indicators: SimulatedIndicator::TYPICAL[..usize::from(star == Star::WithIndicator)].to_vec(),
        hidden: false,
    }
}

pub fn check(star: Star, effort: Effort, datasets: usize) -> bool {
    // The probability given to each model of each dataset, and whether that model was the true one.
    let (mut claims, mut unsafe_estimates) = (Vec::new(), 0);
    for seed in 1..=datasets as u64 {
        let recipe = system(star, seed);
        let study = Study { effort, seed, ..star.study(recipe.clone()) };
        let report = run(&study.plan_without_challenge().unwrap());
        assert_eq!(report.probabilities.len(), 1 + star.most_planets(), "dataset {seed} failed");
        claims.extend(
            report
                .probabilities
                .iter()
                // Of two models, one tells all.
                .skip(usize::from(star.most_planets() == 1))
                .map(|model| (model.probability, model.planets == recipe.orbits.len())),
        );
        for row in
            report.results.iter().filter(|row| row.warnings.iter().any(|warning| warning.contains("unsafe")))
        {
            eprintln!("dataset {seed}, {} planets: unsafe, σ = {:.2}", row.planets, row.sigma.unwrap());
            unsafe_estimates += 1;
        }
    }
    println!(
        "| Stated probability | Models | Expected to be true | Were true | Gap, in σ |\n|---|---|---|---|---|"
    );
    let mut passed = true;
    for edges in BIN_EDGES.windows(2) {
        let inside = |claim: &&(f64, bool)| edges[0] <= claim.0 && (claim.0 < edges[1] || edges[1] == 1.0);
        let bin: Vec<_> = claims.iter().filter(inside).collect();
        let expected: f64 = bin.iter().map(|claim| claim.0).sum();
        let spread = bin.iter().map(|claim| claim.0 * (1.0 - claim.0)).sum::<f64>().sqrt();
        let observed = bin.iter().filter(|claim| claim.1).count();
        let gap = (observed as f64 - expected) / spread.max(1e-9);
        passed &= gap.abs() < 3.0;
        println!("| {} to {} | {} | {expected:.1} | {observed} | {gap:+.1} |", edges[0], edges[1], bin.len());
    }
    println!(
        "\n{unsafe_estimates} of {} estimates were marked unsafe.",
        (1 + star.most_planets()) * datasets
    );
    passed
}
