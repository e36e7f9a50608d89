//! Two vectors that take each step together.
//!
//! In a long chain each step waits for the last, so a second chain beside it is nearly free. It needs twice the
//! registers, which AVX2 has to spare where a browser has none. Left alone, the compiler would finish one chain
//! before it starts the other, hence [`Vector::abreast`].

use std::ops::{Add, AddAssign, Div, Mul, Sub};

use wide::bytemuck::{Pod, Zeroable};

use super::precision::{AnyDoubles, Doubles, Vector};

#[derive(Clone, Copy, Default)]
#[repr(transparent)]
pub struct Pair<V>(pub [V; 2]);

// An array of plain data.
unsafe impl<V: Zeroable> Zeroable for Pair<V> {}
unsafe impl<V: Pod> Pod for Pair<V> {}

macro_rules! on_both {
    ($method:ident($($other:ident)?)) => {
        #[inline(always)]
        fn $method(self $(, $other: Self)?) -> Self {
            Self(V::abreast([self.0[0].$method($($other.0[0])?), self.0[1].$method($($other.0[1])?)]))
        }
    };
}

macro_rules! operators {
    ($($operator:ident::$method:ident),*) => {
        $(impl<V: Vector> $operator for Pair<V> {
            type Output = Self;
            on_both!($method(other));
        })*
    };
}
operators!(Add::add, Sub::sub, Mul::mul, Div::div);

impl<V: Vector> AddAssign for Pair<V> {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl<V: Doubles> From<V> for Pair<V> {
    #[inline(always)]
    fn from(vector: V) -> Self {
        Self([vector; 2])
    }
}

impl<V: Vector> Vector for Pair<V> {
    const CHUNKS: usize = 2 * V::CHUNKS;

    #[inline(always)]
    fn of(value: f64) -> Self {
        Self([V::of(value); 2])
    }

    on_both!(root());
    on_both!(magnitude());
    on_both!(larger(other));
    on_both!(smaller(other));

    #[inline(always)]
    fn is_all_negative(self) -> bool {
        self.0[0].is_all_negative() && self.0[1].is_all_negative()
    }
}

impl<V: Doubles> AnyDoubles for Pair<V> {
    on_both!(power_of_two());
}
