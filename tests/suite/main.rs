//! Tests of the library and of the real binary, in one program so that it links once.

mod bounds;
#[cfg(feature = "highs")]
mod brute_force;
mod capacity;
mod certificates;
mod codec;
mod cylinders;
mod docs;
mod edges;
mod families;
mod faults;
mod formats;
mod fuzz;
mod growth;
mod hidden;
mod imports;
mod input;
mod islands;
mod library;
mod limits;
mod pages;
mod random;
mod refusals;
mod released;
mod report;
mod resume;
mod schemes;
mod search;
mod solid;
mod stated;
mod support;
mod transfer;
mod upper;
mod weights;
