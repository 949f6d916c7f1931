//! `bitstuff._native`: the Rust API, a class to a type. The package's Python files make it idiomatic.

mod certificate;
mod config;
mod constraint;
mod encoder;
mod job;
mod lp;
mod pages;
mod search;
mod streams;

use pyo3::prelude::*;

#[global_allocator]
static ALLOCATOR: bitstuff::internal::Allocator = bitstuff::internal::Allocator;

#[pymodule]
mod _native {
    use std::ffi::OsString;
    use std::path::PathBuf;

    use bitstuff::internal::{self, Invocation};
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        certificate::{Certificate, Interval, best_certificates, verify},
        config::Config,
        constraint::Constraint,
        encoder::Encoder,
        lp::{CoinLp, LowerBound},
        pages::Pages,
        search::{Bounds, Findings, Search},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    const HAS_HIGHS: bool = cfg!(feature = "highs");

    /// Runs the command line, and ends the process.
    #[pyfunction]
    fn main(program: PathBuf, words: Vec<OsString>) {
        internal::main(&Invocation { program, words })
    }
}
