//! Recursions are serial in the rows, so their SIMD lanes go across columns instead.

use std::ops::{Add, Mul, Sub};

use wide::bytemuck::{Pod, cast_slice_mut};
use wide::f64x2;

use super::lanes::Lanes;

/// One row of one, two or four columns.
pub trait Row: Pod + From<f64> + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> {}

impl Row for f64 {}
impl Row for f64x2 {}
impl Row for Lanes {}

/// A linear map that works row by row, in place.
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

macro_rules! rows {
    ($row:ty, $columns:literal) => {
        impl Rows<$row> for [&mut [f64]; $columns] {
            #[inline(always)]
            fn read(&self, position: usize) -> $row {
                <$row>::from_array(std::array::from_fn(|column| self[column][position]))
            }

            #[inline(always)]
            fn write(&mut self, position: usize, row: $row) {
                self.iter_mut().zip(row.to_array()).for_each(|(column, value)| column[position] = value);
            }
        }
    };
}
rows!(f64x2, 2);
rows!(Lanes, 4);

/// Applies a recursion to every column, four at a time. Each result is the same as alone.
pub fn apply<'a>(recursion: &impl Recursion, columns: impl IntoIterator<Item = &'a mut [Lanes]>) {
    let mut columns = columns.into_iter().map(cast_slice_mut::<Lanes, f64>).fuse();
    loop {
        match [(); 4].map(|()| columns.next()) {
            [Some(a), Some(b), Some(c), Some(d)] => recursion.run(&mut [a, b, c, d]),
            [Some(a), Some(b), third, _] => {
                recursion.run(&mut [a, b]);
                return third.into_iter().for_each(|column| recursion.run(&mut [column]));
            }
            [first, ..] => return first.into_iter().for_each(|column| recursion.run(&mut [column])),
        }
    }
}
