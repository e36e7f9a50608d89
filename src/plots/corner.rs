//! The corner plot: each parameter's histogram, and each pair's density.

use super::axis::Axis;
use super::chart::Chart;
use super::layer::Layer;
use super::scene::{Align, Label, Rect, Scene, Shape, Tip};
use super::text::{self, SMALL};
use super::theme::Ink;
use super::{Figure, View, Zoom};
use crate::math::order::Order;
use crate::study::export::number;

const BINS: usize = 22;

/// Equally weighted draws of one parameter.
#[derive(Clone, Debug, PartialEq)]
struct Parameter {
    name: String,
    draws: Vec<f64>,
    sorted: Vec<f64>,
    truth: Option<f64>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Corner {
    parameters: Vec<Parameter>,
}

impl Corner {
    /// Adds a parameter. Every parameter needs the same number of draws.
    pub fn with(mut self, name: impl Into<String>, draws: Vec<f64>, truth: Option<f64>) -> Self {
        let mut sorted = draws.clone();
        sorted.order_by(f64::total_cmp);
        if !draws.is_empty() {
            self.parameters.push(Parameter { name: name.into(), draws, sorted, truth });
        }
        self
    }
}

impl Parameter {
    fn quantile(&self, share: f64) -> f64 {
        self.sorted[((self.sorted.len() - 1) as f64 * share).round() as usize]
    }

    /// Holds the bulk of the draws: a few in a distant mode must not squeeze the rest into one bin.
    fn range(&self, zoom: f64) -> (f64, f64) {
        let (median, spread) = (self.quantile(0.5), self.quantile(0.84) - self.quantile(0.16));
        let low = self.quantile(0.002).max(median - 4.0 * spread);
        let high = self.quantile(0.998).min(median + 4.0 * spread);
        let pad = if high > low { 0.0 } else { 0.5 };
        (median - (median - low + pad) / zoom, median + (high - median + pad) / zoom)
    }

    fn bins(&self, (low, high): (f64, f64)) -> impl Iterator<Item = Option<usize>> {
        let bin =
            move |draw: &f64| ((draw - low) / (high - low) * BINS as f64).min(BINS as f64 - 1.0) as usize;
        self.draws.iter().map(move |draw| (low..=high).contains(draw).then(|| bin(draw)))
    }

    fn histogram(&self, range: (f64, f64)) -> Chart {
        let mut counts = [0.0; BINS];
        self.bins(range).flatten().for_each(|bin| counts[bin] += 1.0);
        let edge = |bin: usize| range.0 + (range.1 - range.0) * bin as f64 / BINS as f64;
        let tallest = counts.iter().copied().fold(1.0, f64::max);
        Chart::new(Axis::linear("").range(range.0, range.1), Axis::linear("").range(0.0, 1.08 * tallest))
            .with(Layer::bars((0..BINS).map(|bin| (edge(bin), edge(bin + 1), counts[bin]))))
    }

    fn density_against(&self, x: (f64, f64), other: &Parameter, y: (f64, f64)) -> Chart {
        let mut counts = vec![0.0; BINS * BINS];
        for (column, row) in self.bins(x).zip(other.bins(y)).filter_map(|(column, row)| column.zip(row)) {
            counts[row * BINS + column] += 1.0;
        }
        Chart::new(Axis::linear("").range(x.0, x.1), Axis::linear("").range(y.0, y.1))
            .with(Layer::density(x, y, BINS, counts))
            .with_all(other.truth.map(|truth| Layer::horizontal(truth).dashed().ink(Ink::Series(1))))
    }

    fn tip(&self) -> Tip {
        let [low, median, high] = [0.16, 0.5, 0.84].map(|share| self.quantile(share));
        let show = |value: f64| number::to_precision_of(value, (high - low) / 2.0);
        let tip = Tip::new(&self.name)
            .field("Median", show(median))
            .field("16%", show(low))
            .field("84%", show(high));
        self.truth.into_iter().fold(tip, |tip, truth| tip.field("Injected", show(truth)))
    }
}

impl Figure for Corner {
    fn scene(&self, view: &View) -> Scene {
        let mut scene = Scene::new(view.width);
        let count = self.parameters.len();
        let (left, top) = (66.0, 6.0);
        let pitch = ((view.width - left - 4.0) / count.max(1) as f64).min(150.0);
        let ranges: Vec<(f64, f64)> = self.parameters.iter().map(|p| p.range(view.zoom.factor)).collect();
        for (row, across) in self.parameters.iter().enumerate() {
            for (column, along) in self.parameters[..=row].iter().enumerate() {
                let rect = Rect::new(
                    left + column as f64 * pitch,
                    top + row as f64 * pitch,
                    pitch - 6.0,
                    pitch - 6.0,
                );
                let chart = match row == column {
                    true => along.histogram(ranges[row]),
                    false => along.density_against(ranges[column], across, ranges[row]),
                };
                let chart =
                    chart.with_all(along.truth.map(|truth| Layer::vertical(truth).ink(Ink::Series(1))));
                let frame = chart.frame(rect, Zoom::default());
                let middle = (rect.left + rect.width() / 2.0, rect.top + rect.height() / 2.0);
                scene.add(Shape::Block(rect), Ink::Grid, 0.3);
                chart.draw_layers(&mut scene, &frame);
                if row == column {
                    scene.hit(middle, (0.5, 0.5), &along.tip());
                }
                if row + 1 == count {
                    let name = text::fit(&along.name, SMALL, pitch - 2.0);
                    scene.text(
                        Label::new(name, (middle.0, rect.bottom + 29.0), SMALL, Align::Centre),
                        Ink::Text,
                    );
                    for (value, label) in frame.shown.0.ticks(3) {
                        let x = frame.pixel(value, 0.0).0;
                        scene.line((x, rect.bottom), (x, rect.bottom + 3.0), 1.0, Ink::Muted);
                        scene.text_if_free(
                            Label::new(label, (x, rect.bottom + 12.0), 10.5, Align::Centre),
                            Ink::Muted,
                        );
                    }
                }
                if column == 0 && row > 0 {
                    let name = text::fit(&across.name, SMALL, pitch - 2.0);
                    scene.text(Label::new(name, (8.0, middle.1), SMALL, Align::Upright), Ink::Text);
                    for (value, label) in frame.shown.1.ticks(3) {
                        let y = frame.pixel(0.0, value).1;
                        scene.line((left - 3.0, y), (left, y), 1.0, Ink::Muted);
                        scene
                            .text_if_free(Label::new(label, (left - 5.0, y), 10.5, Align::Right), Ink::Muted);
                    }
                }
            }
        }
        scene.height = top + count as f64 * pitch + 36.0;
        if self.parameters.iter().any(|parameter| parameter.truth.is_some()) {
            scene.note("Dashed lines mark the injected values.");
        }
        scene
    }
}
