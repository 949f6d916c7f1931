"""Fixed encoders: their arrays, their simulated rate and their bounds."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _config, _inputs, _native, _pages, _streams
from ._certificate import Certificate
from ._constraint import Constraint, config_of
from ._errors import InputError

Neighbors = str | Iterable[Sequence[int]]


@dataclass(frozen=True)
class Simulation:
    """A Monte Carlo estimate of an encoder's rate, in bits per cell. It is no bound.

    Attributes:
        densities: For each symbol and each weighted pattern, how often it occurs for each cell.
    """

    rate: float
    standard_error: float
    cells: int
    densities: dict[str, float] = field(default_factory=dict, hash=False)


@dataclass(frozen=True)
class Bound:
    """The bounds on a fixed encoder's rate, or with weights its weighted rate, in bits per cell.

    Attributes:
        lp_min: A lower bound on the rate and the capacity.
        lp_max: An upper bound on the rate, and not on the capacity.
        estimated_error: About how far the LP's optimum is above `lp_min`.
        patterns: The legal patterns of the window's boundary.
        certificate: The proof of `lp_min`.
    """

    lp_min: float
    lp_max: float | None
    estimated_error: float | None
    patterns: int
    certificate: Certificate = field(repr=False)


class Encoder:
    """A bit-stuffing encoder: the neighbors that it reads, and a coin for each free context.

    Args:
        constraint: What its arrays obey.
        neighbors: A picture such as ".#/#o", or cells such as [(-1, 0), (0, -1)].
        p: One coin for every context: the probability of a 1, or a list with one for each symbol.
        coins: In place of `p`, a config's coins, such as [{"contexts": ["00"], "p": 0.3}].
        **keys: The other keys of a config's `[encoder]` and `[window]`.

    >>> encoder = Encoder(Constraint.named("hard-square"), ".#/#o", p=0.36)
    >>> encoder.decode(encoder.encode(b"data", width=16))
    b'data'
    """

    def __init__(
        self,
        constraint: Constraint,
        neighbors: Neighbors,
        p: float | Iterable[float] | None = None,
        *,
        coins: Iterable[Mapping[str, object]] | None = None,
        **keys: object,
    ) -> None:
        if p is not None and coins is not None:
            raise InputError("give one coin as `p`, or a list of `coins`, not both")
        keys |= {"neighbors": neighbors, "coins": coins if p is None else [{"p": p}]}
        tables = _config.tables(keys, "encoder", "window")
        self._native = _config.amended(config_of(constraint), tables).encoder()

    @classmethod
    def load(cls, path: _inputs.Path) -> Encoder:
        """Reads a saved encoder, such as a run's best.toml, or a config with coins."""
        config = _native.Config.load(_inputs.to_read(path))
        _config.warn(config.warnings())
        return cls._of(config.encoder())

    @classmethod
    def _of(cls, native: _native.Encoder) -> Encoder:
        encoder = cls.__new__(cls)
        encoder._native = native
        return encoder

    def save(self, path: _inputs.Path) -> None:
        """Writes the file that the command line reads. It is replaced whole, or not at all."""
        self._native.save(_inputs.to_write(path))

    @property
    def constraint(self) -> Constraint:
        """What its arrays obey."""
        return Constraint._of(self._native.constraint())

    @property
    def scan(self) -> list[tuple[int, ...]]:
        """Its steps through the array, the step to the next cell last."""
        return [tuple(step) for step in self._native.scan()]

    @property
    def neighbors(self) -> list[tuple[int, ...]]:
        """The cells that it reads, in raster order and in steps of the scan."""
        return [tuple(cell) for cell in self._native.neighbor_cells()]

    @property
    def classes(self) -> list[tuple[int, ...]]:
        """The classes of alike symbols, within which it draws uniformly. Contexts name classes."""
        return [tuple(members) for members in self._native.classes()]

    @property
    def states(self) -> list[str]:
        """What each of its states stands for. It has none if it writes the array's own symbols."""
        return self._native.states()

    @property
    def also_forbidden(self) -> list[str]:
        """The patterns that it avoids beyond the constraint's, in steps of the scan."""
        return self._native.also_forbidden()

    @property
    def coin_count(self) -> int:
        """The number of coins, which contexts may share."""
        return self._native.coin_count()

    @property
    def contexts(self) -> list[str]:
        """The contexts that leave it a choice, in the order of `p`."""
        return self._native.free_contexts()

    @property
    def p(self) -> NDArray[np.float64]:
        """Each context's probability of a 1; with more classes, a row of one for each."""
        flat = np.array(self._native.coins_by_context(), dtype=np.float64)
        classes = len(self.states or self.classes)
        return flat if classes == 2 else flat.reshape(-1, classes)

    def encode(self, data: bytes, width: int | Iterable[int]) -> NDArray[np.uint8]:
        """Turns any bytes into a legal array. In 3-D, `width` is a layer's rows and columns."""
        section = _inputs.sides("width", width, self.constraint.dimension - 1)
        sides, symbols = self._native.encode(_inputs.data(data), section)
        return np.frombuffer(symbols, dtype=np.uint8).reshape(sides)

    def decode(self, array: ArrayLike) -> bytes:
        """Recovers the bytes. A damaged array, or another encoder's, raises `RejectedError`."""
        return self._native.decode(*_inputs.symbols(array))

    def pages(
        self, shape: int | Iterable[int], size: int | None = None, *, threads: int | None = None
    ) -> _pages.Pages:
        """Its pages of one shape. They carry about as many bytes as fit, unless `size` is given."""
        sides = _inputs.sides("shape", shape, self.constraint.dimension)
        size = None if size is None else _inputs.whole("size", size)
        return _pages.Pages(self._native, sides, size, _inputs.threads(threads))

    def decode_pages(
        self,
        source: _streams.File,
        target: _streams.File,
        *,
        keep_going: bool = False,
        threads: int | None = None,
        progress: _streams.Watcher = None,
    ) -> _pages.Recovery:
        """Recovers a file from its pages, in constant memory.

        A page that is damaged, missing, out of order or from another file raises `RejectedError`.

        Args:
            source: A `.npy` with the page first, as a path or a binary file object; or a folder.
            target: A path, which is written whole or not at all, or a binary file object.
            keep_going: Write the rest, with 0s for what is lost. The result names those pages.
            threads: By default, the CPUs at hand.
            progress: A function of the pages that are done and of all, or whether to show a line.
        """
        return _pages.decode(self._native, source, target, keep_going, threads, progress)

    def simulate(
        self, cells: int = 50_000_000, seed: int = 0, *, threads: int | None = None
    ) -> Simulation:
        """Estimates its rate and its densities from about so many cells."""
        cells, seed = _inputs.whole("cells", cells), _inputs.whole("seed", seed)
        threads = _inputs.threads(threads)
        rate, standard_error, counted, densities = self._native.simulate(cells, seed, threads)
        return Simulation(rate, standard_error, counted, dict(densities))

    def bound(
        self,
        *,
        min_only: bool = False,
        once: bool = False,
        threads: int | None = None,
        max_memory: int | None = None,
        **keys: object,
    ) -> Bound:
        """Solves its LP, on the window that it came with unless another is given.

        Args:
            min_only: Skip `lp_max`.
            once: Anneal once. That is some times faster, and may miss the tolerance.
            threads: By default, the CPUs at hand.
            max_memory: The most bytes to plan for. By default, the memory at hand.
            **keys: The keys of a config's `[window]` and `[lp]`, such as `strip` and `tolerance`.
        """
        config = _config.amended(self._config(), _config.tables(keys, "window", "lp"), max_memory)
        lower, lp_max, failure = config.bound(bool(min_only), bool(once), _inputs.threads(threads))
        _config.warn(filter(None, [failure, lower.why_zero()]))
        return Bound(
            lp_min=lower.claim,
            lp_max=lp_max,
            estimated_error=lower.estimated_error(),
            patterns=lower.patterns(),
            certificate=Certificate(lower.certificate, threads),
        )

    def _config(self) -> _native.Config:
        return _native.Config.from_tables(self._native.to_toml())

    def __getstate__(self) -> str:
        return self._native.to_toml()

    def __setstate__(self, state: str) -> None:
        self._native = _native.Config.from_tables(state).encoder()

    def __repr__(self) -> str:
        neighbors = len(self.neighbors)
        return f"<Encoder for {self.constraint}: neighbors {neighbors}, coins {self.coin_count}>"

    def _repr_html_(self) -> str:
        return self._native.to_html()
