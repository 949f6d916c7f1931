//! Reports on runs: tables for a paper, plots, and one HTML page with those and each encoder in pictures.
//!
//! A [`RunSummary`] is what is known of a run, and a [`Form`] writes some of them.

mod axis;
mod claims;
mod curves;
mod drawings;
mod form;
mod fragments;
mod latex;
mod page;
mod plot;
mod proofs;
mod run_summary;
mod scheme;
mod squares;
mod table;
mod tables;

pub use curves::Subject;
pub use form::{Form, Format, is_ours};
pub use run_summary::RunSummary;
