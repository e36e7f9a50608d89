//! Draws a scene on any plotters backend.

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::scene::{Align, Label, Pixel, Rect, Scene, Shape};
use super::text::FONT;
use super::theme::{Ink, Theme};

/// What changes a figure's look and leaves its layout alone.
#[derive(Clone, Copy, Debug)]
pub struct Style<'a> {
    pub theme: Theme,
    /// Backend pixels to one CSS pixel.
    pub scale: f64,
    /// The method to light up. The others fade.
    pub highlight: Option<&'a str>,
}

type Drawn<Backend> = Result<(), DrawingAreaErrorKind<<Backend as DrawingBackend>::ErrorType>>;

/// Plotters counts whole pixels, so SVG is drawn larger and shrunk by its view box.
const SVG_SCALE: f64 = 8.0;
/// The SVG backend divides font sizes by this.
const SVG_FONT_FACTOR: f64 = 1.24;

impl Scene {
    pub fn pixel_size(&self, scale: f64) -> (u32, u32) {
        ((self.width * scale).round() as u32, (self.height * scale).round() as u32)
    }

    pub fn draw<Backend: DrawingBackend>(&self, backend: Backend, style: &Style) -> Result<(), String> {
        self.draw_on(&backend.into_drawing_area(), style, 1.0).map_err(|error| error.to_string())
    }

    pub fn to_svg(&self, theme: Theme) -> Result<String, String> {
        let (mut svg, size) = (String::new(), self.pixel_size(SVG_SCALE));
        let style = Style { theme, scale: SVG_SCALE, highlight: None };
        self.draw_on(&SVGBackend::with_string(&mut svg, size).into_drawing_area(), &style, SVG_FONT_FACTOR)
            .map_err(|error| error.to_string())?;
        let attributes = |(width, height): (u32, u32)| format!("width=\"{width}\" height=\"{height}\"");
        let shrunk = attributes(self.pixel_size(1.0)) + " stroke-linejoin=\"round\"";
        Ok(svg.replacen(&attributes(size), &shrunk, 1))
    }

    fn draw_on<B: DrawingBackend>(&self, area: &DrawingArea<B, Shift>, style: &Style, font: f64) -> Drawn<B> {
        let lit = style.highlight.and_then(|key| self.keys.iter().position(|known| known == key));
        let length = |css: f64| (css * style.scale).round() as i32;
        let pixel = |(x, y): Pixel| (length(x), length(y));
        let pixels = |points: &[Pixel]| points.iter().copied().map(pixel).collect::<Vec<_>>();
        let corners = |rect: &Rect| [pixel((rect.left, rect.top)), pixel((rect.right, rect.bottom))];
        area.fill(&style.theme.colour(Ink::Background))?;
        for mark in &self.marks {
            let faded = lit.is_some() && mark.key.is_some() && mark.key != lit && mark.ink != Ink::Background;
            let colour = style.theme.colour(mark.ink).mix(mark.opacity * if faded { 0.35 } else { 1.0 });
            match &mark.shape {
                Shape::Path(points, width) => area.draw(&PathElement::new(
                    pixels(points),
                    colour.stroke_width(length(*width).max(1) as u32),
                ))?,
                Shape::Polygon(points) => area.draw(&Polygon::new(pixels(points), colour.filled()))?,
                Shape::Glow(_) if lit.is_none() || mark.key != lit => {}
                Shape::Block(rect) | Shape::Glow(rect) => {
                    area.draw(&Rectangle::new(corners(rect), colour.filled()))?
                }
                Shape::Disc(at, radius) => {
                    area.draw(&Circle::new(pixel(*at), length(*radius), colour.filled()))?
                }
                Shape::Text(label) => {
                    let text_style = text_style(label, style.scale * font).color(&colour);
                    area.draw_text(&label.text, &text_style, pixel(label.at))?
                }
            }
        }
        area.present()
    }
}

fn text_style(label: &Label, scale: f64) -> TextStyle<'static> {
    let weight = if label.bold { FontStyle::Bold } else { FontStyle::Normal };
    let (side, turn) = match label.align {
        Align::Left => (HPos::Left, FontTransform::None),
        Align::Centre => (HPos::Center, FontTransform::None),
        Align::Right => (HPos::Right, FontTransform::None),
        Align::Upright => (HPos::Center, FontTransform::Rotate270),
    };
    let font = FontDesc::new(FontFamily::Name(FONT), label.size * scale, weight).transform(turn);
    TextStyle::from(font).pos(Pos::new(side, VPos::Center))
}
