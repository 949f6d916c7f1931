"""Certificates, and the theorems that they prove."""

from __future__ import annotations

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

    def __init__(self, source: _native.Certificate | Callable[[], _native.Certificate]) -> None:
        # A large one takes seconds to write out, so that waits until it is wanted.
        self._source = source

    @classmethod
    def load(cls, path: _inputs.Path) -> Certificate:
        """Reads a certificate, without checking it."""
        return cls(_native.Certificate.load(_inputs.to_read(path)))

    def save(self, path: _inputs.Path) -> None:
        """Writes the file that `bitstuff verify` reads. It is replaced whole, or not at all."""
        path = _inputs.to_write(path)
        self._written().save(path)

    def verify(self) -> Theorem:
        """Proves the claim in exact arithmetic, or raises `RejectedError`."""
        return verify(self)

    def _written(self) -> _native.Certificate:
        if not isinstance(self._source, _native.Certificate):
            self._source = self._source()
        return self._source

    def __getstate__(self) -> bytes:
        return self._written().to_bytes()

    def __setstate__(self, state: bytes) -> None:
        self._source = _native.Certificate.from_bytes(state)

    def __repr__(self) -> str:
        return "<Certificate: verify() gives its theorem>"


def verify(*certificates: Certificate | _inputs.Path) -> Theorem:
    """What some certificates or their files prove together. One of each side proves an interval.

    Raises:
        RejectedError: One of them does not hold.
        InputError: They are about different constraints.
    """
    if any(one is None for one in certificates):
        raise InputError('a certificate is None. A search proves both sides with side="both".')
    read = [one if isinstance(one, Certificate) else Certificate.load(one) for one in certificates]
    proved = _native.verify([one._written() for one in read])
    return Theorem(
        constraint=Constraint._of(proved.constraint()),
        lower_bound=_decimal(proved.lower_bound()),
        upper_bound=_decimal(proved.upper_bound()),
        _words=proved.statement(),
        nats=tuple(map(_decimal, proved.nats())),
        growth_constant=tuple(map(_decimal, proved.growth_constant())),
    )


def _decimal(bound: str | None) -> Decimal | None:
    return None if bound is None else Decimal(bound)
