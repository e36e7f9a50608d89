//! Recursions are serial in the rows, so their SIMD lanes go across columns instead.

use std::ops::{Add, Mul, Sub};

use wide::bytemuck::{Pod, cast, cast_slice_mut};
use wide::f64x2;

use super::dispatch::{Simd, widest};
use super::lanes::Lanes;
use super::precision::Doubles;

/// One row of one, two or four columns.
pub trait Row: Pod + From<f64> + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> {}

impl Row for f64 {}
impl Row for f64x2 {}
impl<V: Doubles> Row for V {}

/// A linear map that works row by row, in place. `run` must be `#[inline(always)]`, as [`widest`] asks.
pub trait Recursion {
    fn run<R: Row>(&self, rows: &mut impl Rows<R>);
}

/// Some columns, reached by a row's position in them.
pub trait Rows<R> {
    fn read(&self, position: usize) -> R;

    fn write(&mut self, position: usize, row: R);
}

impl Rows<f64> for [&mut [f64]; 1] {
    #[inline(always)]
    fn read(&self, position: usize) -> f64 {
        self[0][position]
    }

    #[inline(always)]
    fn write(&mut self, position: usize, row: f64) {
        self[0][position] = row;
    }
}

impl Rows<f64x2> for [&mut [f64]; 2] {
    #[inline(always)]
    fn read(&self, position: usize) -> f64x2 {
        cast([self[0][position], self[1][position]])
    }

    #[inline(always)]
    fn write(&mut self, position: usize, row: f64x2) {
        [self[0][position], self[1][position]] = cast(row);
    }
}

impl<V: Doubles> Rows<V> for [&mut [f64]; 4] {
    #[inline(always)]
    fn read(&self, position: usize) -> V {
        cast([self[0][position], self[1][position], self[2][position], self[3][position]])
    }

    #[inline(always)]
    fn write(&mut self, position: usize, row: V) {
        [self[0][position], self[1][position], self[2][position], self[3][position]] = cast(row);
    }
}

/// Columns that are interleaved already.
impl<V: Doubles> Rows<V> for &mut [V] {
    #[inline(always)]
    fn read(&self, position: usize) -> V {
        self[position]
    }

    #[inline(always)]
    fn write(&mut self, position: usize, row: V) {
        self[position] = row;
    }
}

/// Applies a recursion to every column, four at a time. Each result is the same as alone.
pub fn apply<'a>(recursion: &impl Recursion, columns: impl IntoIterator<Item = &'a mut [Lanes]>) {
    let mut columns = columns.into_iter().map(cast_slice_mut::<Lanes, f64>).fuse();
    loop {
        match [(); 4].map(|()| columns.next()) {
            [Some(a), Some(b), Some(c), Some(d)] => {
                widest!(S => recursion.run::<<S as Simd>::Doubles>(&mut [a, b, c, d]))
            }
            [Some(a), Some(b), third, _] => {
                recursion.run(&mut [a, b]);
                return third.into_iter().for_each(|column| recursion.run(&mut [column]));
            }
            [first, ..] => return first.into_iter().for_each(|column| recursion.run(&mut [column])),
        }
    }
}
