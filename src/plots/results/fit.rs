//! A model over the data, what it leaves, and each of its planets alone.

use std::sync::Arc;

use super::velocities::{by_instrument, left_out, row_tip, rows_in_use, time_axis};
use crate::model::{Fit, ModelSpec, Noise, Orbit, Parameters};
use crate::plots::{Axis, Chart, Ink, Layer, Panels, Point};
use crate::study::export::number;
use crate::study::suspects::Suspect;
use crate::study::{Plan, Setup};

const FOLD_STEPS: u32 = 400;

/// One of a plan's models at its best parameters. Each tip's id is its row among all rows.
#[derive(Clone, Debug)]
pub struct Fitted {
    pub plan: Arc<Plan>,
    pub setup: Arc<Setup>,
    pub at: Parameters,
    pub fit: Fit,
}

impl Fitted {
    fn points(&self, heights: &[f64]) -> Vec<Layer> {
        let (data, all_rows) = (&self.setup.data, &self.plan.all_rows);
        let (places, origin) = (rows_in_use(&self.plan), time_axis(all_rows).1);
        by_instrument(data, |row| {
            let residual = number::fixed(self.fit.residuals[row], 2);
            let tip = row_tip(all_rows, places[row]).field("Residual (m/s)", residual);
            Point::new(data.times[row] - origin, heights[row]).sigma(self.fit.sigmas[row]).tip(tip)
        })
    }

    /// For every instrument, even one whose rows are all left out.
    fn offsets(&self) -> Vec<f64> {
        let all_rows = &self.plan.all_rows;
        let offset = |(name, median): (&String, f64)| {
            let fitted = self.setup.data.instruments.iter().position(|other| other == name);
            fitted.map_or(median, |instrument| self.at.offsets[instrument])
        };
        all_rows.instruments.iter().zip(ModelSpec::offset_centres(all_rows)).map(offset).collect()
    }

    pub fn velocities(&self) -> Chart {
        let (fit, (time, origin)) = (&self.fit, time_axis(&self.plan.all_rows));
        let times = || fit.curve_times.iter().map(|time| time - origin);
        let total = || fit.curve_signal.iter().zip(&fit.curve_noise).map(|(signal, noise)| signal + noise);
        let with_noise = Layer::wave(times().zip(total())).ink(Ink::Series(1)).size(1.2);
        let signal = Layer::wave(times().zip(fit.curve_signal.iter().copied())).ink(Ink::Muted).size(1.0);
        let band = times().zip(total()).zip(&fit.curve_noise_sigma);
        let band = Layer::area(band.map(|((time, mean), sigma)| (time, mean - sigma, mean + sigma)));
        Chart::new(time, Axis::linear("Velocity (m/s)"))
            .with_all(
                (!fit.curve_noise_sigma.is_empty())
                    .then(|| band.ink(Ink::Series(1)).label("the activity's 68% band")),
            )
            .with(
                signal
                    .opacity(0.7)
                    .label(format!("best fit: {}", number::planets(self.at.all_orbits().count()))),
            )
            .with_all(
                (self.setup.model.noise != Noise::White)
                    .then(|| with_noise.label("with the star's activity")),
            )
            .with_all(self.points(&fit.centred))
            .with_all(left_out(&self.plan, &self.offsets(), &fit.centred))
    }

    pub fn residuals(&self) -> Chart {
        Chart::new(time_axis(&self.plan.all_rows).0, Axis::linear("Residual (m/s)"))
            .height(90.0)
            .with(Layer::horizontal(0.0))
            .with_all(self.points(&self.fit.residuals).into_iter().map(|layer| layer.label("")))
    }

    /// The titles give no K: that of the best fit would differ from the median in the table of parameters.
    pub fn folds(&self, suspects: &[Suspect]) -> Option<Panels> {
        let data = &self.setup.data;
        let epoch = data.times[0] + 0.5 * data.span_days();
        let fold = |(index, orbit): (usize, &Orbit)| {
            let points = by_instrument(data, |row| {
                let since = data.times[row] - epoch;
                let velocity = orbit.velocity(since) + self.fit.residuals[row];
                Point::new((since / orbit.period).rem_euclid(1.0), velocity).sigma(self.fit.sigmas[row])
            });
            let phases = (0..=FOLD_STEPS).map(|step| f64::from(step) / f64::from(FOLD_STEPS));
            let curve = Layer::line(phases.map(|phase| (phase, orbit.velocity(phase * orbit.period))));
            let name = match index.checked_sub(self.at.orbits.len()) {
                Some(known) => format!("Known planet {}", known + 1),
                None if suspects.iter().any(|suspect| suspect.planet == index + 1) => {
                    format!("Planet {} (suspect)", index + 1)
                }
                None => format!("Planet {}", index + 1),
            };
            Chart::new(Axis::linear("Phase").range(0.0, 1.0), Axis::linear("Velocity (m/s)"))
                .title(format!("{name}: best fit, at {} days", number::short(orbit.period)))
                .height(170.0)
                .with_all(points.into_iter().map(|layer| layer.label("")))
                .with(curve.ink(Ink::Text).size(2.0))
        };
        let folds: Vec<Chart> = self.at.all_orbits().enumerate().map(fold).collect();
        (!folds.is_empty()).then(|| Panels::new(vec![folds]))
    }
}
