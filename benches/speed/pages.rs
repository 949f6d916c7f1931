//! Streams of pages: their speed beside an unpaged array's, and a gigabyte through the command line.

use std::io::{self, Cursor, Read, Write};
use std::process::{Child, Command, Stdio};
use std::time::Instant;

use bitstuff::{Config, Encoder, Source, Stop, Target};

use crate::instances::{on_threads, peak_bytes_of, timed};

const ENCODERS: [(&str, &str); 4] = [
    ("hard-square", "results/records/hard-square"),
    ("kings", "tests/reference/kings-paper"),
    ("Pruned", "tests/samples/v2/cylinders/maximal-independent"),
    ("With a cover", "tests/samples/v3/ice"),
];
const SIDE: usize = 256;
const SHORT_BYTES: usize = 3_000_000;
const LONG_BYTES: u64 = 1_000_000_000;

fn path(name: &str) -> String {
    format!("{}/{name}.toml", env!("CARGO_MANIFEST_DIR"))
}

/// The cells a second that an array of width 2,000 is encoded at, and decoded at.
fn unpaged(encoder: &Encoder, data: &[u8]) -> [f64; 2] {
    let (encoding, array) = timed(|| encoder.encode(data, 2000).unwrap());
    let (decoding, ()) = timed(|| assert!(encoder.decode(&array).unwrap() == data));
    [encoding, decoding].map(|seconds| array.symbols().len() as f64 / seconds)
}

/// The same for pages, and their file.
fn paged(pages: &bitstuff::Pages, data: &[u8]) -> ([f64; 2], Vec<u8>) {
    let (stop, mut file, mut copy) = (&Stop::default(), Vec::new(), Vec::new());
    let (encoding, ()) = timed(|| {
        file.clear();
        pages.encode_file(Cursor::new(data), Target::Writer(&mut file), stop, |_, _| {}).unwrap();
    });
    let (decoding, ()) = timed(|| {
        copy.clear();
        let (source, target) = (Source::Reader(&mut &file[..]), Target::Writer(&mut copy));
        pages.encoder().decode_pages(source, target, false, stop, |_, _| {}).unwrap();
    });
    assert!(copy == data);
    ([encoding, decoding].map(|seconds| file.len() as f64 / seconds), file)
}

pub fn speeds() {
    println!(
        "| Encoder | Payload | Of its rate | Million cells a second | Over unpaged | Two threads over one |"
    );
    println!("| --- | --- | --- | --- | --- | --- |");
    let data = vec![0; SHORT_BYTES];
    for (label, name) in ENCODERS {
        let encoder = Config::load(path(name)).unwrap().encoder().unwrap();
        let pages = encoder.pages(&[SIDE, SIDE]).unwrap();
        let whole = on_threads(1, || unpaged(&encoder, &data));
        let [(one, file), (two, same)] =
            [1, 2].map(|threads| on_threads(threads, || paged(&pages, &data)));
        assert!(file == same, "the thread count changed the bits");
        let both = |a: [f64; 2], b: [f64; 2]| format!("{:.2} and {:.2}", a[0] / b[0], a[1] / b[1]);
        println!(
            "| {label} | {} | {:.1}% | {:.0} and {:.0} | {} | {} |",
            pages.size(),
            100.0 * pages.rate() / encoder.simulate(50_000_000, 0).unwrap().rate,
            one[0] / 1e6,
            one[1] / 1e6,
            both(one, whole),
            both(two, one)
        );
    }
}

/// `encode` pipes its pages to `decode`, each on one thread.
pub fn gigabyte() {
    let mut data = tempfile::NamedTempFile::new().unwrap();
    io::copy(&mut io::repeat(b'x').take(LONG_BYTES), &mut data).and_then(|_| data.flush()).unwrap();
    let (encoder, began) = (path(ENCODERS[1].1), Instant::now());
    let start = |arguments: &[&str], input: Stdio| -> Child {
        let mut command = Command::new(env!("CARGO_BIN_EXE_bitstuff"));
        command
            .args(arguments)
            .args(["--threads", "1", "-o", "-"])
            .stdin(input)
            .stdout(Stdio::piped());
        command.spawn().unwrap()
    };
    let mut encoding = start(
        &["encode", &encoder, data.path().to_str().unwrap(), "--page", "256x256"],
        Stdio::null(),
    );
    let mut decoding = start(&["decode", &encoder, "-"], encoding.stdout.take().unwrap().into());
    let (mut copy, mut part) = (decoding.stdout.take().unwrap(), Vec::new());
    let (mut length, mut peaks) = (0, [0.0; 2]);
    while copy.by_ref().take(1 << 20).read_to_end(&mut part).unwrap() > 0 {
        assert!(part.iter().all(|&byte| byte == b'x'));
        length += part.drain(..).len() as u64;
        for (peak, child) in peaks.iter_mut().zip([&encoding, &decoding]) {
            *peak = peak_bytes_of(&child.id().to_string()).max(*peak);
        }
    }
    assert!(
        encoding.wait().unwrap().success()
            && decoding.wait().unwrap().success()
            && length == LONG_BYTES
    );
    println!(
        "A gigabyte took {:.0} s. `encode` peaked at {:.0} MB, and `decode` at {:.0} MB.",
        began.elapsed().as_secs_f64(),
        peaks[0] / 1e6,
        peaks[1] / 1e6
    );
}
