"""From what a caller passes to what the compiled half takes."""

import numbers
import os
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError

Path = str | os.PathLike[str]

MOST_THREADS = 4096
# The letters by which a buffer's format names objects and pointers.
POINTERS = set("OP&z")


def whole(name: str, value: object, least: int = 0, most: int = 2**63 - 1) -> int:
    """The value of a whole number, which may be written as 1e6."""
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        number: Any = value
        if least <= number <= most and number == int(number):
            return int(number)
    limits = f"{least} or more" if most >= 2**32 else f"from {least} to {most}"
    raise InputError(f"`{name}` must be a whole number, {limits}, not {value!r}")


def to_read(value: Path) -> str:
    """The path with `~` expanded. It is opened at once, and errors name it as it was given."""
    return os.path.expanduser(os.fsdecode(value))


def to_write(value: Path) -> str:
    """The path with `~` expanded, and fixed against a later change of the working directory."""
    expanded = to_read(value)
    # Unlike `abspath`, this leaves ".." to the system, which knows the links on the way.
    return expanded if os.path.isabs(expanded) else os.path.join(os.getcwd(), expanded)


def threads(value: int | None) -> int | None:
    """`None` stands for the CPUs at hand."""
    return None if value is None else whole("threads", value, 1, MOST_THREADS)


def sides(name: str, value: int | Iterable[int], axes: int) -> list[int]:
    """One number stands for that side along every axis."""
    if isinstance(value, str):
        raise InputError(f"`{name}` must be a number, or a tuple such as (16, 16), not {value!r}")
    if isinstance(value, Iterable):
        return [whole(name, side) for side in value]
    return [whole(name, value)] * axes


def numbers_in(name: str, value: ArrayLike) -> NDArray[Any]:
    """An array of real numbers, of any shape."""
    try:
        array = np.asarray(value)
    except ValueError as cause:
        raise InputError(f"`{name}` must have rows of one length") from cause
    if array.dtype.kind not in "biuf":
        raise InputError(f"`{name}` must hold numbers, and holds {array.dtype}")
    return array


def symbols(value: ArrayLike) -> tuple[tuple[int, ...], bytes]:
    """An array's sides, and its symbols in raster order."""
    array = numbers_in("array", value)
    with np.errstate(invalid="ignore"):
        narrow = array.astype(np.uint8, copy=False)
    if narrow is not array and (misfits := np.argwhere(narrow != array)).size:
        place = tuple(misfits[0].tolist())
        raise InputError(f"the array holds {array[place]} at {place}, which is no symbol")
    return array.shape, narrow.tobytes()


def data(value: object) -> bytes:
    """The bytes of any buffer that holds its own data."""
    try:
        view = memoryview(value)  # type: ignore[arg-type]
    except (TypeError, ValueError):
        kind = type(value).__name__
        raise InputError(f"`data` must be bytes, not {kind}. For text, call .encode().") from None
    # In a buffer's format, a field's name stands between colons.
    if set("".join(view.format.split(":")[::2])) & POINTERS:
        raise InputError("`data` holds references to objects, not their bytes. Join those first.")
    return value if isinstance(value, bytes) else view.tobytes()
