//! The multivariate Student's t, whose heavy tails keep importance weights bounded.

use std::f64::consts::PI;

use wide::bytemuck::{cast_slice, cast_slice_mut};

use super::dispatch::{Simd, widest};
use super::lanes::{LANES, Lanes, zeros};
use super::matrix::{Cholesky, Matrix, dot};
use super::precision::Doubles;
use super::random::Stream;
use super::real::{exp, ln, ln_gamma, square};

#[derive(Clone, Debug)]
pub struct StudentT {
    pub centre: Vec<f64>,
    pub scale: Matrix,
    /// Even, so that the density needs no logarithm.
    freedom: usize,
    factor: Cholesky,
    /// The factor's inverse, each row up to the diagonal. Its products wait for no division, nor for each other.
    whitening: Vec<f64>,
    peak: f64,
}

impl StudentT {
    /// `None` unless the scale is positive definite, and the density within double precision.
    pub fn new(centre: Vec<f64>, scale: Matrix, freedom: usize) -> Option<Self> {
        debug_assert!(freedom.is_multiple_of(2));
        let factor = scale.cholesky()?;
        let (degrees, size) = (freedom as f64, centre.len() as f64);
        let ln_norm =
            ln_gamma(0.5 * (degrees + size)) - ln_gamma(0.5 * degrees) - 0.5 * size * ln(degrees * PI);
        let peak = Some(exp(ln_norm - 0.5 * factor.ln_determinant())).filter(|peak| peak.is_finite())?;
        let mut columns = Matrix::diagonal(&vec![1.0; centre.len()]);
        (0..centre.len()).for_each(|column| factor.whiten(columns.row_mut(column)));
        let places = (0..centre.len()).flat_map(|row| (0..=row).map(move |column| (column, row)));
        let whitening = places.map(|place| columns[place]).collect();
        Some(Self { centre, scale, freedom, factor, whitening, peak })
    }

    /// Of a displacement from the centre.
    #[inline(always)]
    pub fn distance_squared(&self, displacement: &[f64]) -> f64 {
        let (mut rest, mut sum) = (&self.whitening[..displacement.len() * (displacement.len() + 1) / 2], 0.0);
        for length in 1..=displacement.len() {
            let (row, later) = rest.split_at(length);
            (rest, sum) = (later, sum + square(dot(row, displacement)));
        }
        sum
    }

    /// At a displacement from the centre.
    #[inline(always)]
    pub fn density(&self, displacement: &[f64]) -> f64 {
        let (freedom, mut power) = (self.freedom as f64, self.freedom + displacement.len());
        let mut falloff = freedom / (freedom + self.distance_squared(displacement));
        let mut density = self.peak * if power % 2 == 1 { falloff.sqrt() } else { 1.0 };
        while power > 1 {
            power /= 2;
            density *= if power % 2 == 1 { falloff } else { 1.0 };
            falloff *= falloff;
        }
        density
    }

    /// Writes a draw's displacement from the centre.
    pub fn draw_displacement(&self, stream: &mut Stream, displacement: &mut [f64]) {
        // With an even freedom the gamma variate is a sum of exponentials, and needs one logarithm.
        let gamma = -ln((0..self.freedom / 2).map(|_| stream.uniform()).product());
        let stretch = (0.5 * self.freedom as f64 / gamma).sqrt();
        displacement.iter_mut().for_each(|value| *value = stretch * stream.normal());
        self.factor.colour(displacement);
    }
}

/// Many densities over one space, four to a SIMD vector.
pub struct StudentTs {
    freedom: usize,
    /// For each four: the peak, and then each row of the whitening after its product with the centre.
    packed: Vec<Lanes>,
    stride: usize,
}

impl StudentTs {
    /// All must have this size and freedom. `None` stands for a density of zero.
    pub fn new<'a>(
        size: usize,
        freedom: usize,
        densities: impl Iterator<Item = Option<&'a StudentT>>,
    ) -> Self {
        let (stride, mut packed) = (1 + size * (size + 3) / 2, Vec::new());
        for (index, density) in densities.enumerate() {
            if index % LANES == 0 {
                packed.extend(zeros(stride));
            }
            let Some(StudentT { centre, whitening, peak, .. }) = density else { continue };
            let row = |row: usize| {
                let entries = &whitening[row * (row + 1) / 2..][..=row];
                std::iter::once(-dot(entries, centre)).chain(entries.iter().copied())
            };
            let values = std::iter::once(*peak).chain((0..size).flat_map(row));
            for (lanes, value) in packed[index / LANES * stride..].iter_mut().zip(values) {
                lanes.as_mut_array()[index % LANES] = value;
            }
        }
        Self { freedom, packed, stride }
    }

    /// Writes each one's density at a point.
    pub fn write(&self, point: &[f64], densities: &mut Vec<Lanes>) {
        densities.resize(self.packed.len() / self.stride, Lanes::ZERO);
        widest!(S => self.write_in::<<S as Simd>::Doubles>(point, cast_slice_mut(densities)));
    }

    #[inline(always)]
    fn write_in<V: Doubles>(&self, point: &[f64], densities: &mut [V]) {
        let (freedom, power) = (V::of(self.freedom as f64), self.freedom + point.len());
        for (packed, density) in cast_slice::<_, V>(&self.packed).chunks_exact(self.stride).zip(densities) {
            let (mut rest, mut distance) = (&packed[1..], freedom);
            for length in 1..=point.len() {
                let (row, later) = rest.split_at(1 + length);
                let mut whitened = row[0];
                for (&entry, &value) in row[1..].iter().zip(point) {
                    whitened += entry * V::of(value);
                }
                (rest, distance) = (later, distance + whitened * whitened);
            }
            let falloff = freedom / distance;
            *density = if power % 2 == 1 { packed[0] * falloff.root() } else { packed[0] };
            for _ in 0..power / 2 {
                *density = *density * falloff;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::lanes::unpack;
    use crate::math::statistics::mean;

    #[test]
    fn densities_side_by_side_are_each_one_s_own_and_those_of_its_draws() {
        let mut stream = Stream::new(1, "student");
        for size in [1, 4, 7] {
            let shape = |index: usize| {
                let scale =
                    Matrix::from_fn(size, |i, j| 0.3 + f64::from(i == j) * (1.0 + 0.1 * index as f64));
                StudentT::new(vec![0.05 * index as f64; size], scale, 6).unwrap()
            };
            let each: Vec<StudentT> = (0..6).map(shape).collect();
            let (all, mut found) = (StudentTs::new(size, 6, each.iter().map(Some)), Vec::new());
            let ratio = |_| {
                let mut point = vec![0.0; size];
                each[0].draw_displacement(&mut stream, &mut point);
                all.write(&point, &mut found);
                let found = unpack(&found);
                let moved: Vec<f64> = point.iter().map(|value| value - 0.25).collect();
                assert!((found[5] / each[5].density(&moved) - 1.0).abs() < 1e-12);
                found[5] / found[0]
            };
            // The ratios scatter by under one, so this is over four standard errors.
            assert!((mean(&(0..20_000).map(ratio).collect::<Vec<_>>()) - 1.0).abs() < 0.03);
        }
    }
}
