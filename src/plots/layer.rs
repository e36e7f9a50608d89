//! What an x-y chart can hold, and how each kind is clipped and drawn.

use super::axis::Scale;
use super::envelope::envelope;
use super::scene::{Pixel, Rect, Scene, Shape, Swatch, Tip};
use super::theme::{Ink, Marker};

/// Beyond this many points, markers shrink and lose their error bars, and only one is drawn to a pixel.
const CROWD: usize = 1500;
/// Of a band, through which the points must show.
const AREA_OPACITY: f64 = 0.22;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Point {
    pub x: f64,
    pub y: f64,
    /// Half the height of the error bar.
    pub sigma: f64,
    pub tip: Option<Tip>,
}

impl Point {
    pub fn new(x: f64, y: f64) -> Self {
        Self { x, y, ..Self::default() }
    }

    pub fn sigma(self, sigma: f64) -> Self {
        Self { sigma, ..self }
    }

    pub fn tip(self, tip: Tip) -> Self {
        Self { tip: Some(tip), ..self }
    }
}

#[derive(Clone, Debug, PartialEq)]
enum Kind {
    Line(Vec<(f64, f64)>),
    Wave(Vec<(f64, f64)>),
    Points(Vec<Point>),
    Area(Vec<(f64, f64, f64)>),
    Bars(Vec<(f64, f64, f64)>),
    Vertical(f64),
    Horizontal(f64),
    Density { x: (f64, f64), y: (f64, f64), columns: usize, values: Vec<f64> },
}

#[derive(Clone, Debug, PartialEq)]
pub struct Layer {
    kind: Kind,
    ink: Ink,
    opacity: f64,
    /// A line's width or a marker's radius.
    size: f64,
    marker: Marker,
    hollow: bool,
    dashed: bool,
    label: Option<String>,
    key: Option<String>,
}

impl Layer {
    fn new(kind: Kind, ink: Ink, opacity: f64, size: f64) -> Self {
        Self {
            kind,
            ink,
            opacity,
            size,
            marker: Marker::Circle,
            hollow: false,
            dashed: false,
            label: None,
            key: None,
        }
    }

    /// A NaN breaks the line.
    pub fn line(points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self::new(Kind::Line(points.into_iter().collect()), Ink::Series(0), 1.0, 1.6)
    }

    /// A line from left to right that becomes a band wherever it swings too fast to be seen.
    pub fn wave(points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self { kind: Kind::Wave(points.into_iter().collect()), ..Self::line([]) }
    }

    pub fn points(points: impl IntoIterator<Item = Point>) -> Self {
        Self::new(Kind::Points(points.into_iter().collect()), Ink::Series(0), 1.0, 2.6)
    }

    /// The region between two curves, as (x, low, high).
    pub fn area(columns: impl IntoIterator<Item = (f64, f64, f64)>) -> Self {
        Self::new(Kind::Area(columns.into_iter().collect()), Ink::Series(0), AREA_OPACITY, 0.0)
    }

    /// Bars from zero, as (left, right, height).
    pub fn bars(bars: impl IntoIterator<Item = (f64, f64, f64)>) -> Self {
        Self::new(Kind::Bars(bars.into_iter().collect()), Ink::Series(0), 0.8, 0.0)
    }

    /// The contour at `sigmas` of a Gaussian with covariance [xx, xy, yy].
    pub fn ellipse(centre: (f64, f64), [xx, xy, yy]: [f64; 3], sigmas: f64) -> Self {
        let (along, shear) = (xx.sqrt(), xy / xx.sqrt());
        let across = (yy - shear * shear).max(0.0).sqrt();
        Self::line((0..=72).map(|step| {
            let (sin, cos) = (std::f64::consts::TAU * step as f64 / 72.0).sin_cos();
            (centre.0 + sigmas * along * cos, centre.1 + sigmas * (shear * cos + across * sin))
        }))
    }

    pub fn vertical(x: f64) -> Self {
        Self::new(Kind::Vertical(x), Ink::Muted, 1.0, 1.2).dashed()
    }

    pub fn horizontal(y: f64) -> Self {
        Self::new(Kind::Horizontal(y), Ink::Muted, 1.0, 1.0)
    }

    /// Cells evenly spaced on screen, in rows from low y to high. The largest value is drawn at full strength.
    pub fn density(x: (f64, f64), y: (f64, f64), columns: usize, values: Vec<f64>) -> Self {
        Self::new(Kind::Density { x, y, columns: columns.max(1), values }, Ink::Series(0), 1.0, 0.0)
    }

    pub fn ink(self, ink: Ink) -> Self {
        Self { ink, ..self }
    }

    /// The colour and the marker of the given series.
    pub fn series(self, index: usize) -> Self {
        self.ink(Ink::Series(index)).marker(Marker::of_series(index))
    }

    pub fn marker(self, marker: Marker) -> Self {
        Self { marker, ..self }
    }

    pub fn opacity(self, opacity: f64) -> Self {
        Self { opacity, ..self }
    }

    pub fn size(self, size: f64) -> Self {
        Self { size, ..self }
    }

    pub fn hollow(self, hollow: bool) -> Self {
        Self { hollow, ..self }
    }

    pub fn dashed(self) -> Self {
        Self { dashed: true, ..self }
    }

    /// Names the layer in the legend.
    pub fn label(self, label: impl Into<String>) -> Self {
        Self { label: Some(label.into()).filter(|label| !label.is_empty()), ..self }
    }

    /// Ties the layer to a method, which lights up with it.
    pub fn key(self, key: impl Into<String>) -> Self {
        Self { key: Some(key.into()), ..self }
    }

    pub(super) fn swatch(&self) -> Option<Swatch> {
        let marker = match self.kind {
            Kind::Points(_) => Some(self.marker),
            Kind::Area(_) | Kind::Bars(_) | Kind::Density { .. } => Some(Marker::Square),
            _ => None,
        };
        Some(Swatch {
            label: self.label.clone()?,
            ink: self.ink,
            marker,
            hollow: self.hollow,
            dashed: self.dashed,
        })
    }

    /// The points that the axes must hold. NaN stands for no demand.
    pub(super) fn extent(&self) -> Vec<(f64, f64)> {
        match &self.kind {
            Kind::Line(points) | Kind::Wave(points) => points.clone(),
            Kind::Points(points) => {
                points.iter().flat_map(|p| [(p.x, p.y - p.sigma), (p.x, p.y + p.sigma)]).collect()
            }
            Kind::Area(columns) => columns.iter().flat_map(|&(x, low, high)| [(x, low), (x, high)]).collect(),
            Kind::Bars(bars) => {
                bars.iter().flat_map(|&(left, right, top)| [(left, 0.0), (right, top)]).collect()
            }
            Kind::Vertical(x) => vec![(*x, f64::NAN)],
            Kind::Horizontal(y) => vec![(f64::NAN, *y)],
            Kind::Density { x, y, .. } => vec![(x.0, y.0), (x.1, y.1)],
        }
    }

    pub(super) fn draw(&self, scene: &mut Scene, frame: &Frame) {
        scene.set_key(self.key.as_deref());
        let rect = frame.rect;
        match &self.kind {
            Kind::Line(points) => {
                self.stroke(scene, &rect, &thinned(points.iter().map(|&(x, y)| frame.pixel(x, y))))
            }
            Kind::Wave(points) => {
                let curve = Vec::from_iter(points.iter().map(|&(x, y)| frame.pixel(x, y)));
                match envelope(&rect, &curve, &curve) {
                    Some(band) => scene.add(Shape::Polygon(band), self.ink, self.opacity * AREA_OPACITY),
                    None => self.stroke(scene, &rect, &thinned(curve.into_iter())),
                }
            }
            Kind::Points(points) => self.scatter(scene, frame, points),
            Kind::Area(columns) => {
                let (upper, lower): (Vec<Pixel>, Vec<Pixel>) =
                    columns.iter().map(|&(x, low, high)| (frame.pixel(x, high), frame.pixel(x, low))).unzip();
                let edge = upper.iter().chain(lower.iter().rev()).copied();
                let exact = || thinned(edge.filter(is_drawable).map(|at| rect.clamp(at)));
                let outline = envelope(&rect, &upper, &lower).unwrap_or_else(exact);
                scene.add(Shape::Polygon(outline), self.ink, self.opacity);
            }
            Kind::Bars(bars) => {
                for &(left, right, height) in bars {
                    let (from, to) =
                        (frame.pixel(left, height.max(0.0)), frame.pixel(right, height.min(0.0)));
                    self.block(scene, &rect, from, (to.0.max(from.0 + 2.0), to.1), self.opacity);
                }
            }
            Kind::Vertical(x) => {
                let x = frame.pixel(*x, 1.0).0;
                self.stroke(scene, &rect, &[(x, rect.top), (x, rect.bottom)]);
            }
            Kind::Horizontal(y) => {
                let y = frame.pixel(1.0, *y).1;
                self.stroke(scene, &rect, &[(rect.left, y), (rect.right, y)]);
            }
            Kind::Density { x, y, columns, values } => {
                let (from, to) = (frame.pixel(x.0, y.0), frame.pixel(x.1, y.1));
                let cell =
                    ((to.0 - from.0) / *columns as f64, (to.1 - from.1) / (values.len() / columns) as f64);
                let corner = |column: usize, row: usize| {
                    (from.0 + cell.0 * column as f64, from.1 + cell.1 * row as f64)
                };
                let peak = values.iter().copied().fold(0.0, f64::max);
                let shades: Vec<u8> =
                    values.iter().map(|value| (24.0 * value / peak).round() as u8).collect();
                for (row, shades) in shades.chunks(*columns).enumerate() {
                    let mut column = 0;
                    for run in shades.chunk_by(|a, b| a == b) {
                        let (from, to) = (corner(column, row + 1), corner(column + run.len(), row));
                        self.block(scene, &rect, from, to, self.opacity * run[0] as f64 / 24.0);
                        column += run.len();
                    }
                }
            }
        }
        scene.set_key(None);
    }

    fn block(&self, scene: &mut Scene, clip: &Rect, from: Pixel, to: Pixel, opacity: f64) {
        let ((left, top), (right, bottom)) = (clip.clamp(from), clip.clamp(to));
        if is_drawable(&from) && is_drawable(&to) && opacity > 0.0 && right > left && bottom > top {
            scene.add(Shape::Block(Rect { left, top, right, bottom }), self.ink, opacity);
        }
    }

    fn scatter(&self, scene: &mut Scene, frame: &Frame, points: &[Point]) {
        let visible =
            points.iter().map(|p| (p, frame.pixel(p.x, p.y))).filter(|(_, at)| frame.rect.contains(*at));
        let visible: Vec<(&Point, Pixel)> = visible.collect();
        let crowded = visible.len() > CROWD;
        let mut taken = std::collections::BTreeSet::new();
        for (point, at) in visible {
            if crowded && !taken.insert(((at.0 / 3.0) as i32, (at.1 / 3.0) as i32)) {
                continue;
            }
            if point.sigma > 0.0 && !crowded {
                let ends =
                    [-point.sigma, point.sigma].map(|d| frame.rect.clamp(frame.pixel(point.x, point.y + d)));
                scene.add(Shape::Path(ends.into(), 1.0), self.ink, 0.45 * self.opacity);
            }
            if self.hollow {
                scene.hollow_marker(at, self.size * 1.15, self.marker, self.ink);
            } else if self.size > 0.0 {
                scene.marker(at, if crowded { 1.6 } else { self.size }, self.marker, self.ink, self.opacity);
            }
            if let Some(tip) = &point.tip {
                scene.hit(at, (frame.whole.0.fraction(point.x), frame.whole.1.fraction(point.y)), tip);
            }
        }
    }

    fn stroke(&self, scene: &mut Scene, clip: &Rect, points: &[Pixel]) {
        let mut paths: Vec<Vec<Pixel>> = Vec::new();
        let mut travelled = 0.0;
        for (from, to) in points.windows(2).filter_map(|pair| clip_segment(clip, pair[0], pair[1])) {
            let length = (to.0 - from.0).hypot(to.1 - from.1);
            let pieces = if self.dashed { length.ceil().max(1.0) as usize } else { 1 };
            let along = |piece: usize| match piece as f64 / pieces as f64 {
                1.0 => to,
                share => (from.0 + share * (to.0 - from.0), from.1 + share * (to.1 - from.1)),
            };
            for piece in 0..pieces {
                travelled += length / pieces as f64;
                match paths.last_mut() {
                    _ if self.dashed && travelled % 9.0 > 5.0 => {}
                    Some(path) if path.last() == Some(&along(piece)) => path.push(along(piece + 1)),
                    _ => paths.push(vec![along(piece), along(piece + 1)]),
                }
            }
        }
        for path in paths {
            scene.add(Shape::Path(path, self.size), self.ink, self.opacity);
        }
    }
}

/// A plotting area and its scales, as shown and before any zoom.
pub(super) struct Frame {
    pub rect: Rect,
    pub shown: (Scale, Scale),
    pub whole: (Scale, Scale),
}

impl Frame {
    pub fn pixel(&self, x: f64, y: f64) -> Pixel {
        let Self { rect, shown, .. } = self;
        (rect.left + shown.0.fraction(x) * rect.width(), rect.bottom - shown.1.fraction(y) * rect.height())
    }
}

fn is_drawable(at: &Pixel) -> bool {
    !at.0.is_nan() && !at.1.is_nan()
}

/// Keeps the ends and the extremes of each run of points in one pixel column, which look the same as all of it.
fn thinned(points: impl Iterator<Item = Pixel>) -> Vec<Pixel> {
    let points: Vec<Pixel> = points.collect();
    let mut kept = Vec::new();
    for run in points.chunk_by(|a, b| a.0.floor() == b.0.floor() && is_drawable(a) && is_drawable(b)) {
        if run.len() <= 4 {
            kept.extend(run);
        } else {
            let by_height = |a: &&Pixel, b: &&Pixel| a.1.total_cmp(&b.1);
            let (top, bottom) = (run.iter().min_by(by_height), run.iter().max_by(by_height));
            kept.extend([run.first(), top, bottom, run.last()].into_iter().flatten());
        }
    }
    kept
}

/// Liang and Barsky's clipping. An end that is inside comes back unchanged.
fn clip_segment(rect: &Rect, from: Pixel, to: Pixel) -> Option<(Pixel, Pixel)> {
    if !is_drawable(&from) || !is_drawable(&to) {
        return None;
    }
    let (dx, dy) = (to.0 - from.0, to.1 - from.1);
    let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
    let sides = [
        (-dx, from.0 - rect.left),
        (dx, rect.right - from.0),
        (-dy, from.1 - rect.top),
        (dy, rect.bottom - from.1),
    ];
    for (towards, room) in sides {
        if towards < 0.0 {
            enter = enter.max(room / towards);
        } else if towards > 0.0 {
            leave = leave.min(room / towards);
        } else if room < -0.01 {
            return None;
        }
    }
    let at = |share: f64| if share == 1.0 { to } else { (from.0 + share * dx, from.1 + share * dy) };
    (enter <= leave).then(|| (at(enter), at(leave)))
}
