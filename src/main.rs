//! The `bitstuff` command.

use bitstuff::internal::{self, Allocator, Invocation};

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

fn main() {
    let words: Vec<_> = std::env::args_os().collect();
    let program = std::env::current_exe().unwrap_or_else(|_| words.iter().take(1).collect());
    internal::main(&Invocation { program, words })
}
