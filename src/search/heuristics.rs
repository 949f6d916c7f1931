//! All the settings that steer a search. None of them bears on whether a bound is true.
//!
//! `scripts/bench rules` switches each rule off in turn, and shows what it gains.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

use crate::base::settings::settings;
use crate::design::covers::CoverSettings;
use crate::design::pruning::PruningSettings;
use crate::design::{LeapSettings, MoveSettings};
use crate::strategy::{GrowthSettings, HalvingSettings};
use crate::transfer::WideningSettings;
use crate::upper::BoxSettings;

settings! {
    /// The settings of each strategy and each space. Work is that of the cost model.
    pub struct Heuristics {
        /// The race between an encoder's scans.
        scans: HalvingSettings = HalvingSettings::default(),
        /// The growth of an encoder's shape.
        growth: GrowthSettings = GrowthSettings::default(),
        /// Its single moves.
        moves: MoveSettings = MoveSettings::default(),
        /// Its leaps.
        leaps: LeapSettings = LeapSettings::default(),

        /// The covers that are looked for.
        covers: CoverSettings = CoverSettings::default(),
        /// An attempt at pruning.
        pruning: PruningSettings = PruningSettings::default(),
        /// How attempts are rated, and take turns with races.
        screening: ScreeningSettings = ScreeningSettings::default(),
        /// The races between prunings. A pruning starts with many neighbors, so its rounds are longer.
        prunings: HalvingSettings = HalvingSettings {
            first_quota: 1.2e8,
            last_quota: 1.2e8,
            close: 0.0,
            equalizes: false,
            ..HalvingSettings::default()
        },

        /// The race between the upper bound's scans.
        box_scans: HalvingSettings = HalvingSettings::default(),
        /// The growth of its box. A box's last digits come slowly, so it is solved more roughly.
        box_growth: GrowthSettings = GrowthSettings {
            resolution: 15.0,
            loosest_tolerance: 1e-4,
            expensive_tolerance: 0.0,
            sharpening: 5.0,
            gain_times_work: 1e30,
            memory: 0.0,
            least_cost: 0.3,
            added_cost: 0.0,
            rise: 1.8,
            gives_up_losses: true,
            discount_power: 0.0,
            most_loss: 0.6,
            least_gain: 1.0,
            cheap_work: 1e5,
            expensive_stalls: 1,
            ..GrowthSettings::default()
        },
        /// Its first box, and its moves.
        boxes: BoxSettings = BoxSettings::default(),

        /// The race between the scans of a bound by transfer matrices.
        section_scans: HalvingSettings = HalvingSettings { close: 0.0, reserve_part: 0.0, ..HalvingSettings::default() },
        /// The growth of its sections. A gain may be a hundredth of the last, and products are cheap.
        section_growth: GrowthSettings = GrowthSettings {
            resolution: 3000.0,
            loosest_tolerance: 1e-7,
            sharpening: 300.0,
            expensive_tolerance: 0.0,
            gain_times_work: 1e30,
            memory: 0.0,
            least_cost: 0.3,
            added_cost: 0.0,
            discount_power: 0.0,
            most_loss: 0.3,
            cheap_work: 3e7,
            cheap_stalls: 3,
            expensive_stalls: 0,
            ..GrowthSettings::default()
        },
        /// Their moves.
        widening: WideningSettings = WideningSettings::default(),
        /// Such a prover never gets more work than the encoders have had, and this much more.
        head_start: f64 = 1e7,

        /// Where they meet a gap, the search goes on until the encoders have had this much.
        encoder_moment: f64 = 2e8,

        /// Gains come in bursts, so a prover gets this part of another's work however slow it has been.
        least_share: f64 = 0.15,
        /// A job with more work than this in a sweep keeps the threads busy, and is not run ahead.
        small_work: f64 = 4e5,
    }
}

settings! {
    /// How attempts at pruning are rated, and how they take turns with races between their results.
    pub struct ScreeningSettings {
        /// The attempts in a round, which run side by side.
        attempts_per_round: u64 = 8,
        /// An attempt may have a context for each so much work so far, so that none is a large
        /// part of the whole.
        work_per_context: f64 = 2e6,
        /// It may have this many times more while nothing has been found.
        hurry: f64 = 15.0,
        /// It may always have the first of these many contexts, and never more than the second.
        contexts: RangeInclusive<f64> = 400.0..=500_000.0,
        /// The part of the ratings that go to the best of several attempts, by the entropy of its weights.
        choosy: f64 = 0.5,
        /// Those attempts have about this much work in all.
        choosing_work: f64 = 8e6,
        /// But at most this part of the work so far, so that a small budget still has several rounds.
        choosing_part: f64 = 0.01,
        /// A pruning is rated on a window of up to this many patterns.
        patterns: f64 = 3000.0,
        /// Or of this many for each context, if that is more.
        patterns_per_context: f64 = 8.0,
        /// The tolerance of that rating.
        tolerance: f64 = 1e-3,
        /// About the most sweeps that it takes.
        most_sweeps: u64 = 400,
        /// It is given up if it would have to gain this many temperatures more for the pool to keep it.
        hopeless: f64 = 6.0,

        /// Where no pruning is needed, covers are rated once the winning scan has had this much work.
        work_before_covers: f64 = 1e9,
        /// But not if its last gain yielded less than this. It is then near a limit of its own.
        least_yield_for_covers: f64 = 3e-4,
        /// The work of the first turn of attempts.
        first_work: f64 = 4e8,
        /// Each further turn multiplies their total work by this.
        work_growth: f64 = 1.8,
        /// The last quota of the race that follows a turn, as a part of that total.
        race_share: f64 = 0.35,
        /// The most prunings that enter such a race.
        challengers: usize = 6,
        /// The part of the best bound that each of them needs, unless it has the best rating.
        within_reach: f64 = 0.97,
        /// A turn is idle if the best rating rose by less than this.
        least_progress: f64 = 2e-4,
        /// The idle turns in a row after which attempts end. Under `max_patterns`, half as many.
        most_idle_turns: u32 = 6,
        /// Under `max_patterns`, they end after this work for each, so that they take about as long
        /// as growth does.
        work_per_pattern: f64 = 1.5e5,
    }
}

impl Heuristics {
    pub fn usual() -> &'static Self {
        static USUAL: LazyLock<Heuristics> = LazyLock::new(Heuristics::default);
        &USUAL
    }
}
