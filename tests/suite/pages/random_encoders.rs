//! Random encoders and page sizes.

use bitstuff::Error;
use rand::Rng;

use super::{arrays, decoded, encoded, noise};
use crate::cylinders::{SAMPLES, avoids, described, random_schemes, sample};
use crate::random::seeded;

fn round_trips(seed: u64, dimension: usize, cases: usize) {
    let (mut generator, mut passed) = (seeded(seed), 0);
    for case in 0..cases {
        let (encoder, extra) =
            random_schemes::encoder(&mut generator, dimension, [2, 3, 2, 5, 12, 36][case % 6]);
        // One that has all but frozen would be offered ever larger pages.
        if !encoder
            .encode_slices(&[0; 500], &[16, 16][3 - dimension..])
            .is_ok_and(|own| own.symbols().len() < 20_000)
        {
            continue;
        }
        // One side may be as short as a cell.
        let mut sides = vec![generator.random_range(1..12); dimension];
        sides[generator.random_range(0..dimension)] = generator.random_range(1..30);
        let long = generator.random_range(0..dimension);
        sides[long] *= 1500usize.div_ceil(sides.iter().product());
        let name = format!("{} on {sides:?}", described(&encoder));
        let pages = match encoder.pages(&sides) {
            Ok(pages) => pages,
            Err(Error::Input(cause)) if cause.contains("too small") => continue,
            Err(error) => panic!("{name}: {error}"),
        };
        let data = noise(generator.random_range(0..5 * pages.size()), case as u64);
        let file = encoded(&pages, &data).0;
        assert_eq!(decoded(&encoder, &file, false).expect(&name).0, data, "{name}");
        let mut parts = data.chunks(pages.size());
        for page in arrays(&file, &sides) {
            assert!(
                avoids(&encoder.constraint().forbidden(), &page) && avoids(&extra, &page),
                "{name}"
            );
            assert_eq!(pages.decode(&page).unwrap(), parts.next().unwrap_or_default(), "{name}");
        }
        passed += 1;
    }
    assert!(passed > cases / 2, "only {passed} of the cases tested anything");
}

#[test]
fn flat_pages_are_legal_and_decode_alone() {
    round_trips(31, 2, 36);
}

#[test]
fn solid_pages_are_legal_and_decode_alone() {
    round_trips(32, 3, 18);
}

#[test]
fn each_kind_of_encoder_writes_pages() {
    let covers = ["even", "honeycomb", "ice"]
        .map(|name| super::encoder(&format!("tests/samples/v3/{name}")));
    for encoder in SAMPLES.into_iter().chain(["dead-end", "shaken"]).map(sample).chain(covers) {
        let sides: &[usize] =
            if encoder.constraint().dimension() == 2 { &[45, 52] } else { &[9, 13, 11] };
        let pages =
            encoder.pages(sides).unwrap_or_else(|error| panic!("{}: {error}", described(&encoder)));
        let data = noise(pages.size(), 5);
        let page = pages.encode(&data).unwrap();
        assert!(
            page.sides() == sides
                && page.violations(encoder.constraint()).unwrap().next().is_none()
        );
        assert_eq!(pages.decode(&page).unwrap(), data, "{}", described(&encoder));
    }
}
