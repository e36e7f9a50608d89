//! Colours and marker shapes. Series follow Okabe and Ito's palette, which is safe for colour blindness.

use plotters::style::RGBColor;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Theme {
    #[default]
    Light,
    Dark,
}

/// A colour's role. The theme gives it a value when the scene is drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ink {
    Background,
    Text,
    Muted,
    Grid,
    Warning,
    /// Blue, vermilion, green, purple, orange, sky blue, olive, and round again.
    Series(usize),
    /// From red at −1 through neutral to blue at +1.
    Diverging(f64),
}

const LIGHT_SERIES: [u32; 7] = [0x0072b2, 0xd55e00, 0x009e73, 0xb5548f, 0xc98a00, 0x3a9fd8, 0x7a7420];
const DARK_SERIES: [u32; 7] = [0x56b4e9, 0xff8a4c, 0x2fcf9f, 0xe69ac6, 0xf0c24b, 0xa8dcff, 0xc9c46a];

impl Theme {
    pub(super) fn colour(self, ink: Ink) -> RGBColor {
        let pick = |light: u32, dark: u32| {
            let [_, red, green, blue] = if self == Theme::Light { light } else { dark }.to_be_bytes();
            RGBColor(red, green, blue)
        };
        match ink {
            Ink::Background => pick(0xffffff, 0x171c26),
            Ink::Text => pick(0x1b2230, 0xe8ecf4),
            Ink::Muted => pick(0x586174, 0xa3adc0),
            Ink::Grid => pick(0xe2e6ee, 0x2d3545),
            Ink::Warning => pick(0xb34700, 0xffb066),
            Ink::Series(index) => pick(LIGHT_SERIES[index % 7], DARK_SERIES[index % 7]),
            Ink::Diverging(value) => {
                let from = pick(0xf1f1ee, 0x2a3040);
                let to = if value < 0.0 { pick(0xb2182b, 0xff8f70) } else { pick(0x2166ac, 0x6cc0ff) };
                let mix = |a: u8, b: u8| (a as f64 + (b as f64 - a as f64) * value.abs().min(1.0)) as u8;
                RGBColor(mix(from.0, to.0), mix(from.1, to.1), mix(from.2, to.2))
            }
        }
    }
}

/// Shapes repeat what colours say, so that colour is never the only cue.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Marker {
    Circle,
    Square,
    Diamond,
    Triangle,
    Wedge,
    Cross,
    Pentagon,
    Star,
}

impl Marker {
    /// The shape that goes with `Ink::Series(index)`.
    pub fn of_series(index: usize) -> Self {
        use Marker::*;
        [Circle, Square, Diamond, Triangle, Wedge, Cross, Pentagon, Star][index % 8]
    }

    /// Corners for a radius of one, or none for a circle.
    pub(super) fn corners(self) -> Vec<(f64, f64)> {
        let ring = |count: usize, turn: f64, radii: &[f64]| {
            let corner = |index: usize| {
                let angle = std::f64::consts::TAU * (index as f64 / count as f64 + turn);
                let radius = radii[index % radii.len()];
                (radius * angle.sin(), -radius * angle.cos())
            };
            (0..count).map(corner).collect()
        };
        match self {
            Marker::Circle => Vec::new(),
            Marker::Square => ring(4, 0.125, &[1.25]),
            Marker::Diamond => ring(4, 0.0, &[1.3]),
            Marker::Triangle => ring(3, 0.0, &[1.35]),
            Marker::Wedge => ring(3, 0.5, &[1.35]),
            Marker::Cross => ring(12, 1.0 / 24.0, &[1.3, 0.55, 1.3]),
            Marker::Pentagon => ring(5, 0.0, &[1.2]),
            Marker::Star => ring(10, 0.0, &[1.6, 0.7]),
        }
    }
}
