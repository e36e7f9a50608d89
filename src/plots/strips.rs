//! A row for each method and a panel for each model: the form of the dispersion, odds and error-bar figures.

use super::axis::{Axis, Scale};
use super::chart::balanced_columns;
use super::scene::{Align, Label, Rect, Scene, Shape, Swatch, Tip};
use super::text::{self, BODY, SMALL};
use super::theme::{Ink, Marker};
use super::{Figure, View};
use crate::study::export::number;

const NARROWEST_PANEL: f64 = 96.0;
const ARROW_LENGTH: f64 = 16.0;
const GAP: f64 = 14.0;
const REMARK_GAP: f64 = 4.0;

/// A method, as every figure shows it.
#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    pub key: String,
    pub label: String,
    pub ink: Ink,
    pub marker: Marker,
    /// A heading above this row and those after it.
    pub heading: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct StripPoint {
    pub row: usize,
    pub value: f64,
    pub sigma: Option<f64>,
    /// From −1 to 1, to spread the points that share a row.
    pub lift: f64,
    pub hollow: bool,
    pub stale: bool,
    pub tip: Tip,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Strip {
    pub title: String,
    pub subtitle: String,
    pub points: Vec<StripPoint>,
    /// Shading over all rows, as (from, to, ink, opacity).
    pub bands: Vec<(f64, f64, Ink, f64)>,
    /// Shading within a row, as (row, half-width about zero).
    pub boxes: Vec<(usize, f64)>,
    /// Short text to the right of a row.
    pub remarks: Vec<(usize, String)>,
    /// Rows that are tinted, to stand out.
    pub flagged: Vec<usize>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Strips {
    pub rows: Vec<Row>,
    pub panels: Vec<Strip>,
    /// Shared by the panels. Points beyond its range become arrows.
    pub axis: Axis,
    pub legend: Vec<Swatch>,
    pub note: String,
}

/// The width of the column of row labels.
pub(super) fn label_width(rows: &[Row], figure_width: f64, size: f64) -> f64 {
    let widest = rows.iter().map(|row| text::width(&row.label, size)).fold(40.0, f64::max);
    (widest + 27.0).min(0.5 * figure_width).min(290.0)
}

/// A name too long for its column goes on further lines, and is never cut.
fn label_lines(row: &Row, width: f64, size: f64) -> Vec<String> {
    text::wrap(&row.label, size, width - 26.0)
}

/// The distance between rows: `least`, or more where a name takes several lines.
pub(super) fn row_pitch(rows: &[Row], width: f64, size: f64, least: f64) -> f64 {
    let lines = rows.iter().map(|row| label_lines(row, width, size).len()).max().unwrap_or(1);
    least.max(lines as f64 * (size + 1.0) + 3.0)
}

/// Draws the rows' labels and headings from `top` down, and returns the middle of each row.
pub(super) fn draw_rows(
    scene: &mut Scene,
    rows: &[Row],
    top: f64,
    pitch: f64,
    width: f64,
    size: f64,
) -> Vec<f64> {
    let mut y = top - pitch / 2.0;
    let mut draw = |row: &Row| {
        y += pitch;
        if let Some(heading) = &row.heading {
            let heading = text::fit(heading, SMALL * 1.07, scene.width - 8.0);
            scene.text(Label::new(heading, (4.0, y + 4.0), SMALL, Align::Left).bold(), Ink::Muted);
            y += pitch + 4.0;
        }
        scene.set_key(Some(&row.key));
        scene.add(Shape::Glow(Rect::new(0.0, y - pitch / 2.0, scene.width, pitch)), Ink::Series(0), 0.14);
        scene.marker((9.0, y), 4.0, row.marker, row.ink, 1.0);
        let lines = label_lines(row, width, size);
        for (index, line) in lines.iter().enumerate() {
            let lowered = (index as f64 - (lines.len() - 1) as f64 / 2.0) * (size + 1.0);
            scene.text(Label::new(line, (20.0, y + lowered), size, Align::Left), Ink::Text);
        }
        scene.set_key(None);
        y
    };
    rows.iter().map(&mut draw).collect()
}

impl Figure for Strips {
    fn scene(&self, view: &View) -> Scene {
        let mut scene = Scene::new(view.width);
        let narrow = view.width < 520.0;
        // A few rows on a wide screen are probably being projected.
        let roomy = view.width > 950.0 && self.rows.len() <= 12;
        let size = if narrow { SMALL } else { BODY + if roomy { 2.0 } else { 0.0 } };
        let pitch = if narrow { 20.0 } else { (200.0 / self.rows.len() as f64).clamp(21.0, 38.0) };
        let labels = label_width(&self.rows, view.width, size);
        let pitch = row_pitch(&self.rows, labels, size, pitch);
        // Remarks stand outside the panels, where no point or arrow can meet them.
        let remarks = self.panels.iter().flat_map(|panel| &panel.remarks);
        let gap =
            GAP + remarks.map(|(_, remark)| text::width(remark, SMALL) + REMARK_GAP).fold(0.0, f64::max);
        let columns = balanced_columns(self.panels.len(), (view.width - labels) / (NARROWEST_PANEL + gap));
        let width = (view.width - labels) / columns as f64;
        let values = self.panels.iter().flat_map(|panel| &panel.points).map(|point| point.value);
        let whole = self.axis.scale(values, 0.05);
        let scale = whole.zoomed(view.zoom.factor, whole.fraction(0.0));

        for panels in self.panels.chunks(columns) {
            let top = scene.height + 42.0;
            let middles = draw_rows(&mut scene, &self.rows, top, pitch, labels, size);
            let bottom = middles.last().map_or(top + pitch, |last| last + pitch / 2.0);
            for (column, panel) in panels.iter().enumerate() {
                let rect =
                    Rect::new(labels + column as f64 * width + GAP / 2.0, top, width - gap, bottom - top);
                let area = Area { rect, scale, middles: &middles, pitch };
                area.draw_frame(&mut scene, panel, &self.rows);
                area.draw_points(&mut scene, panel, &self.rows);
            }
            scene.height = bottom + 26.0;
        }
        let left = if narrow { 0.0 } else { labels };
        for line in text::wrap(&self.axis.label, BODY, view.width - left - 8.0) {
            let at = ((left + view.width) / 2.0, scene.height + 7.0);
            scene.text(Label::new(line, at, BODY, Align::Centre), Ink::Text);
            scene.height += 18.0;
        }
        scene.height = scene.legend(&self.legend, 0.0, view.width, scene.height + 6.0);
        scene.note(&self.note);
        scene
    }
}

struct Area<'a> {
    rect: Rect,
    scale: Scale,
    middles: &'a [f64],
    pitch: f64,
}

impl Area<'_> {
    fn x(&self, value: f64) -> f64 {
        self.rect.left + self.scale.fraction(value).clamp(0.0, 1.0) * self.rect.width()
    }

    /// The panel's stretches of rows, which headings interrupt.
    fn blocks(&self) -> Vec<Rect> {
        let runs = self.middles.chunk_by(|above, below| below - above < 1.5 * self.pitch);
        let half = self.pitch / 2.0;
        runs.map(|run| Rect { top: run[0] - half, bottom: run[run.len() - 1] + half, ..self.rect }).collect()
    }

    fn draw_frame(&self, scene: &mut Scene, panel: &Strip, rows: &[Row]) {
        let rect = self.rect;
        let centre = rect.left + rect.width() / 2.0;
        let title = text::fit(&panel.title, 15.0, rect.width());
        scene.text(Label::new(title, (centre, rect.top - 30.0), 14.0, Align::Centre).bold(), Ink::Text);
        let subtitle = text::fit(&panel.subtitle, SMALL, rect.width() + 8.0);
        scene.text(Label::new(subtitle, (centre, rect.top - 13.0), SMALL, Align::Centre), Ink::Muted);
        let ticks = self.scale.ticks((rect.width() / 42.0) as usize);
        for block in self.blocks() {
            scene.add(Shape::Block(block), Ink::Grid, 0.3);
            for &(from, to, ink, opacity) in &panel.bands {
                scene.add(
                    Shape::Block(Rect { left: self.x(from), right: self.x(to), ..block }),
                    ink,
                    opacity,
                );
            }
            for &(value, _) in &ticks {
                let ink = if value.abs() < 1e-12 { Ink::Muted } else { Ink::Grid };
                scene.line((self.x(value), block.top), (self.x(value), block.bottom), 1.0, ink);
            }
        }
        for (value, label) in ticks {
            let label = Label::new(label, (self.x(value), rect.bottom + 11.0), SMALL, Align::Centre);
            let bounds = label.bounds();
            if bounds.left > rect.left - 5.0 && bounds.right < rect.right + 5.0 {
                scene.text_if_free(label, Ink::Muted);
            }
        }
        let row_rect = |row: usize, height: f64| {
            Rect::new(rect.left, self.middles[row] - height / 2.0, rect.width(), height)
        };
        for &row in &panel.flagged {
            scene.add(Shape::Block(row_rect(row, self.pitch - 1.0)), Ink::Warning, 0.2);
        }
        for &(row, half_width) in &panel.boxes {
            let (left, right) = (self.x(-half_width) - 0.5, self.x(half_width) + 0.5);
            scene.add(
                Shape::Block(Rect { left, right, ..row_rect(row, self.pitch - 4.0) }),
                rows[row].ink,
                0.28,
            );
        }
    }

    fn draw_points(&self, scene: &mut Scene, panel: &Strip, rows: &[Row]) {
        let mut values = Vec::new();
        for point in panel.points.iter().filter(|point| !point.value.is_nan()) {
            let row = &rows[point.row];
            let y = self.middles[point.row] + point.lift * (self.pitch / 2.0 - 5.0);
            let opacity = if point.stale { 0.3 } else { 1.0 };
            let fraction = self.scale.fraction(point.value);
            let mut x = self.x(point.value);
            scene.set_key(Some(&row.key));
            if (0.0..=1.0).contains(&fraction) {
                if let Some(sigma) = point.sigma {
                    let bar = vec![(self.x(point.value - sigma), y), (self.x(point.value + sigma), y)];
                    scene.add(Shape::Path(bar, 1.8), row.ink, 0.8 * opacity);
                }
                let radius = if point.lift != 0.0 { 2.8 } else { (self.pitch / 5.5).clamp(4.2, 6.5) };
                if point.hollow && !point.stale {
                    scene.hollow_marker((x, y), radius * 1.15, row.marker, row.ink);
                } else {
                    scene.marker((x, y), radius, row.marker, row.ink, opacity);
                }
            } else {
                let (inward, align) = if fraction < 0.0 { (1.0, Align::Left) } else { (-1.0, Align::Right) };
                let head = vec![(x, y), (x + 8.0 * inward, y - 4.5), (x + 8.0 * inward, y + 4.5)];
                scene.add(Shape::Polygon(head), row.ink, opacity);
                scene.add(
                    Shape::Path(vec![(x + 7.0 * inward, y), (x + ARROW_LENGTH * inward, y)], 2.0),
                    row.ink,
                    opacity,
                );
                let value = number::signed(point.value, if point.value.abs() < 100.0 { 1 } else { 0 });
                // Where runs share a row, a value would lie across the other runs' arrows.
                if point.lift == 0.0 {
                    values
                        .push((row, Label::new(value, (x + (ARROW_LENGTH + 3.0) * inward, y), SMALL, align)));
                }
                x += 6.0 * inward;
            }
            scene.hit((x, y), (0.5, 0.5), &point.tip);
        }
        for (row, remark) in &panel.remarks {
            scene.set_key(Some(&rows[*row].key));
            let at = (self.rect.right + REMARK_GAP, self.middles[*row]);
            scene.text(Label::new(remark, at, SMALL, Align::Left).bold(), Ink::Text);
        }
        for (row, label) in values {
            scene.set_key(Some(&row.key));
            scene.text_if_free(label, Ink::Text);
        }
        scene.set_key(None);
    }
}
