"""Certificates, and the theorems that they prove."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal

from . import _inputs, _native
from ._constraint import Constraint
from ._errors import InputError


@dataclass(frozen=True)
class Theorem:
    """Proved bounds on a constraint's capacity, or with weights its pressure, in bits per cell.

    A side that no certificate proved is `None`. `str` gives it in words.

    Attributes:
        nats: The lower bound and the upper one in nats, rounded outward.
        growth_constant: The same for 2 to the power of the bits.
    """

    constraint: Constraint
    lower_bound: Decimal | None
    upper_bound: Decimal | None
    _words: str = field(repr=False)
    nats: tuple[Decimal | None, ...] = field(default=(None, None), repr=False)
    growth_constant: tuple[Decimal | None, ...] = field(default=(None, None), repr=False)

    def __str__(self) -> str:
        return self._words


class Certificate:
    """A claimed bound on capacity, from either side, and the evidence for it.

    It comes from a search, from `Encoder.bound` or `Lp.certificate`, or from `Certificate.load`.
    """

    def __init__(
        self,
        source: _native.Certificate | Callable[[int | None], _native.Certificate],
        threads: int | None = None,
    ) -> None:
        # A large one takes seconds to write out, so that waits until it is wanted.
        self._source = source
        # Those of the call that found its bound, for any call that names none.
        self._threads = _inputs.threads(threads)

    @classmethod
    def load(cls, path: _inputs.Path) -> Certificate:
        """Reads a certificate, without checking it."""
        return cls(_native.Certificate.load(_inputs.to_read(path)))

    def save(self, path: _inputs.Path, *, threads: int | None = None) -> None:
        """Writes the file that `bitstuff verify` reads. It is replaced whole, or not at all."""
        path = _inputs.to_write(path)
        self._written(_inputs.threads(threads)).save(path)

    def verify(self, *, threads: int | None = None) -> Theorem:
        """Proves the claim in exact arithmetic, or raises `RejectedError`."""
        return verify(self, threads=threads)

    def _written(self, threads: int | None = None) -> _native.Certificate:
        if not isinstance(self._source, _native.Certificate):
            self._source = self._source(threads or self._threads)
        return self._source

    def __getstate__(self) -> bytes:
        return self._written().to_bytes()

    def __setstate__(self, state: bytes) -> None:
        self._source, self._threads = _native.Certificate.from_bytes(state), None

    def __repr__(self) -> str:
        return "<Certificate: verify() gives its theorem>"


def verify(*certificates: Certificate | _inputs.Path, threads: int | None = None) -> Theorem:
    """What some certificates or their files prove together. One of each side proves an interval.

    Args:
        *certificates: Or the folder of a run, for its best ones.
        threads: By default those of the search that wrote them, or else the CPUs at hand.

    Raises:
        RejectedError: One of them does not hold.
        InputError: They are about different constraints.
    """
    if any(one is None for one in certificates):
        raise InputError('a certificate is None. A search proves both sides with side="both".')
    read = [one for given in certificates for one in _certificates_of(given)]
    threads = _inputs.threads(threads) or next((one._threads for one in read if one._threads), None)
    proved = _native.verify([one._written(threads) for one in read], threads)
    return Theorem(
        constraint=Constraint._of(proved.constraint()),
        lower_bound=_decimal(proved.lower_bound()),
        upper_bound=_decimal(proved.upper_bound()),
        _words=proved.statement(),
        nats=tuple(map(_decimal, proved.nats())),
        growth_constant=tuple(map(_decimal, proved.growth_constant())),
    )


def _certificates_of(given: Certificate | _inputs.Path) -> list[Certificate]:
    if isinstance(given, Certificate):
        return [given]
    path = _inputs.to_read(given)
    paths = _native.best_certificates(path) if os.path.isdir(path) else [path]
    return [Certificate.load(own) for own in paths]


def _decimal(bound: str | None) -> Decimal | None:
    return None if bound is None else Decimal(bound)
