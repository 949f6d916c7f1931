"""The linear program as a function of the coins."""

from __future__ import annotations

import math
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _config, _inputs
from ._certificate import Certificate
from ._constraint import Constraint, config_of
from ._encoder import Encoder, Neighbors
from ._errors import InputError

_T = TypeVar("_T")


class Lp:
    """Tal and Roth's LP for some neighbors on one window. Its tables are built once.

    The coins `p` have the probability of a 1 for each of `contexts`. With more symbols, they have a
    row for each context and a column for each symbol, and may be given flat. A context scales the
    entries of the symbols that it allows to sum to 1, and ignores the others.

    Args:
        constraint: What the arrays obey.
        neighbors: A picture such as ".###/##o.", or cells such as [(-1, 0), (0, -1)].
        once: Anneal once. That is some times faster, and may miss the tolerance.
        threads: By default, the CPUs at hand.
        max_memory: The most bytes to plan for. By default, the memory at hand.
        **keys: The window, as `r`, `s` and `t`, or `strip`, or `interior` and `shifts`. Also
            `scan`, `classes`, `also_forbidden`, `solver` and `tolerance`, as in a config.

    >>> lp = Lp(Constraint.named("kings"), neighbors=".###/##o.", r=4, s=5, t=1)
    >>> round(lp.lp_min([0.258132, 0.312231]), 5)
    0.42431
    """

    def __init__(
        self,
        constraint: Constraint,
        neighbors: Neighbors,
        *,
        once: bool = False,
        threads: int | None = None,
        max_memory: int | None = None,
        **keys: object,
    ) -> None:
        if "coins" in keys or "max_coins" in keys:
            raise InputError("an Lp has a coin for each context. To share one, repeat it in `p`.")
        tables = _config.tables({"neighbors": neighbors, **keys}, "window", "encoder", "lp")
        self._build(constraint, tables, bool(once), _inputs.threads(threads), max_memory)

    def _build(
        self,
        constraint: Constraint,
        tables: str,
        once: bool,
        threads: int | None,
        max_memory: int | None,
    ) -> None:
        # A pickle holds these, which are far smaller than the tables.
        self._recipe = (constraint, tables, once, threads, max_memory)
        config = _config.amended(config_of(constraint), tables, max_memory, depth=4)
        self._native = config.coin_lp(once, threads)
        self._threads = threads
        self._has_warned = False
        self._template = Encoder._of(self._native.template())
        self._shape: tuple[int, ...] = self._template.p.shape

    @property
    def contexts(self) -> list[str]:
        """The contexts that leave a choice, in the order of `p`."""
        return self._template.contexts

    @property
    def fair_coins(self) -> NDArray[np.float64]:
        """The `p` that makes allowed symbols equally likely, but for any weights, as a start."""
        return self._template.p

    @property
    def patterns(self) -> int:
        """The legal patterns of the window's boundary."""
        return self._native.patterns()

    def lp_min(self, p: ArrayLike) -> float:
        """A lower bound on the rate with these coins, and so on the capacity."""
        return self._solved(self._native.lower(self._flat(p))).claim

    def lp_max(self, p: ArrayLike) -> float:
        """An upper bound on the rate with these coins. It does not bound the capacity."""
        return self._solved(self._native.upper(self._flat(p)))

    def gradient(self, p: ArrayLike) -> NDArray[np.float64]:
        """The slope of `lp_min` in each entry of `p`.

        It is an estimate. At a corner of `lp_min`, it lies between the slopes on either side.
        """
        return np.reshape(np.array(self._native.gradient(self._flat(p))), np.shape(p))

    def lp_min_batch(self, batch: ArrayLike) -> NDArray[np.float64]:
        """`lp_min` for each `p` along the first axis of `batch`, solved in parallel."""
        array = _inputs.numbers_in("batch", batch)
        if array.ndim < 2 and array.size > 0:
            raise InputError("a batch needs a row for each set of coins. For one, use lp_min.")
        return np.array(self._solved(self._native.lp_min_of_each([self._flat(p) for p in array])))

    def encoder(self, p: ArrayLike) -> Encoder:
        """The encoder with these coins, and this window."""
        return Encoder._of(self._native.encoder(self._flat(p)))

    def certificate(self, p: ArrayLike) -> Certificate:
        """The proof of `lp_min(p)`."""
        lower = self._solved(self._native.lower(self._flat(p)))
        return Certificate(lower.certificate, self._threads)

    def _solved(self, result: _T) -> _T:
        """Passes on a solve's result, and warns the first time that sweeps stood in for HiGHS."""
        if not self._has_warned and (failure := self._native.highs_failure()):
            self._has_warned = True
            _config.warn([failure], depth=3)
        return result

    def _flat(self, p: ArrayLike) -> list[float]:
        array = _inputs.numbers_in("p", p)
        is_flat = array.ndim <= 1 and array.size == math.prod(self._shape)
        if not is_flat and array.shape != self._shape:
            raise InputError(
                f"`p` needs the shape {self._shape}, with a coin for each of `contexts`, "
                f"and has {array.shape}"
            )
        flat: list[float] = array.astype(np.float64).ravel().tolist()
        return flat

    def __getstate__(self) -> tuple[object, ...]:
        return self._recipe

    def __setstate__(self, recipe: tuple[Any, ...]) -> None:
        self._build(*recipe)

    def __repr__(self) -> str:
        constraint = self._template.constraint
        return f"<Lp for {constraint}: contexts {self._shape[0]}, patterns {self.patterns}>"
