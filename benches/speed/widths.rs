//! How soon the command line proves a narrow interval, and what ten times as long gains.

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

/// The constraints with no mirror that `docs/records.md` has.
const UNMIRRORED: [&str; 6] = ["rll(2,inf)", "rll(3,inf)", "rll(0,2)", "rll(0,3)", "nib", "no-101"];
const WIDTHS: [f64; 2] = [1e-3, 1e-4];
const SHORT_AND_LONG: [u32; 2] = [30, 300];

fn json(command: &mut Command) -> Value {
    let output = command.arg("--json").output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap()
}

/// The folder of a new search from both sides, which is kept, and the width that its certificates prove.
fn searched(name: &str, seconds: u32) -> (PathBuf, f64) {
    let bitstuff = || Command::new(env!("CARGO_BIN_EXE_bitstuff"));
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("widths/{name}-{seconds}"));
    let _ = std::fs::remove_dir_all(&folder);
    std::fs::create_dir_all(&folder).unwrap();
    let config = folder.join("config.toml");
    std::fs::write(&config, format!("[constraint]\nname = \"{name}\"\n")).unwrap();
    let budget = ["--side", "both", "--max-time", &format!("{seconds}s"), "--out"];
    let found = json(bitstuff().arg("search").arg(config).args(budget).arg(&folder));
    let certificates =
        ["lower_certificate", "upper_certificate"].map(|key| found[key].as_str().unwrap());
    let proved = json(bitstuff().arg("verify").args(certificates));
    let [lower, upper] = ["lower_bound", "upper_bound"]
        .map(|key| proved[key].as_str().unwrap().parse::<f64>().unwrap());
    (folder, upper - lower)
}

/// The seconds and the bound of each line of a history.
fn history(path: PathBuf) -> Vec<(f64, f64)> {
    let rows = csv::Reader::from_path(path).unwrap().into_records().map(Result::unwrap);
    rows.map(|row| (row[1].parse().unwrap(), row[2].parse().unwrap())).collect()
}

pub fn over_time() {
    println!("| Constraint | Width 1e-3 | 1e-4 | Width after 30 s | After 300 s | Ratio |");
    println!("| --- | --- | --- | --- | --- | --- |");
    for name in UNMIRRORED {
        let [(_, short), (folder, long)] = SHORT_AND_LONG.map(|seconds| searched(name, seconds));
        let [lower, upper] =
            ["history.csv", "upper-history.csv"].map(|file| history(folder.join(file)));
        let seconds_to = |width: f64| {
            let pairs = lower.iter().flat_map(|low| upper.iter().map(move |high| (low, high)));
            let times = pairs
                .filter(|(low, high)| high.1 - low.1 <= width)
                .map(|(low, high)| low.0.max(high.0));
            times
                .reduce(f64::min)
                .map_or(format!("over {} s", SHORT_AND_LONG[1]), |time| format!("{time:.1} s"))
        };
        println!(
            "| {name} | {} | {short:.1e} | {long:.1e} | {:.2} |",
            WIDTHS.map(seconds_to).join(" | "),
            long / short
        );
    }
}
