//! What programs written against a release rely on. A test here may be added to, and never edited.

mod command_line;
mod config_keys;
mod library;
