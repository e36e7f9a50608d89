//! The numbers of a recipe that have a slider.

use std::f64::consts::FRAC_1_SQRT_2;

use rv_evidence::math::real::{exp, hypot, ln};
use rv_evidence::model::{MAX_SIMULATED_ROWS, Recipe, SimulatedIndicator, Spots};
use rv_evidence::study::export::number;

pub const STEPS: usize = 200;

pub struct Dial {
    pub label: &'static str,
    unit: &'static str,
    range: (f64, f64),
    /// Logarithmic dials keep three digits; linear ones have this many decimals.
    decimals: Option<usize>,
    /// The second argument is the planet, for a dial that belongs to one.
    pub get: fn(&Recipe, usize) -> Option<f64>,
    pub set: fn(&mut Recipe, usize, f64),
}

impl Dial {
    pub fn value_at(&self, position: usize) -> f64 {
        let ((low, high), share) = (self.range, position as f64 / STEPS as f64);
        let text = match self.decimals {
            Some(decimals) => format!("{:.decimals$}", low + share * (high - low)),
            None => format!("{:.2e}", low * exp(share * ln(high / low))),
        };
        text.parse().unwrap_or(low)
    }

    pub fn position_of(&self, value: f64) -> usize {
        let (low, high) = self.range;
        let share = if self.decimals.is_some() {
            (value - low) / (high - low)
        } else {
            ln(value / low) / ln(high / low)
        };
        (share.clamp(0.0, 1.0) * STEPS as f64).round() as usize
    }

    pub fn text(&self, value: f64) -> String {
        let number =
            self.decimals.map_or_else(|| number::short(value), |decimals| number::fixed(value, decimals));
        format!("{number}{}", self.unit)
    }
}

pub static ORBIT: &[Dial] = &[
    Dial {
        label: "Period",
        unit: " d",
        range: (1.3, 5000.0),
        decimals: None,
        get: |recipe, planet| Some(recipe.orbits.get(planet)?.period),
        set: |recipe, planet, value| recipe.orbits[planet].period = value,
    },
    Dial {
        label: "Size K",
        unit: " m/s",
        range: (0.1, 500.0),
        decimals: None,
        get: |recipe, planet| Some(recipe.orbits.get(planet)?.amplitude),
        set: |recipe, planet, value| recipe.orbits[planet].amplitude = value,
    },
    Dial {
        label: "Eccentricity",
        unit: "",
        range: (0.0, 0.95),
        decimals: Some(2),
        get: |recipe, planet| Some(recipe.orbits.get(planet)?.eccentricity),
        set: |recipe, planet, value| recipe.orbits[planet].eccentricity = value,
    },
    Dial {
        label: "Angle ω",
        unit: " rad",
        range: (0.0, 6.25),
        decimals: Some(2),
        get: |recipe, planet| Some(recipe.orbits.get(planet)?.omega),
        set: |recipe, planet, value| recipe.orbits[planet].omega = value,
    },
    Dial {
        label: "Phase M",
        unit: " rad",
        range: (0.0, 6.25),
        decimals: Some(2),
        get: |recipe, planet| Some(recipe.orbits.get(planet)?.mean_anomaly),
        set: |recipe, planet, value| recipe.orbits[planet].mean_anomaly = value,
    },
];

pub static NOISE: &[Dial] = &[
    Dial {
        label: "Jitter",
        unit: " m/s",
        range: (0.0, 10.0),
        decimals: Some(2),
        get: |recipe, _| Some(recipe.jitter),
        set: |recipe, _, value| recipe.jitter = value,
    },
    Dial {
        label: "Star spots",
        unit: " m/s",
        range: (0.0, 10.0),
        decimals: Some(2),
        get: |recipe, _| {
            let of_kernel = recipe.activity.map(|kernel| kernel.amplitude);
            Some(
                recipe
                    .spots
                    .map(|spots| hypot(spots.amplitude, spots.slope_amplitude))
                    .or(of_kernel)
                    .unwrap_or(0.0),
            )
        },
        set: |recipe, _, size| match &mut recipe.activity {
            Some(kernel) if recipe.spots.is_none() && size > 0.0 => kernel.amplitude = size,
            _ => set_spots(recipe, size),
        },
    },
    Dial {
        label: "Star's rotation",
        unit: " d",
        range: (2.0, 200.0),
        decimals: None,
        get: |recipe, _| recipe.rotation_days(),
        set: |recipe, _, days| {
            recipe.activity.iter_mut().for_each(|kernel| kernel.rotation_days = days);
            recipe.spots.iter_mut().for_each(|spots| spots.rotation_days = days);
        },
    },
    Dial {
        label: "Spots' lifetime",
        unit: " turns",
        range: (0.5, 10.0),
        decimals: None,
        get: |recipe, _| Some(recipe.spots?.decay),
        set: |recipe, _, turns| recipe.spots.iter_mut().for_each(|spots| spots.decay = turns),
    },
    Dial {
        label: "Indicators",
        unit: "",
        range: (0.0, SimulatedIndicator::TYPICAL.len() as f64),
        decimals: Some(0),
        get: |recipe, _| Some(recipe.indicators.len() as f64),
        set: |recipe, _, count| {
            recipe.indicators = SimulatedIndicator::TYPICAL[..count as usize].to_vec();
            // Indicators cannot see the twins' kernel, so spots of its size take its place.
            if let Some(kernel) = recipe.activity.filter(|_| count > 0.0 && recipe.spots.is_none()) {
                set_spots(recipe, kernel.amplitude);
            }
        },
    },
];

/// Half of the variance goes to the spots' area, and half to its rate of change.
fn set_spots(recipe: &mut Recipe, size: f64) {
    let part = (1e3 * size * FRAC_1_SQRT_2).round() / 1e3;
    let usual = recipe.spots.unwrap_or(Spots::SUNLIKE);
    let rotation_days = recipe.rotation_days().unwrap_or(usual.rotation_days);
    recipe.spots =
        (size > 0.0).then_some(Spots { amplitude: part, slope_amplitude: part, rotation_days, ..usual });
    recipe.activity = None;
}

pub static CAMPAIGN: &[Dial] = &[
    Dial {
        label: "Observations",
        unit: "",
        range: (5.0, MAX_SIMULATED_ROWS as f64),
        decimals: Some(0),
        get: |recipe, _| Some(recipe.rows as f64),
        set: |recipe, _, value| recipe.rows = value as usize,
    },
    Dial {
        label: "Span",
        unit: " d",
        range: (10.0, 5000.0),
        decimals: None,
        get: |recipe, _| Some(recipe.span_days),
        set: |recipe, _, value| recipe.span_days = value,
    },
    Dial {
        label: "Seasonal gap",
        unit: "%",
        range: (0.0, 80.0),
        decimals: Some(0),
        get: |recipe, _| Some(100.0 * recipe.seasonal_gap),
        set: |recipe, _, value| recipe.seasonal_gap = value / 100.0,
    },
    Dial {
        label: "Error bars",
        unit: " m/s",
        range: (0.1, 30.0),
        decimals: None,
        get: |recipe, _| Some(recipe.sigma),
        set: |recipe, _, value| recipe.sigma = value,
    },
];
