//! Writing a list of words with classes, so that a theorem reads as its constraint was stated.

use std::collections::{BTreeMap, BTreeSet};

use crate::patterns::{Cell, Marks, Set, below};

/// The symbols of a pattern with one in each cell.
type Word = Vec<u8>;

/// Patterns that stand for just the listed words, if they are at most half as many. Otherwise the list itself.
pub fn shortened(listed: &BTreeSet<Marks>, alphabet: usize) -> BTreeSet<Marks> {
    let mut by_cells: BTreeMap<Vec<Cell>, BTreeSet<Word>> = BTreeMap::new();
    for pattern in listed {
        let word = Vec::from_iter(pattern.iter().flat_map(|(_, set)| set.symbols()));
        if word.len() > pattern.len() {
            return listed.clone();
        }
        by_cells.entry(pattern.iter().map(|&(cell, _)| cell).collect()).or_default().insert(word);
    }
    let mut patterns = BTreeSet::new();
    for (cells, words) in &by_cells {
        for product in cover(words, alphabet) {
            let class = |at: usize| Set::of(product.iter().map(|word| word[at]));
            patterns
                .insert(cells.iter().enumerate().map(|(at, &cell)| (cell, class(at))).collect());
        }
    }
    if 2 * patterns.len() <= listed.len() { patterns } else { listed.clone() }
}

/// Products of classes whose union is the words. Each has a word that no other has.
fn cover(words: &BTreeSet<Word>, alphabet: usize) -> Vec<Vec<&Word>> {
    let (mut products, mut times) = (Vec::new(), BTreeMap::<&Word, usize>::new());
    for seed in words {
        if !times.contains_key(seed) {
            let product = widened(seed, words, alphabet);
            product.iter().for_each(|word| *times.entry(word).or_default() += 1);
            products.push(product);
        }
    }
    products.retain(|product| {
        let is_needed = product.iter().any(|word| times[word] == 1);
        if !is_needed {
            product.iter().for_each(|word| *times.entry(word).or_default() -= 1);
        }
        is_needed
    });
    products
}

/// The words of a product that holds the seed. A cell's class takes each symbol that adds only listed words.
fn widened<'a>(seed: &'a Word, words: &'a BTreeSet<Word>, alphabet: usize) -> Vec<&'a Word> {
    let mut product = vec![seed];
    for at in 0..seed.len() {
        let with = |symbol: u8| -> Option<Vec<&Word>> {
            let changed =
                |word: &&Word| words.get(&[&word[..at], &[symbol], &word[at + 1..]].concat());
            product.iter().map(changed).collect()
        };
        product = below(alphabet).filter_map(with).flatten().collect();
    }
    product
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::patterns::{anchored, are_among, marks, picture};

    fn read(pictures: impl IntoIterator<Item = String>, alphabet: usize) -> BTreeSet<Marks> {
        pictures.into_iter().map(|own| anchored(marks(&own, alphabet, 2).unwrap())).collect()
    }

    #[test]
    fn every_list_of_pairs_of_three_symbols_keeps_its_words() {
        let mut shorter = 0;
        for chosen in 0..1 << 9 {
            let pairs = (0..9).filter(|pair| chosen >> pair & 1 == 1);
            let listed = read(pairs.map(|pair| format!("{}{}", pair / 3, pair % 3)), 3);
            let short = shortened(&listed, 3);
            assert!(are_among(short.clone(), &listed).unwrap());
            assert!(are_among(listed.clone(), &short).unwrap());
            shorter += usize::from(short.len() < listed.len());
        }
        assert!(shorter > 200, "{shorter}");
    }

    #[test]
    fn classes_that_overlap_come_back_whole() {
        let words = |ends: std::ops::Range<u8>, middle: u8| {
            let pairs = ends.clone().flat_map(move |a| ends.clone().map(move |c| (a, c)));
            pairs.flat_map(move |(a, c)| (0..middle).map(move |b| format!("{a}{b}{c}")))
        };
        let short = shortened(&read(words(4..8, 2).chain(words(6..8, 4)), 8), 8);
        let pictures = BTreeSet::from_iter(short.iter().map(picture));
        assert_eq!(pictures, ["[4567][01][4567]", "[67][0123][67]"].map(String::from).into());
    }
}
