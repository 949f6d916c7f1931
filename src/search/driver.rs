//! The loop: ask the most promising prover for a job, run it, and tell the prover the outcome.

use std::time::Duration;

use super::ahead::Recordings;
use super::clock::{Clock, LAST_MOMENT};
use super::jobs::{Activity, Allowance, Context, Job, Owner, Report};
use super::planning::{self, Planning};
use super::provers::{self, Ask, Standing};
use super::{Event, Migrant, Observer, Problem, Reason, SearchSettings, Side, State, lp_max};
use crate::base::limits::Limits;
use crate::tune::Method;
use crate::{Error, Result, Stop};

const SHORT_OF_MEMORY: &str = "a move needs more than the memory at hand, and is left out. With more, \
    the search would take another path, and a resume with more can take that move";

/// How a search ended.
pub struct Ending {
    pub reason: Reason,
    pub warnings: Vec<String>,
}

/// The state that a new search starts from. It refuses a problem on which no prover can start, or
/// one that cannot start from a shape that the user gave.
pub fn begin(problem: &Problem, stop: &Stop) -> Result<State> {
    problem.lp.check()?;
    problem.search.gap.map(SearchSettings::check_gap).transpose()?;
    let limits = &Limits::new(&stop.within(problem.search.max_time), problem.lp.max_memory);
    let (mut state, mut refusal, mut can_start) = (State::default(), None, false);
    for owner in problem.provers().into_iter().filter(|owner| !owner.is_transfer()) {
        let is_given = problem.gives_shape_for(owner);
        if can_start && !is_given {
            continue;
        }
        let begun = state.prover_mut(owner).begin(Context { problem, limits });
        // The search itself deals with a stop, and warns of a shortage.
        if limits.check().is_err() || begun.is_ok() && limits.take_shortage() {
            return Ok(State::default());
        }
        match begun {
            Ok(()) => can_start = true,
            Err(error) if is_given => return Err(error),
            Err(error) => refusal = refusal.or(Some(error)),
        }
    }
    refusal.filter(|_| !can_start).map_or(Ok(state), Err)
}

/// Goes on from `state`, which earlier runs reached in `spent`.
pub fn run(
    problem: &Problem,
    state: &mut State,
    spent: Duration,
    stop: &Stop,
    observer: &mut dyn Observer,
) -> Result<Ending> {
    problem.lp.check()?;
    let mut driver = Driver {
        planning: Planning::new(problem),
        problem,
        state,
        observer,
        limits: Limits::new(stop, problem.lp.max_memory),
        clock: Clock::new(stop, problem.search.max_time, spent),
        open: problem.provers(),
        reason: Reason::Converged,
        recordings: Recordings::default(),
        warnings: Vec::new(),
    };
    let reason = match driver.search() {
        Err(Error::Stopped) if stop.is_requested() => Reason::Interrupted,
        Ok(()) | Err(Error::Stopped) if driver.is_within_the_gap() => Reason::GapMet,
        Ok(()) => driver.reason,
        Err(Error::Stopped) if driver.limits().check().is_err() => Reason::MaxTime,
        Err(Error::Stopped) => Reason::MaxEvaluations,
        Err(error) => return Err(error),
    };
    if problem.search.side.has(Side::Lower) {
        driver.fall_back_on_the_floor();
    }
    let has_lp_max = reason != Reason::Interrupted && problem.search.side.has(Side::Lower);
    let reason = match has_lp_max.then(|| driver.solve_lp_max()) {
        Some(Err(Error::Stopped)) if stop.is_requested() => Reason::Interrupted,
        None | Some(Ok(()) | Err(Error::Stopped | Error::TooLarge(_))) => reason,
        Some(Err(error)) => return Err(error),
    };
    Ok(Ending { reason, warnings: driver.warnings })
}

struct Driver<'a> {
    problem: &'a Problem<'a>,
    state: &'a mut State,
    observer: &'a mut dyn Observer,
    limits: Limits,
    clock: Clock<'a>,
    planning: Planning,
    /// The provers that can go on.
    open: Vec<Owner>,
    /// The first limit that has halted one of the others.
    reason: Reason,
    recordings: Recordings,
    warnings: Vec<String>,
}

impl Driver<'_> {
    /// Goes on until no prover can. A spent budget or a signal ends it with [`Error::Stopped`].
    fn search(&mut self) -> Result<()> {
        loop {
            if self.has_met_the_gap() {
                return Ok(());
            }
            if self.has_converged() {
                // Transfer matrices that lead still add digits, which `tolerance` does not limit.
                self.open.retain(|&owner| owner.is_transfer() && !self.state.is_beaten(owner));
                self.reason = Reason::Converged;
            }
            let Some(owner) = self.most_promising() else {
                if self.planning.end() {
                    continue;
                }
                return Ok(());
            };
            let has_job = self.state.prover(owner).has_job();
            match self.ask(owner)? {
                // Its race would not ask for that one again.
                Ask::Run(job) if has_job => self.work_on(job)?,
                Ask::Run(job) => {
                    if let Some(job) = self.in_time(job)
                        && self.keeps_its_turn(&job)?
                    {
                        self.work_on(job)?;
                    }
                }
                Ask::Planned => {}
                Ask::Stepped(step) => self.notify(Event::Stepped(&step))?,
                Ask::Halt(reason) => self.close(owner, reason),
            }
        }
    }

    /// Each side has its say first, so that even a capacity of 0 gets both certificates.
    fn has_heard_each_side(&self) -> bool {
        let has_spoken = |owner: Owner| {
            let pace = &self.state.paces[owner as usize];
            pace.has_finished_a_job || pace.has_halted
        };
        self.problem.search.side == Side::Both
            && has_spoken(Owner::Encoders)
            && has_spoken(Owner::Boxes)
    }

    fn has_converged(&self) -> bool {
        self.has_heard_each_side() && self.state.is_encoder_within(self.problem)
    }

    /// Transfer matrices can meet a gap before the encoder is of any use, so that first gets a moment too.
    fn has_met_the_gap(&self) -> bool {
        let encoders = &self.state.paces[Owner::Encoders as usize];
        let has_encoder = encoders.has_halted
            || encoders.work() >= self.problem.heuristics.encoder_moment
            || self.state.lp_min() >= self.state.lower_bound();
        self.is_within_the_gap() && has_encoder
    }

    fn is_within_the_gap(&self) -> bool {
        let is_within = |gap| self.has_heard_each_side() && self.state.is_within(gap);
        self.problem.search.gap.is_some_and(is_within)
    }

    fn most_promising(&self) -> Option<Owner> {
        let all = self.problem.provers();
        let standing = |&owner: &Owner| {
            let is_waiting = self.must_wait(owner) || self.planning.is_waiting(owner);
            self.state.standing(owner, self.open.contains(&owner) && !is_waiting)
        };
        let standings: Vec<Standing> = all.iter().map(standing).collect();
        Some(all[provers::most_promising(&standings, self.problem.heuristics.least_share)?])
    }

    /// Whether a prover's planned job would take it past the encoders' work, while they go on.
    fn must_wait(&self, owner: Owner) -> bool {
        let [own, encoders] = [owner, Owner::Encoders].map(|one| &self.state.paces[one as usize]);
        let planned = self.state.prover(owner).planned_work();
        planned > 0.0
            && self.open.contains(&Owner::Encoders)
            && !encoders.has_halted
            && own.work() + planned > encoders.work() + self.problem.heuristics.head_start
    }

    /// A prover's next wish. If that is stopped, the prover stays as it was.
    fn ask(&mut self, owner: Owner) -> Result<Ask> {
        if owner == Owner::Encoders && !self.state.prover(owner).has_job() {
            self.look_for_migrant(true)?;
        }
        self.notify(Event::Began(&Activity::Choosing))?;
        let (limits, mut asked) = (&self.limits(), self.state.clone());
        let wish = asked.prover_mut(owner).ask(Context { problem: self.problem, limits });
        limits.check()?;
        match wish {
            Ok(wish) => {
                *self.state = asked;
                self.state.paces[owner as usize].has_halted = false;
                let is_short = self.warn_of_shortage()?;
                Ok(match wish {
                    Ask::Halt(Reason::MaxPatterns) if is_short => Ask::Halt(Reason::Memory),
                    wish => wish,
                })
            }
            Err(error) => self.do_without(owner, error).map(Ask::Halt),
        }
    }

    /// The job, unless it could not end in time. Its owner then does something shorter or waits,
    /// and its race asks for the job again.
    fn in_time(&mut self, job: Job) -> Option<Job> {
        let (owner, context) =
            (job.owner(), Context { problem: self.problem, limits: &self.limits() });
        let is_too_long = |work_left| self.planning.is_too_long(&job, work_left, context);
        if !self.clock.work_left(owner).is_some_and(is_too_long) {
            return Some(job);
        }
        let shorter = self.state.prover(owner).meanwhile(self.problem);
        if shorter.is_none() {
            self.planning.let_wait(owner);
        }
        shorter
    }

    /// Whether a job may begin once the others know its size. If not, its race asks for it again.
    fn keeps_its_turn(&mut self, job: &Job) -> Result<bool> {
        let (owner, limits) = (job.owner(), &self.limits());
        let has_rivals = self.open.len() > 1;
        let context = Context { problem: self.problem, limits };
        let work = has_rivals.then(|| planning::step_work(job, context)).flatten();
        // A stop leaves the size unknown, and a resume must decide as this run would have.
        limits.check()?;
        let Some(work) = work else { return Ok(true) };
        self.state.paces[owner as usize].announced = work;
        Ok(self.most_promising() == Some(owner))
    }

    /// Runs a job until it ends and its owner has been told, or until it is set aside.
    fn work_on(&mut self, mut job: Job) -> Result<()> {
        let (owner, limits) = (job.owner(), &self.limits());
        let context = Context { problem: self.problem, limits };
        self.state.paces[owner as usize].announced = 0.0;
        let ended = self.notify(Event::Began(&Activity::Building)).and_then(|()| {
            let recording = self.recordings.of(&job, self.state, context);
            let listen = &mut |job, report| self.listen(job, report);
            match recording {
                Some(recording) => recording.replay(&mut job, listen),
                None => job.run(context, listen),
            }
        });
        match (ended, job.too_large(context)) {
            (Ok(Some(outcome)), _) | (Err(Error::TooLarge(_)), Some(outcome)) => {
                self.state.tell(owner, outcome, self.problem)
            }
            (Ok(None), _) => {}
            (Err(error), _) => {
                self.state.hold(job);
                let reason = self.do_without(owner, error)?;
                self.close(owner, reason);
            }
        }
        self.warn_of_shortage().map(drop)
    }

    /// Takes in a job's report, and gives the allowance for its next round unless it must wait.
    fn listen(&mut self, job: Job, report: Report) -> Result<Option<Allowance>> {
        let owner = job.owner();
        match report {
            Report::Began(activity) => self.notify(Event::Began(&activity))?,
            Report::Round(round) => {
                // A gradient search is one long solve, which is worth finishing.
                let may_migrate =
                    matches!(&job, Job::Tuning(job) if job.tuner.method != Method::Gradient);
                let (failures, warning) = (round.failures.clone(), round.warning.clone());
                self.clock.note(owner, round.work);
                self.state.take_in(owner, round, self.problem);
                self.state.hold(job);
                failures.iter().try_for_each(|cause| self.notify(Event::Failed(cause)))?;
                warning.into_iter().try_for_each(|warning| self.warn(warning))?;
                self.notify(Event::Round)?;
                let is_held = self.state.prover(owner).has_job();
                let yields =
                    is_held && (self.most_promising() != Some(owner) || self.has_met_the_gap());
                if yields || may_migrate && self.look_for_migrant(false)? {
                    return Ok(None);
                }
                self.state.release(owner);
            }
        }
        let most = self.problem.search.max_evaluations.unwrap_or(u64::MAX);
        let evaluations = most.saturating_sub(self.state.evaluations);
        Ok(Some(Allowance {
            evaluations,
            stop: self.limits().stop,
            floor: self.state.encoders.floor(),
        }))
    }

    fn close(&mut self, owner: Owner, reason: Reason) {
        self.open.retain(|&other| other != owner);
        self.state.paces[owner as usize].has_halted = true;
        let is_of_no_use = owner.is_transfer() && self.state.is_beaten(owner);
        if self.reason == Reason::Converged && !is_of_no_use {
            self.reason = reason;
        }
    }

    /// Why a prover that has failed halts, if the search is of any use without it.
    fn do_without(&mut self, owner: Owner, error: Error) -> Result<Reason> {
        let has_bound = |&owner: &Owner| self.state.prover(owner).bound().is_some();
        let is_of_use =
            |other: &Owner| self.open.contains(other) && !other.is_transfer() || has_bound(other);
        let has_others =
            self.problem.provers().iter().any(|other| *other != owner && is_of_use(other));
        let is_too_large = matches!(error, Error::TooLarge(_));
        let reason = match is_too_large && (has_bound(&owner) || self.limits.take_shortage()) {
            true => Reason::Memory,
            false => Reason::MaxPatterns,
        };
        match error {
            Error::Stopped | Error::Write { .. } => return Err(error),
            // A resumed run may have less memory than the one that began a job.
            Error::TooLarge(_) if has_bound(&owner) => self.warn(SHORT_OF_MEMORY.to_owned())?,
            _ if owner.is_transfer() => {
                self.warn(format!("the search goes on without transfer matrices: {error}"))?
            }
            _ if has_others => {
                self.warn(format!("the search goes on from the other side alone: {error}"))?
            }
            _ => return Err(error),
        }
        Ok(reason)
    }

    /// Adopts another island's encoder, if the observer has a better one.
    fn look_for_migrant(&mut self, is_idle: bool) -> Result<bool> {
        let floor = self.state.encoders.migrant_floor(self.problem);
        // An island first does its own work, or a late one would only repeat the leader's.
        let migrant = (self.state.evaluations > 0).then(|| self.observer.migrant(floor, is_idle));
        let Some(Migrant { encoder, window, claimed }) = migrant.flatten() else {
            return Ok(false);
        };
        let context = Context { problem: self.problem, limits: &self.limits() };
        self.state.encoders.adopt(&encoder, window, claimed, context).map(|()| true)
    }

    /// A search that ended with no bound still has the floor, from any encoder that takes a moment to find.
    fn fall_back_on_the_floor(&mut self) {
        if self.state.lp_min().is_some() || self.state.upper_bound().is_some() {
            return;
        }
        let limits = &self.limits.until(Stop::default().within(Some(LAST_MOMENT)));
        let mut begun = self.state.clone();
        let ended =
            begun.prover_mut(Owner::Encoders).begin(Context { problem: self.problem, limits });
        if ended.and_then(|()| limits.check()).is_ok() {
            *self.state = begun;
        }
    }

    fn solve_lp_max(&mut self) -> Result<()> {
        let Some(best) = self.state.encoders.best.clone() else { return Ok(()) };
        let context =
            Context { problem: self.problem, limits: &self.limits.until(self.clock.for_finish()) };
        let (progress, evaluations) = (self.state.encoders.lp_max.clone(), self.state.evaluations);
        let was_cut_short = self
            .state
            .encoders
            .job
            .as_ref()
            .is_some_and(|job| job.tuner.method == Method::Gradient);
        let job =
            lp_max::Finishing::new(best, progress, context.problem, evaluations, was_cut_short);
        self.state.encoders.lp_max = job.progress.clone();
        self.notify(Event::Began(&Activity::Finishing))?;
        job.run(context, |progress, warning| {
            self.state.encoders.lp_max = progress;
            self.state.rounds += 1;
            warning.into_iter().try_for_each(|warning| self.warn(warning))?;
            self.notify(Event::Round)
        })
    }

    /// The limits for searching, as they stand now.
    fn limits(&self) -> Limits {
        let work = self.state.encoders.best.as_ref().map_or(0.0, |best| best.work);
        self.limits.until(self.clock.for_search(if self.problem.search.side.has(Side::Lower) {
            work
        } else {
            0.0
        }))
    }

    fn warn_of_shortage(&mut self) -> Result<bool> {
        let is_short = self.limits.take_shortage();
        if is_short {
            self.warn(SHORT_OF_MEMORY.to_owned())?;
        }
        Ok(is_short)
    }

    /// Each warning is given once.
    fn warn(&mut self, warning: String) -> Result<()> {
        if !self.warnings.contains(&warning) {
            self.notify(Event::Warning(&warning))?;
            self.warnings.push(warning);
        }
        Ok(())
    }

    fn notify(&mut self, event: Event) -> Result<()> {
        self.observer.notice(event, self.state)
    }
}
