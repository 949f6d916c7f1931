"""Proved bounds on the capacity of 2-D, 3-D and 4-D constraints, and encoders for them.

>>> import bitstuff
>>> result = bitstuff.search(bitstuff.Constraint.named("kings"), side="both", max_patterns=2000)
>>> theorem = result.verify()
>>> 0.424 < theorem.lower_bound < theorem.upper_bound < 0.426
True
"""

from ._certificate import Certificate, Theorem, verify
from ._constraint import Capacity, Constraint, Violation
from ._encoder import Bound, Encoder, Simulation
from ._errors import FailedError, InputError, RejectedError
from ._lp import Lp
from ._native import HAS_HIGHS, VERSION
from ._pages import Pages, Recovery
from ._progress import Progress
from ._result import Result
from ._search import search

__version__ = VERSION

__all__ = [
    "HAS_HIGHS",
    "Bound",
    "Capacity",
    "Certificate",
    "Constraint",
    "Encoder",
    "FailedError",
    "InputError",
    "Lp",
    "Pages",
    "Progress",
    "Recovery",
    "RejectedError",
    "Result",
    "Simulation",
    "Theorem",
    "Violation",
    "search",
    "verify",
]

# Pickles and tracebacks then name the package, so its files are free to move.
for _name in __all__:
    if callable(globals()[_name]):
        globals()[_name].__module__ = __name__
