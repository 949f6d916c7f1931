//! The strategies, with a made-up solver.

use serde::{Deserialize, Serialize};

use super::*;

/// A shape of some family, with a length and a width. Each cell of either doubles the work.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
struct Shape {
    family: usize,
    sides: [i32; 2],
}

#[derive(Clone, Serialize, Deserialize)]
struct Toy {
    shape: Shape,
    score: f64,
}

impl Shape {
    fn work(self) -> f64 {
        1e4 * 2f64.powi(self.sides[0] + self.sides[1])
    }
}

impl Solved for Toy {
    type Shape = Shape;
    /// The side that grows.
    type Move = usize;
    type Trend = ();

    fn shape(&self) -> &Shape {
        &self.shape
    }
    fn score(&self) -> f64 {
        self.score
    }
    fn work(&self) -> f64 {
        self.shape.work()
    }
}

#[derive(Default)]
struct Toys {
    settings: GrowthSettings,
    most_cells: i32,
    /// The cells that a leap adds to each side.
    leap: Option<[i32; 2]>,
}

impl Space<Toy> for Toys {
    fn settings(&self) -> &GrowthSettings {
        &self.settings
    }
    fn tolerance(&self) -> f64 {
        1e-9
    }
    fn offers(&self, base: &Toy) -> Vec<Offer<Toy>> {
        let offer = |change: usize| {
            let mut shape = base.shape;
            shape.sides[change] += 1;
            let plateau = [Plateau::Longer, Plateau::Wider { nearness: 0 }][change];
            Offer {
                change,
                shape,
                prior: Prior {
                    optimism: 1.0,
                    recovery: 0.2,
                    trust: 1.0,
                    good_enough: 0.5,
                    measured_below: 0.0,
                    plateau,
                },
            }
        };
        vec![offer(0), offer(1)]
    }
    fn work(&self, _: &Toy, shape: &Shape) -> Option<f64> {
        (shape.sides[0] + shape.sides[1] <= self.most_cells).then(|| shape.work())
    }
    fn leap(&self, base: &Toy, _: &()) -> Leap<Toy> {
        let Some(by) = self.leap else { return Leap::Unknown };
        let [length, width] = base.shape.sides;
        Leap::To(Shape { sides: [length + by[0], width + by[1]], ..base.shape })
    }
}

fn within(most_cells: i32) -> Toys {
    Toys { most_cells, ..Toys::default() }
}

fn race_of(families: usize) -> Halving<Toy> {
    let (mut race, settings) = (Halving::default(), HalvingSettings::default());
    let starts = (0..families).map(|family| Shape { family, sides: [0, 0] });
    race.enter(starts.collect(), settings.first_quota, settings.last_quota);
    race
}

/// Runs a race to its end. Returns every shape that was asked for, the winner's last base and why
/// it ended. A shape with no score is too large.
fn run(
    race: &mut Halving<Toy>,
    space: &Toys,
    score: impl Fn(Shape) -> Option<f64>,
) -> (Vec<Shape>, Shape, End) {
    let mut asked = Vec::new();
    loop {
        match race.ask(space, &HalvingSettings::default()) {
            Ask::Solve(Candidate { ticket, shape, .. }) => {
                let bar = ticket.measure.map_or(f64::MIN, |measure| measure.bar);
                let verdict = match score(shape) {
                    Some(ceiling) if ceiling < bar => Verdict::GivenUp { ceiling },
                    Some(score) => Verdict::Solved(Toy { shape, score }),
                    None => Verdict::TooLarge,
                };
                race.tell(ticket, verdict, 200.0 * shape.work(), &space.settings);
                asked.push(shape);
            }
            Ask::Stepped(_) | Ask::Decided => {}
            Ask::Ended(end) => return (asked, race.growths().next().unwrap().base.shape, end),
        }
    }
}

/// A bound whose gap halves with each cell of length, and that width does nothing for.
fn by_length(shape: Shape) -> Option<f64> {
    Some(0.5 - 0.1 * 0.5f64.powi(shape.sides[0]))
}

#[test]
fn growth_spends_its_limit_on_the_moves_that_gain() {
    let (asked, last, end) = run(&mut race_of(1), &within(8), by_length);
    assert_eq!((last.sides, end), ([8, 0], End::Capped));
    let widenings = asked.iter().filter(|shape| shape.sides[1] > 0).count();
    assert!(widenings < 8, "a move that keeps failing is not measured at every step");
}

#[test]
fn growth_crosses_a_short_plateau_and_gives_up_on_a_long_one() {
    let after = |cells| move |shape: Shape| Some(if shape.sides[0] >= cells { 0.5 } else { 0.4 });
    assert!(run(&mut race_of(1), &within(99), after(3)).1.sides[0] >= 3);
    let (_, last, end) = run(&mut race_of(1), &within(99), after(9));
    assert!(last.sides[0] < 9 && end == End::Converged);
}

#[test]
fn a_good_leap_is_taken_at_once_and_a_poor_one_gives_way_to_single_moves() {
    let steady = |shape: Shape| Some(0.2 * f64::from(shape.sides[0]));
    let (asked, ..) = run(&mut race_of(1), &Toys { leap: Some([2, 0]), ..within(6) }, steady);
    assert_eq!(asked.iter().map(|shape| shape.sides[0]).collect::<Vec<_>>(), [0, 2, 4, 6]);
    let (_, last, _) = run(&mut race_of(1), &Toys { leap: Some([0, 2]), ..within(6) }, steady);
    assert_eq!(last.sides, [6, 0]);
}

#[test]
fn a_move_that_was_too_large_is_taken_once_there_is_room() {
    let mut race = race_of(1);
    let cramped = |shape: Shape| by_length(shape).filter(|_| shape.sides[0] + shape.sides[1] <= 6);
    let (_, last, end) = run(&mut race, &within(8), cramped);
    assert_eq!((last.sides, end), ([6, 0], End::Capped));
    assert_eq!(run(&mut race, &within(8), by_length).1.sides, [8, 0]);
}

#[test]
fn a_slow_starter_that_keeps_gaining_wins_and_the_others_get_little_work() {
    let score = |shape: Shape| match shape.family {
        2 => Some(0.6 - 0.3 * 0.6f64.powi(shape.sides[0])),
        family => Some(0.55 - 0.03 * family as f64),
    };
    let (asked, last, _) = run(&mut race_of(6), &within(14), score);
    assert_eq!(last, Shape { family: 2, sides: [14, 0] });
    assert!(asked.iter().all(|shape| shape.family == 2 || shape.work() < 1e-2 * last.work()));
}

#[test]
fn a_dropped_entrant_takes_over_once_it_is_better_for_its_work() {
    // The second trails a little for as long as any round lasts, and then goes on to a higher limit.
    let score = |shape: Shape| match (shape.family, shape.sides[0]) {
        (0, _) => by_length(shape),
        (_, ..9) => by_length(shape).map(|score| 0.5 - 1.4 * (0.5 - score)),
        (_, length) => Some(0.51 - 0.1 * 0.5f64.powi(length)),
    };
    assert_eq!(run(&mut race_of(2), &within(16), score).1.family, 1);
    assert_eq!(run(&mut race_of(2), &within(8), score).1.family, 0);
}

#[test]
fn an_entrant_whose_start_is_too_large_leaves_the_race() {
    let score = |shape: Shape| by_length(shape).filter(|_| shape.family == 1);
    let (asked, last, _) = run(&mut race_of(2), &within(5), score);
    assert!(last.family == 1 && asked.iter().filter(|shape| shape.family == 0).count() == 1);
}

#[test]
fn asking_again_or_ahead_changes_nothing_and_foretells_the_other_entrants() {
    let (mut race, space, settings) = (race_of(3), within(5), HalvingSettings::default());
    let next = |race: &mut Halving<Toy>| loop {
        if let Ask::Solve(candidate) = race.ask(&space, &settings) {
            break (candidate.ticket, candidate.shape);
        }
    };
    let mut foretold = Vec::new();
    for turn in 0..6 {
        let (ticket, shape) = next(&mut race);
        if turn % 3 == 0 {
            foretold = race.ask_ahead(&ticket, &space, |_| true, 0);
        } else {
            assert!(foretold.iter().any(|one| (one.ticket, one.shape) == (ticket, shape)));
        }
        assert_eq!(next(&mut race), (ticket, shape));
        let solved = Toy { shape, score: by_length(shape).unwrap() };
        race.tell(ticket, Verdict::Solved(solved), 1e6, &space.settings);
    }
}
