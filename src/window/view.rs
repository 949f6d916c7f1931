//! Pointers into the vectors that the kernels work in.
//!
//! Tasks write interleaved parts of one vector, which slices cannot express, and a bounds check
//! would double a short run's cost. So a view is a bare pointer, but where [`CHECKED`] it also
//! knows its vector, and checks every access against it.

use std::marker::PhantomData;
use std::ops::Range;

/// On in unit tests, and with the cargo feature `checked-kernels`.
pub const CHECKED: bool = cfg!(any(test, feature = "checked-kernels"));

/// A place in a vector, or where a pattern before the vector's first would be.
#[derive(Clone, Copy)]
pub struct View<'a, T> {
    origin: *mut T,
    /// The addresses of the vector's start and end. It takes no room unless it is checked.
    bounds: [(usize, usize); CHECKED as usize],
    vector: PhantomData<&'a [T]>,
}

// SAFETY: a view gives no access but through its unsafe methods, whose callers keep threads apart.
unsafe impl<T: Sync> Sync for View<'_, T> {}

impl<'a, T> View<'a, T> {
    pub fn reading(vector: &'a [T]) -> Self {
        let Range { start, end } = vector.as_ptr_range();
        Self::between(start.cast_mut(), end.cast_mut())
    }

    pub fn writing(vector: &'a mut [T]) -> Self {
        let Range { start, end } = vector.as_mut_ptr_range();
        Self::between(start, end)
    }

    fn between(start: *mut T, end: *mut T) -> Self {
        Self { origin: start, bounds: [(start.addr(), end.addr()); _], vector: PhantomData }
    }

    /// The view whose element 0 is this one's element `index`.
    #[inline(always)]
    pub fn from(self, index: usize) -> Self {
        Self { origin: self.origin.wrapping_add(index), ..self }
    }

    /// The view of this one's first elements that numbers them as `indices`.
    pub fn numbered(self, indices: &Range<usize>) -> Self {
        let part = Self::between(self.at::<()>(0).cast(), self.at::<()>(indices.len()).cast());
        Self { origin: part.origin.wrapping_sub(indices.start), ..part }
    }

    #[inline(always)]
    fn at<Block>(&self, index: usize) -> *mut Block {
        let pointer = self.origin.wrapping_add(index);
        for (start, end) in self.bounds {
            let inside = start <= pointer.addr() && pointer.addr() + size_of::<Block>() <= end;
            assert!(inside, "a kernel left its vector");
        }
        pointer.cast()
    }

    /// Reads the elements from `index` on as one block.
    ///
    /// # Safety
    /// They lie in the vector, make a valid `Block`, and no other thread writes them.
    #[inline(always)]
    pub unsafe fn load<Block>(&self, index: usize) -> Block {
        // SAFETY: the caller's promise.
        unsafe { self.at::<Block>(index).read_unaligned() }
    }

    /// # Safety
    /// The view is for writing, the elements lie in its vector, and no other thread uses them.
    #[inline(always)]
    pub unsafe fn store<Block>(&self, index: usize, block: Block) {
        // SAFETY: the caller's promise.
        unsafe { self.at::<Block>(index).write_unaligned(block) }
    }
}

impl View<'_, f32> {
    /// # Safety
    /// As for [`View::store`].
    pub unsafe fn clear(&self, indices: &Range<usize>) {
        self.at::<()>(indices.end);
        // SAFETY: the caller's promise.
        unsafe { self.at::<()>(indices.start).cast::<f32>().write_bytes(0, indices.len()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[should_panic(expected = "left its vector")]
    fn a_block_that_hangs_over_the_end_is_caught() {
        let vector = [1.0f32, 2.0, 3.0, 4.0, 5.0, 6.0];
        let view = View::reading(&vector).numbered(&(10..15));
        // SAFETY: the first lies in the vector, and the second panics before it reads.
        unsafe {
            assert_eq!(view.load::<[f32; 4]>(11), [2.0, 3.0, 4.0, 5.0]);
            view.load::<[f32; 4]>(12);
        }
    }
}
