//! The benchmarks' LPs, and ways to measure.

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use bitstuff::{Config, Lp, LpSettings, Solver};

/// A constraint with one coin on a parallelogram.
pub struct Instance {
    pub constraint: &'static str,
    pub neighbors: &'static str,
    pub p: f64,
    pub window: (u32, u32, u32),
}

/// rll(2,inf) with the two cells left and above, on three rows.
pub const fn rll(columns: u32) -> Instance {
    Instance {
        constraint: "rll(2,inf)",
        neighbors: "..#/..#/##o",
        p: 0.2885,
        window: (3, columns, 0),
    }
}

impl Instance {
    pub fn config(&self) -> Config {
        let Self { constraint, neighbors, p, window: (r, s, t) } = self;
        let encoder = format!("{{ neighbors = '{neighbors}', coins = [{{ p = {p} }}] }}");
        let text = format!(
            "constraint.name = '{constraint}'\nencoder = {encoder}\nwindow = {{ r = {r}, s = {s}, t = {t} }}"
        );
        text.parse().unwrap()
    }

    pub fn lp(&self, tolerance: f64) -> Lp {
        let (config, mut settings) = (self.config(), LpSettings::default());
        (settings.solver, settings.tolerance, settings.confirm) = (Solver::Sweep, tolerance, false);
        Lp::on(&config.encoder().unwrap(), &config.outline().unwrap(), &settings).unwrap()
    }
}

pub fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
}

/// The least seconds of three runs, and the result.
pub fn timed<T>(mut work: impl FnMut() -> T) -> (f64, T) {
    let once = |_| {
        let began = Instant::now();
        let result = work();
        (began.elapsed().as_secs_f64(), result)
    };
    (0..3).map(once).min_by(|a, b| a.0.total_cmp(&b.0)).unwrap()
}

/// The numbers that a child of this program prints, unless it fails or passes the time limit.
pub fn in_child(arguments: &[&str], limit: f64) -> Option<Vec<f64>> {
    let mut command = Command::new(std::env::current_exe().unwrap());
    let (mut child, began) =
        (command.args(arguments).stdout(Stdio::piped()).spawn().unwrap(), Instant::now());
    while child.try_wait().unwrap().is_none() {
        if began.elapsed().as_secs_f64() > limit {
            child.kill().unwrap();
        }
        std::thread::sleep(Duration::from_millis(20));
    }
    let output = child.wait_with_output().unwrap();
    let numbers = String::from_utf8_lossy(&output.stdout)
        .split_whitespace()
        .map(|word| word.parse().ok())
        .collect();
    if output.status.success() { numbers } else { None }
}

/// This process's peak resident bytes, on Linux.
pub fn peak_bytes() -> f64 {
    peak_bytes_of("self")
}

/// Those of the process with some id, while it runs.
pub fn peak_bytes_of(process: &str) -> f64 {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).unwrap_or_default();
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
    line.and_then(|line| line.split_whitespace().next()?.parse::<f64>().ok())
        .map_or(f64::NAN, |kilobytes| 1024.0 * kilobytes)
}
