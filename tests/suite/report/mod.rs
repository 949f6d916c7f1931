//! Reports: the page, its plots, and the tables for a paper.

mod page;
mod plots;
mod tables;

fn between<'a>(text: &'a str, start: &str, end: &str) -> &'a str {
    let rest = text.split_once(start).unwrap_or_else(|| panic!("no {start}")).1;
    rest.split_once(end).unwrap().0
}
