//! Scans, prunings and classes: their LPs, their certificates, and the searches that find them.

mod bounds;
mod certificates;
mod searches;

use crate::support::project;

fn gallery(name: &str) -> String {
    std::fs::read_to_string(project(&format!("configs/gallery/{name}.toml"))).unwrap()
}

fn forbidding(patterns: &[&str]) -> String {
    format!("[constraint]\nforbidden = {patterns:?}\n")
}
