//! Arrays as other programs save them. NumPy, Pillow and Netpbm wrote those in `tests/foreign`.

use crate::formats::samples;
use crate::support::{Scratch, project, project_files};

const DATA: &str = "Stored with version 1.\n";

#[track_caller]
fn decodes(scratch: &Scratch, encoder: &str, array: &str) {
    scratch.json(&format!("decode '{encoder}' '{array}' -o out"));
    assert_eq!(scratch.text("out"), DATA, "{array}");
}

fn foreign(name: &str) -> String {
    project(&format!("tests/foreign/{name}"))
}

#[test]
fn binary_arrays_that_other_programs_wrote_decode() {
    let scratch = samples();
    for array in project_files("tests/foreign/binary", "") {
        decodes(&scratch, "encoder.toml", &array);
    }
}

#[test]
fn three_levels_decode_however_they_were_rounded() {
    for array in project_files("tests/foreign/ternary", "") {
        decodes(&Scratch::new(), &foreign("ternary.toml"), &array);
    }
}

#[test]
fn separated_rows_decode_with_marks_titles_and_any_line_ends() {
    let scratch = samples();
    let text = scratch.text("array.txt");
    for separator in [",", ";", ", ", "\t"] {
        let row = |line: &str| line.chars().map(String::from).collect::<Vec<_>>().join(separator);
        let rows: Vec<String> = text.lines().map(row).collect();
        for (start, end) in [("", "\n"), ("\u{feff}", "\r\n"), ("My array, run 7\r\n", "\r\n")] {
            scratch.write("a.csv", format!("{start}{}", rows.join(end)));
            decodes(&scratch, "encoder.toml", "a.csv");
        }
    }
}

#[test]
fn npy_and_csv_are_written_as_numpy_writes_them() {
    let scratch = samples();
    scratch.write("data", DATA);
    let width = scratch.text("array.txt").find('\n').unwrap();
    for name in ["a.npy", "a.csv"] {
        scratch.json(&format!("encode encoder.toml data --width {width} -o {name}"));
        decodes(&scratch, "encoder.toml", name);
    }
    let body = |file: Vec<u8>| file.splitn(2, |&byte| byte == b'\n').last().unwrap().to_vec();
    for (ours, theirs) in [("a.npy", "numpy-u1.npy"), ("a.csv", "numpy-header.csv")] {
        let theirs = body(std::fs::read(foreign(&format!("binary/{theirs}"))).unwrap());
        assert!(scratch.read(ours).ends_with(&theirs), "{ours}");
    }
}

#[test]
fn low_levels_of_a_deep_image_are_not_read_as_zeros() {
    let check = |name| samples().run(&format!("check encoder.toml '{}' --json", foreign(name)));
    assert_eq!(check("ones-16.png").ended(1).json()["count"], 6);
    check("all-255-16.png").ended(2).saying(&["[255]", "65535"]);
}

#[test]
fn a_comment_that_ends_a_header_is_no_pixel() {
    let scratch = samples();
    for image in [&b"P4\n8 2# c\n\0\0"[..], b"P5 2 1 1# c\n\0\0"] {
        scratch.write("a", image);
        assert_eq!(scratch.json("check encoder.toml a")["count"], 0);
    }
}

#[test]
fn check_warns_of_padded_fields_and_names_an_inverted_image() {
    let scratch = samples();
    scratch.write("padded", "01 00\n00 00\n");
    let padded = scratch.run("check encoder.toml padded").ended(0).saying(&["each field", "2x2"]);
    assert!(padded.out.contains("2x4"));
    let inverted = foreign("binary/netpbm-from-pbm.png");
    scratch.run(&format!("check encoder.toml '{inverted}'")).ended(1).saying(&["inverted"]);
}

#[test]
fn a_spreadsheets_error_does_not_hide_its_row_as_a_comment() {
    let scratch = samples();
    for error in ["#N/A", "#DIV/0!", "#NAME?"] {
        scratch.write("a.csv", format!("# Fine!\n0,0,0\n{error},1,1\n0,0,0\n"));
        scratch.run("check encoder.toml a.csv").ended(2).saying(&["line 3", error]);
    }
}

#[test]
fn no_page_of_an_image_is_dropped_in_silence() {
    let scratch = samples();
    scratch.shell("cat array.pbm array.pbm > two.pbm").ended(0);
    for image in
        ["pages.tiff", "pages.gif", "pages.png"].map(foreign).into_iter().chain(["two.pbm".into()])
    {
        scratch.run(&format!("check encoder.toml '{image}'")).ended(2).saying(&["several pages"]);
    }
}

#[test]
fn a_format_that_is_not_read_is_named() {
    let line = format!("check encoder.toml '{}'", foreign("photo.jpg"));
    samples().run(&line).ended(2).saying(&["JPEG", "PNG", "TIFF"]);
}
