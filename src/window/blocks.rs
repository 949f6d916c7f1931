//! A few neighboring elements of a run, handled at once.
//!
//! The compiler does not vectorize the step kernels by itself, so blocks spell it out. Every kind
//! of block does the same arithmetic in each lane, and so gives the same bits.

use std::ops::{Add, Mul, Sub};

use fearless_simd::prelude::*;
use fearless_simd::{f32x4, f32x8, f64x4};

/// One number, or a vector of them.
pub trait Lanes<S, T>: Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> {
    fn of(simd: S, value: T) -> Self;
}

/// Lanes of values, which can be stored in single precision.
pub trait Values {
    type Narrow;
    fn narrowed(self) -> Self::Narrow;
}

macro_rules! lanes {
    ($block:ty, $number:ty, $of:expr) => {
        impl<S: Simd> Lanes<S, $number> for $block {
            #[inline(always)]
            fn of(simd: S, value: $number) -> Self {
                $of(simd, value)
            }
        }
    };
}

lanes!(f64, f64, |_, value| value);
lanes!(f32, f32, |_, value| value);
lanes!(f64x4<S>, f64, f64x4::splat);
lanes!(f32x4<S>, f32, f32x4::splat);
lanes!(f32x8<S>, f32, f32x8::splat);

impl Values for f64 {
    type Narrow = f32;
    #[inline(always)]
    fn narrowed(self) -> f32 {
        self as f32
    }
}

impl<S: Simd> Values for f64x4<S> {
    type Narrow = f32x4<S>;
    #[inline(always)]
    fn narrowed(self) -> f32x4<S> {
        let (low, high) = self.split();
        self.simd.narrow_f64x2(low, high)
    }
}
