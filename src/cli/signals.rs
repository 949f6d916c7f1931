//! The signals that stop a search, or a stream of pages.

use std::time::Duration;

use signal_hook::consts::{SIGINT, SIGTERM};

use crate::{Error, Result, Stop};

/// A stop that any of them requests. A second Ctrl-C ends the process without waiting for a save.
pub fn stop_on_signals() -> Result<Stop> {
    let stop = Stop::default();
    register(&stop).map_err(uncaught)?;
    Ok(stop)
}

/// A stop that lets a stream take back what it has half written. One that waits on a pipe never looks at it,
/// so the process ends soon after all the same.
pub fn stop_stream_on_signals() -> Result<Stop> {
    const LOOK: Duration = Duration::from_millis(100);
    const GRACE: Duration = Duration::from_secs(5);
    let stop = Stop::default();
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register(signal, stop.switch()).map_err(uncaught)?;
    }
    let watched = stop.clone();
    let watch = move || {
        while !watched.is_requested() {
            std::thread::sleep(LOOK);
        }
        std::thread::sleep(GRACE);
        signal_hook::low_level::exit(super::RESUMABLE.into());
    };
    crate::base::threads::spawn(watch).map_err(uncaught)?;
    Ok(stop)
}

fn uncaught(cause: std::io::Error) -> Error {
    Error::Failed(format!("cannot catch signals: {cause}"))
}

#[cfg(not(unix))]
fn register(stop: &Stop) -> std::io::Result<()> {
    signal_hook::flag::register_conditional_shutdown(
        SIGINT,
        super::RESUMABLE.into(),
        stop.switch(),
    )?;
    [SIGINT, SIGTERM]
        .into_iter()
        .try_for_each(|signal| signal_hook::flag::register(signal, stop.switch()).map(drop))
}

#[cfg(unix)]
fn register(stop: &Stop) -> std::io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGUSR1};
    // Under nohup, the search is meant to outlive its terminal.
    let hangup = (!is_ignored(SIGHUP)).then_some(SIGHUP);
    for signal in [SIGINT, SIGTERM, SIGUSR1].into_iter().chain(hangup) {
        signal_hook::flag::register(signal, stop.switch())?;
    }
    let interrupts = signal_hook::iterator::Signals::new([SIGINT])?;
    crate::base::threads::spawn(|| end_at_second(interrupts)).map(drop)
}

#[cfg(unix)]
fn end_at_second(mut interrupts: signal_hook::iterator::Signals) {
    use std::time::Instant;

    use super::output::note;
    /// Wrappers such as `timeout` deliver one signal twice, within this time.
    const ECHO: Duration = Duration::from_millis(20);

    let mut times = interrupts.forever().map(|_| Instant::now());
    let Some(first) = times.next() else { return };
    note("Saving. Press Ctrl-C again to stop at once.");
    if times.any(|time| time - first > ECHO) {
        note("Stopped at once. The same command resumes from the last save.");
        signal_hook::low_level::exit(super::RESUMABLE.into());
    }
}

#[cfg(unix)]
fn is_ignored(signal: libc::c_int) -> bool {
    // SAFETY: all zeros is a valid `sigaction`, and with no new action the call only fills it in.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}
