//! Version 1, which holds a strip or a parallelogram in 2-D.
//!
//! It is checked by spelling its window out as version 2 does. So a referee need only see that
//! the claim, the alphabet and the patterns are carried over.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::format::{self, Cells, Side};
use crate::refusal::{Refusal, ensure};

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Statement {
    pub format: String,
    pub version: u32,
    pub claim: String,
    pub alphabet: u8,
    pub forbidden: Vec<String>,
    pub tile: String,
    pub neighbors: Vec<[i8; 2]>,
    pub window: Shape,
    /// How many interior cells, from the first on, share the objective.
    pub scored: u8,
    pub coins: Vec<(String, Vec<u64>)>,
    /// For the shift down, and the shift across.
    pub potentials: [Vec<i64>; 2],
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase", deny_unknown_fields)]
pub enum Shape {
    Parallelogram { r: u8, s: u8, t: u16 },
    Strip { length: u8, t: u16 },
}

impl Statement {
    pub(crate) fn spelled_out(self) -> Result<format::Statement, Refusal> {
        let neighbors: Vec<[i32; 2]> =
            self.neighbors.iter().map(|cell| cell.map(i32::from)).collect();
        let (Shape::Strip { t, .. } | Shape::Parallelogram { t, .. }) = self.window;
        let skew = i32::from(t);
        ensure!(self.alphabet <= 10, "version 1 has at most 10 symbols");
        ensure!(skew <= 1000, "the skew is more than 1000");
        ensure!(neighbors.len() < 128, "there are 128 neighbors or more");
        let read_by =
            |[i, j]: [i32; 2]| neighbors.iter().map(move |[up, across]| [i + up, j + across]);
        let (window, interior): (BTreeSet<_>, BTreeSet<_>) = match self.window {
            Shape::Strip { length, .. } => {
                let row = || (0..length.into()).map(|j| [0, j]);
                (row().flat_map(read_by).collect(), row().collect())
            }
            Shape::Parallelogram { r, s, .. } => {
                ensure!(r <= 128 && s <= 128, "a side of the window is longer than 128");
                let is_sound = |&[i, j]: &[i32; 2]| i > 0 || i == 0 && j >= 0 || skew * i + j <= 0;
                ensure!(neighbors.iter().all(is_sound), "the window's skew is unsound");
                let row = |i: i32| (0..s.into()).map(move |k: i32| [i, k - skew * i]);
                let window: BTreeSet<_> = (0..r.into()).flat_map(row).collect();
                let is_inside = |&cell: &[i32; 2]| read_by(cell).all(|read| window.contains(&read));
                let interior = window.iter().copied().filter(is_inside).collect();
                (window, interior)
            }
        };
        let scored = usize::from(self.scored);
        ensure!(scored <= interior.len(), "`scored` must count some interior cells");
        Ok(format::Statement {
            format: self.format,
            version: 2,
            side: Side::Lower,
            claim: self.claim,
            dimension: 2,
            alphabet: self.alphabet.into(),
            forbidden: self.forbidden,
            graphs: Vec::new(),
            period: Vec::new(),
            at: Vec::new(),
            labels: Vec::new(),
            weights: Vec::new(),
            scan: None,
            classes: None,
            cover: None,
            also_forbidden: Vec::new(),
            tile: self.tile,
            neighbors: listed(&neighbors),
            interior: listed(&interior),
            boundary: listed(window.difference(&interior)),
            shifts: listed(&[[1, -skew], [0, 1]]),
            scored: listed(interior.iter().take(scored)),
            coins: self.coins,
            potentials: self.potentials.into(),
        })
    }
}

fn listed<'a>(cells: impl IntoIterator<Item = &'a [i32; 2]>) -> Cells {
    cells.into_iter().map(Vec::from).collect()
}
