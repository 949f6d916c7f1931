"""Patterns as arrays, and the blocks that a function allows."""

import itertools
import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _inputs
from ._errors import InputError

Pattern = str | ArrayLike

SYMBOLS = "0123456789abcdefghijklmnopqrstuvwxyz"
DOT = -1
# What stands between the parts of a picture, along each axis from the last.
SEPARATORS = ("", "/", "|", "||")
MOST_BLOCKS = 2**20
MOST_FORBIDDEN = 10_000


class Reader:
    """Turns patterns into pictures, and notes the most axes that any array had."""

    def __init__(self) -> None:
        self.axes = 0

    def one(self, name: str, pattern: object) -> object:
        """Anything but an array is left for the config to check."""
        if not isinstance(pattern, np.ndarray | list | tuple):
            return pattern
        array = _inputs.numbers_in(name, pattern)
        if not 1 <= array.ndim <= len(SEPARATORS) or array.size == 0:
            raise InputError(f"a pattern in `{name}` needs 1 to 4 axes, and has {array.shape}")
        if not np.isin(array, range(DOT, 256)).all():
            raise InputError(f"a pattern in `{name}` must hold symbols, or -1 for any: {array}")
        self.axes = max(self.axes, array.ndim)
        return _picture(array.astype(int).tolist(), array.ndim)

    def each(self, name: str, patterns: object) -> object:
        """A list of them."""
        if isinstance(patterns, np.ndarray) and patterns.dtype.kind in "biuf" and patterns.ndim < 3:
            raise InputError(f"`{name}` must be a list of patterns. For one array, write [array].")
        if isinstance(patterns, str | bytes | Mapping) or not isinstance(patterns, Iterable):
            return patterns
        return [self.one(name, pattern) for pattern in patterns]

    def weights(self, weights: object) -> object:
        """An array cannot be a key, so pairs stand for a dict too."""
        if isinstance(weights, str | bytes) or not isinstance(weights, Iterable):
            return weights
        pairs = list(weights.items() if isinstance(weights, Mapping) else weights)
        if not all(isinstance(pair, list | tuple) and len(pair) == 2 for pair in pairs):
            raise InputError("`weights` must be a dict, or pairs of a pattern and its weight")
        table = {str(self.one("weights", pattern)): weight for pattern, weight in pairs}
        if len(table) < len(pairs):
            raise InputError("`weights` has a pattern twice. Give it once, with the product.")
        return table

    def rules(self, rules: object) -> object:
        """The rules of `at`."""
        if isinstance(rules, str | bytes | Mapping) or not isinstance(rules, Iterable):
            return rules
        return [
            {**rule, "forbidden": self.each("at", rule["forbidden"])}
            if isinstance(rule, Mapping) and "forbidden" in rule
            else rule
            for rule in rules
        ]


def rules_where(
    is_allowed: Callable[[NDArray[np.int64]], object], shape: list[int], alphabet: int
) -> dict[str, list[str]]:
    """The blocks of a shape that pass a test as `allowed`, or else the others as `forbidden`."""
    cells = math.prod(shape)
    if not 1 <= len(shape) <= len(SEPARATORS) or cells == 0:
        raise InputError(f"`shape` needs 1 to 4 sides of 1 or more, as in (3, 3), not {shape}")
    if cells > MOST_BLOCKS.bit_length() or alphabet**cells > MOST_BLOCKS:
        raise InputError(
            f"there are {alphabet}^{cells} blocks of this shape, and at most {MOST_BLOCKS:,} can "
            'be tried. Use a smaller one, or list what is `forbidden`, with "." for any symbol.'
        )
    allowed: list[str] = []
    forbidden: list[str] = []
    for symbols in itertools.product(range(alphabet), repeat=cells):
        block = np.array(symbols, dtype=np.int64).reshape(shape)
        picture = _picture(block.tolist(), block.ndim)
        verdict = is_allowed(block)
        if verdict is None or np.size(np.asarray(verdict)) != 1:
            raise InputError(f"the test must return True or False, and returned {verdict!r}")
        (allowed if verdict else forbidden).append(picture)
    if not allowed:
        raise InputError("the test allows no block, so no array is legal")
    return {"forbidden": forbidden} if len(forbidden) <= MOST_FORBIDDEN else {"allowed": allowed}


def _picture(parts: list[Any] | int, axes: int) -> str:
    if isinstance(parts, list):
        return SEPARATORS[axes - 1].join(_picture(part, axes - 1) for part in parts)
    if parts == DOT:
        return "."
    return SYMBOLS[parts] if parts < len(SYMBOLS) else f"{{{parts}}}"
