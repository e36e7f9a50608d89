//! Runs a kernel in the widest registers that the processor has. The lanes, and so the bits, are always the same.

use super::precision::{AnyDoubles, Doubles, Lanes, Singles, Vector};

/// The vectors of one instruction set.
pub trait Simd {
    type Doubles: Doubles;
    type Singles: Vector + From<f32>;
    /// For long chains of steps on few values: a `Pair`, where the registers hold one.
    type WideDoubles: AnyDoubles + From<Self::Doubles>;
    type WideSingles: Vector;
    /// How many vectors the registers hold.
    const REGISTERS: usize;
}

/// Those that the build was made for.
pub struct Portable;

impl Simd for Portable {
    type Doubles = Lanes;
    type Singles = Singles;
    type WideDoubles = Lanes;
    type WideSingles = Singles;
    const REGISTERS: usize = 8;
}

/// `widest!(S => kernel::<S>(…))`, where `S` names the chosen [`Simd`].
///
/// All that the kernel does with vectors must be `#[inline(always)]`, in plain loops. A closure that the compiler
/// leaves as a call would make a call of each instruction.
macro_rules! widest {
    ($simd:ident => $kernel:expr) => {{
        #[cfg(target_arch = "x86_64")]
        let output = if std::is_x86_feature_detected!("avx2") {
            type $simd = $crate::math::avx2::Avx2;
            // SAFETY: the processor has AVX2.
            unsafe {
                $crate::math::avx2::run(
                    #[inline(always)]
                    || $kernel,
                )
            }
        } else {
            type $simd = $crate::math::dispatch::Portable;
            $kernel
        };
        #[cfg(not(target_arch = "x86_64"))]
        let output = {
            type $simd = $crate::math::dispatch::Portable;
            $kernel
        };
        output
    }};
}
pub(crate) use widest;

/// `apart!(step)`, for each step of a loop that runs for long within one call.
///
/// A browser starts a function in code that is several times slower, and only a later call gets the optimised code. So
/// there the step is a call of its own, through a pointer, which neither rustc nor wasm-opt can inline.
macro_rules! apart {
    ($step:expr) => {{
        #[cfg(target_arch = "wasm32")]
        std::hint::black_box::<&mut dyn FnMut()>(&mut || $step)();
        #[cfg(not(target_arch = "wasm32"))]
        $step;
    }};
}
pub(crate) use apart;

#[cfg(test)]
mod tests {
    use wide::bytemuck::cast;

    use super::*;
    use crate::math::lanes::{exp_of_negative, ln_of_positive, sin_cos_turns};
    use crate::math::random::Stream;

    #[inline(always)]
    fn everything<S: Simd>(doubles: [f64; 4], singles: [f32; 8]) -> ([u64; 4], [u32; 8], bool) {
        let (x, y): (S::Doubles, S::Singles) = (cast(doubles), cast(singles));
        let (sin, cos) = sin_cos_turns(x);
        let mixed = exp_of_negative(x.magnitude()) * sin.larger(cos) / ln_of_positive(x.magnitude().root());
        (cast(mixed), cast((y * y).root().smaller(y + y) / y - y), y.is_all_negative())
    }

    #[test]
    fn every_instruction_set_gives_the_same_bits() {
        let mut stream = Stream::new(1, "dispatch");
        for _ in 0..1000 {
            let doubles = [(); 4].map(|()| 30.0 * stream.normal());
            let singles = [(); 8].map(|()| stream.normal() as f32 - 1.0);
            assert_eq!(
                widest!(S => everything::<S>(doubles, singles)),
                everything::<Portable>(doubles, singles)
            );
        }
    }
}
