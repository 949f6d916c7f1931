//! Between the upper side's working state and its stored form. [`Descent::fits`] checks what is read.

use super::stored::upper as stored;
use super::{restore, store};
use crate::constraint::Constraint;
use crate::encoder::Scheme;
use crate::grid::{AXES, Cell, Cuboid};
use crate::run::history::UpperEntry;
use crate::search::sides::{Mark, Pace};
use crate::upper::descent::{Entrant, Purpose, Trial};
use crate::upper::growth::{Growth, Move, Record};
use crate::upper::{Descent, Frame, UpperBound};

pub fn store_entry(entry: &UpperEntry) -> stored::Entry {
    let UpperEntry { evaluations, seconds, upper_bound, patterns } = *entry;
    stored::Entry { evaluations, seconds, upper_bound, patterns }
}

pub fn restore_entry(entry: stored::Entry) -> UpperEntry {
    let stored::Entry { evaluations, seconds, upper_bound, patterns } = entry;
    UpperEntry { evaluations, seconds, upper_bound, patterns }
}

pub fn store_pace(pace: &Pace) -> stored::Pace {
    let pair = |mark: &Mark| [mark.work, mark.bound];
    stored::Pace { now: pair(&pace.now), marks: pace.marks.iter().map(pair).collect() }
}

pub fn restore_pace(pace: stored::Pace) -> Pace {
    let mark = |[work, bound]: [f64; 2]| Mark { work, bound };
    Pace { now: mark(pace.now), marks: pace.marks.into_iter().map(mark).collect() }
}

fn store_frame(frame: &Frame) -> stored::Frame {
    stored::Frame {
        scheme: store::scheme(&frame.scheme),
        size: frame.size.sides.coordinates(AXES),
        tested: frame.tested.coordinates(AXES),
    }
}

/// With a malformed scheme it has no cells, which is not valid. Nor is any pruning.
fn restore_frame(frame: stored::Frame, constraint: &Constraint) -> Frame {
    let tested = restore::cell(frame.tested);
    match restore::scheme(frame.scheme, constraint).filter(|scheme| !scheme.is_pruned()) {
        Some(scheme) => Frame { scheme, size: Cuboid { sides: restore::cell(frame.size) }, tested },
        None => Frame {
            scheme: Scheme::plain(constraint),
            size: Cuboid { sides: Cell::ORIGIN },
            tested,
        },
    }
}

fn store_bound(bound: &UpperBound) -> stored::Bound<'_> {
    stored::Bound {
        frame: store_frame(&bound.frame),
        solution: store::solution(&bound.solution),
        patterns: bound.patterns,
        work: bound.work,
    }
}

fn restore_bound(bound: stored::Bound, constraint: &Constraint) -> UpperBound {
    UpperBound {
        frame: restore_frame(bound.frame, constraint),
        solution: restore::solution(bound.solution),
        patterns: bound.patterns,
        work: bound.work,
    }
}

fn store_move(change: Move) -> stored::Move {
    stored::Move { axis: change.axis as u8, is_after: change.is_after }
}

fn restore_move(change: stored::Move) -> Move {
    Move { axis: change.axis.into(), is_after: change.is_after }
}

fn store_growth(growth: &Growth) -> stored::Growth<'_> {
    let record = |&Record { change, promise, worth }| stored::Record {
        change: store_move(change),
        promise,
        worth,
    };
    stored::Growth {
        base: store_bound(&growth.base),
        records: growth.records.iter().map(record).collect(),
        leader: growth.leader.as_ref().map(|(worth, result)| (*worth, store_bound(result))),
        last_worth: growth.last_worth,
        last_gain: growth.last_gain,
        stalls: growth.stalls,
    }
}

fn restore_growth(growth: stored::Growth, constraint: &Constraint) -> Growth {
    let record = |stored::Record { change, promise, worth }| Record {
        change: restore_move(change),
        promise,
        worth,
    };
    Growth {
        base: restore_bound(growth.base, constraint),
        records: growth.records.into_iter().map(record).collect(),
        leader: growth.leader.map(|(worth, result)| (worth, restore_bound(result, constraint))),
        last_worth: growth.last_worth,
        last_gain: growth.last_gain,
        stalls: growth.stalls,
    }
}

fn store_entrant(entrant: &Entrant) -> stored::Entrant<'_> {
    stored::Entrant {
        start: store_frame(&entrant.start),
        growth: entrant.growth.as_ref().map(store_growth),
        rests: entrant.rests,
    }
}

fn store_trial(trial: &Trial) -> stored::Trial<'_> {
    stored::Trial {
        frame: store_frame(&trial.frame),
        purpose: match trial.purpose {
            Purpose::Start => stored::Purpose::Start,
            Purpose::Move(change) => stored::Purpose::Move(store_move(change)),
            Purpose::Polish => stored::Purpose::Polish,
        },
        annealer: trial.annealer.as_ref().map(store::annealer),
    }
}

pub fn store_descent(descent: &Descent) -> stored::Descent<'_> {
    stored::Descent {
        entrants: descent.entrants.iter().map(store_entrant).collect(),
        quota: descent.quota,
        trial: descent.trial.as_ref().map(store_trial),
        best: descent.best.as_ref().map(store_bound),
        polished: descent.polished,
    }
}

pub fn restore_descent(descent: stored::Descent, constraint: &Constraint) -> Descent {
    let entrant = |entrant: stored::Entrant| Entrant {
        start: restore_frame(entrant.start, constraint),
        growth: entrant.growth.map(|growth| restore_growth(growth, constraint)),
        rests: entrant.rests,
    };
    let trial = |trial: stored::Trial| Trial {
        frame: restore_frame(trial.frame, constraint),
        purpose: match trial.purpose {
            stored::Purpose::Start => Purpose::Start,
            stored::Purpose::Move(change) => Purpose::Move(restore_move(change)),
            stored::Purpose::Polish => Purpose::Polish,
        },
        annealer: trial.annealer.map(restore::annealer),
    };
    Descent {
        entrants: descent.entrants.into_iter().map(entrant).collect(),
        quota: descent.quota,
        trial: descent.trial.map(trial),
        best: descent.best.map(|best| restore_bound(best, constraint)),
        polished: descent.polished,
    }
}
