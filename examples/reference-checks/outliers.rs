//! Whether the reference misses the spikes that outliers allow, in silence.

use std::f64::consts::TAU;
use std::rc::Rc;

use rv_evidence::data::Dataset;
use rv_evidence::estimators::Effort;
use rv_evidence::math::random::Stream;
use rv_evidence::math::real::{LN_TAU, atan, hypot, ln, pow, sincos, square, tan, to_dex};
use rv_evidence::math::weights::{WeightSummary, ln_sum};
use rv_evidence::model::{ModelSpec, Problem, Recipe, twin};
use rv_evidence::samplers::modes::integrand::Integrand;
use rv_evidence::samplers::modes::jitter::JitterGuess;
use rv_evidence::samplers::modes::space::Point;
use rv_evidence::study::{DataSource, Study};

use crate::run;

const ROWS: usize = 300;
const DRAWS: usize = 60_000;
const LEAST_ECCENTRICITY: f64 = 0.9;
const MOST_ECCENTRICITY: f64 = 0.999;

/// White noise, with two to five rows set 4σ to 8σ off. Also returns those rows.
fn simulate(seed: u64) -> (Dataset, Vec<usize>) {
    let mut stream = Stream::new(seed, "outliers");
    let span_days = [900.0, 2500.0, 6000.0][stream.below(3)];
    let recipe = Recipe {
        orbits: Vec::new(),
        activity: None,
        offset: 0.0,
        jitter: 1.0,
        sigma: 1.0,
        ..twin(1).unwrap()
    };
    let mut data = Recipe { rows: ROWS, span_days, seed, ..recipe }.dataset("outliers");
    let mut rows: Vec<usize> = (0..ROWS).collect();
    stream.shuffle(&mut rows);
    rows.truncate(2 + stream.below(4));
    rows.sort_unstable();
    for &row in &rows {
        data.velocities[row] =
            stream.between(4.0, 8.0).copysign(stream.normal()) * hypot(1.0, data.sigmas[row]);
    }
    (data, rows)
}

/// A Cauchy distribution of phases about periastron, in turns, cut at half a turn.
struct NearPeriastron(f64);

impl NearPeriastron {
    fn draw(&self, stream: &mut Stream) -> f64 {
        self.0 * tan(stream.between(-1.0, 1.0) * atan(0.5 / self.0))
    }

    fn density(&self, turns: f64) -> f64 {
        0.5 / (self.0 * atan(0.5 / self.0) * (1.0 + square((turns - turns.round()) / self.0)))
    }
}

/// ln of one planet's evidence at high eccentricity, with no search: each draw puts periastra at one known outlier,
/// or at two of them with any whole number of orbits between.
fn ln_spike_evidence(data: &Dataset, outliers: &[usize]) -> WeightSummary {
    let problem = Rc::new(Problem::new(data.clone().into(), ModelSpec::default()));
    let mut integrand = Integrand::new(problem.clone(), 1, Rc::default());
    let (space, mut stream) = (integrand.space.clone(), Stream::new(1, "spikes"));
    let days: Vec<f64> = outliers.iter().map(|&row| data.times[row] - problem.epoch).collect();
    let pairs: Vec<(f64, f64)> = (0..days.len())
        .flat_map(|i| days[i..].iter().map(move |&later| (i, later)))
        .map(|(i, later)| (days[i], later - days[i]))
        .collect();
    let (range, radii) = (space.ranges[0], [LEAST_ECCENTRICITY, MOST_ECCENTRICITY].map(|e| space.radius(e)));
    let jitter = JitterGuess { centre: space.jitter_coordinate(0, 1.1), width: 0.12 };
    let draw = |_| {
        let radius = stream.between(radii[0], radii[1]);
        let near =
            NearPeriastron(2.0 * pow(1.0 - problem.spec.priors.eccentricity.at_radius(radius), 1.5) / TAU);
        let ((first, gap), turns) = (pairs[stream.below(pairs.len())], near.draw(&mut stream));
        let mut frequency = 1.0 / range.quantile(stream.uniform());
        if gap > 0.0 {
            let part = near.draw(&mut stream) - turns;
            frequency = ((frequency * gap - part).round() + part) / gap;
        }
        if !range.contains(1.0 / frequency) {
            return f64::NEG_INFINITY;
        }
        let phase = turns - frequency * first;
        // Over ln frequency and the phase in turns.
        let density = |&(first, gap): &(f64, f64)| {
            let ends =
                [-0.5, 0.5].map(|side| (frequency + side / gap).clamp(1.0 / range.max, 1.0 / range.min));
            let second = match gap > 0.0 {
                true => {
                    near.density(phase + frequency * (first + gap)) * frequency * gap * ln(ends[1] / ends[0])
                }
                false => 1.0,
            };
            near.density(phase + frequency * first) * second / (range.ln_width() * pairs.len() as f64)
        };
        let (sin, cos) = sincos(TAU * phase);
        let point = Point {
            nuisances: vec![jitter.draw(&mut stream)],
            shapes: vec![[ln(frequency), radius * cos, radius * sin]],
        };
        let ln_density = ln(pairs.iter().map(density).sum::<f64>() * jitter.density(point.nuisances[0]))
            - ln(radius * (radii[1] - radii[0]))
            - LN_TAU;
        let ln_prior = space.ln_shape_prior(&point.shapes) + space.ln_nuisance_prior(&point.nuisances);
        integrand
            .draw(&point, &mut stream)
            .map_or(f64::NEG_INFINITY, |(ln_l, ln_ratio)| ln_l + ln_ratio + ln_prior - ln_density)
    };
    WeightSummary::of(&(0..DRAWS).map(draw).collect::<Vec<_>>())
}

pub fn check(effort: Effort, simulations: usize) -> bool {
    let (mut warned, mut silent) = (0, 0);
    for seed in 1..=simulations as u64 {
        let (data, outliers) = simulate(seed);
        let study = Study {
            effort,
            seed,
            min_planets: 1,
            max_planets: 1,
            ..Study::new(DataSource::Upload(data.clone().into()))
        };
        let row = run(&study.plan_without_challenge().unwrap()).results.remove(0);
        // What is held to account is silence, so only runs without a warning need the costly second value.
        if !row.warnings.is_empty() {
            warned += 1;
            continue;
        }
        let (found, sigma, posterior) = (row.log10_z.unwrap(), row.sigma.unwrap(), row.posterior.unwrap());
        let column = posterior.columns.iter().position(|column| column.quantity == "eccentricity").unwrap();
        let rounder = posterior.values(column).iter().filter(|&&e| e < LEAST_ECCENTRICITY).count() as f64
            / posterior.draws.len() as f64;
        let ln_rounder = found * std::f64::consts::LN_10 + ln(rounder);
        let shortfall = to_dex(ln_sum(&[ln_rounder, ln_spike_evidence(&data, &outliers).ln_mean])) - found;
        eprintln!("simulation {seed}: {shortfall:.2} dex low, σ = {sigma:.2}");
        silent += usize::from(shortfall > 0.15_f64.max(4.0 * sigma));
    }
    println!("| Simulations | Warned | Over 0.15 dex and 4σ low, in silence |\n|---|---|---|");
    println!("| {simulations} | {warned} | {silent} |");
    100 * silent <= simulations
}
