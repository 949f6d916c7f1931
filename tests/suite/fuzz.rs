//! Seeded mutations of good files. `BITSTUFF_FUZZ=100` makes each test a hundred times as long.

use bitstuff::{Array, Certificate, Config, Constraint, UpperCertificate};
use rand::Rng;

use crate::formats::{resealed, samples, samples_of};
use crate::random::{Generator, seeded};
use crate::support::project_files;

const TOKENS: [&str; 25] = [
    "|",
    "0",
    "1",
    "2",
    "9",
    "-1",
    "64",
    "127",
    "255",
    "65536",
    "4294967296",
    "9223372036854775807",
    "1e308",
    "nan",
    ".",
    "/",
    "#",
    "o",
    "[",
    "]",
    ",",
    "\"",
    "\n",
    "é",
    "[]",
];

fn mutations(good: Vec<Vec<u8>>, count: usize) -> impl Iterator<Item = Vec<u8>> {
    let factor = std::env::var("BITSTUFF_FUZZ").map_or(1, |factor| factor.parse().unwrap());
    let mut generator = seeded(factor as u64);
    (0..count * factor).map(move |case| {
        (0..=case % 3)
            .fold(good[case / 3 % good.len()].clone(), |bytes, _| mutated(bytes, &mut generator))
    })
}

fn mutated(mut bytes: Vec<u8>, generator: &mut Generator) -> Vec<u8> {
    // Headers matter most, so half the changes are near the start.
    let reach = if generator.random() { bytes.len() } else { bytes.len().min(300) };
    let start = generator.random_range(0..=reach);
    let end = (start + generator.random_range(0..4)).min(bytes.len());
    let replacement = match generator.random_range(0..8) {
        0 => Vec::new(),
        1 => bytes[start..end].repeat(3),
        2 | 3 => (start..end).map(|_| generator.random()).collect(),
        4 => bytes[start..end].iter().map(|byte| byte ^ 1).collect(),
        _ => TOKENS[generator.random_range(0..TOKENS.len())].into(),
    };
    bytes.splice(start..end, replacement);
    bytes
}

#[test]
fn configs_are_refused_with_a_message_or_give_a_true_bound() {
    let own = "[constraint]\nalphabet=3\nforbidden=['11','2./.1']\ntile='0'\n[encoder]\nneighbors='#./#o'\nmax_coins=2\n[window]\nstrip=2\n[search]\nmax_time='1-2:03'";
    let good = project_files("tests/reference", ".toml")
        .into_iter()
        .chain(project_files("tests/reference/3d", ".toml"))
        .map(|path| std::fs::read(path).unwrap())
        .chain([own.into(), own.replace("tile='0'", "weights={0=0.5,'1./.2'=12.5}").into()]);
    let mut accepted = 0;
    for bytes in mutations(good.collect(), 6000) {
        let outcome = String::from_utf8_lossy(&bytes).parse::<Config>().and_then(|mut config| {
            (config.search.max_evaluations, config.lp.tolerance, config.lp.max_memory) =
                (Some(70), 0.01, Some(25_000_000));
            config.run()
        });
        match outcome {
            Ok(outcome) => {
                Certificate::new(&outcome.best).unwrap().verify().unwrap();
                accepted += 1;
            }
            Err(error) => assert!(error.to_string().len() > 20, "{error}"),
        }
    }
    assert!(accepted > 100, "too few mutations reach the solver");
}

#[test]
fn certificates_never_prove_more_than_the_capacity() {
    never_proves_more(samples().read("encoder.cert"), 20_000);
    never_proves_more(samples_of(2).read("encoder.cert"), 6000);
}

fn never_proves_more(certificate: Vec<u8>, count: usize) {
    let mut proved = 0;
    for bytes in mutations(vec![certificate], count) {
        if let Ok(theorem) =
            Certificate::from_bytes(&bytes).and_then(|certificate| certificate.verify())
        {
            assert!(
                theorem.lower_bound().parse::<f64>().unwrap()
                    <= theorem.constraint().capacity(100).unwrap().upper_bound
            );
            proved += 1;
        }
    }
    assert!(proved > 0, "no mutation reaches the end of the checker");
}

#[test]
fn upper_certificates_never_prove_less_than_a_proved_lower_bound() {
    let kings = Constraint::named("kings").unwrap().forbidden();
    let mut proved = 0;
    for bytes in mutations(vec![samples_of(2).read("upper.cert")], 20_000) {
        let read = UpperCertificate::from_bytes(&bytes);
        let Ok(theorem) = read.and_then(|certificate| certificate.verify()) else { continue };
        let mut config = Config::new(theorem.constraint().clone());
        config.search.max_evaluations = Some(500);
        let least = match theorem.constraint().forbidden() == kings {
            true => 0.4250767,
            false => config.run().map_or(0.0, |outcome| outcome.best.value()),
        };
        assert!(theorem.upper_bound().parse::<f64>().unwrap() >= least, "{theorem}");
        proved += 1;
    }
    assert!(proved > 0, "no mutation reaches the end of the checker");
}

#[test]
fn transfer_certificates_never_pass_the_capacity() {
    let (samples, mut proved) = (samples_of(3), 0);
    let dimers = Constraint::named("dimers").unwrap().forbidden();
    let seeds = ["dimers-strips.cert", "dimers-cylinder.cert"].map(|name| samples.read(name));
    for bytes in mutations(seeds.to_vec(), 10_000) {
        let read = bitstuff::AnyCertificate::from_bytes(&bytes);
        let Ok(theorem) = read.and_then(|certificate| certificate.verify()) else { continue };
        assert_eq!(
            theorem.constraint().forbidden(),
            dimers,
            "only the listed patterns are proved about"
        );
        assert!(
            theorem.lower_bound() < Some("0.42063347")
                && theorem.upper_bound().is_none_or(|most| most > "0.42063347")
        );
        proved += 1;
    }
    assert!(proved > 0, "no mutation reaches the end of the checker");
}

#[test]
fn certificates_with_several_tests_never_pass_the_capacity() {
    let (sample, mut proved) = (samples_of(9).read("mid-tests/upper.cert"), 0);
    for bytes in mutations(vec![sample], 1500) {
        let read = bitstuff::UpperCertificate::from_bytes(&bytes);
        let Ok(theorem) = read.and_then(|certificate| certificate.verify()) else { continue };
        // A mutation may change the constraint. The capacity is OEIS A085851.
        if theorem.constraint().builtin_name().as_deref() == Some("hard-hexagon") {
            assert!(theorem.upper_bound().parse::<f64>().unwrap() > 0.4807676224, "{theorem}");
            proved += 1;
        }
    }
    assert!(proved > 0, "no mutation reaches the end of the checker");
}

#[test]
fn weighted_certificates_never_pass_the_pressure() {
    let (samples, mut proved) = (samples_of(3), 0);
    let names = ["weighted", "weighted-box", "weighted-strips", "weighted-cylinder"];
    for bytes in mutations(names.map(|name| samples.read(&format!("{name}.cert"))).to_vec(), 6000) {
        let read = bitstuff::AnyCertificate::from_bytes(&bytes);
        let Ok(theorem) = read.and_then(|certificate| certificate.verify()) else { continue };
        let quick = theorem.constraint().capacity(100).unwrap();
        let number = |bound: &str| bound.parse::<f64>().unwrap();
        assert!(theorem.lower_bound().map(number) <= Some(quick.upper_bound), "{theorem}");
        assert!(
            theorem.upper_bound().map(number).is_none_or(|most| Some(most) >= quick.lower_bound),
            "{theorem}"
        );
        proved += 1;
    }
    assert!(proved > 0, "no mutation reaches the end of the checker");
}

#[test]
fn arrays_never_decode_to_wrong_data() {
    let scratch = samples();
    for (encoder, formats) in
        [("encoder.toml", &["txt", "pbm", "png"][..]), ("colors.toml", &["pgm"])]
    {
        let encoder = Config::load(scratch.path(encoder)).unwrap().encoder().unwrap();
        for bytes in mutations(
            formats.iter().map(|format| scratch.read(&format!("array.{format}"))).collect(),
            4000,
        ) {
            let Ok(array) = Array::from_bytes(&bytes, encoder.constraint().alphabet()) else {
                continue;
            };
            let legal = array
                .violations(encoder.constraint())
                .is_ok_and(|mut found| found.next().is_none());
            assert!(
                encoder
                    .decode(&array)
                    .ok()
                    .is_none_or(|data| legal && data == b"Stored with version 1.\n")
            );
        }
    }
}

#[test]
fn other_programs_array_files_cause_no_panic() {
    let files = project_files("tests/foreign/binary", "")
        .into_iter()
        .map(|path| std::fs::read(path).unwrap());
    let good = files.chain([samples_of(2).read("array.npy")]).collect();
    let read = mutations(good, 6000).filter(|bytes| Array::from_bytes(bytes, 2).is_ok());
    assert!(read.count() > 100, "too few mutations reach the pixels");
}

#[test]
fn checkpoints_that_pass_their_checksum_still_cause_no_panic() {
    let first = ["nelder-mead", "particle-swarm", "growth"].map(|run| (1, run));
    for (version, run) in first.into_iter().chain([
        (2, "mid-cone"),
        (2, "mid-simplex"),
        (2, "mid-swarm"),
        (4, "mid-both"),
        (6, "mid-both"),
    ]) {
        let scratch = samples_of(version);
        for bytes in mutations(vec![scratch.read(&format!("{run}/checkpoint.bin"))], 40) {
            scratch.shell("rm -rf r").ended(0);
            scratch.write("r/checkpoint.bin", resealed(bytes));
            let finished = scratch.run(&format!(
                "search {run}.toml --out r --max-evaluations {} --max-time 1h --max-memory 100M",
                if ["mid-cone", "mid-both"].contains(&run) { 2200 } else { 100 }
            ));
            assert!(matches!(finished.code, Some(0..=2)), "{finished:?}");
        }
    }
}
