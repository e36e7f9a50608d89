//! The evidence of a broad posterior, with no search for modes: adaptive histograms over the prior's unit cube
//! (Lepage 1978). Each planet's amplitudes get a Gaussian prior of random width, which a weight then corrects.

use std::f64::consts::TAU;

use rv_evidence::math::lanes::{Lanes, zeros};
use rv_evidence::math::matrix::{Matrix, dot};
use rv_evidence::math::random::Stream;
use rv_evidence::math::real::{exp, hypot, ln, pow, square};
use rv_evidence::math::weights::{WeightSummary, normalised};
use rv_evidence::model::{KeplerSolver, Parameters, Problem};

const WIDTHS: usize = 24;

fn width(index: usize) -> f64 {
    0.002 * pow(500_000.0, index as f64 / (WIDTHS - 1) as f64)
}

/// `unit` holds the jitter, then each planet's period, eccentricity, phase and width. One instrument only.
fn ln_integrand(problem: &Problem, unit: &[f64], stream: &mut Stream) -> f64 {
    let (priors, basis, offset) = (&problem.spec.priors, &problem.noise.basis, &problem.linear[0]);
    let at = Parameters { jitters: vec![priors.jitter.quantile(unit[0])], ..Parameters::default() };
    let noise = problem.noise.factor(&problem.noise_values(&at));
    let mut columns: Vec<Vec<Lanes>> = vec![offset.column.clone()];
    let mut widths = vec![offset.prior_half_width];
    for planet in unit[1..].chunks(4) {
        let (mut cosines, mut sines) = (zeros(basis.chunks()), zeros(basis.chunks()));
        let (frequency, e) =
            (1.0 / priors.period_range(0).quantile(planet[0]), priors.eccentricity.quantile(planet[1]));
        KeplerSolver::new(basis.chunks()).columns(
            &problem.times,
            frequency,
            e,
            planet[2],
            [&mut cosines, &mut sines],
        );
        columns.extend([basis.rotated(&cosines), basis.rotated(&sines)]);
        widths.extend([width((planet[3] * WIDTHS as f64) as usize); 2]);
    }
    let inner = |a: &[Lanes], b: &[Lanes]| noise.inner(a, b);
    let precision =
        |i: usize, j: usize| inner(&columns[i], &columns[j]) + f64::from(i == j) / square(widths[i]);
    let Some(factor) = Matrix::from_fn(columns.len(), precision).cholesky() else { return f64::NEG_INFINITY };
    let mut linear: Vec<f64> = columns.iter().map(|column| inner(column, &problem.velocities)).collect();
    factor.whiten(&mut linear);
    let chi_squared = inner(&problem.velocities, &problem.velocities) - dot(&linear, &linear);
    let ln_marginal =
        noise.ln_norm() - 0.5 * (chi_squared + factor.ln_determinant()) - ln(widths.iter().product());

    linear.iter_mut().for_each(|value| *value += stream.normal());
    factor.back_substitute(&mut linear);
    let inside = (linear[0] + offset.baseline - offset.prior_centre).abs() < offset.prior_half_width;
    let mut correction = f64::from(inside) * 0.5 * TAU.sqrt() * exp(0.5 * square(linear[0] / widths[0]));
    for amplitude in linear[1..].chunks(2).map(|pair| hypot(pair[0], pair[1])) {
        let gaussian = |width: f64| exp(-0.5 * square(amplitude / width)) / square(width);
        let mixture = (0..WIDTHS).map(width).map(gaussian).sum::<f64>() / WIDTHS as f64;
        correction *= exp(priors.amplitude.ln_density(amplitude)) / (amplitude * mixture);
    }
    ln_marginal + ln(correction)
}

pub fn whole_prior(problem: &Problem, planets: usize) -> WeightSummary {
    let bins = [50].into_iter().chain([1000, 25, 25, WIDTHS].repeat(planets));
    let mut histograms: Vec<Vec<f64>> = bins.map(|count| vec![1.0 / count as f64; count]).collect();
    let (mut stream, mut summary) = (Stream::new(1, "whole prior"), None);
    for count in [100_000, 100_000, 100_000, 200_000, 1_000_000] {
        let running = |shares: &Vec<f64>| (1..=shares.len()).map(|end| shares[..end].iter().sum()).collect();
        let totals: Vec<Vec<f64>> = histograms.iter().map(running).collect();
        let (mut cells, mut ln_weights) = (Vec::new(), Vec::new());
        for _ in 0..count {
            let cell: Vec<usize> = totals.iter().map(|totals| stream.pick_cumulative(totals)).collect();
            let chosen = || cell.iter().zip(&histograms);
            let unit: Vec<f64> = chosen()
                .map(|(&bin, shares)| (bin as f64 + stream.uniform()) / shares.len() as f64)
                .collect();
            let density: f64 = chosen().map(|(&bin, shares)| shares[bin] * shares.len() as f64).product();
            ln_weights.push(ln_integrand(problem, &unit, &mut stream) - ln(density));
            cells.push(cell);
        }
        summary = Some(WeightSummary::of(&ln_weights));
        for shares in &mut histograms {
            let even = 1.0 / shares.len() as f64;
            shares.iter_mut().for_each(|share| *share = 0.3 * *share + 0.1 * even);
        }
        for (cell, weight) in cells.iter().zip(normalised(&ln_weights)) {
            cell.iter().zip(&mut histograms).for_each(|(&bin, shares)| shares[bin] += 0.6 * weight);
        }
    }
    summary.expect("the last round's")
}
