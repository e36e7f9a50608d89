//! The numbers of a recipe that have a slider.

use rv_evidence::math::real::{exp, ln};
use rv_evidence::model::{Kernel, MAX_SIMULATED_ROWS, Recipe};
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
        get: |recipe, _| Some(recipe.activity.map_or(0.0, |kernel| kernel.amplitude)),
        set: |recipe, _, amplitude| {
            let kernel = Kernel { amplitude, ..recipe.activity.unwrap_or(Kernel::CHALLENGE) };
            recipe.activity = (amplitude > 0.0).then_some(kernel);
        },
    },
    Dial {
        label: "Star's rotation",
        unit: " d",
        range: (2.0, 200.0),
        decimals: None,
        get: |recipe, _| Some(recipe.activity?.rotation_days),
        set: |recipe, _, value| recipe.activity.iter_mut().for_each(|kernel| kernel.rotation_days = value),
    },
];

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
