//! Running the real binary in a scratch folder.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_bitstuff");

/// The paper's neighbors and window for kings, with no coins.
pub const KINGS: &str =
    "[constraint]\nname = 'kings'\n[encoder]\nneighbors = '.###/##o.'\n[window]\nr = 4\ns = 5\n";

/// A file of the project.
pub fn project(path: &str) -> String {
    format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))
}

/// The files in a folder of the project that have this extension.
pub fn project_files(folder: &str, extension: &str) -> Vec<String> {
    let paths = fs::read_dir(project(folder))
        .unwrap()
        .map(|entry| entry.unwrap().path().display().to_string());
    let mut paths: Vec<String> = paths.filter(|path| path.ends_with(extension)).collect();
    paths.sort();
    assert!(!paths.is_empty(), "{folder} has no {extension} file");
    paths
}

/// Each reference config, with its patterns, `lp_min` and `lp_max`.
pub fn references() -> Vec<(String, u64, f64, f64)> {
    ["tests/reference", "tests/reference/3d"].map(references_in).concat()
}

fn references_in(folder: &str) -> Vec<(String, u64, f64, f64)> {
    let row = |line: &str| {
        let [name, patterns, low, high] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        (
            project(&format!("{folder}/{name}")),
            patterns.parse().unwrap(),
            low.parse().unwrap(),
            high.parse().unwrap(),
        )
    };
    let table = fs::read_to_string(project(&format!("{folder}/values.tsv"))).unwrap();
    table.lines().skip(1).map(row).collect()
}

pub fn named(constraint: &str) -> String {
    format!("[constraint]\nname = '{constraint}'\n")
}

pub fn named_in(constraint: &str, dimension: usize) -> String {
    format!("{}dimension = {dimension}\n", named(constraint))
}

pub struct Scratch(tempfile::TempDir);

#[derive(Debug)]
pub struct Finished {
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A folder that holds `c.toml`.
    pub fn with(config: &str) -> Self {
        let scratch = Self::new();
        scratch.write("c.toml", config);
        scratch
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn write_script(&self, name: &str, body: &str) {
        self.write(name, format!("#!/bin/bash\n{body}\n"));
        fs::set_permissions(self.path(name), std::os::unix::fs::PermissionsExt::from_mode(0o755))
            .unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    /// Any program, run here with this folder's `bin` and then bitstuff's first on the path.
    pub fn program(&self, program: &str) -> Command {
        let built = Path::new(PROGRAM).parent().unwrap().display();
        let path =
            format!("{}:{built}:{}", self.path("bin").display(), std::env::var("PATH").unwrap());
        let mut command = Command::new(program);
        command
            .current_dir(self.0.path())
            .env("PATH", path)
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    /// bitstuff, with arguments quoted as in a shell.
    pub fn command(&self, line: &str) -> Command {
        let mut command = self.program(PROGRAM);
        command.args(shlex::split(line).unwrap());
        command
    }

    pub fn start(&self, line: &str) -> Running {
        Running(Some(self.command(line).spawn().unwrap()))
    }

    pub fn run(&self, line: &str) -> Finished {
        self.start(line).finish()
    }

    pub fn shell(&self, script: &str) -> Finished {
        Running(Some(
            self.program("bash").args(["-euo", "pipefail", "-c", script]).spawn().unwrap(),
        ))
        .finish()
    }

    /// The JSON of a command that must succeed.
    #[track_caller]
    pub fn json(&self, line: &str) -> Value {
        self.run(&format!("--json {line}")).ended(0).json()
    }

    /// What `verify` proves from a certificate.
    #[track_caller]
    pub fn proved(&self, certificate: &str) -> f64 {
        self.json(&format!("verify '{certificate}'"))["lower_bound"]
            .as_str()
            .unwrap()
            .parse()
            .unwrap()
    }
}

/// A process, which is killed if a test fails first.
pub struct Running(pub Option<Child>);

impl Running {
    pub fn signal(&self, signal: i32) {
        // SAFETY: the id is our child's, which has not been waited for.
        assert_eq!(unsafe { libc::kill(self.0.as_ref().unwrap().id() as i32, signal) }, 0);
    }

    pub fn finish(mut self) -> Finished {
        let output = self.0.take().unwrap().wait_with_output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let finished = Finished {
            code: output.status.code(),
            out: text(&output.stdout),
            err: text(&output.stderr),
        };
        assert!(!finished.err.contains("panicked"), "{}", finished.err);
        finished
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if let Some(mut child) = self.0.take() {
            let _ = child.kill().and_then(|()| child.wait());
        }
    }
}

impl Finished {
    #[track_caller]
    pub fn ended(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{}\n{}", self.out, self.err);
        self
    }

    /// Checks that standard error has each of some words.
    #[track_caller]
    pub fn saying(self, words: &[&str]) -> Self {
        words
            .iter()
            .for_each(|word| assert!(self.err.contains(word), "no {word:?} in:\n{}", self.err));
        self
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap()
    }
}

#[track_caller]
pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is no number"))
}

/// Waits for another process to bring something about.
#[track_caller]
pub fn wait_until(mut condition: impl FnMut() -> bool) {
    let began = Instant::now();
    while !condition() {
        assert!(began.elapsed() < Duration::from_secs(300), "it never happened");
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// The number that the text of a saved encoder gives for a key.
pub fn figure_in(encoder: &str, key: &str) -> Option<f64> {
    let value = encoder.lines().find_map(|line| line.strip_prefix(key)?.strip_prefix(" = "))?;
    Some(value.parse().unwrap())
}
