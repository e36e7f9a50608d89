//! Methods against models, with a group of columns for each dataset and prior.

use super::chart::balanced_columns;
use super::scene::{Align, Label, Rect, Scene, Shape, Tip};
use super::strips::{Row, draw_rows, label_width, row_pitch};
use super::text::{self, BODY, SMALL};
use super::theme::Ink;
use super::{Figure, View};
use crate::study::export::number;

const PITCH: f64 = 21.0;
const GAP: f64 = 7.0;

#[derive(Clone, Debug, PartialEq)]
pub struct HeatCell {
    pub row: usize,
    pub column: usize,
    pub value: f64,
    pub tip: Tip,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct HeatGroup {
    pub title: String,
    pub subtitle: String,
    pub cells: Vec<HeatCell>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct HeatMap {
    pub rows: Vec<Row>,
    /// The columns of each group.
    pub columns: Vec<String>,
    pub groups: Vec<HeatGroup>,
    /// Colours saturate at plus and minus this.
    pub limit: f64,
    pub quantity: String,
    pub note: String,
}

/// Stretches small values, so that a tenth of a dex shows beside five.
fn shade(value: f64, limit: f64) -> f64 {
    ((20.0 * value / limit).asinh() / 20_f64.asinh()).clamp(-1.0, 1.0)
}

impl Figure for HeatMap {
    fn scene(&self, view: &View) -> Scene {
        let mut scene = Scene::new(view.width);
        let size = if view.width < 520.0 { SMALL } else { BODY };
        let labels = label_width(&self.rows, view.width, size);
        let pitch = row_pitch(&self.rows, labels, size, PITCH);
        let count = self.columns.len().max(1) as f64;
        let widest = self.columns.iter().map(|column| text::width(column, SMALL) + 3.0).fold(14.0, f64::max);
        let narrowest = (widest * count).max(52.0) * view.zoom.factor.max(1.0) + GAP;
        let across = balanced_columns(self.groups.len(), (view.width - labels) / narrowest);
        let width = ((view.width - labels) / across as f64).min(130.0 * count);
        for groups in self.groups.chunks(across) {
            let top = scene.height + 54.0;
            let middles = draw_rows(&mut scene, &self.rows, top, pitch, labels, size);
            for (index, group) in groups.iter().enumerate() {
                let rect = Rect::new(labels + index as f64 * width, top, width - GAP, pitch);
                self.draw_group(&mut scene, group, rect, &middles);
            }
            scene.height = middles.last().map_or(top, |last| last + pitch);
        }
        self.draw_key(&mut scene);
        scene.note(&self.quantity);
        scene.note(&self.note);
        scene
    }
}

impl HeatMap {
    /// `rect` is that of the first row.
    fn draw_group(&self, scene: &mut Scene, group: &HeatGroup, rect: Rect, middles: &[f64]) {
        let (centre, width) =
            (rect.left + rect.width() / 2.0, rect.width() / self.columns.len().max(1) as f64);
        let title = text::fit(&group.title, SMALL * 1.07, rect.width() + 4.0);
        scene.text(Label::new(title, (centre, rect.top - 42.0), SMALL, Align::Centre).bold(), Ink::Text);
        let subtitle = text::fit(&group.subtitle, SMALL, rect.width() + 4.0);
        scene.text(Label::new(subtitle, (centre, rect.top - 27.0), SMALL, Align::Centre), Ink::Muted);
        let middle_of = |column: usize| rect.left + (column as f64 + 0.5) * width;
        for (column, label) in self.columns.iter().enumerate() {
            let label = text::fit(label, SMALL, width);
            scene.text(
                Label::new(label, (middle_of(column), rect.top - 10.0), SMALL, Align::Centre),
                Ink::Muted,
            );
        }
        for &y in middles {
            scene.line((rect.left + 2.0, y), (rect.right - 2.0, y), 1.0, Ink::Grid);
        }
        for cell in group.cells.iter().filter(|cell| !cell.value.is_nan()) {
            let (at, shade) = ((middle_of(cell.column), middles[cell.row]), shade(cell.value, self.limit));
            scene.set_key(Some(&self.rows[cell.row].key));
            let block = Rect::new(
                at.0 - width / 2.0 + 0.5,
                at.1 - rect.height() / 2.0 + 0.5,
                width - 1.0,
                rect.height() - 1.0,
            );
            scene.add(Shape::Block(block), Ink::Diverging(shade), 1.0);
            // The number where it fits, or else its sign, so that colour is not the only cue.
            let sign = if shade.abs() < 0.3 {
                ""
            } else if shade < 0.0 {
                "−"
            } else {
                "+"
            };
            let choices = [2, 1].map(|decimals| number::signed(cell.value, decimals));
            let label = choices
                .iter()
                .find(|label| text::width(label, SMALL) < width - 3.0)
                .map_or(sign, String::as_str);
            let ink = if shade.abs() > 0.68 { Ink::Background } else { Ink::Text };
            scene.text(Label::new(label, at, SMALL, Align::Centre), ink);
            scene.hit(at, (0.5, 0.5), &cell.tip);
        }
        scene.set_key(None);
    }

    fn draw_key(&self, scene: &mut Scene) {
        let bar = Rect::new(18.0, scene.height + 4.0, 260_f64.min(scene.width - 36.0), 10.0);
        for step in 0..52 {
            let block =
                Rect::new(bar.left + bar.width() * step as f64 / 52.0, bar.top, bar.width() / 52.0, 10.0);
            scene.add(Shape::Block(block), Ink::Diverging((step as f64 - 25.5) / 25.5), 1.0);
        }
        for share in [0.0, -1.0, 1.0, -0.2, 0.2, -0.06, 0.06] {
            let x = bar.left + bar.width() * (0.5 + 0.5 * shade(share, 1.0));
            let label = if share == 0.0 { "0".into() } else { number::signed(share * self.limit, 1) };
            scene.text_if_free(Label::new(label, (x, bar.bottom + 10.0), SMALL, Align::Centre), Ink::Muted);
        }
        scene.height = bar.bottom + 20.0;
    }
}
