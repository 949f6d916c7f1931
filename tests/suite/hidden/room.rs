//! Many hidden symbols, large classes, and windows of many cells.

use bitstuff::{Constraint, Description};

use super::{config, from_above, proved, proved_above, searched, stated};

#[test]
fn charge_five_can_be_stated_by_its_graph_or_by_fifty_tiles() {
    let mut description = Description::default();
    for (row, column) in (0..25).map(|at| (at / 5, at % 5)) {
        for (label, sums) in
            [(1, [column, row + 1, column + 1, row]), (0, [column + 1, row, column, row + 1])]
        {
            description.wang_tiles.push(sums.map(|sum: u8| sum.to_string()));
            description.labels.push(label);
        }
    }
    description.alphabet = 50;
    let (tiles, graph) =
        (Constraint::described(&description).unwrap(), stated("name = 'charge(5)'"));
    assert_eq!(tiles.alphabet(), 2);
    assert_eq!(tiles.count(2, 7).unwrap(), graph.count(2, 7).unwrap());
    assert_eq!(graph.count(1, 6).unwrap(), "62");
    let again: bitstuff::Config = tiles.to_toml().parse().unwrap();
    assert!(tiles.to_toml().contains("{49}") && again.constraint().to_toml() == tiles.to_toml());
    assert!(proved_above(&from_above(again).unwrap()) > 0.6);
    assert_eq!(Constraint::named_in("charge(5)", 3).unwrap().count_box(&[6, 1, 1]).unwrap(), "62");
}

#[test]
fn all_256_hidden_symbols_reach_a_proof() {
    // One column in 128 is 0s.
    let keys = "period = [1, 128]\nat = [{ phases = [[0, 127]], forbidden = '1' }]";
    let (lower, capacity) = (searched(config(keys), 600).unwrap(), 127.0 / 128.0);
    assert!((0.9..=capacity).contains(&proved(&lower)));
    assert!(proved_above(&from_above(config(keys)).unwrap()) >= capacity);

    let keys = format!(
        "labels = '{}'\nforbidden = ['[^{{255}}][^0]', '{{255}}/{{255}}']",
        "01".repeat(128)
    );
    // A row is the last symbol for a while, any one, and then 0s. So its labels never go from 0 to 1.
    assert!(proved_above(&from_above(config(&keys)).unwrap()) < 1e-3);
    assert_eq!(stated(&keys).count(1, 2).unwrap(), "3");
}

#[test]
fn classes_are_not_multiplied_out() {
    let keys = format!("alphabet = 36\nforbidden = ['{}']", "[^0]".repeat(5));
    assert_eq!(stated(&keys).count(1, 5).unwrap(), (36u64.pow(5) - 35u64.pow(5)).to_string());
    assert_eq!(stated(&keys).forbidden().len(), 1);
    let (lower, upper) =
        (searched(config(&keys), 3000).unwrap(), from_above(config(&keys)).unwrap());
    assert!((0.0..1e-3).contains(&(proved_above(&upper) - proved(&lower))));

    assert_eq!(stated("alphabet = 36\nallowed = ['000']").count(1, 3).unwrap(), "1");
    let rest = "[01]".repeat(14);
    let overlapping = stated(&format!("allowed = ['0[01]{rest}', '[01]0{rest}']"));
    assert_eq!(overlapping.count(1, 16).unwrap(), (3 << 14).to_string());
}

#[test]
fn a_window_of_many_cells_does_not_fail_for_its_alphabet() {
    // Rows count up modulo 5, and so do the columns, so few patterns of any window are legal.
    let steps =
        (0..5).flat_map(|s| ["", "/"].map(|between| format!("{s}{between}[^{}]", (s + 1) % 5)));
    let rules = format!("alphabet = 5\nforbidden = {:?}", steps.collect::<Vec<_>>());
    let encoder = "[encoder]\nneighbors = '##/#o'\n";
    for window in ["strip = 60", "r = 4\ns = 20"] {
        let lp = config(&format!("{rules}\n{encoder}[window]\n{window}")).fixed_lp().unwrap();
        assert_eq!((lp.patterns(), proved(&lp.lower().unwrap())), (5, 0.0), "{window}");
    }
    let upper = from_above(config(&format!("{rules}\n[upper]\nsize = [7, 9]"))).unwrap();
    assert!(proved_above(&upper) < 1e-6);
}
