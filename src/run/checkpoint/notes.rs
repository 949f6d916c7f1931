//! The strategies' notes, which follow a checkpoint's promised part.
//!
//! They are the working types as they lie in memory, so that a search resumes to the same bits. They
//! are no promise: a release that does not know their tag drops them, and goes on from the best.

use std::borrow::Cow;
use std::cell::RefCell;
use std::io::{self, Write};

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{restore, store, stored};
use crate::design::pruning::Pruning;
use crate::encoder::Scheme;
use crate::search::State;
use crate::search::jobs::{Context, Errand, Owner};
use crate::search::provers::{BoxPlan, EncoderPlan, Pace, TransferPlan};
use crate::transfer::Compared;
use crate::tune::{Bounded, Diagnosis, Influence, Shape};
use crate::upper::information::Information;
use crate::upper::{Frame, UpperBound};
use crate::{Constraint, design, upper};

/// Change this with any type in [`Notes`], and with what any of them means.
pub const TAG: &str = "announced-steps";

#[derive(Serialize, Deserialize)]
pub struct Notes<'a> {
    encoders: Cow<'a, EncoderPlan>,
    tuning: Option<Errand<design::Move>>,
    boxes: Cow<'a, BoxPlan>,
    solving: Option<Errand<upper::Move>>,
    cylinders: Cow<'a, TransferPlan>,
    strips: Cow<'a, TransferPlan>,
    paces: Cow<'a, [Pace; Owner::ALL.len()]>,
}

pub fn write(state: &State, out: &mut dyn Write) -> io::Result<()> {
    let notes = Notes {
        encoders: Cow::Borrowed(&state.encoders.plan),
        tuning: state.encoders.job.as_ref().map(|job| job.errand),
        boxes: Cow::Borrowed(&state.boxes.plan),
        solving: state.boxes.job.as_ref().map(|job| job.errand),
        cylinders: Cow::Borrowed(&state.cylinders.plan),
        strips: Cow::Borrowed(&state.strips.plan),
        paces: Cow::Borrowed(&state.paces),
    };
    // postcard would lose the cause of a write that fails.
    let mut out = Remembering { out, failure: None };
    let written = postcard::to_io(&notes, &mut out).map(drop);
    written.map_err(|error| out.failure.take().unwrap_or_else(|| io::Error::other(error)))
}

/// `None` if they are damaged.
pub fn read(bytes: &[u8], constraint: &Constraint) -> Option<Notes<'static>> {
    CONSTRAINT.set(Some(constraint.clone()));
    let notes = postcard::from_bytes(bytes).ok();
    CONSTRAINT.set(None);
    notes
}

impl Notes<'_> {
    /// Puts them into a state, unless they cannot belong to its problem.
    pub fn attach(self, state: &mut State, context: Context) {
        let have_mirrors = self.cylinders.fits(true, context) && self.strips.fits(false, context);
        if !self.encoders.fits(context) || !self.boxes.fits(context) || !have_mirrors {
            return;
        }
        state.encoders.plan = self.encoders.into_owned();
        state.boxes.plan = self.boxes.into_owned();
        state.cylinders.plan = self.cylinders.into_owned();
        state.strips.plan = self.strips.into_owned();
        state.paces = self.paces.into_owned();
        state
            .encoders
            .job
            .iter_mut()
            .zip(self.tuning)
            .for_each(|(job, errand)| job.errand = errand);
        state.boxes.job.iter_mut().zip(self.solving).for_each(|(job, errand)| job.errand = errand);
    }
}

struct Remembering<'a> {
    out: &'a mut dyn Write,
    failure: Option<io::Error>,
}

impl Write for Remembering<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.write(bytes).map_err(|cause| self.failure.insert(cause).kind().into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

thread_local! {
    /// That of the notes that are being read. A scheme is stored without it, and serde passes no context.
    static CONSTRAINT: RefCell<Option<Constraint>> = const { RefCell::new(None) };
}

/// Lets a type that holds a scheme be written as a plain one, and be read back from that.
macro_rules! noted_as {
    ($type:ty, $plain:ty, $store:expr, $restore:expr) => {
        impl Serialize for $type {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                $store(self).serialize(serializer)
            }
        }

        impl<'de> Deserialize<'de> for $type {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let plain = <$plain>::deserialize(deserializer)?;
                let restored = CONSTRAINT.with_borrow(|own| Some($restore(plain, own.as_ref()?)));
                restored.ok_or_else(|| D::Error::custom("notes are read by `notes::read` alone"))
            }
        }
    };
}

noted_as!(Shape, stored::Shape, store::shape, restore::shape);
noted_as!(Frame, stored::Frame, store::frame, restore::frame);
noted_as!(UpperBound, Informed, store_informed, restore_informed);
noted_as!(Compared, stored::Compared, store::compared, |plain, _| restore::compared(plain));
noted_as!(Bounded, Diagnosed, store_diagnosed, restore_diagnosed);
noted_as!(Pruning, PlainPruning, store_pruning, restore_pruning);

/// An upper bound, with what each test learns from the ends of its box.
type Informed<'a> = (stored::UpperBound<'a>, Vec<Information>);

fn store_informed(bound: &UpperBound) -> Informed<'_> {
    (store::upper_bound(bound), bound.information.clone())
}

fn restore_informed((bound, information): Informed, constraint: &Constraint) -> UpperBound {
    UpperBound { information, ..restore::upper_bound(bound, constraint) }
}

/// An encoder, with its window's loss and each cell's influence.
type Diagnosed<'a> = (stored::Bounded<'a>, Option<(f64, Vec<(stored::Cell, f64)>)>);

fn store_diagnosed(bounded: &Bounded) -> Diagnosed<'_> {
    let plain = |Diagnosis { window_loss, influences }: &Diagnosis| {
        (
            *window_loss,
            influences.iter().map(|one| (store::cell(&one.neighbor), one.bits)).collect(),
        )
    };
    (store::bounded(bounded), bounded.diagnosis.as_ref().map(plain))
}

fn restore_diagnosed((bounded, diagnosis): Diagnosed, constraint: &Constraint) -> Bounded {
    let influence = |(cell, bits)| Influence { neighbor: restore::cell(cell), bits };
    let diagnosis = diagnosis.map(|(window_loss, all)| Diagnosis {
        window_loss,
        influences: all.into_iter().map(influence).collect(),
    });
    Bounded { diagnosis, ..restore::bounded(bounded, constraint) }
}

/// A scheme, its neighbors, and its counts of contexts and patterns.
type PlainPruning = (stored::Scheme, Vec<stored::Cell>, u64, u64);

fn store_pruning(Pruning { scheme, neighbors, contexts, patterns }: &Pruning) -> PlainPruning {
    (store::scheme(scheme), neighbors.iter().map(store::cell).collect(), *contexts, *patterns)
}

/// With a malformed scheme it has no neighbors, which is not valid.
fn restore_pruning(
    (scheme, cells, contexts, patterns): PlainPruning,
    constraint: &Constraint,
) -> Pruning {
    let scheme = restore::scheme(scheme, constraint);
    let neighbors = cells.into_iter().filter(|_| scheme.is_some()).map(restore::cell).collect();
    let scheme = scheme.unwrap_or_else(|| Scheme::plain(constraint));
    Pruning { scheme, neighbors, contexts, patterns }
}
