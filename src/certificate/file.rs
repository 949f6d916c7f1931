//! The file of a certificate of either side.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use serde::Serialize;

pub fn write(statement: &impl Serialize, out: &mut dyn Write) -> io::Result<()> {
    let formatter = FieldPerLine { depth: 0 };
    statement.serialize(&mut serde_json::Serializer::with_formatter(&mut *out, formatter))?;
    out.write_all(b"\n")
}

/// The claim of a file that `write` wrote, without reading the rest. It is a note, and no proof.
pub fn peek_claim(path: &Path) -> Option<f64> {
    /// The claim ends within this many bytes.
    const HEAD: u64 = 200;
    let mut head = String::new();
    File::open(path).ok()?.take(HEAD).read_to_string(&mut head).ok()?;
    let claim =
        head.lines().find_map(|line| line.strip_prefix("\"claim\":\"")?.strip_suffix("\","));
    claim?.parse().ok().filter(|claim: &f64| claim.is_finite())
}

/// Compact JSON with a line for each top-level field, so that `head` shows the statement.
struct FieldPerLine {
    depth: usize,
}

impl serde_json::ser::Formatter for FieldPerLine {
    fn begin_object<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.depth += 1;
        out.write_all(b"{")
    }

    fn end_object<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.depth -= 1;
        out.write_all(b"}")
    }

    fn begin_object_key<W: ?Sized + Write>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        out.write_all(match (first, self.depth) {
            (true, _) => b"",
            (false, 1) => b",\n",
            (false, _) => b",",
        })
    }
}
