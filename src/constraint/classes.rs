//! Alike symbols.
