"""Pages of one size, and whole files of them."""

import os
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _inputs, _native, _streams
from ._errors import InputError


@dataclass(frozen=True)
class Recovery:
    """What came of decoding a file's pages.

    Attributes:
        pages: The pages that the file was written as.
        page_bytes: The bytes that each of them carries.
        bytes: The file's length.
        damaged: The pages that are damaged, missing, out of order or from another file, from 0.
        faults: What was wrong, in words. It is empty if all was well.
    """

    pages: int
    page_bytes: int
    bytes: int
    damaged: list[int]
    faults: list[str]


class Pages:
    """Arrays of one shape that each carry `size` bytes, and decode alone. See `Encoder.pages`."""

    def __init__(
        self, encoder: _native.Encoder, shape: list[int], size: int | None, threads: int | None
    ) -> None:
        self._encoder = encoder
        self._native = encoder.pages(shape, size, threads)

    @property
    def shape(self) -> tuple[int, ...]:
        """A page's sides."""
        return tuple(self._native.sides())

    @property
    def size(self) -> int:
        """The payload: the bytes of data that each page carries."""
        return self._native.size()

    @property
    def rate(self) -> float:
        """The payload, in bits per cell."""
        return self._native.rate()

    @property
    def overflow_chance(self) -> float:
        """The estimated chance that a try overflows its page, which is then scrambled anew."""
        return self._native.overflow_chance()

    @property
    def failure_chance(self) -> float:
        """The estimated chance that all 32 tries do, so that a page cannot be written."""
        return self._native.failure_chance()

    def encode(self, data: bytes) -> NDArray[np.uint8]:
        """One page, as a file of its own, for up to `size` bytes."""
        symbols = self._native.encode(_inputs.data(data))
        return np.frombuffer(symbols, dtype=np.uint8).reshape(self.shape)

    def decode(self, array: ArrayLike) -> bytes:
        """The bytes of one page, from any file. A damaged page raises `RejectedError`."""
        return self._native.decode(*_inputs.symbols(array))

    def encode_file(
        self,
        source: _streams.File,
        target: _streams.File,
        *,
        format: str | None = None,
        threads: int | None = None,
        progress: _streams.Watcher = None,
    ) -> int:
        """Writes a file of any size as pages, in constant memory, and returns their number.

        Args:
            source: A path, or a binary file object, which is read from where it stands.
            target: A path or a binary file object, which gets a `.npy` with the page first.
            format: With this, such as "png", `target` is a folder that gets a file for each page.
            threads: By default, the CPUs at hand.
            progress: A function of the pages that are done and of all, or whether to show a line.
        """
        path = _streams.path_of("target", target, "write")
        if path is None and format is not None:
            raise InputError("with `format`, `target` must be the path of a folder")
        _require_distinct(_streams.path_of("source", source, "read"), path)
        with _streams.rereadable(source) as file, _streams.showing(progress) as show:
            streams = _streams.Streams(file, target, show)
            return self._native.encode_file(streams, path, format, _inputs.threads(threads))

    def decode_file(
        self,
        source: _streams.File,
        target: _streams.File,
        *,
        keep_going: bool = False,
        threads: int | None = None,
        progress: _streams.Watcher = None,
    ) -> Recovery:
        """Recovers a file. Pages state their own shape and size, so this is `decode_pages`."""
        return decode(self._encoder, source, target, keep_going, threads, progress)

    def __getstate__(self) -> tuple[str, tuple[int, ...], int]:
        return self._encoder.to_toml(), self.shape, self.size

    def __setstate__(self, state: tuple[str, tuple[int, ...], int]) -> None:
        self._encoder = _native.Config.from_tables(state[0]).encoder()
        self._native = self._encoder.pages(state[1], state[2], None)

    def __repr__(self) -> str:
        shape = "x".join(map(str, self.shape))
        return f"<Pages of {shape}: {self.size} bytes each, {self.rate:.6f} bits per cell>"


def decode(
    encoder: _native.Encoder,
    source: _streams.File,
    target: _streams.File,
    keep_going: bool,
    threads: int | None,
    progress: _streams.Watcher,
) -> Recovery:
    """`Encoder.decode_pages`."""
    paths = _streams.path_of("source", source, "read"), _streams.path_of("target", target, "write")
    _require_distinct(*paths)
    with _streams.showing(progress) as show:
        streams = _streams.Streams(source, target, show)
        found = encoder.decode_pages(streams, paths, bool(keep_going), _inputs.threads(threads))
    return Recovery(*found)


def _require_distinct(source: str | None, target: str | None) -> None:
    files = [path for path in (source, target) if path is not None and os.path.isfile(path)]
    if files[1:] and os.path.samefile(files[0], files[1]):
        raise InputError(f"{target} is the source too. Write to another file.")
