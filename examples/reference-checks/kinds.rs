//! Each kind of data that people bring, simulated, and checked by an independent route.

use std::rc::Rc;

use rv_evidence::data::Dataset;
use rv_evidence::estimators::Effort;
use rv_evidence::math::real::to_dex;
use rv_evidence::math::statistics::root_mean_square;
use rv_evidence::math::weights::{ln_sum, normalised};
use rv_evidence::model::{
    EccentricityPrior, Kernel, ModelSpec, Noise, Orbit, Parameters, PeriodPrior, PeriodRange, Problem,
    Recipe, Trend,
};
use rv_evidence::study::{DataSource, Study};

use crate::confined::confined;
use crate::run;
use crate::whole_prior::whole_prior;

const SEEDS: usize = 5;
const ZERO_POINTS: [f64; 6] = [0.0, 31_000.0, -45_000.0, 12.0, 20_500.0, -18_000.0];

struct Kind {
    name: &'static str,
    recipe: Recipe,
    data: Dataset,
    model: ModelSpec,
    planets: usize,
    /// The orbits at each mode that matters; none where the whole prior is to be covered.
    modes: Vec<Vec<Orbit>>,
}

/// Orbits are P, K and e.
fn kind(name: &'static str, orbits: &[[f64; 3]], rows: usize, span_days: f64, correlated: bool) -> Kind {
    let orbit = |(index, &[period, amplitude, eccentricity]): (usize, &[f64; 3])| Orbit {
        period,
        amplitude,
        eccentricity,
        omega: 5.2 - 1.9 * index as f64,
        mean_anomaly: 1.0 + 2.3 * index as f64,
    };
    let recipe = Recipe {
        orbits: orbits.iter().enumerate().map(orbit).collect(),
        offset: 3.0,
        jitter: 1.0,
        sigma: 1.5,
        activity: correlated.then_some(Kernel::CHALLENGE),
        rows,
        span_days,
        seasonal_gap: 0.3,
        seed: 7,
        spots: None,
        indicators: Vec::new(),
        hidden: false,
    };
    let model =
        ModelSpec { noise: recipe.activity.map_or(Noise::White, Noise::Kernel), ..ModelSpec::default() };
    Kind {
        name,
        data: recipe.dataset(name),
        model,
        planets: orbits.len(),
        modes: vec![recipe.orbits.clone()],
        recipe,
    }
}

impl Kind {
    fn whole_prior(self, planets: usize) -> Self {
        Self { planets, modes: Vec::new(), ..self }
    }

    fn with(mut self, change: impl FnOnce(&mut Self)) -> Self {
        change(&mut self);
        self
    }

    /// Observed within minutes of midnight, so that the alias at one cycle a day less f fits as well.
    fn at_midnight(&mut self) {
        let orbit = self.recipe.orbits[0];
        for (time, velocity) in self.data.times.iter_mut().zip(&mut self.data.velocities) {
            let moved = time.floor() + 0.03 * (time.fract() - 0.5);
            (*velocity, *time) = (*velocity - orbit.velocity(*time) + orbit.velocity(moved), moved);
        }
        let period = 1.0 / (1.0 - 1.0 / orbit.period);
        self.modes.push(vec![Orbit {
            period,
            omega: -orbit.omega,
            mean_anomaly: -orbit.mean_anomaly,
            ..orbit
        }]);
    }

    fn on_six_instruments(&mut self) {
        self.data.instruments = (1..=6).map(|number| number.to_string()).collect();
        for row in 0..self.data.rows() {
            // The last instrument has only a few rows.
            let instrument = if row % 30 == 0 { 5 } else { (row * 4 / self.data.rows() + row % 2) % 5 };
            self.data.instrument_of[row] = instrument as u8;
            self.data.velocities[row] += ZERO_POINTS[instrument];
        }
    }

    /// log₁₀ Z and its error.
    fn independent_value(&self) -> (f64, f64) {
        let problem = Rc::new(Problem::new(self.data.clone().into(), self.model.clone()));
        let start = |orbits: &Vec<Orbit>| Parameters {
            offsets: ZERO_POINTS[..problem.offsets()].iter().map(|zero| zero + self.recipe.offset).collect(),
            trend: vec![0.0; self.model.trend.terms()],
            jitters: vec![self.recipe.jitter; problem.jitters()],
            orbits: orbits.iter().map(|orbit| orbit.from_later_epoch(problem.epoch)).collect(),
            ..Parameters::default()
        };
        let parts: Vec<_> = match self.modes.is_empty() {
            true => vec![whole_prior(&problem, self.planets)],
            false => self.modes.iter().map(|orbits| confined(&problem, &start(orbits))).collect(),
        };
        let ln_values: Vec<f64> = parts.iter().map(|part| part.ln_mean).collect();
        let errors =
            normalised(&ln_values).into_iter().zip(&parts).map(|(share, part)| share * part.ln_sigma);
        (to_dex(ln_sum(&ln_values)), to_dex(errors.map(|error| error * error).sum::<f64>().sqrt()))
    }
}

fn kinds() -> Vec<Kind> {
    let three = [[7.3, 6.0, 0.1], [31.0, 4.0, 0.2], [210.0, 9.0, 0.15]];
    let five =
        [[4.6, 12.0, 0.05], [14.7, 70.0, 0.02], [44.4, 10.0, 0.2], [261.0, 6.0, 0.3], [900.0, 45.0, 0.1]];
    let near = |period: f64| PeriodRange { min: 0.99 * period, max: 1.01 * period };
    vec![
        kind("No planet; one fitted", &[], 60, 300.0, false).whole_prior(1),
        kind("No planet, correlated noise; two fitted", &[], 40, 300.0, true).whole_prior(2),
        kind("Three planets", &three, 120, 900.0, false),
        kind("Three planets, correlated noise", &three, 120, 900.0, true),
        kind("e = 0.7, K = 40", &[[63.0, 40.0, 0.7]], 80, 1200.0, true),
        kind("e = 0.93, K = 470", &[[111.4, 470.0, 0.93]], 150, 3000.0, false),
        kind("e = 0.9, and a second planet", &[[23.7, 300.0, 0.9], [400.0, 25.0, 0.1]], 150, 2000.0, false),
        kind("K = 200 at 3.5 days, over 6,000 days", &[[3.5247, 200.0, 0.03]], 150, 6000.0, false),
        kind("Daily aliases", &[[2.7, 12.0, 0.1]], 60, 500.0, false).with(Kind::at_midnight),
        kind("A 2:1 pair", &[[60.0, 30.0, 0.05], [30.0, 10.0, 0.05]], 100, 700.0, false),
        kind(
            "A 2:1 pair that one planet fits too, narrow prior",
            &[[60.0, 10.0, 0.05], [30.0, 2.0, 0.05]],
            60,
            400.0,
            false,
        )
        .with(|kind| kind.model.priors.period = PeriodPrior::Each(vec![near(60.0), near(30.0)])),
        kind("A period of twice the span", &[[2000.0, 40.0, 0.2]], 80, 1000.0, false).whole_prior(1),
        kind("A dozen observations", &[[9.0, 5.0, 0.1]], 12, 60.0, false).whole_prior(1),
        kind("A dozen, correlated noise; two fitted", &[[9.0, 5.0, 0.1]], 12, 60.0, true).whole_prior(2),
        kind("Six instruments, tens of km/s apart", &three[1..], 150, 1500.0, false)
            .with(Kind::on_six_instruments),
        kind("Five planets", &five, 200, 2500.0, false),
        kind("A trend, and a Beta prior on e", &three[..2], 80, 500.0, false).with(|kind| {
            kind.model.trend = Trend::Quadratic;
            kind.model.priors.eccentricity = EccentricityPrior::Beta { a: 0.867, b: 3.03 };
        }),
        kind("Circular orbits", &[[7.3, 6.0, 0.0], [31.0, 4.0, 0.0]], 80, 500.0, true)
            .with(|kind| kind.model.circular = true),
        kind("K beyond its prior", &[[12.3, 30.0, 0.1]], 60, 300.0, false).with(|kind| {
            kind.model.priors.amplitude.max = 15.0;
            kind.modes[0][0].amplitude = 14.9;
        }),
    ]
}

/// Checks every kind, or only the one numbered `only`.
pub fn check(effort: Effort, only: Option<usize>) -> bool {
    println!(
        "| Kind | Independent log₁₀ Z | Largest gap in {SEEDS} runs | Their σ | Seconds | Warnings |\n|---|---|---|---|---|---|"
    );
    let mut passed = true;
    for (_, kind) in (1..).zip(kinds()).filter(|(number, _)| only.is_none_or(|only| only == *number)) {
        let (value, error) = kind.independent_value();
        let (model, planets, data) = (kind.model, kind.planets, DataSource::Upload(kind.data.into()));
        let study = Study {
            model,
            min_planets: planets,
            max_planets: planets,
            effort,
            repeats: SEEDS,
            ..Study::new(data)
        };
        let results = run(&study.plan_without_challenge().unwrap()).results;
        let gaps = results.iter().map(|row| row.log10_z.unwrap() - value);
        let gap = gaps.max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap();
        let sigma = root_mean_square(&results.iter().map(|row| row.sigma.unwrap()).collect::<Vec<_>>());
        let seconds = results.iter().map(|row| row.seconds).sum::<f64>() / SEEDS as f64;
        let warned = results.iter().filter(|row| !row.warnings.is_empty()).count();
        passed &= gap.abs() < 0.05;
        println!(
            "| {} | {value:.3} ± {error:.3} | {gap:+.3} | {sigma:.3} | {seconds:.1} | {warned} |",
            kind.name
        );
    }
    passed
}
