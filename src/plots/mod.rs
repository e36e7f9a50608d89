//! Figures. Each lays itself out as a [`Scene`], which any plotters backend then draws in either theme.

// Pixels need not agree to the last bit between platforms.
#![allow(clippy::disallowed_methods)]

mod axis;
mod chart;
mod corner;
mod envelope;
mod heat_map;
mod layer;
pub mod paper;
pub mod priors;
mod render;
pub mod results;
mod scene;
mod strips;
pub mod survey;
mod text;
mod theme;

pub use axis::Axis;
pub use chart::{Chart, Panels};
pub use corner::Corner;
pub use heat_map::{HeatCell, HeatGroup, HeatMap};
pub use layer::{Layer, Point};
pub use render::Style;
pub use scene::{Hit, Scene, Swatch, Tip};
pub use strips::{Row, Strip, StripPoint, Strips};
pub use theme::{Ink, Marker, Theme};

use crate::study::export::Table;

/// Magnification about a point, given as fractions of the unzoomed axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Zoom {
    pub factor: f64,
    pub centre: (f64, f64),
}

impl Default for Zoom {
    fn default() -> Self {
        Self { factor: 1.0, centre: (0.5, 0.5) }
    }
}

/// What changes a figure's layout. Lengths are in CSS pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct View {
    pub width: f64,
    pub zoom: Zoom,
}

impl View {
    pub fn of_width(width: f64) -> Self {
        Self { width, zoom: Zoom::default() }
    }
}

pub trait Figure: Send + Sync {
    fn scene(&self, view: &View) -> Scene;

    /// Whether a zoomed view can be moved sideways.
    fn pans(&self) -> bool {
        false
    }

    /// The figure's points as a table, for readers who cannot see it and for export.
    fn table(&self) -> Table {
        self.scene(&View::of_width(1000.0)).table()
    }
}
