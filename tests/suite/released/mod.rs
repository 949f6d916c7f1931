//! What programs written against a release rely on. A test here may be added to, and never edited.
//!
//! The files beside this one are the first release's, 1e8c2e5.

// What is deprecated must go on working.
#![allow(deprecated)]

mod command_line;
mod config_keys;
mod library;
mod second;
