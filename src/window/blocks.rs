//! A few neighboring elements of a run, handled at once.
//!
//! The compiler does not vectorize the step kernels by itself, so blocks spell it out. Every kind
//! of block does the same arithmetic in each lane, and so gives the same bits.

use std::array::from_fn;

/// Lanes of one number type. Methods are unsafe since they may need AVX.
pub trait Lanes<T>: Copy {
    unsafe fn splat(value: T) -> Self;
    unsafe fn plus(self, other: Self) -> Self;
    unsafe fn minus(self, other: Self) -> Self;
    unsafe fn times(self, other: Self) -> Self;
}

/// Lanes of values, which can be stored in single precision.
pub trait Values: Lanes<f64> {
    type Narrow;
    unsafe fn narrow(self) -> Self::Narrow;
}

/// The blocks of one instruction set.
pub trait Blocks {
    type FourValues: Values;
    type FourWeights: Lanes<f32>;
    type EightWeights: Lanes<f32>;
}

macro_rules! lanes {
    ($block:ty, $number:ty, $splat:expr, $plus:expr, $minus:expr, $times:expr) => {
        #[allow(unused_unsafe, reason = "only the AVX forms need it")]
        impl Lanes<$number> for $block {
            // SAFETY, for all four: AVX blocks are used only where the processor has AVX.
            #[inline(always)]
            unsafe fn splat(value: $number) -> Self {
                unsafe { $splat(value) }
            }
            #[inline(always)]
            unsafe fn plus(self, other: Self) -> Self {
                unsafe { $plus(self, other) }
            }
            #[inline(always)]
            unsafe fn minus(self, other: Self) -> Self {
                unsafe { $minus(self, other) }
            }
            #[inline(always)]
            unsafe fn times(self, other: Self) -> Self {
                unsafe { $times(self, other) }
            }
        }
    };
    ($number:ty) => {
        lanes!($number, $number, |value| value, |a, b| a + b, |a, b| a - b, |a, b| a * b);
    };
    ($number:ty; $count:literal) => {
        lanes!(
            [$number; $count],
            $number,
            |value| [value; $count],
            |a: Self, b: Self| from_fn(|i| a[i] + b[i]),
            |a: Self, b: Self| from_fn(|i| a[i] - b[i]),
            |a: Self, b: Self| from_fn(|i| a[i] * b[i])
        );
    };
}

lanes!(f64);
lanes!(f32);
lanes!(f64; 4);
lanes!(f32; 4);
lanes!(f32; 8);

impl Values for f64 {
    type Narrow = f32;
    #[inline(always)]
    unsafe fn narrow(self) -> f32 {
        self as f32
    }
}

impl Values for [f64; 4] {
    type Narrow = [f32; 4];
    #[inline(always)]
    unsafe fn narrow(self) -> [f32; 4] {
        self.map(|value| value as f32)
    }
}

/// Blocks for any processor.
pub struct Portable;

impl Blocks for Portable {
    type FourValues = [f64; 4];
    type FourWeights = [f32; 4];
    type EightWeights = [f32; 8];
}

#[cfg(target_arch = "x86_64")]
pub use avx::Avx;

#[cfg(target_arch = "x86_64")]
mod avx {
    use std::arch::x86_64::*;

    use super::{Blocks, Lanes, Values};

    lanes!(__m256d, f64, _mm256_set1_pd, _mm256_add_pd, _mm256_sub_pd, _mm256_mul_pd);
    lanes!(__m256, f32, _mm256_set1_ps, _mm256_add_ps, _mm256_sub_ps, _mm256_mul_ps);
    lanes!(__m128, f32, _mm_set1_ps, _mm_add_ps, _mm_sub_ps, _mm_mul_ps);

    impl Values for __m256d {
        type Narrow = __m128;
        #[inline(always)]
        unsafe fn narrow(self) -> __m128 {
            // SAFETY: AVX blocks are used only where the processor has AVX.
            unsafe { _mm256_cvtpd_ps(self) }
        }
    }

    /// Blocks for a processor that has AVX.
    pub struct Avx;

    impl Blocks for Avx {
        type FourValues = __m256d;
        type FourWeights = __m128;
        type EightWeights = __m256;
    }
}
