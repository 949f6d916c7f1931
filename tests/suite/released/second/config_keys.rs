//! Each config key that the second release added, with its meaning.

use bitstuff::{Config, Constraint, Outline, Side};

fn config(text: &str) -> Config {
    text.parse().unwrap()
}

#[test]
fn the_keys_of_a_constraint() {
    let hard_square = Constraint::named("hard-square").unwrap().forbidden();
    let turned = config("[constraint]\nforbidden = ['11']\nsymmetries = ['rotations']");
    assert_eq!(turned.constraint().forbidden(), hard_square);
    let mirrored = "[constraint]\nforbidden = ['001']\nsymmetries = ['reflections', 'complement']";
    assert_eq!(config(mirrored).constraint().forbidden().len(), 4);
    let allowed = config("[constraint]\nallowed = ['00', '01', '10']");
    assert_eq!(allowed.constraint().forbidden(), ["11"]);
    let classes = config("[constraint]\nalphabet = 3\nforbidden = ['2[^0]']");
    assert_eq!(classes.constraint().forbidden(), ["21", "22"]);
    let tiles = config("[constraint]\nwang_tiles = [['r', 'g', 'b', 'g'], ['b', 'g', 'r', 'g']]");
    assert_eq!(tiles.constraint().forbidden(), ["0/0", "1/1"]);
    assert_eq!(config("[constraint]\nname = 'kings'\ndimension = 3").constraint().dimension(), 3);
}

#[test]
fn the_keys_of_a_scheme_a_listed_window_and_a_box() {
    let text = "version = 2
        [constraint]
        alphabet = 3
        forbidden = ['[12][12]']
        [encoder]
        scan = [[-1, 0], [0, 1]]
        classes = ['0', '12']
        also_forbidden = ['1/1']
        neighbors = '.#/#o'
        coins = [{ p = 0.4 }]
        [window]
        interior = [[0, 0], [0, 1]]
        shifts = [[1, 0], [0, 1]]
        [upper]
        scan = [[-1, 0], [0, 1]]
        size = [2, 3]
        cell = [1, 1]
        [search]
        side = 'upper'
        grow = false
        [lp]
        tolerance = 1e-4";
    let (config, scan) = (config(text), [[-1, 0], [0, 1]]);
    let encoder = config.encoder().unwrap();
    assert_eq!(encoder.scan(), scan);
    assert_eq!(encoder.classes(), [vec![0], vec![1, 2]]);
    assert_eq!(encoder.also_forbidden(), ["1/1"]);
    let window = Outline::new(&[[0, 0], [0, 1]]).unwrap().with_shifts(&[[1, 0], [0, 1]]);
    assert_eq!(config.outline(), window.ok());
    assert_eq!(config.search.side, Side::Upper);
    let upper = config.find().unwrap().upper.unwrap();
    assert!(upper.size() == [2, 3] && upper.scan() == scan);

    let growing = config.with_tables("search = { grow = true, max_patterns = 300 }").unwrap();
    assert!(growing.find().unwrap().upper.unwrap().value() <= upper.value() + 1e-4);
}
