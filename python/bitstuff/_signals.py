"""Saving a search when the script is told to end."""

import os
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager


class _Terminated(BaseException):
    """SIGTERM has come."""


@contextmanager
def saving_at_sigterm() -> Iterator[None]:
    """Where SIGTERM would end the script at once, it ends it once the search has saved."""
    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or signal.getsignal(signal.SIGTERM) != signal.SIG_DFL:
        yield
        return
    searcher = os.getpid()

    def terminate(*_: object) -> None:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        # A child that was forked meanwhile has this handler too, and nothing to save.
        if os.getpid() != searcher:
            signal.raise_signal(signal.SIGTERM)
        raise _Terminated

    signal.signal(signal.SIGTERM, terminate)
    try:
        yield
    except _Terminated:
        signal.raise_signal(signal.SIGTERM)
        raise
    finally:
        if signal.getsignal(signal.SIGTERM) is terminate:
            signal.signal(signal.SIGTERM, signal.SIG_DFL)
