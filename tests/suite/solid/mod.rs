//! Three and four dimensions, and windows of any shape.

mod arrays;
mod certificates;
mod counts;
mod searches;
mod windows;

use crate::support::project;

fn reference(name: &str) -> String {
    project(&format!("tests/reference/3d/{name}.toml"))
}
