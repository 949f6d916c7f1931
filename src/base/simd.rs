//! Run-time choice of vector instructions.
//!
//! A kernel is written once, with its lanes and its order of summation spelled out, and compiled
//! twice. Rust never fuses or reorders floating-point operations, so both give the same bits.

use rayon::prelude::*;

/// Lanes in every floating-point reduction, whatever the processor's width.
pub const LANES: usize = 16;

/// Elements in one parallel task over a vector. Fixed, so that sums ignore the thread count.
pub const CHUNK: usize = 4096;

/// The instructions that the whole program is compiled for.
#[cfg(target_feature = "sse2")]
// SAFETY: the build assumes them already.
pub const BASELINE: fearless_simd::Sse2 = unsafe { fearless_simd::Sse2::assume_supported() };
#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
// SAFETY: as above.
pub const BASELINE: fearless_simd::Neon = unsafe { fearless_simd::Neon::assume_supported() };
#[cfg(not(any(target_feature = "sse2", all(target_arch = "aarch64", target_feature = "neon"))))]
pub const BASELINE: fearless_simd::Fallback = fearless_simd::Fallback::new();

/// AVX2, if the processor has it. `BITSTUFF_PORTABLE` turns it off, to compare the two. The crate's
/// own dispatch would compile each kernel for two more levels.
#[cfg(target_arch = "x86_64")]
pub fn wide() -> Option<fearless_simd::Avx2> {
    static CHOICE: std::sync::LazyLock<Option<fearless_simd::Avx2>> =
        std::sync::LazyLock::new(|| {
            fearless_simd::Level::new()
                .as_avx2()
                .filter(|_| std::env::var_os("BITSTUFF_PORTABLE").is_none())
        });
    *CHOICE
}

/// Runs `kernel` with the widest instructions at hand. It and its callees must be inlined.
#[inline(always)]
pub fn vectorized<R>(kernel: impl FnOnce() -> R) -> R {
    #[cfg(target_arch = "x86_64")]
    if let Some(simd) = wide() {
        return fearless_simd::Simd::vectorize(simd, kernel);
    }
    kernel()
}

/// The dot product of two slices of at most about [`CHUNK`] elements.
#[inline(always)]
pub fn dot(left: &[impl Copy + Into<f32>], right: &[f32]) -> f64 {
    let (left, left_rest) = left.as_chunks::<{ 2 * LANES }>();
    let (right, right_rest) = right.as_chunks::<{ 2 * LANES }>();
    let mut sums = [0.0f32; 2 * LANES];
    for (left, right) in left.iter().zip(right) {
        for lane in 0..2 * LANES {
            sums[lane] += left[lane].into() * right[lane];
        }
    }
    // Seen whole, the loop and the sums below make the compiler give up on vectors.
    let mut sums = std::hint::black_box(sums);
    for ((sum, &left), right) in sums.iter_mut().zip(left_rest).zip(right_rest) {
        *sum += left.into() * right;
    }
    let halves: [f32; 8] =
        std::array::from_fn(|i| (sums[i] + sums[i + 8]) + (sums[i + 16] + sums[i + 24]));
    halves.into_iter().map(f64::from).sum()
}

/// Copies a long vector on all threads.
pub fn copy(from: &[f64], to: &mut [f64]) {
    let chunks = to.par_chunks_mut(16 * CHUNK).zip(from.par_chunks(16 * CHUNK));
    chunks.for_each(|(to, from)| to.copy_from_slice(from));
}
