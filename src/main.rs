//! The `bitstuff` command.

#[global_allocator]
static ALLOCATOR: bitstuff::internal::Allocator = bitstuff::internal::Allocator;

fn main() {
    let code = bitstuff::internal::main();
    // A stopped HiGHS may still be running on its thread, so C++ destructors must not run.
    // SAFETY: all output is flushed, and `_exit` has no other precondition.
    unsafe { libc::_exit(code.into()) }
}
