//! Encoding and decoding at width 2,000, in each layout.

use bitstuff::Config;

use crate::instances::{in_child, peak_bytes, timed};

/// The paper's kings encoder at three sizes, and a pruned one, which writes on a cylinder.
const CASES: [(&str, &str); 4] = [
    ("1 MB", "1:reference/kings-paper"),
    ("3 MB", "3:reference/kings-paper"),
    ("10 MB", "10:reference/kings-paper"),
    ("3 MB, pruned", "3:samples/v2/cylinders/maximal-independent"),
];

/// A case is the megabytes, a colon, and an encoder under `tests`.
pub fn child(case: &str) {
    let (megabytes, name) = case.split_once(':').unwrap();
    let config = Config::load(format!("{}/tests/{name}.toml", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let (encoder, data) =
        (config.encoder().unwrap(), vec![0; megabytes.parse::<usize>().unwrap() * 1_000_000]);
    let (encoding, ()) = timed(|| drop(encoder.encode(&data, 2000).unwrap()));
    let array = encoder.encode(&data, 2000).unwrap();
    let (decoding, ()) = timed(|| assert!(encoder.decode(&array).unwrap() == data));
    println!("{} {encoding} {decoding} {}", array.symbols().len(), peak_bytes());
}

pub fn speeds() {
    println!("| Data | Cells | Encoding, million cells a second | Decoding | Peak bytes a cell |");
    println!("| --- | --- | --- | --- | --- |");
    for (label, case) in CASES {
        let [cells, encoding, decoding, peak] =
            in_child(&["child-codec", case], 3600.0).unwrap()[..]
        else {
            panic!("four figures")
        };
        println!(
            "| {label} | {cells} | {:.0} | {:.0} | {:.2} |",
            cells / encoding / 1e6,
            cells / decoding / 1e6,
            peak / cells
        );
    }
}
