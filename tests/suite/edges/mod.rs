//! The product at its edges: other programs' files, pipes, full disks, Slurm's quirks and limits.

mod array_files;
mod searches;
mod slurm;
mod users_files;
