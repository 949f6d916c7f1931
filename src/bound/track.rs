//! Some of a window's chains, and the vectors in which they are swept one after another.

use rayon::prelude::*;

use crate::base::pages::zeros;
use crate::window::{Chain, Pass, Slot, Step, Tables, Write};

pub struct Track<'a> {
    pub chains: &'a [Chain],
    /// The vectors between two passes. A forward sweep keeps its narrower weights in them too.
    between: [Vec<f64>; 2],
    /// For each chain and pass, what a backward sweep leaves for the coins' gradient.
    slopes: Vec<Vec<Vec<f32>>>,
    /// What [`Pass::push`] tallies for each slot.
    tallies: Vec<Vec<f64>>,
}

/// A backward sweep that lacks only its pass onto the boundary.
pub struct LastPull<'a> {
    pass: &'a Pass,
    slots: &'a [Slot],
    values: &'a [f64],
    slopes: &'a mut [f32],
}

impl LastPull<'_> {
    pub fn finish(self, rho: &mut [f64], write: Write) {
        self.pass.pull(self.slots, self.values, rho, write, self.slopes);
    }
}

impl<'a> Track<'a> {
    pub fn new(tables: &Tables, chains: &'a [Chain], for_coins: bool) -> Self {
        // Passes write to the two vectors by turns.
        let widest = |turn: usize| {
            let inner =
                chains.iter().flat_map(|chain| chain.passes.iter().skip(1 + turn).step_by(2));
            inner.map(Pass::sources).max().unwrap_or(0)
        };
        let kept = |count: usize| zeros_if(for_coins, count);
        let slopes = |chain: &Chain| chain.passes.iter().map(|pass| kept(pass.slopes())).collect();
        Self {
            chains,
            between: [zeros(widest(0)), zeros(widest(1))],
            slopes: chains.iter().map(slopes).collect(),
            tallies: vec![zeros_if(for_coins, tables.contexts.slot_count()); tables.tallies],
        }
    }

    pub fn slopes_by_step(&self, chain: usize) -> impl Iterator<Item = (&Step, &[f32])> {
        let passes = self.chains[chain].passes.iter().zip(&self.slopes[chain]);
        passes.flat_map(|(pass, slopes)| {
            let mut rest = &slopes[..];
            pass.steps()
                .iter()
                .map(move |step| (step, rest.split_off(..step.slopes()).unwrap_or_default()))
        })
    }

    pub fn tally(&self, slot: usize) -> f64 {
        self.tallies.iter().map(|tally| tally[slot]).sum()
    }

    /// Carries a chain's potentials back through all its passes but the one at the boundary.
    pub fn pull_inward<'p>(
        &'p mut self,
        chain: usize,
        slots: &'p [Slot],
        potentials: &'p [f64],
        for_coins: bool,
    ) -> LastPull<'p> {
        let (Chain { passes, potentials: own, .. }, slopes) =
            (&self.chains[chain], &mut self.slopes[chain]);
        let potentials = &potentials[own.clone()];
        let is_last = |at: usize| at + 1 == passes.len();
        for (at, (pass, slopes)) in passes.iter().zip(&mut *slopes).enumerate().skip(1).rev() {
            let [before, after] = around(&mut self.between, at);
            let values = if is_last(at) { potentials } else { &after[..pass.targets()] };
            let slopes = if for_coins { &mut slopes[..] } else { &mut [] };
            pass.pull(slots, values, &mut before[..pass.sources()], Write::Replace, slopes);
        }
        let [_, after] = around(&mut self.between, 0);
        LastPull {
            pass: &passes[0],
            slots,
            values: if is_last(0) { potentials } else { &after[..passes[0].targets()] },
            slopes: if for_coins { &mut slopes[0] } else { &mut [] },
        }
    }

    /// Carries the boundary's weights along each chain, to those of its front in `ends`. With
    /// `for_coins`, it fills the tallies.
    pub fn push(
        &mut self,
        slots: &[Slot],
        weights: &[f32],
        ends: &mut [&mut [f32]],
        for_coins: bool,
    ) {
        if for_coins {
            self.tallies.par_iter_mut().for_each(|tally| tally.fill(0.0));
        }
        for (chain, end) in ends.iter_mut().enumerate() {
            self.push_chain(chain, slots, weights, end, for_coins);
        }
    }

    fn push_chain(
        &mut self,
        chain: usize,
        slots: &[Slot],
        weights: &[f32],
        end: &mut [f32],
        for_coins: bool,
    ) {
        let passes = &self.chains[chain].passes;
        for (at, (pass, slopes)) in passes.iter().zip(&self.slopes[chain]).enumerate() {
            let [before, after] =
                around(&mut self.between, at).map(bytemuck::cast_slice_mut::<f64, f32>);
            let weights = if at == 0 { weights } else { &before[..pass.sources()] };
            let out = if at + 1 == passes.len() { &mut *end } else { &mut after[..pass.targets()] };
            pass.push(slots, weights, out, if for_coins { slopes } else { &[] }, &mut self.tallies);
        }
    }
}

/// The vectors of a pass's sources, and of its targets.
fn around([even, odd]: &mut [Vec<f64>; 2], pass: usize) -> [&mut [f64]; 2] {
    if pass.is_multiple_of(2) { [odd, even] } else { [even, odd] }
}

fn zeros_if<T: Copy + Default>(is_needed: bool, length: usize) -> Vec<T> {
    zeros(if is_needed { length } else { 0 })
}
