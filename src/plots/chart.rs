//! The general x-y chart, alone or in panels.

use super::axis::Axis;
use super::layer::{Frame, Layer};
use super::scene::{Align, Label, Rect, Scene, Swatch};
use super::text::{self, BODY, SMALL};
use super::theme::Ink;
use super::{Figure, View, Zoom};

#[derive(Clone, Debug, PartialEq)]
pub struct Chart {
    title: String,
    x: Axis,
    y: Axis,
    height: f64,
    zooms_y: bool,
    layers: Vec<Layer>,
}

impl Chart {
    pub fn new(x: Axis, y: Axis) -> Self {
        Self { title: String::new(), x, y, height: 220.0, zooms_y: false, layers: Vec::new() }
    }

    pub fn title(self, title: impl Into<String>) -> Self {
        Self { title: title.into(), ..self }
    }

    /// The height of the plotting area, without its labels.
    pub fn height(self, height: f64) -> Self {
        Self { height, ..self }
    }

    /// Zooming magnifies both axes, and not x alone.
    pub fn zoom_both(self) -> Self {
        Self { zooms_y: true, ..self }
    }

    /// Adds a layer over the earlier ones.
    pub fn with(self, layer: Layer) -> Self {
        self.with_all([layer])
    }

    pub fn with_all(mut self, layers: impl IntoIterator<Item = Layer>) -> Self {
        self.layers.extend(layers);
        self
    }

    pub(super) fn frame(&self, rect: Rect, zoom: Zoom) -> Frame {
        let extent: Vec<(f64, f64)> = self.layers.iter().flat_map(Layer::extent).collect();
        let x = self.x.scale(extent.iter().map(|point| point.0), 0.02);
        let y = self.y.scale(extent.iter().map(|point| point.1), 0.05);
        let shown_y = if self.zooms_y { y.zoomed(zoom.factor, zoom.centre.1) } else { y };
        Frame { rect, shown: (x.zoomed(zoom.factor, zoom.centre.0), shown_y), whole: (x, y) }
    }

    pub(super) fn draw_layers(&self, scene: &mut Scene, frame: &Frame) {
        self.layers.iter().for_each(|layer| layer.draw(scene, frame));
    }

    /// Draws the chart with its labels from `top` down, and returns where it ends.
    fn draw(&self, scene: &mut Scene, left: f64, width: f64, mut top: f64, zoom: Zoom) -> f64 {
        let mut frame = self.frame(Rect::new(0.0, 0.0, 1.0, 1.0), zoom);
        let y_ticks = frame.shown.1.ticks((self.height / 42.0) as usize);
        let widest = y_ticks.iter().map(|(_, label)| text::width(label, SMALL)).fold(28.0, f64::max);
        let (inner_left, right) = (left + widest + 26.0, left + width - 10.0);
        for line in text::wrap(&self.title, BODY * 1.07, width - 12.0) {
            scene.text(Label::new(line, (left + 4.0, top + 10.0), BODY, Align::Left).bold(), Ink::Text);
            top += 19.0;
        }
        let rect = Rect { left: inner_left, top: top + 8.0, right, bottom: top + 8.0 + self.height };
        frame.rect = rect;

        let y_label = text::fit(&self.y.label, SMALL, self.height + 14.0);
        scene.text(
            Label::new(y_label, (left + 9.0, rect.top + self.height / 2.0), SMALL, Align::Upright),
            Ink::Muted,
        );
        for (value, label) in y_ticks {
            let y = frame.pixel(1.0, value).1;
            scene.line((rect.left, y), (rect.right, y), 1.0, Ink::Grid);
            scene.text_if_free(Label::new(label, (rect.left - 6.0, y), SMALL, Align::Right), Ink::Muted);
        }
        for (value, label) in frame.shown.0.ticks((rect.width() / 70.0) as usize) {
            let x = frame.pixel(value, 1.0).0;
            scene.line((x, rect.bottom), (x, rect.bottom + 4.0), 1.0, Ink::Muted);
            scene.text_if_free(Label::new(label, (x, rect.bottom + 13.0), SMALL, Align::Centre), Ink::Muted);
        }
        scene.line((rect.left, rect.bottom), (rect.right, rect.bottom), 1.0, Ink::Muted);
        self.draw_layers(scene, &frame);

        let mut bottom = rect.bottom + 22.0;
        for line in text::wrap(&self.x.label, SMALL, rect.width()) {
            let at = (rect.left + rect.width() / 2.0, bottom + 7.0);
            scene.text(Label::new(line, at, SMALL, Align::Centre), Ink::Muted);
            bottom += 16.0;
        }
        let mut entries: Vec<Swatch> = Vec::new();
        for entry in self.layers.iter().filter_map(Layer::swatch) {
            if entries.iter().all(|known| known.label != entry.label) {
                entries.push(entry);
            }
        }
        scene.legend(&entries, left + 4.0, right, bottom) + 4.0
    }
}

impl Figure for Chart {
    fn pans(&self) -> bool {
        true
    }

    fn scene(&self, view: &View) -> Scene {
        let mut scene = Scene::new(view.width);
        scene.height = self.draw(&mut scene, 0.0, view.width, 0.0, view.zoom);
        scene
    }
}

/// Rows of charts. A row wraps where its charts would get too narrow.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Panels {
    pub rows: Vec<Vec<Chart>>,
    pub legend: Vec<Swatch>,
}

impl Panels {
    const NARROWEST: f64 = 280.0;

    pub fn new(rows: Vec<Vec<Chart>>) -> Self {
        Self { rows, legend: Vec::new() }
    }

    /// One chart above another.
    pub fn column(charts: impl IntoIterator<Item = Chart>) -> Self {
        Self::new(charts.into_iter().map(|chart| vec![chart]).collect())
    }
}

impl Figure for Panels {
    fn pans(&self) -> bool {
        true
    }

    fn scene(&self, view: &View) -> Scene {
        let mut scene = Scene::new(view.width);
        for row in self.rows.iter().filter(|row| !row.is_empty()) {
            let columns = balanced_columns(row.len(), view.width / Self::NARROWEST);
            let width = view.width / columns as f64;
            for charts in row.chunks(columns) {
                let top = scene.height;
                for (column, chart) in charts.iter().enumerate() {
                    let bottom = chart.draw(&mut scene, column as f64 * width, width, top, view.zoom);
                    scene.height = scene.height.max(bottom + 4.0);
                }
            }
        }
        scene.height = scene.legend(&self.legend, 4.0, view.width - 4.0, scene.height);
        scene
    }
}

/// How many of `count` panels to put in a line that has room for `room`, so that lines are about equally full.
pub(super) fn balanced_columns(count: usize, room: f64) -> usize {
    let count = count.max(1);
    count.div_ceil(count.div_ceil((room as usize).max(1)))
}
