"""Searches of either side."""

import numbers
import os
import time
from collections.abc import Callable, Mapping
from contextlib import nullcontext
from datetime import timedelta
from typing import Literal

from . import _config, _inputs, _native
from ._constraint import Constraint, config_of
from ._encoder import Encoder
from ._errors import FailedError, InputError
from ._progress import Line, Progress, is_watched
from ._result import Result
from ._signals import saving_at_sigterm

SECONDS_BETWEEN_REPORTS = 0.2


def search(
    constraint: Constraint | Encoder | _inputs.Path,
    *,
    side: Literal["lower", "upper", "both"] | None = None,
    gap: float | None = None,
    max_time: str | float | timedelta | None = None,
    max_evaluations: int | None = None,
    max_patterns: int | None = None,
    method: str | None = None,
    seed: int | None = None,
    grow: bool | None = None,
    transfer: bool | None = None,
    upper: Mapping[str, object] | None = None,
    out: _inputs.Path | None = None,
    restart: bool = False,
    progress: bool | Callable[[Progress], object] | None = None,
    threads: int | None = None,
    max_memory: int | None = None,
    **keys: object,
) -> Result:
    """Searches for the best encoder, for an upper bound on the capacity, or for both.

    With no budget and no `gap` it ends within about a minute. The same arguments give the same bits
    as the command line does, on any number of threads, unless `max_time` ends the search.

    On the main thread, Ctrl-C stops it. The `KeyboardInterrupt` then has the best so far as its
    attribute `result`, which is `None` if there was no bound yet. With `out`, SIGTERM saves the
    run before it ends the script, unless the script has a handler of its own.

    Args:
        constraint: A constraint or a built-in name, an encoder to search on from, or a config file.
        side: By default "lower", or the config's.
        gap: Work on both sides until the proved interval is this narrow, such as 1e-4.
        max_time: Such as "30s" or "2h", or seconds. It counts over all resumes.
        max_evaluations: The most LP solves and sweeps, over all resumes.
        max_patterns: The most patterns in a window or a box that the search chooses.
        method: "auto", "gradient", "nelder-mead" or "particle-swarm".
        seed: Of all random choices. By default 0.
        grow: Take the given neighbors, window and box as a start, and grow on from them.
        transfer: Whether a search with an upper side uses transfer matrices too. By default, yes.
        upper: A config's `[upper]`, such as {"size": [3, 10]}.
        out: A folder for checkpoints and results, as the command line keeps. It resumes that run.
        restart: Set the run in `out` aside, and start anew.
        progress: Whether to show a line on standard error; by default, in a terminal or a
            notebook. Or a function to call a few times a second. If that raises `StopIteration`,
            the search ends and returns its best so far.
        threads: By default, the CPUs at hand.
        max_memory: The most bytes to plan for. By default, the memory at hand.
        **keys: The keys of a config's `[encoder]`, `[window]` and `[lp]`, such as `neighbors`,
            `max_coins`, `strip` and `tolerance`.

    Raises:
        FailedError: It ended with no bound.
    """
    out = None if out is None else _inputs.to_write(out)
    settings = {
        "side": side,
        "max_time": _time(max_time),
        "max_evaluations": max_evaluations,
        "max_patterns": max_patterns,
        "method": method,
        "seed": seed,
        "grow": grow,
        "gap": gap,
        "transfer": transfer,
    }
    tables = _config.tables(settings | keys, "search", "encoder", "window", "lp")
    tables += _config.tables(_mapping(upper), "upper")
    config = _config.amended(_start(constraint, keys), tables, max_memory)
    threads = _inputs.threads(threads)
    with nullcontext() if out is None else saving_at_sigterm():
        watch = _Watch(_native.Search.start(config, out, bool(restart), threads))
        try:
            watch.follow(progress)
        except StopIteration:
            watch.stop()
        except BaseException as cause:
            watch.stop()
            cause.result = watch.result(config, threads)  # type: ignore[attr-defined]
            raise
    result = watch.result(config, threads)
    if result is None:
        raise FailedError("the search was stopped before it had a bound")
    _config.warn(watch.warnings())
    return result


class _Watch:
    """A search that is running, and the time that it began."""

    def __init__(self, running: _native.Search) -> None:
        self._running = running
        self._began = time.monotonic()

    def follow(self, progress: bool | Callable[[Progress], object] | None) -> None:
        if callable(progress):
            self._report_to(progress)
        elif is_watched() if progress is None else progress:
            line = Line()
            try:
                self._report_to(line.show)
            finally:
                line.end()
        else:
            self._report_to(lambda _: None)

    def stop(self) -> None:
        """Waits for the search to save. A second Ctrl-C leaves that to the background."""
        self._running.stop()
        while not self._running.has_ended:
            self._running.wait()

    def result(self, config: _native.Config, threads: int | None) -> Result | None:
        found = self._running.findings
        if found is None:
            return None
        return Result._of(Constraint._of(config.constraint()), found, self._seconds(), threads)

    def warnings(self) -> list[str]:
        found = self._running.findings
        return found.warnings if found else []

    def _report_to(self, report: Callable[[Progress], object]) -> None:
        due = 0.0
        while not self._running.has_ended:
            self._running.wait()
            if self._running.has_ended or self._seconds() >= due:
                lp_min, lower, upper, evaluations, words = self._running.progress()
                report(Progress(lp_min, upper, evaluations, self._seconds(), words, lower))
                due = self._seconds() + SECONDS_BETWEEN_REPORTS

    def _seconds(self) -> float:
        return time.monotonic() - self._began


def _start(source: object, keys: Mapping[str, object]) -> _native.Config:
    if isinstance(source, str) and not _is_file(source):
        source = Constraint.named(source)
    if not isinstance(source, Encoder | str | os.PathLike):
        return config_of(source)
    # One of these would replace the whole table, coins and all.
    if given := [key for key in _config.TABLE_KEYS["encoder"] if key in keys]:
        raise InputError(f"`{given[0]}` needs a Constraint, since a file or an encoder sets it")
    if isinstance(source, Encoder):
        return source._config()
    config = _native.Config.load(_inputs.to_read(source))
    _config.warn(config.warnings(), depth=3)
    return config


def _is_file(name: str) -> bool:
    return name.endswith(".toml") or os.path.isfile(_inputs.to_read(name))


def _mapping(upper: object) -> Mapping[str, object]:
    if upper is None or isinstance(upper, Mapping):
        return {str(key): value for key, value in (upper or {}).items()}
    raise InputError('`upper` must be a dict, such as {"size": [3, 10]}')


def _time(value: object) -> object:
    if isinstance(value, timedelta):
        value = value.total_seconds()
    is_seconds = isinstance(value, numbers.Real) and not isinstance(value, bool)
    return f"{value}s" if is_seconds else value
