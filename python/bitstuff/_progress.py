"""How far a search has come, and the line that shows it."""

import os
import sys
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Progress:
    """How far a search has come. `str` gives one line, with the bounds rounded outward.

    Attributes:
        lp_min: The best encoder's lower bound so far.
        upper_bound: The best upper bound on the capacity so far.
        evaluations: LP solves and sweeps, over all resumes.
        seconds: The time since this call of `search` began.
        lower_bound: The best lower bound on the capacity so far, by any method.
    """

    lp_min: float | None
    upper_bound: float | None
    evaluations: int
    seconds: float
    _words: str = field(repr=False)
    lower_bound: float | None = None

    def __str__(self) -> str:
        return f"{self._words}, {self.seconds:.0f} s"


def is_watched() -> bool:
    """Whether standard error is a terminal or a notebook."""
    if type(sys.stderr).__module__.startswith("ipykernel"):
        return True
    try:
        return sys.stderr.isatty()
    except (AttributeError, OSError, ValueError):
        # It may be `None`, closed, or an object that can only write.
        return False


def _columns() -> int:
    """The characters that fit on a line of standard error. A notebook has room for any number."""
    try:
        return (os.get_terminal_size(sys.stderr.fileno()).columns or sys.maxsize) - 1
    except (AttributeError, OSError, ValueError):
        return sys.maxsize


class Line:
    """A line on standard error that is written over as the work goes on."""

    def __init__(self) -> None:
        self._width = 0

    def show(self, progress: Progress | str) -> None:
        """Replaces the line."""
        text, room = str(progress), _columns()
        # A line that wrapped could not be written over. A number is never cut short.
        while len(text) > room:
            text = text.rpartition(", ")[0]
        text = text.ljust(min(self._width, room))
        self._width = len(text)
        print(f"\r{text}", end="", file=sys.stderr, flush=True)

    def end(self) -> None:
        """Leaves the last one standing."""
        if self._width:
            print(file=sys.stderr, flush=True)
