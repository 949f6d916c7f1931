"""Keyword arguments as a config's tables, so that they get the command line's checks and errors."""

import json
import numbers
import warnings
from collections.abc import Iterable, Mapping
from decimal import Decimal

import numpy as np

from . import _inputs, _native, _patterns
from ._errors import InputError

TABLE_KEYS = {
    "encoder": ("scan", "classes", "cover", "also_forbidden", "neighbors", "max_coins", "coins"),
    "window": ("r", "s", "t", "strip", "interior", "shifts"),
    "lp": ("solver", "tolerance"),
}


def tables(keys: Mapping[str, object], *names: str) -> str:
    """The TOML of some tables. A key that none is known to have goes in the first."""
    lines = []
    for key, value in keys.items():
        if key == "also_forbidden":
            value = _patterns.Reader().each(key, value)
        if value is not None:
            owners = (name for name in names if key in TABLE_KEYS.get(name, ()))
            lines.append(f"{next(owners, names[0])}.{_text(key)} = {_value(key, value)}\n")
    return "".join(lines)


def amended(
    config: _native.Config, more: str, max_memory: int | None = None, depth: int = 3
) -> _native.Config:
    """The config with more tables. It warns of what they may not mean."""
    most = None if max_memory is None else _inputs.whole("max_memory", max_memory, 1)
    result = config.with_tables(more, most)
    warn(result.warnings()[len(config.warnings()) :], depth)
    return result


def warn(lines: Iterable[str], depth: int = 2) -> None:
    """Warns at the line of the caller that is `depth` calls up."""
    for line in lines:
        warnings.warn(line, stacklevel=depth + 1)


def _text(text: str) -> str:
    # TOML's escapes are JSON's, but it has no lone surrogates and wants one more escaped.
    plain = text.encode(errors="replace").decode()
    return json.dumps(plain, ensure_ascii=False).replace("\x7f", "\\u007f")


def _value(key: str, value: object) -> str:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    match value:
        case str():
            return _text(value)
        case bool():
            return str(value).lower()
        case int():
            return str(int(value))
        case Decimal():
            return _text(str(value))
        case numbers.Real():
            return repr(float(value))
        case Mapping():
            entries = (f"{_text(str(name))} = {_value(key, item)}" for name, item in value.items())
            return "{" + ", ".join(entries) + "}"
        case Iterable() if not isinstance(value, bytes):
            return "[" + ", ".join(_value(key, item) for item in value) + "]"
    raise InputError(f"`{key}` cannot hold {value!r}. Give text, numbers or lists of them.")
