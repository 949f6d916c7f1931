//! Searches at their limits, and answers that once misled.

mod answers;
mod budgets;
mod memory;
