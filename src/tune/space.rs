//! The points that Nelder–Mead and the swarm move, and the coins that they stand for.

use crate::encoder::{Encoder, Logits};

/// Points as logits. Only differences between a coin's logits matter, so its first stays 0.
pub struct Space<'a> {
    logits: &'a Logits,
    coordinates: Vec<Coordinate>,
}

struct Coordinate {
    logit: usize,
    first_of_coin: usize,
}

impl<'a> Space<'a> {
    pub fn new(logits: &'a Logits) -> Self {
        let of_coin = |coin: Vec<usize>| {
            (1..coin.len()).map(move |at| Coordinate { logit: coin[at], first_of_coin: coin[0] })
        };
        Self { logits, coordinates: logits.by_coin().flat_map(of_coin).collect() }
    }

    pub fn dimensions(&self) -> usize {
        self.coordinates.len()
    }

    /// The point of the starting coins.
    pub fn start(&self) -> Vec<f64> {
        let logits = self.logits.start();
        self.coordinates.iter().map(|at| logits[at.logit] - logits[at.first_of_coin]).collect()
    }

    pub fn encoder_at(&self, point: &[f64]) -> Encoder {
        let mut logits = vec![0.0; self.logits.count()];
        for (coordinate, &value) in self.coordinates.iter().zip(point) {
            logits[coordinate.logit] = value;
        }
        self.logits.encoder(&logits)
    }
}

/// Whether some numbers from a file can be a point of a space.
pub fn is_point(numbers: &[f64], dimensions: usize) -> bool {
    /// Far past any logit that matters, and far from overflow.
    const FARTHEST: f64 = 1e100;
    numbers.len() == dimensions && numbers.iter().all(|number| number.abs() < FARTHEST)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Constraint;

    #[test]
    fn the_start_stands_for_the_starting_coins() {
        let free = Constraint::new(3, &["22"]).unwrap();
        let encoder = Encoder::with_one_coin(&free, &[(0, -1)], &[0.5, 0.3, 0.2]).unwrap();
        let logits = Logits::new(&encoder, &[]);
        let space = Space::new(&logits);
        assert_eq!(space.dimensions(), 2);
        let again = space.encoder_at(&space.start());
        assert!(again.coin(0).iter().zip(encoder.coin(0)).all(|(a, b)| (a - b).abs() < 1e-15));
    }
}
