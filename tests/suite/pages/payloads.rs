//! How much a page carries, and how often a try overflows it.

use bitstuff::Error;

use super::{decoded, encoded, encoder, noise};

#[test]
fn a_payload_is_nearly_the_simulated_rate() {
    let cases = [
        ("results/records/hard-square", 256, 0.99),
        ("results/records/kings", 256, 0.99),
        ("results/records/hard-square", 64, 0.92),
        ("tests/samples/v2/cylinders/maximal-independent", 256, 0.96),
        ("tests/samples/v3/ice", 256, 0.96),
    ];
    for (path, side, least) in cases {
        let encoder = encoder(path);
        let pages = encoder.pages(&[side, side]).unwrap();
        let part = pages.rate() / encoder.simulate(20_000_000, 0).unwrap().rate;
        assert!((least..1.0).contains(&part), "{path} at {side}: {part}");
        assert!(pages.failure_chance() <= 1e-12, "{path} at {side}");
        let data = noise(pages.size(), 1);
        assert_eq!(pages.decode(&pages.encode(&data).unwrap()).unwrap(), data);
    }
}

#[test]
fn any_data_takes_the_tries_that_the_stated_chance_predicts() {
    const PAGES: usize = 100_000;
    let encoder = encoder("tests/reference/kings-paper");
    let pages = encoder.pages(&[24, 24]).unwrap();
    let (length, chance) = (PAGES * pages.size(), pages.overflow_chance());
    let text = include_bytes!("../../../README.md").iter().copied().cycle().take(length).collect();
    for data in [noise(length, 2), vec![0; length], text] {
        let (file, written) = encoded(&pages, &data);
        assert_eq!(written.pages, PAGES as u64);
        let overflowed = 1.0 - written.pages as f64 / written.tries as f64;
        // The stated chance is from 2,048 pages, and this allows it three standard errors.
        let error = (chance * (1.0 - chance) / 2048.0).sqrt();
        assert!((overflowed - chance).abs() < 3.0 * error, "{overflowed} against {chance}");
        assert!(decoded(&encoder, &file, false).unwrap().0 == data);
    }
    assert!((pages.failure_chance() / chance.powi(32) - 1.0).abs() < 1e-9);
}

/// The number that follows some words of a refusal.
fn after(error: &Error, words: &str) -> usize {
    let text = error.to_string();
    let (_, rest) = text.split_once(words).unwrap_or_else(|| panic!("{text}"));
    rest.split(|mark: char| !mark.is_ascii_digit()).next().unwrap().parse().unwrap()
}

#[test]
fn a_refusal_names_a_payload_or_a_page_that_works() {
    let encoder = encoder("tests/reference/kings-paper");
    let pages = encoder.pages(&[40, 40]).unwrap();
    let most = after(&pages.with_size(1000).unwrap_err(), "from 1 to ");
    assert!(
        most >= pages.size() && pages.with_size(most + 1).is_err() && pages.with_size(0).is_err()
    );
    for size in [1, most] {
        let (chosen, data) = (pages.with_size(size).unwrap(), noise(50 * size, 3));
        let (file, written) = encoded(&chosen, &data);
        assert_eq!((written.pages, decoded(&encoder, &file, false).unwrap().0), (50, data));
    }
    assert!(matches!(pages.encode(&vec![0; pages.size() + 1]), Err(Error::Input(_))));

    let error = encoder.pages(&[3, 8]).unwrap_err();
    let side = after(&error, "One of ");
    assert_eq!(encoder.pages(&[side, side]).unwrap().size(), after(&error, "holds "));
    for sides in [&[0, 9][..], &[64], &[8, 8, 8], &[5000, 5000], &[usize::MAX; 2]] {
        assert!(matches!(encoder.pages(sides), Err(Error::Input(_))), "{sides:?}");
    }
}
