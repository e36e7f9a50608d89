//! A curve that swings faster than the screen can show. Drawn as it is, it would be a solid block, and slow to paint.

use super::scene::{Pixel, Rect};

/// Swings shorter than this run together.
const SHORTEST_SWING_PIXELS: f64 = 4.0;
/// Wider than a swing, so that each step of the outline holds a crest and a trough.
const STEP_PIXELS: f64 = 1.5 * SHORTEST_SWING_PIXELS;

/// The outline of the region between two such curves, which may be the same one. `None` if they can be resolved.
/// Both run from left to right.
pub(super) fn envelope(rect: &Rect, upper: &[Pixel], lower: &[Pixel]) -> Option<Vec<Pixel>> {
    let in_view = |curve: &[Pixel]| {
        Vec::from_iter(curve.iter().copied().filter(|at| (rect.left..=rect.right).contains(&at.0)))
    };
    let (upper, lower) = (in_view(upper), in_view(lower));
    let crests = upper.windows(3).filter(|three| three[1].1 < three[0].1.min(three[2].1)).count();
    if crests as f64 * SHORTEST_SWING_PIXELS <= rect.width() {
        return None;
    }
    let edge = |curve: &[Pixel], outermost: fn(f64, f64) -> f64| {
        let steps = curve.chunk_by(|a, b| (a.0 / STEP_PIXELS).floor() == (b.0 / STEP_PIXELS).floor());
        let corners = |step: &[Pixel]| {
            let y = step.iter().map(|at| at.1).fold(step[0].1, outermost);
            [step[0].0, step[step.len() - 1].0].map(|x| rect.clamp((x, y)))
        };
        Vec::from_iter(steps.flat_map(corners))
    };
    Some(edge(&upper, f64::min).into_iter().chain(edge(&lower, f64::max).into_iter().rev()).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn wave(period: f64) -> Vec<Pixel> {
        let at = |x: f64| (x, 50.0 + 20.0 * (std::f64::consts::TAU * x / period).sin());
        (0..6000).map(|step| at(f64::from(step) / 20.0)).collect()
    }

    #[test]
    fn only_a_wave_too_fine_to_see_becomes_the_band_that_it_fills() {
        let rect = Rect::new(0.0, 0.0, 300.0, 100.0);
        assert_eq!(envelope(&rect, &wave(10.0), &wave(10.0)), None);
        let outline = envelope(&rect, &wave(2.0), &wave(2.0)).unwrap();
        let (top, bottom) = outline.split_at(outline.len() / 2);
        assert!(top.iter().all(|at| (at.1 - 30.0).abs() < 0.1), "{top:?}");
        assert!(bottom.iter().all(|at| (at.1 - 70.0).abs() < 0.1), "{bottom:?}");
    }
}
