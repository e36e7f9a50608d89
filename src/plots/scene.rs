//! A laid-out figure: marks in CSS pixels, and the places that answer to the pointer and the keyboard.

use super::text::{self, SMALL};
use super::theme::{Ink, Marker};
use crate::study::export::Table;

pub(super) type Pixel = (f64, f64);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Rect {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

impl Rect {
    pub fn new(left: f64, top: f64, width: f64, height: f64) -> Self {
        Self { left, top, right: left + width, bottom: top + height }
    }

    pub fn width(&self) -> f64 {
        self.right - self.left
    }

    pub fn height(&self) -> f64 {
        self.bottom - self.top
    }

    pub fn contains(&self, (x, y): Pixel) -> bool {
        (self.left - 0.01..=self.right + 0.01).contains(&x)
            && (self.top - 0.01..=self.bottom + 0.01).contains(&y)
    }

    pub fn clamp(&self, (x, y): Pixel) -> Pixel {
        (x.max(self.left).min(self.right), y.max(self.top).min(self.bottom))
    }

    pub fn overlaps(&self, other: &Rect) -> bool {
        self.left < other.right
            && other.left < self.right
            && self.top < other.bottom
            && other.top < self.bottom
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Align {
    Left,
    Centre,
    Right,
    /// Centred, and reading upwards.
    Upright,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Label {
    pub text: String,
    pub at: Pixel,
    pub size: f64,
    pub align: Align,
    pub bold: bool,
}

impl Label {
    pub fn new(text: impl AsRef<str>, at: Pixel, size: f64, align: Align) -> Self {
        // Control characters are not allowed in SVG, and names come from people's files.
        let allowed = |letter: &char| !letter.is_control() && !matches!(letter, '\u{fffe}' | '\u{ffff}');
        Self { text: text.as_ref().chars().filter(allowed).collect(), at, size, align, bold: false }
    }

    pub fn bold(self) -> Self {
        Self { bold: true, ..self }
    }

    pub fn bounds(&self) -> Rect {
        let length = text::width(&self.text, self.size) * if self.bold { 1.07 } else { 1.0 };
        let ((x, y), size) = (self.at, self.size);
        match self.align {
            Align::Left => Rect::new(x, y - size / 2.0, length, size),
            Align::Centre => Rect::new(x - length / 2.0, y - size / 2.0, length, size),
            Align::Right => Rect::new(x - length, y - size / 2.0, length, size),
            Align::Upright => Rect::new(x - size / 2.0, y - length / 2.0, size, length),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Shape {
    Path(Vec<Pixel>, f64),
    Polygon(Vec<Pixel>),
    Block(Rect),
    Disc(Pixel, f64),
    Text(Label),
    /// Drawn only while its method is highlighted.
    Glow(Rect),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Mark {
    pub shape: Shape,
    pub ink: Ink,
    pub opacity: f64,
    /// An index into the scene's keys.
    pub key: Option<usize>,
}

/// What a point says when it is hovered, tapped or focused. The fields are also its row in the figure's table.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Tip {
    pub title: String,
    pub fields: Vec<(String, String)>,
    /// The caller's own number for the point, such as its row in the data.
    pub id: Option<usize>,
}

impl Tip {
    pub fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), ..Self::default() }
    }

    pub fn field(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.fields.push((name.into(), value.into()));
        self
    }

    pub fn id(self, id: usize) -> Self {
        Self { id: Some(id), ..self }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Hit {
    pub at: (f64, f64),
    /// Where zooming in on this point is centred.
    pub zoom_centre: (f64, f64),
    /// The method to light up in every figure.
    pub key: Option<String>,
    pub tip: Tip,
}

/// One entry of a legend. Without a marker it shows a stretch of line.
#[derive(Clone, Debug, PartialEq)]
pub struct Swatch {
    pub label: String,
    pub ink: Ink,
    pub marker: Option<Marker>,
    pub hollow: bool,
    pub dashed: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Scene {
    pub width: f64,
    pub height: f64,
    pub hits: Vec<Hit>,
    pub(super) marks: Vec<Mark>,
    pub(super) keys: Vec<String>,
    current_key: Option<usize>,
}

impl Scene {
    pub(super) fn new(width: f64) -> Self {
        Self { width, ..Self::default() }
    }

    /// Whether lighting up a method can change its look.
    pub fn has_keys(&self) -> bool {
        !self.keys.is_empty()
    }

    /// The index of the hit nearest to a position, if one is within reach.
    pub fn nearest(&self, x: f64, y: f64, reach: f64) -> Option<usize> {
        let distances = self.hits.iter().map(|hit| (hit.at.0 - x).hypot(hit.at.1 - y)).enumerate();
        distances
            .filter(|(_, distance)| *distance <= reach)
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .map(|(index, _)| index)
    }

    /// Adds small print below the figure.
    pub fn note(&mut self, note: &str) {
        for line in text::wrap(note, SMALL, self.width - 12.0) {
            self.text(Label::new(line, (6.0, self.height + 8.0), SMALL, Align::Left), Ink::Muted);
            self.height += 16.0;
        }
    }

    pub fn table(&self) -> Table {
        let mut columns: Vec<&String> = Vec::new();
        for (name, _) in self.hits.iter().flat_map(|hit| &hit.tip.fields) {
            if !columns.contains(&name) {
                columns.push(name);
            }
        }
        let row = |Hit { tip, .. }: &Hit| {
            let value = |column: &&String| tip.fields.iter().find(|field| field.0 == **column);
            let cells =
                columns.iter().map(|column| value(column).map_or(String::new(), |field| field.1.clone()));
            std::iter::once(tip.title.clone()).chain(cells).collect()
        };
        let header = std::iter::once("Point".to_owned()).chain(columns.iter().map(|&name| name.clone()));
        Table { header: header.collect(), rows: self.hits.iter().map(row).collect() }
    }

    /// Labels that overlap another or leave the figure. A sound layout has none.
    pub fn misplaced_labels(&self) -> Vec<String> {
        let labels: Vec<(&Label, Rect)> = self.labels().map(|label| (label, label.bounds())).collect();
        let page = Rect::new(-1.0, -1.0, self.width + 2.0, self.height + 2.0);
        let misplaced = |(index, (_, bounds)): &(usize, &(&Label, Rect))| {
            !page.contains((bounds.left, bounds.top))
                || !page.contains((bounds.right, bounds.bottom))
                || labels[..*index].iter().any(|(_, other)| other.overlaps(bounds))
        };
        labels.iter().enumerate().filter(misplaced).map(|(_, (label, _))| label.text.clone()).collect()
    }

    fn labels(&self) -> impl Iterator<Item = &Label> {
        self.marks
            .iter()
            .filter_map(|mark| if let Shape::Text(label) = &mark.shape { Some(label) } else { None })
    }

    /// Marks added from now on belong to this method.
    pub(super) fn set_key(&mut self, key: Option<&str>) {
        self.current_key = key.map(|key| {
            self.keys.iter().position(|known| known == key).unwrap_or_else(|| {
                self.keys.push(key.into());
                self.keys.len() - 1
            })
        });
    }

    pub(super) fn hit(&mut self, at: Pixel, zoom_centre: (f64, f64), tip: &Tip) {
        let key = self.current_key.map(|index| self.keys[index].clone());
        self.hits.push(Hit { at, zoom_centre, key, tip: tip.clone() });
    }

    pub(super) fn add(&mut self, shape: Shape, ink: Ink, opacity: f64) {
        self.marks.push(Mark { shape, ink, opacity, key: self.current_key });
    }

    pub(super) fn line(&mut self, from: Pixel, to: Pixel, width: f64, ink: Ink) {
        self.add(Shape::Path(vec![from, to], width), ink, 1.0);
    }

    pub(super) fn text(&mut self, label: Label, ink: Ink) {
        if !label.text.is_empty() {
            self.add(Shape::Text(label), ink, 1.0);
        }
    }

    /// Adds the label unless it would touch another or leave the figure.
    pub(super) fn text_if_free(&mut self, label: Label, ink: Ink) {
        let bounds = label.bounds();
        let padded = Rect { left: bounds.left - 3.0, right: bounds.right + 3.0, ..bounds };
        let inside = bounds.left >= 0.0 && bounds.right <= self.width && bounds.top >= 0.0;
        let near = |other: &&Label| other.align == Align::Upright || (other.at.1 - label.at.1).abs() < 20.0;
        if inside && !self.labels().filter(near).any(|other| other.bounds().overlaps(&padded)) {
            self.text(label, ink);
        }
    }

    pub(super) fn marker(&mut self, at: Pixel, radius: f64, marker: Marker, ink: Ink, opacity: f64) {
        let corners: Vec<Pixel> =
            marker.corners().iter().map(|(x, y)| (at.0 + radius * x, at.1 + radius * y)).collect();
        self.add(
            if corners.is_empty() { Shape::Disc(at, radius) } else { Shape::Polygon(corners) },
            ink,
            opacity,
        );
    }

    pub(super) fn hollow_marker(&mut self, at: Pixel, radius: f64, marker: Marker, ink: Ink) {
        let corners = marker.corners();
        if corners.is_empty() {
            self.marker(at, radius, marker, ink, 1.0);
            return self.marker(at, radius - 1.5, marker, Ink::Background, 1.0);
        }
        let inner = radius - 0.9;
        self.marker(at, inner, marker, Ink::Background, 1.0);
        let outline = corners.iter().chain(&corners[..2]).map(|(x, y)| (at.0 + inner * x, at.1 + inner * y));
        self.add(Shape::Path(outline.collect(), 1.5), ink, 1.0);
    }

    /// Flows the entries between `left` and `right` from `top` down, and returns where they end.
    pub(super) fn legend(&mut self, entries: &[Swatch], left: f64, right: f64, top: f64) -> f64 {
        let (mut x, mut y) = (left, top + 9.0);
        for entry in entries {
            let label = text::fit(&entry.label, SMALL, right - left - 22.0);
            let length = 20.0 + text::width(&label, SMALL);
            if x > left && x + length > right {
                (x, y) = (left, y + 17.0);
            }
            match entry.marker {
                Some(marker) if entry.hollow => self.hollow_marker((x + 9.0, y), 4.5, marker, entry.ink),
                Some(marker) => self.marker((x + 9.0, y), 4.0, marker, entry.ink, 1.0),
                None if entry.dashed => {
                    self.line((x + 1.0, y), (x + 7.0, y), 2.0, entry.ink);
                    self.line((x + 10.0, y), (x + 16.0, y), 2.0, entry.ink);
                }
                None => self.line((x + 1.0, y), (x + 16.0, y), 2.0, entry.ink),
            }
            self.text(Label::new(label, (x + 20.0, y), SMALL, Align::Left), Ink::Muted);
            x += length + 12.0;
        }
        if entries.is_empty() { top } else { y + 11.0 }
    }
}
