//! Damage stays in its page, and is named.

use bitstuff::{Error, FaultKind};
use rand::Rng;

use super::{decoded, encoded, encoder, first_cell, noise};
use crate::random::seeded;

#[test]
fn each_of_a_thousand_flips_is_seen_and_costs_its_own_page() {
    let mut generator = seeded(1);
    let cases: [(&str, &[usize]); 4] = [
        ("tests/reference/kings-paper", &[32, 32]),
        ("tests/samples/v3/ice", &[24, 24]),
        ("tests/samples/v2/cylinders/ici-8", &[12, 16]),
        ("tests/samples/v2/cylinders/mirrored-3d", &[10, 10, 10]),
    ];
    for (path, sides) in cases {
        let encoder = encoder(path);
        let (pages, cells) = (encoder.pages(sides).unwrap(), sides.iter().product::<usize>());
        let (size, alphabet) = (pages.size(), encoder.constraint().alphabet() as u8);
        // Every other page gets a flip. The last cells of a page hold only padding, and get the first ones.
        let data = noise(2001 * size - size / 2, 2);
        let (mut file, mut expected) = (encoded(&pages, &data).0, data.clone());
        let flipped = Vec::from_iter((0..1001).map(|flip| 2 * flip));
        for &page in &flipped {
            let cell =
                if page < 40 { cells - 1 - page / 2 } else { generator.random_range(0..cells) };
            let at = first_cell(&file) + page * cells + cell;
            file[at] = (file[at] + generator.random_range(1..alphabet)) % alphabet;
            expected.chunks_mut(size).nth(page).unwrap().fill(0);
        }
        let (saved, recovery) = decoded(&encoder, &file, true).unwrap();
        assert!(recovery.damaged().map(|page| page as usize).eq(flipped), "{path}");
        assert!(saved == expected, "{path}");
        assert!(matches!(decoded(&encoder, &file, false), Err(Error::Rejected(_))));
    }
}

#[test]
fn a_page_of_a_file_that_differs_only_there_is_from_another_file() {
    let encoder = encoder("tests/reference/kings-paper");
    let pages = encoder.pages(&[32, 32]).unwrap();
    for page in [0, 3, 49] {
        let (data, mut other) = (vec![1; 50 * pages.size()], vec![1; 50 * pages.size()]);
        other[page * pages.size()] = 2;
        let (mut file, foreign) = (encoded(&pages, &data).0, encoded(&pages, &other).0);
        let cells = first_cell(&file) + 1024 * page..first_cell(&file) + 1024 * (page + 1);
        file[cells.clone()].copy_from_slice(&foreign[cells]);
        let (saved, recovery) = decoded(&encoder, &file, true).unwrap();
        assert!(
            recovery.damaged().eq([page as u64]) && recovery.faults[0].kind == FaultKind::Foreign
        );
        other[page * pages.size()..][..pages.size()].fill(0);
        assert!(saved == other);
    }
}

#[test]
fn a_file_that_is_cut_short_keeps_its_length_and_names_the_rest() {
    let encoder = encoder("tests/reference/kings-paper");
    let pages = encoder.pages(&[32, 32]).unwrap();
    let mut data = noise(10 * pages.size() - 3, 4);
    let file = encoded(&pages, &data).0;
    let (saved, recovery) =
        decoded(&encoder, &file[..first_cell(&file) + 6 * 1024 + 500], true).unwrap();
    data[6 * pages.size()..].fill(0);
    assert!(saved == data && recovery.damaged().eq(6..10));
    assert_eq!(recovery.faults[1].to_string(), "pages 7 to 9 are missing");

    let other = super::encoder("results/records/kings");
    assert!(decoded(&other, &file, false).unwrap_err().to_string().contains("another encoder"));
}
