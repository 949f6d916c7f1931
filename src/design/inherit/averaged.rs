//! A front's potentials as a function of only some of its cells.

use std::sync::Arc;

use crate::Result;
use crate::base::limits::Limits;
use crate::constraint::Subshift;
use crate::constraint::diagram::Diagram;
use crate::grid::Cell;
use crate::window::orbits::Front;

/// For each pattern on those cells, the mean of the potentials of its completions.
pub struct Averaged {
    pub front: Front,
    pub values: Vec<f64>,
    /// The root of the mean square of what that moves a potential by.
    pub blur: f64,
}

impl Averaged {
    /// `held` are some of the cells of `whole`, whose potentials are `values`.
    pub fn new(
        whole: &Front,
        values: &[f64],
        held: &[Cell],
        constraint: &Subshift,
        limits: &Limits,
    ) -> Result<Self> {
        let front = Front::new(&Arc::new(Diagram::new(constraint, held, limits)?), &[], limits)?;
        let places = Vec::from_iter(held.iter().filter_map(|&cell| whole.diagram.position(cell)));
        let parts = whole.diagram.map(limits, |symbols| {
            front.potential_of(places.iter().map(|&at| symbols[at])) as u32
        })?;
        let (mut means, mut counts) = (vec![0.0; front.potentials], vec![0_u32; front.potentials]);
        let mut squares = 0.0;
        // This is Welford's running mean.
        for (pattern, &part) in parts.iter().enumerate() {
            let (mean, count) = (&mut means[part as usize], &mut counts[part as usize]);
            let value = values[whole.potential(pattern)];
            let deviation = value - *mean;
            *count += 1;
            *mean += deviation / f64::from(*count);
            squares += deviation * (value - *mean);
        }
        Ok(Self { front, values: means, blur: (squares / parts.len() as f64).sqrt() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Constraint;

    #[test]
    fn each_pattern_gets_the_mean_of_its_completions() {
        let (constraint, limits) = (Constraint::named("hard-square").unwrap(), &Limits::none());
        let (constraint, cells) = (constraint.everywhere(), [0, 1, 2].map(|at| Cell::new(0, at)));
        let diagram = Arc::new(Diagram::new(constraint, &cells, limits).unwrap());
        let whole = Front::new(&diagram, &[], limits).unwrap();
        // The patterns are 000, 001, 010, 100 and 101.
        let values = [1.0, 3.0, 7.0, 10.0, 14.0];
        let on = |held: &[Cell]| Averaged::new(&whole, &values, held, constraint, limits).unwrap();
        assert_eq!(
            (on(&cells[..2]).values, on(&cells[..2]).blur),
            (vec![2.0, 7.0, 12.0], 2f64.sqrt())
        );
        assert_eq!(on(&[cells[0], cells[2]]).values, [4.0, 3.0, 10.0, 14.0]);
        assert_eq!((on(&cells).values, on(&cells).blur), (values.to_vec(), 0.0));
        assert_eq!(on(&[]).values, [7.0]);
    }
}
