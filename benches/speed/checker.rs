//! The time and memory that it takes to read a certificate and verify it.

use std::path::Path;
use std::time::Instant;

use bitstuff::{AnyCertificate, Certificate, Config, UpperCertificate};

use crate::instances::{in_child, peak_bytes};
use crate::upper::on_a_box;

/// The lengths of two strips that are over ten times apart.
const STRIPS: [u32; 2] = [11, 15];

pub fn child(path: &str) {
    let began = Instant::now();
    AnyCertificate::load(path).unwrap().verify().unwrap();
    println!("{} {}", peak_bytes(), began.elapsed().as_secs_f64());
}

fn row(side: &str, patterns: u64, path: &Path) {
    let found = in_child(&["child-checker", path.to_str().unwrap()], 3600.0).unwrap();
    let [peak, seconds] = found[..] else { panic!("the child printed {found:?}") };
    let [file, peak, nanoseconds] = [path.metadata().unwrap().len() as f64, peak, 1e9 * seconds]
        .map(|all| all / patterns as f64);
    println!("| {side} | {patterns} | {file:.0} | {peak:.0} | {nanoseconds:.0} ns |");
}

pub fn sizes() {
    println!("| Side | Patterns | File bytes a pattern | Peak bytes a pattern | Time, a pattern |");
    println!("| --- | --- | --- | --- | --- |");
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("one.cert");
    for length in STRIPS {
        let text = format!(
            "constraint.name = 'rll(2,inf)'\nencoder.neighbors = '..#####/#######/###o...'\n\
             window.strip = {length}\nlp.tolerance = 1e-2"
        );
        let bound = text.parse::<Config>().unwrap().find().unwrap().lower.unwrap();
        Certificate::new(&bound).unwrap().save(&path).unwrap();
        row("Lower", bound.patterns(), &path);
    }
    for index in 0..2 {
        let bound = on_a_box(index).find().unwrap().upper.unwrap();
        UpperCertificate::new(&bound).unwrap().save(&path).unwrap();
        row("Upper", bound.patterns(), &path);
    }
}
