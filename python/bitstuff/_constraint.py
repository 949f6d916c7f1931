"""Constraints, with their counts and quick bounds."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _config, _inputs, _native, _patterns
from ._errors import InputError
from ._patterns import Pattern

Graph = Iterable[Sequence[str | int]]
Weights = Mapping[str, float | Decimal] | Iterable[tuple[Pattern, float | Decimal]]


@dataclass(frozen=True)
class Capacity:
    """What transfer matrices and a test coin say of a capacity or a pressure, in bits per cell.

    Attributes:
        upper_bound: A true bound, with no certificate.
        method: Its source: "test-coin", "calkin-wilf" or "strip".
        estimate: From strips. It is no bound.
        spread: How far the estimate moved over the last three widths, if so many fit.
        lower_bound: A true bound too, with no certificate, if the constraint has a mirror.
    """

    upper_bound: float
    method: str
    estimate: float
    spread: float | None
    lower_bound: float | None = None


@dataclass(frozen=True)
class Violation:
    """A forbidden pattern in an array, and the index of its first corner.

    Where a line stops being a walk of its graph, `pattern` is "rows", "columns" or "layers". Where
    no hidden symbols have the array's labels, it is "labels".
    """

    corner: tuple[int, ...]
    pattern: str


class Constraint:
    """An alphabet, and the rules of a legal array: forbidden patterns, graphs and a period.

    The arguments are the keys of a config's `[constraint]`. In a pattern, "/" starts a row, "|" a
    layer and "||" a block, "." is any symbol, and a class such as "[4-7]" or "[^0]" is one cell.
    A pattern may also be an array of symbols, with -1 for any.

    Args:
        forbidden: Patterns that may not occur.
        alphabet: The number of symbols, which are 0 to 9 and then a to z. By default 2.
        allowed: Of each shape that is listed here, all other patterns are forbidden.
        symmetries: Any of "rotations", "reflections" and "complement", whose images are added.
        wang_tiles: Each tile's north, east, south and west colors. It stands alone.
        graph: Edges, each as from, symbol, to. Each line along each axis spells a walk.
        rows: A graph for the rows alone.
        columns: One for the columns.
        layers: One for the lines through the layers.
        blocks: In 4-D, one for the lines through the blocks.
        labels: For each symbol, the one that an array shows, as in "011".
        period: The sides of a box of phases.
        at: Rules for some phases, each as {"phases": [(0, 0)], "forbidden": ["1/1"]}.
        weights: Patterns, each with a number that multiplies an array's weight wherever it occurs.
            Every bound is then on the pressure: the logarithm of the total weight, for each cell.
            For arrays, give pairs in place of a dict.
        title: What summaries and reports call it.
        dimension: By default, the highest that a pattern, a graph or the period uses.
        tile: A picture that repeats to a legal array, where none is found.

    >>> Constraint(["11"], symmetries=["rotations"]) == Constraint.named("hard-square")
    True
    >>> Constraint([[[1, -1], [-1, 1]]]).forbidden
    ['1./.1']
    >>> Constraint(graph=[("a", 1, "a"), ("a", 0, "b"), ("b", 0, "a")]).count(3)
    240
    """

    def __init__(
        self,
        forbidden: Iterable[Pattern] | None = None,
        alphabet: int | None = None,
        *,
        allowed: Iterable[Pattern] | None = None,
        symmetries: Iterable[str] | None = None,
        wang_tiles: Iterable[Sequence[str | int]] | None = None,
        graph: Graph | None = None,
        rows: Graph | None = None,
        columns: Graph | None = None,
        layers: Graph | None = None,
        blocks: Graph | None = None,
        labels: str | Iterable[int] | None = None,
        period: Iterable[int] | None = None,
        at: Iterable[Mapping[str, object]] | None = None,
        weights: Weights | None = None,
        title: str | None = None,
        dimension: int | None = None,
        tile: Pattern | None = None,
    ) -> None:
        reader = _patterns.Reader()
        rules: dict[str, object] = {
            "forbidden": reader.each("forbidden", forbidden),
            "allowed": reader.each("allowed", allowed),
            "wang_tiles": wang_tiles,
            "graph": graph,
            "rows": rows,
            "columns": columns,
            "layers": layers,
            "blocks": blocks,
            "labels": labels,
            "at": reader.rules(at),
            "weights": reader.weights(weights),
        }
        if all(rule is None for rule in rules.values()):
            raise InputError(
                "give `forbidden`, `allowed` or `wang_tiles`, or a `graph`, or use Constraint.named"
            )
        if isinstance(forbidden, str):
            raise InputError(
                f"`forbidden` must be a list, as in {[forbidden]}. "
                f"For a built-in constraint, use Constraint.named({forbidden!r})."
            )
        keys = rules | {
            "alphabet": alphabet,
            "symmetries": symmetries,
            "period": period,
            "title": title,
            "dimension": dimension,
            "tile": reader.one("tile", tile),
        }
        tables = _config.tables(keys, "constraint")
        config = _native.Config.from_tables(tables)
        # A picture does not show an axis of length 1.
        if dimension is None and reader.axes > config.constraint().dimension():
            tables += _config.tables({"dimension": reader.axes}, "constraint")
            config = _native.Config.from_tables(tables)
        self._native = _read(config)

    @classmethod
    def where(
        cls,
        is_allowed: Callable[[NDArray[np.int64]], object],
        shape: int | Iterable[int],
        alphabet: int = 2,
        **keys: object,
    ) -> Constraint:
        """The constraint in which every block of one shape passes a test.

        Args:
            is_allowed: It is called once with each block, of which there may be about a million.
            shape: A block's sides, or one number for a square. One side is a piece of a row.
            alphabet: The number of symbols.
            **keys: Other arguments of `Constraint`, such as `symmetries`, `weights` and `title`.

        >>> Constraint.where(lambda block: block.sum() <= 1, shape=(2, 2)).count(3)
        35
        """
        if not callable(is_allowed):
            raise InputError("give a function of a block, as in lambda block: block.sum() <= 2")
        if given := {"forbidden", "allowed"} & keys.keys():
            raise InputError(f"`where` takes no `{given.pop()}`. Make that a part of the test.")
        axes = _inputs.whole("dimension", keys.get("dimension") or 2, 2, 4)
        sides = _inputs.sides("shape", shape, axes)
        alphabet = _inputs.whole("alphabet", alphabet, 2, 256)
        if len(sides) > 2:
            keys.setdefault("dimension", len(sides))
        rules: dict[str, Any] = keys | _patterns.rules_where(is_allowed, sides, alphabet)
        # Images of the allowed blocks would allow more, where those of the others forbid more.
        if "allowed" in rules and keys.get("symmetries") is not None:
            raise InputError(
                "the test forbids too many blocks to add their images. Leave `symmetries` out, "
                "and have the test check each image."
            )
        return cls(alphabet=alphabet, **rules)

    @classmethod
    def named(cls, name: str, dimension: int = 2, *, weights: Weights | None = None) -> Constraint:
        """A built-in constraint, such as "kings", "rll(2,inf)" or "coloring(4)"."""
        table = _patterns.Reader().weights(weights)
        keys = {"name": name, "dimension": dimension, "weights": table}
        tables = _config.tables(keys, "constraint")
        return cls._of(_read(_native.Config.from_tables(tables)))

    @classmethod
    def load(cls, path: _inputs.Path) -> Constraint:
        """The constraint of a config or a saved encoder."""
        return cls._of(_read(_native.Config.load(_inputs.to_read(path))))

    @classmethod
    def _of(cls, native: _native.Constraint) -> Constraint:
        constraint = cls.__new__(cls)
        constraint._native = native
        return constraint

    @property
    def alphabet(self) -> int:
        """The number of symbols that its arrays may show."""
        return self._native.alphabet()

    @property
    def dimension(self) -> int:
        """The number of axes of its arrays."""
        return self._native.dimension()

    @property
    def forbidden(self) -> list[str]:
        """The patterns that are forbidden everywhere, with their images.

        They hold classes only if they would be over 10,000 without, or if there are hidden symbols.
        """
        return self._native.forbidden()

    @property
    def weights(self) -> dict[str, float]:
        """Its weighted patterns with their images, less those that weigh 1."""
        return dict(self._native.weights())

    @property
    def name(self) -> str | None:
        """The built-in constraint that has exactly these rules and no weights, if there is one."""
        return self._native.builtin_name()

    def count(
        self,
        size: int | Iterable[int],
        *,
        torus: bool = False,
        outside: int | None = None,
        threads: int | None = None,
    ) -> int:
        """The exact number of legal arrays.

        Args:
            size: A side for each axis, or one for them all.
            torus: The array wraps round.
            outside: Cells outside hold this symbol. A pattern counts if its picture's center is
                inside the array or on its edge.
            threads: By default, the CPUs at hand.

        >>> Constraint.named("hard-square").count((3, 3))
        63
        """
        if outside is not None:
            if torus:
                raise InputError("a torus has no outside. Give `torus` or `outside`, not both.")
            outside = _inputs.whole("outside", outside, 0, self.alphabet - 1)
        sides = _inputs.sides("size", size, self.dimension)
        # `int` refuses text of more than 4,300 digits.
        digits = self._native.count(sides, bool(torus), outside, _inputs.threads(threads))
        return int(Decimal(digits))

    def capacity(self, max_states: int = 1_000_000, *, threads: int | None = None) -> Capacity:
        """A quick upper bound and an estimate. More states take longer, and give closer figures."""
        max_states = _inputs.whole("max_states", max_states, 1)
        return Capacity(*self._native.capacity(max_states, _inputs.threads(threads)))

    def violations(self, array: ArrayLike, limit: int = 10_000) -> list[Violation]:
        """The first forbidden patterns in an array, in raster order. A legal array has none."""
        sides, symbols = _inputs.symbols(array)
        found = self._native.violations(sides, symbols, _inputs.whole("limit", limit, 1))
        return [Violation(tuple(corner[-len(sides) :]), pattern) for corner, pattern in found]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Constraint) and self._native.rules() == other._native.rules()

    def __hash__(self) -> int:
        return hash(self._native.rules())

    def __getstate__(self) -> str:
        return self._native.to_toml()

    def __setstate__(self, state: str) -> None:
        self._native = _native.Config.from_tables(state).constraint()

    def __str__(self) -> str:
        return self._native.title()

    def __repr__(self) -> str:
        return f"<Constraint {self}>"

    def _repr_html_(self) -> str:
        return self._native.to_html()


def config_of(constraint: object) -> _native.Config:
    """The config that gives a constraint alone."""
    if not isinstance(constraint, Constraint):
        raise InputError(f'give a constraint such as Constraint.named("kings"), not {constraint!r}')
    return _native.Config.from_tables(constraint._native.to_toml())


def _read(config: _native.Config) -> _native.Constraint:
    _config.warn(config.warnings(), depth=3)
    return config.constraint()
