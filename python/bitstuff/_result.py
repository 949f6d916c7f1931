"""What a search found."""

from __future__ import annotations

import html
import math
from dataclasses import dataclass, field
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from functools import partial

from . import _native
from ._certificate import Certificate, Theorem, verify
from ._constraint import Constraint
from ._encoder import Encoder


@dataclass(frozen=True)
class Result:
    """What a search found, in bits per cell. The fields of a side with no bound are `None`.

    With weights, read "pressure" for the capacity, and "weighted rate" for the rate.

    Attributes:
        constraint: What was searched.
        lp_min: A lower bound on the best encoder's rate, and so on the capacity.
        lp_max: An upper bound on that encoder's rate, and not on the capacity.
        lp_max_is_cut_short: Whether a budget ended its solve, which leaves it true but loose.
            `encoder.bound()` solves it in full.
        upper_bound: An upper bound on the capacity.
        status: Why it ended: "converged", "budget" or "interrupted".
        evaluations: LP solves and sweeps, over all resumes.
        seconds: The time that this call of `search` took.
        patterns: The legal patterns of the boundary of the encoder's window.
        encoder: The best encoder.
        certificate: The proof of `lp_min`.
        upper_certificate: The proof of `upper_bound`.
        lower_bound: The best lower bound on the capacity: `lp_min`, or one from transfer matrices.
        lower_certificate: The proof of that.
        upper_method: Where `upper_bound` is from: "test-coin", or "calkin-wilf" for a cylinder.
        gap_met: Whether the interval is as narrow as `gap` asked, if that was given.
    """

    constraint: Constraint
    lp_min: float | None
    lp_max: float | None
    upper_bound: float | None
    status: str
    evaluations: int
    seconds: float
    patterns: int | None
    encoder: Encoder | None = field(repr=False)
    certificate: Certificate | None = field(repr=False)
    upper_certificate: Certificate | None = field(repr=False)
    _box_html: str = field(repr=False)
    lp_max_is_cut_short: bool = False
    lower_bound: float | None = None
    lower_certificate: Certificate | None = field(default=None, repr=False)
    upper_method: str | None = None
    gap_met: bool | None = None

    @classmethod
    def _of(
        cls, constraint: Constraint, found: _native.Findings, seconds: float, threads: int | None
    ) -> Result:
        proof = partial(Certificate, threads=threads)
        lower, bounds = found.lower, found.bounds
        least, most = bounds.lower(), bounds.upper()
        return cls(
            constraint=constraint,
            lp_min=lower.claim if lower else None,
            lp_max=found.lp_max,
            lp_max_is_cut_short=found.lp_max_is_cut_short,
            upper_bound=most,
            status=found.status,
            evaluations=found.evaluations,
            seconds=seconds,
            patterns=lower.patterns() if lower else None,
            encoder=Encoder._of(lower.encoder()) if lower else None,
            certificate=proof(lower.certificate) if lower else None,
            upper_certificate=None if most is None else proof(bounds.upper_certificate),
            _box_html=bounds.to_html(),
            lower_bound=least,
            lower_certificate=None if least is None else proof(bounds.lower_certificate),
            upper_method=bounds.upper_method(),
            gap_met=found.gap_met,
        )

    def verify(self, *, threads: int | None = None) -> Theorem:
        """Proves its bounds on the capacity from its certificates, in exact arithmetic."""
        lower = self.lower_certificate or self.certificate
        return verify(*filter(None, [lower, self.upper_certificate]), threads=threads)

    def _repr_html_(self) -> str:
        mark = " (cut short)" if self.lp_max_is_cut_short else ""
        places = _places(self.lower_bound, self.upper_bound)
        is_weighted = bool(self.constraint.weights)
        quantity, rate = ("Pressure", "weighted rate") if is_weighted else ("Capacity", "rate")
        rows = {
            "Constraint": str(self.constraint),
            f"{quantity} at least": _rounded(self.lower_bound, ROUND_FLOOR, places),
            f"{quantity} at most": _rounded(self.upper_bound, ROUND_CEILING, places),
            f"The encoder's {rate} at least": _rounded(self.lp_min, ROUND_FLOOR),
            f"The encoder's {rate} at most": _rounded(self.lp_max, ROUND_CEILING) + mark,
            "Evaluations": f"{self.evaluations:,}",
            "Status": self.status,
        }
        table = "".join(
            f"<tr><th>{html.escape(name)}</th><td>{html.escape(value)}</td></tr>"
            for name, value in rows.items()
            if value
        )
        pictures = self.encoder._repr_html_() if self.encoder else ""
        return f"<table>{table}</table>{pictures}{self._box_html}"


def _places(lower: float | None, upper: float | None) -> int:
    """The decimal places that show two digits of an interval's width."""
    if lower is None or upper is None:
        return 8
    return max(8, 1 - math.floor(math.log10(max(upper - lower, 1e-12))))


def _rounded(bound: float | None, rounding: str, places: int = 8) -> str:
    if bound is None:
        return ""
    return f"{Decimal(repr(bound)).quantize(Decimal(10) ** -places, rounding):f}"
