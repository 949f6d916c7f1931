"""Decodes the pages that `kings-paper.toml` writes, from docs/pages.md and none of our code."""

import ast
import zlib
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

Page = list[bytes]

MASK = 2**64 - 1
ONE = 2**24  # The units in a probability of 1.
NEIGHBORS = [(-1, -1), (-1, 0), (-1, 1), (0, -2), (0, -1)]
COINS = {(0, 0, 0, 0, 0): 0.258132, (0, 0, 0, 1, 0): 0.312231}  # P(1). Other contexts force a 0.
# These neighbors give a cell the time 2 * row + column. So a turn is two times, and D is 2.
DEPTH = 2


def splitmix64(state: int) -> Iterator[int]:
    while True:
        state = (state + 0x9E3779B97F4A7C15) & MASK
        z = (state ^ state >> 30) * 0xBF58476D1CE4E5B9 & MASK
        z = (z ^ z >> 27) * 0x94D049BB133111EB & MASK
        yield z ^ z >> 31


def little(data: bytes) -> int:
    return int.from_bytes(data, "little")


def scrambled(data: bytes, seed: int) -> bytes:
    outputs = splitmix64(seed)
    return bytes(byte ^ (next(outputs) & 0xFF) for byte in data)


def checksum(cells: int, placement: int, body: bytes) -> int:
    state = 0
    for word in [cells, placement, *(little(body[at : at + 8]) for at in range(0, len(body), 8))]:
        state = next(splitmix64(state ^ word))
    return state % 2**48


def parts(page: Page, placement: int) -> Iterator[tuple[int, int]]:
    """The units, from and up to, of each of the page's symbols, in the cylinder's order."""
    rows, columns = len(page), len(page[0])
    if 2 * rows < columns:
        raise ValueError("this decoder needs the cylinder to run along the rows' axis")
    around = max(columns, 16 + 7 * placement)
    around += around % 2  # The step (-around / 2, around) must be whole.
    outputs = islice(splitmix64(placement), 2, None)  # No shift changes a tile of 0s.
    lead = min(32 * DEPTH, -(-(2**20) // around))
    drawn: dict[tuple[int, int], int] = {}  # By time and column. Earlier cells hold the tile's 0.
    for time in range(-2 * lead, 2 * (rows - 1) + columns):
        for column in range(time % 2, around, 2):
            row = (time - column) // 2
            places = ((time + 2 * i + j, (column + j) % around) for i, j in NEIGHBORS)
            context = tuple(drawn.get(place, 0) for place in places)
            cut = ONE - round(COINS.get(context, 0) * ONE)
            if 0 <= row < rows and column < columns:
                symbol = page[row][column]
                yield {0: (0, cut), 1: (cut, ONE)}.get(symbol, (0, 0))
            else:
                symbol = int(next(outputs) % ONE >= cut)
            drawn[time, column] = symbol


def read_body(page: Page, placement: int) -> bytes | None:
    """The page's body after its payload field, if the page is whole in this placement."""
    width, start, length = 2**32, 0, 4
    for low, high in parts(page, placement):
        start += width * low // ONE
        width = width * high // ONE - width * low // ONE
        if width == 0:
            return None
        while width < 2**32:
            width, start, length = width * 256, start * 256, length + 1

    stream, cells = start.to_bytes(length, "big"), len(page) * len(page[0])
    c, field = little(stream[:6]), 3 if cells > 65536 else 2
    body = scrambled(stream[6:], c)
    payload = little(body[:field])
    size = field + 14 + payload
    if payload == 0 or len(body) < size or checksum(cells, placement, body[:size]) != c:
        return None
    written = stream[: 6 + size] + b"\xff" + scrambled(bytes(length), c ^ MASK)
    if not start <= int.from_bytes(written[:length], "big") < start + width:
        return None
    return body[field:size]


def read_pages(path: Path) -> list[Page]:
    """The pages of a `.npy` of version 1, with `uint8` in C's order."""
    raw = path.read_bytes()
    end = 10 + little(raw[8:10])
    _, rows, columns = ast.literal_eval(raw[10:end].decode())["shape"]
    lines = [raw[at : at + columns] for at in range(end, len(raw), columns)]
    return [lines[at : at + rows] for at in range(0, len(lines), rows)]


def decode(pages: list[Page]) -> bytes:
    data, files = b"", set()
    for number, page in enumerate(pages):
        body = next(filter(None, (read_body(page, placement) for placement in range(32))), None)
        if body is None or body[0] // 32 != 1 or little(body[1:5]) != number:
            raise ValueError(f"page {number} is damaged, out of order, or of another version")
        files.add((little(body[5:10]), little(body[10:14]), len(body) - 14))
        data += body[14:]
    if len(files) != 1:
        raise ValueError("the pages are not those of one file")
    length, crc, payload = files.pop()
    if len(pages) != max(1, -(-length // payload)) or zlib.crc32(data[:length]) != crc:
        raise ValueError("the file has the wrong number of pages, or fails its CRC-32")
    return data[:length]
