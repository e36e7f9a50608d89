//! The peaks of an unevenly sampled series' Fourier transform, in time proportional to the frequencies.
//!
//! Each band of frequencies is shifted down to zero, binned coarsely and transformed. The result only proposes
//! frequencies, so a few percent of error do no harm.

use std::f64::consts::TAU;

use crate::math::real::sincos;

/// Points in each transform, a quarter of them data: four frequencies to a peak's width.
const SIZE: usize = 1 << 12;
/// The frequencies kept from each transform, about zero. At their ends binning loses 5% of the power.
const KEPT: usize = SIZE / 4;
/// Enough for a century of data at five cycles a day.
const MOST_BANDS: usize = 750;

type Complex = (f64, f64);

fn times((a, b): Complex, (c, d): Complex) -> Complex {
    (a * c - b * d, a * d + b * c)
}

fn phasor(turns: f64) -> Complex {
    let (sin, cos) = sincos(TAU * turns.fract());
    (cos, sin)
}

/// Radix 2, in place. A crate's transform would pick its instructions by processor, and so its last bits.
fn transform(values: &mut [Complex], twiddles: &[Complex]) {
    for index in 0..SIZE {
        let mirror = index.reverse_bits() >> (usize::BITS - SIZE.ilog2());
        if index < mirror {
            values.swap(index, mirror);
        }
    }
    for half in (0..SIZE.ilog2()).map(|stage| 1 << stage) {
        for block in values.chunks_exact_mut(2 * half) {
            let (evens, odds) = block.split_at_mut(half);
            for ((even, odd), &twiddle) in
                evens.iter_mut().zip(odds).zip(twiddles.iter().step_by(SIZE / 2 / half))
            {
                let turned = times(*odd, twiddle);
                (*even, *odd) =
                    ((even.0 + turned.0, even.1 + turned.1), (even.0 - turned.0, even.1 - turned.1));
            }
        }
    }
}

/// Calls `visit` with the index of a series, and the frequency and power of each of its peaks up to `highest`.
pub(super) fn peaks(days: &[f64], series: &[&[f64]], highest: f64, mut visit: impl FnMut(usize, f64, f64)) {
    let elapsed: Vec<f64> = days.iter().map(|day| day - days[0]).collect();
    let span = elapsed[days.len() - 1].max(1.0);
    let step = 1.0 / (4.0 * span);
    let twiddles: Vec<Complex> = (0..SIZE / 2).map(|index| phasor(index as f64 / SIZE as f64)).collect();
    let bins: Vec<usize> = elapsed.iter().map(|days| (days * step * SIZE as f64).round() as usize).collect();
    let mut grid = vec![(0.0, 0.0); SIZE];
    for band in 0..((highest / step / KEPT as f64).ceil() as usize).min(MOST_BANDS) {
        let centre = (band * KEPT + KEPT / 2) as f64 * step;
        let shifts: Vec<Complex> = elapsed.iter().map(|days| phasor(centre * days)).collect();
        for (index, values) in series.iter().enumerate() {
            grid.fill((0.0, 0.0));
            for ((&bin, shift), value) in bins.iter().zip(&shifts).zip(*values) {
                grid[bin] = (grid[bin].0 + value * shift.0, grid[bin].1 + value * shift.1);
            }
            transform(&mut grid, &twiddles);
            let power = |cell: usize| {
                grid[cell % SIZE].0 * grid[cell % SIZE].0 + grid[cell % SIZE].1 * grid[cell % SIZE].1
            };
            for cell in SIZE - KEPT / 2..SIZE + KEPT / 2 {
                let frequency = centre + (cell as f64 - SIZE as f64) * step;
                if frequency <= highest && power(cell) >= power(cell - 1) && power(cell) > power(cell + 1) {
                    visit(index, frequency, power(cell));
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::random::Stream;
    use crate::math::statistics::sorted;

    #[test]
    fn the_highest_peak_is_at_the_signal_in_any_band() {
        let mut stream = Stream::new(1, "scan");
        let days = sorted((0..150).map(|_| stream.between(2_450_000.0, 2_453_000.0)));
        for frequency in [0.003, 0.0853, 1.3514, 4.9] {
            let values: Vec<f64> = days.iter().map(|day| phasor(frequency * day).0).collect();
            let mut best = (0.0, 0.0);
            peaks(&days, &[&values], 5.0, |_, at, power| {
                best = if power > best.1 { (at, power) } else { best }
            });
            assert!((best.0 - frequency).abs() < 0.25 / 3000.0, "{frequency}: {best:?}");
            assert!((best.1 / (75.0 * 75.0) - 1.0).abs() < 0.3, "{frequency}: {best:?}");
        }
    }
}
