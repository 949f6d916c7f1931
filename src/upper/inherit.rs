//! Starting a longer box from a shorter one's solution.
//!
//! The shorter box lies in the longer one in two places. The start makes each term the mean of the
//! parent's terms in those places, so its bound is no worse. The child may share its tests between the two
//! places in any way: a surprise on the parent's box is a potential of the child, which moves it
//! from one place to the other. Only where more moves than a test has, the start is a little worse.

use super::UpperBound;
use super::coins::Coins;
use super::frame::{Frame, Run};
use super::group::{Order, View};
use super::potentials::Overlap;
use super::tables::Prepared;
use super::variables::Variables;
use crate::Result;
use crate::base::limits::Limits;
use crate::base::pages::zeros;
use crate::constraint::diagram::{Block, Diagram};
use crate::grid::{AXES, Cell};

/// Parts that differ by less than this are the same but for rounding.
const SAME_PART: f64 = 1e-9;

/// `None` unless the box is the parent's with the same tested cells; or it is the parent's and a slice, its
/// tested cells lie on the parent's, and the parent's terms exchange no axes.
pub fn start(child: &Prepared, parent: &UpperBound, limits: &Limits) -> Result<Option<Vec<f64>>> {
    let (new, old) = (&child.frame, &parent.frame);
    if new.has_the_tests_of(old) {
        return Ok(Some(with_other_shares(child, parent)));
    }
    let is_longer_along = |&axis: &usize| new.size.sides - old.size.sides == Cell::unit(axis);
    let is_alike = new.scheme == old.scheme && new.runs.len() == old.runs.len();
    let Some(axis) = new.axes().find(is_longer_along).filter(|_| is_alike) else {
        return Ok(None);
    };
    let moved = (0..old.runs.len()).map(|run| moved(old, new, run, axis));
    let Some(moved) = moved.collect() else { return Ok(None) };
    let variables = Variables::new(old, limits)?;
    let point = &parent.solution.variables[..];
    if variables.group.iter().any(|member| member.exchanges_axes())
        || variables.count() != point.len()
    {
        return Ok(None);
    }
    let parent = Parent { frame: old, variables, point, axis, moved, limits };
    let mut start = zeros(child.variables.count());
    parent.set_potentials(&child.variables, &mut start[..child.variables.potentials])?;
    for (index, (run, coins)) in new.runs.iter().zip(&child.variables.coins).enumerate() {
        parent.set_logits(index, run, coins, &mut start)?;
    }
    Ok(Some(start))
}

/// The parent's potentials and coins. A logit's unit is in proportion to its test's share.
fn with_other_shares(child: &Prepared, parent: &UpperBound) -> Vec<f64> {
    let mut start = parent.solution.variables.to_vec();
    let runs = child.frame.runs.iter().zip(&parent.frame.runs);
    for (coins, (new, old)) in child.variables.coins.iter().zip(runs) {
        let parts = child.frame.parts(new).into_iter().zip(parent.frame.parts(old));
        for (test, (new, old)) in parts.enumerate() {
            start[coins.variables_of(test)].iter_mut().for_each(|logit| *logit *= new / old);
        }
    }
    start
}

/// For each test of one of the parent's runs, the part of the whole that must move from its first
/// place to its second, for the child's tests to have their parts.
fn moved(parent: &Frame, child: &Frame, run: usize, axis: usize) -> Option<Vec<f64>> {
    let (old, new) = (&parent.runs[run], &child.runs[run]);
    let (had, wanted, offset) = (parent.parts(old), child.parts(new), new.first - old.first);
    let gained = wanted.iter().sum::<f64>() - had.iter().sum::<f64>();
    if old.order != new.order || gained.abs() > SAME_PART {
        return None;
    }
    if axis + 1 < AXES {
        let is_second = [Cell::ORIGIN, Cell::unit(axis)].iter().position(|&step| step == offset)?;
        return (had == wanted).then(|| had.iter().map(|part| part * is_second as f64).collect());
    }
    let dropped = usize::try_from(offset.column).ok()?;
    let is_on_them =
        offset == Cell::new(0, offset.column) && dropped + new.tests() <= old.tests() + 1;
    let wanted = std::iter::repeat_n(0.0, dropped).chain(wanted).chain(std::iter::repeat(0.0));
    let surplus = had.into_iter().zip(wanted).scan(0.0, |sum, (had, wanted)| {
        *sum += had - wanted;
        Some(*sum)
    });
    is_on_them.then(|| surplus.collect())
}

struct Parent<'a> {
    frame: &'a Frame,
    variables: Variables,
    point: &'a [f64],
    /// The axis along which the child is longer.
    axis: usize,
    /// What [`moved`] gives for each run.
    moved: Vec<Vec<f64>>,
    limits: &'a Limits,
}

impl Parent<'_> {
    fn same_names(&self) -> &[u8] {
        &self.variables.group[0].names
    }

    /// The two places of its box, as an order meets them.
    fn places(&self, order: Order) -> [Cell; 2] {
        let step = Cell::unit(self.axis);
        if order.0[self.axis] { [step, Cell::ORIGIN] } else { [Cell::ORIGIN, step] }
    }

    /// Each coin of a run is a mean of the parent's coins for its cell, in the two places.
    fn set_logits(&self, index: usize, run: &Run, new: &Coins, start: &mut [f64]) -> Result<()> {
        let (old_run, old) = (&self.frame.runs[index], &self.variables.coins[index]);
        let old_leaves = |place: Cell| {
            let is_known = |cell: &&Cell| new.leaves.position(**cell + place).is_some();
            let known = Vec::from_iter(old.leaves.cells().iter().take_while(is_known).copied());
            let view =
                View::new(new.leaves.cells(), |cell| cell - place, self.same_names(), &known);
            let number =
                |block: &Block, out: &mut Vec<u32>| out.extend(view.numbers(&old.leaves, block));
            new.leaves.gather_blocks(self.limits, |_| true, number).map(|pieces| pieces.concat())
        };
        let [first, second] = self.places(run.order).map(old_leaves);
        let old_leaves = [first?, second?];

        let (parts, moved) = (self.frame.parts(old_run), &self.moved[index]);
        for test in 0..run.tests() {
            let mut sources = Vec::new();
            for (place, step) in self.places(Order::RASTER).into_iter().enumerate() {
                let is_it = |&own: &usize| old_run.cell(own) + step == run.cell(test);
                let Some(own) = (0..old_run.tests()).find(is_it) else { continue };
                self.limits.check()?;
                let part = if place == 0 { parts[own] - moved[own] } else { moved[own] };
                sources.push((&old_leaves[place], part.max(SAME_PART), old.logs(self.point, own)));
            }
            let total: f64 = sources.iter().map(|(_, part, _)| part).sum();
            new.set(test, start, |leaf| {
                // A pattern that is a dead end in the parent has the number of the next, if there is one.
                let term = |(leaves, part, logs): &(&Vec<u32>, f64, Vec<f64>)| {
                    part * logs.get(leaves[leaf] as usize).unwrap_or(&0.0)
                };
                sources.iter().map(term).sum::<f64>() / total
            });
        }
        Ok(())
    }

    /// Each variable is the mean over its orbit, which the child's group may have made larger.
    fn set_potentials(&self, child: &Variables, sums: &mut [f64]) -> Result<()> {
        let mut counts = vec![0u16; sums.len()];
        for (new, old) in child.overlaps.iter().zip(&self.variables.overlaps) {
            let lifted = self.lifted(new, old)?.into_iter().flatten();
            for (potential, value) in new.potentials.iter().zip(lifted) {
                let Some(index) = potential.index() else { continue };
                sums[index] += potential.sign() * value;
                counts[index] += 1;
            }
        }
        sums.iter_mut().zip(counts).for_each(|(sum, count)| *sum /= f64::from(count));
        Ok(())
    }

    /// The potential of each pattern of a new overlap, in pieces.
    fn lifted(&self, new: &Overlap, old: &Overlap) -> Result<Vec<Vec<f64>>> {
        let cells = new.diagram.cells();
        let placed =
            |step| View::new(cells, |cell| cell - step, self.same_names(), old.diagram.cells());
        let halves = old.potentials.iter().map(|own| 0.5 * own.value(self.point));
        let views = self.places(Order::RASTER).map(|step| (placed(step), 1.0)).into();
        let mut tables = vec![Table { shape: &old.diagram, values: halves.collect(), views }];
        if new.axis == self.axis {
            tables.extend(self.movers(cells)?);
        }
        let add = |block: &Block, out: &mut Vec<f64>| {
            let first = out.len();
            out.resize(first + block.patterns(), 0.0);
            tables.iter().for_each(|table| table.add(block, &mut out[first..]));
        };
        new.diagram.gather_blocks(self.limits, |_| true, add)
    }

    /// The overlap along the longer axis is the parent's box. As a potential there, a surprise moves
    /// what the child has of it in one place, beyond a half, to the other.
    fn movers(&self, cells: &[Cell]) -> Result<Vec<Table<'_>>> {
        let Variables { group, coins, .. } = &self.variables;
        let excess = |(moved, part): (&f64, f64)| (moved - 0.5 * part) / group.len() as f64;
        let mut movers = Vec::new();
        for ((run, own), moved) in self.frame.runs.iter().zip(coins).zip(&self.moved) {
            let factors = Vec::from_iter(moved.iter().zip(self.frame.parts(run)).map(excess));
            let mut values = own.sums(self.point, &factors);
            if run.order == Order::RASTER {
                let bits = self.variables.bits(self.frame, &factors, self.limits)?;
                values.iter_mut().zip(bits).for_each(|(sum, bits)| *sum -= bits);
            }
            let views = group.iter().map(|member| {
                let image = |cell| member.image(cell, self.frame.size.sides);
                let exchanges_places = member.flips[self.axis] != run.order.0[self.axis];
                let view = View::new(cells, image, &member.names, own.leaves.cells());
                (view, if exchanges_places { -1.0 } else { 1.0 })
            });
            movers.push(Table { shape: &own.leaves, values, views: views.collect() });
        }
        Ok(movers)
    }
}

/// A value for each pattern of a shape, and the views that read it, each with its sign.
struct Table<'a> {
    shape: &'a Diagram,
    values: Vec<f64>,
    views: Vec<(View<'a>, f64)>,
}

impl Table<'_> {
    fn add(&self, block: &Block, sums: &mut [f64]) {
        for (view, sign) in &self.views {
            for (sum, number) in sums.iter_mut().zip(view.numbers(self.shape, block)) {
                *sum += sign * self.values[number as usize];
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Config;
    use crate::anneal::Objective;
    use crate::search::Side;
    use crate::upper::Surprise;

    #[test]
    fn other_shares_start_from_the_same_coins() {
        let text = "constraint.name = 'hard-square'\nlp.tolerance = 1e-4\nsearch.side = 'upper'\n\
                    upper = { size = [2, 4], tests = [{ cell = [1, 1], shares = [700, 300] }] }";
        let (parent, limits) =
            (text.parse::<Config>().unwrap().find().unwrap().upper.unwrap(), &Limits::none());
        let mut frame = parent.frame.clone();
        frame.runs[0].shares = vec![100, 900];
        let [old, new] = [&parent.frame, &frame].map(|frame| Prepared::new(frame, limits).unwrap());
        let start = start(&new, &parent, limits).unwrap().unwrap();
        for test in 0..2 {
            let had = old.variables.coins[0].logs(&parent.solution.variables, test);
            let has = new.variables.coins[0].logs(&start, test);
            assert!(had.iter().zip(has).all(|(had, has)| (had - has).abs() < 1e-12));
            assert!(had.iter().any(|&log| log < -1.1));
        }
    }

    #[test]
    fn a_longer_box_starts_no_worse_than_its_parent_ended() {
        let constraints = [
            "name = 'hard-hexagon'",
            "name = 'coloring(4)'",
            "forbidden = ['11', '10/.1'], weights = { 1 = 1.7, '0/1' = 0.6 }",
            "alphabet = 4, forbidden = ['3[01]', '3/3']",
        ];
        let limits = &Limits::none();
        for constraint in constraints {
            let text = format!(
                "constraint = {{ {constraint} }}\nlp.tolerance = 1e-4\n[upper]\nsize = [2, 3]\n\
                 tests = [{{ cell = [1, 1], shares = [700, 300] }}, \
                 {{ cell = [0, 1], backward = [true, true], shares = [400, 600] }}]"
            );
            let mut config: Config = text.parse().unwrap();
            config.search.side = Side::Upper;
            let parent = config.find().unwrap().upper.unwrap();
            let mut longer = parent.frame.extended(AXES - 1, true);
            // Each test keeps some of its share, and moves the rest a cell on.
            let all_shares = [[500, 400, 100], [100, 600, 300]];
            longer.runs.iter_mut().zip(all_shares).for_each(|(run, own)| run.shares = own.into());
            for frame in [longer, parent.frame.extended(AXES - 2, false)] {
                let child = Prepared::new(&frame, limits).unwrap();
                let start = start(&child, &parent, limits).unwrap().unwrap();
                let least = Surprise::new(&child).value(&start, 1.0, false).unwrap().least;
                assert!(least > parent.solution.value - 1e-9, "{constraint} on {frame}: {least}");
            }
        }
    }
}
