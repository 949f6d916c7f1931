//! Runs on disk: folders, checkpoints, history, islands and Slurm.
//!
//! Each file has one writer, and is written, synced and renamed. Nothing rests on a lock.

pub mod checkpoint;
mod execute;
pub mod family;
mod fingerprint;
pub mod folder;
pub mod history;
pub mod island;
mod migration;
mod opened;
pub mod overview;
mod recorder;
mod results;
mod resume;
pub mod slurm;
pub mod status;
pub mod submission;

pub use opened::{Earlier, Run};
pub use resume::require_same_problem;
