"""File objects, as the compiled half reads and writes them."""

import contextlib
import io
import os
import shutil
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import IO, Any

from . import _inputs
from ._errors import InputError
from ._progress import Line, is_watched

File = _inputs.Path | IO[bytes]
Watcher = bool | Callable[[int, int], object] | None


@dataclass
class Streams:
    """What a stream of pages calls. A side that is a path is never called."""

    source: Any
    target: Any
    show: Callable[[int, int], object]

    def read(self, most: int) -> bytes:
        """Up to so many bytes, and none only at the end."""
        return _inputs.data(self.source.read(most))

    def seek(self, offset: int, whence: int) -> int:
        """Moves in the source, and gives the new place."""
        self.source.seek(offset, whence)
        return int(self.source.tell())

    def write(self, data: bytes) -> int:
        """The bytes that were taken. A raw file may take fewer, and some objects do not say."""
        taken = self.target.write(data)
        return len(data) if taken is None else int(taken)


def path_of(name: str, file: File, method: str) -> str | None:
    """The path, or `None` for a binary file object that has some method."""
    if isinstance(file, str | os.PathLike):
        return _inputs.to_write(file)
    if isinstance(file, io.TextIOBase):
        raise InputError(f"`{name}` is open as text. Open it with '{method[0]}b'.")
    if not hasattr(file, method):
        kind = type(file).__name__
        raise InputError(
            f"`{name}` must be a path or a binary file object, not {kind}. "
            "For data in memory, use io.BytesIO."
        )
    return None


@contextlib.contextmanager
def rereadable(source: File) -> Iterator[IO[bytes]]:
    """A file that can be read twice. What comes from a pipe is first copied to a temporary file."""
    with contextlib.ExitStack() as opened:
        path = path_of("source", source, "read")
        file: Any = source
        if path is not None:
            try:
                file = opened.enter_context(open(path, "rb"))
            except OSError as cause:
                raise InputError(f"cannot read {path}: {cause.strerror}") from cause
        if not getattr(file, "seekable", bool)():
            copy = opened.enter_context(tempfile.TemporaryFile())
            shutil.copyfileobj(file, copy)
            copy.seek(0)
            file = copy
        yield file


@contextlib.contextmanager
def showing(progress: Watcher) -> Iterator[Callable[[int, int], object]]:
    """The user's function, or a line on standard error, or nothing."""
    line = Line()

    def show(done: int, pages: int) -> None:
        if is_watched() if progress is None else progress:
            line.show(f"{done:,} of {pages:,} pages")

    try:
        yield progress if callable(progress) else show
    finally:
        line.end()
