"""Reading a certificate's file: whole, or a line at a time if its first line ends by opening the list of steps."""

import gzip
import io
import json
import zlib
from collections.abc import Iterator
from typing import Any, BinaryIO, NoReturn

from layoutlab_encodings.checker.data import (
    FORMAT,
    LATEST_VERSION,
    MAX_BYTES,
    NO_LIMIT,
    Clock,
    Record,
    Rejected,
    require,
    require_within,
)

MAX_VALUES = 2**23  # In one entry. Two bytes of JSON can make a Python object of ninety.
_TOO_LARGE = f"larger than the limit of {MAX_BYTES // 2**20} MiB"


class _Source(io.RawIOBase):
    """A stream, which may be a pipe, with its first bytes looked at and the clock watched."""

    def __init__(self, stream: BinaryIO, clock: Clock) -> None:
        self._stream, self._clock = stream, clock
        self.unread = stream.read(2)
        self.bytes_read = 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        self._clock.tick()
        piece, self.unread = self.unread or self._stream.read(len(buffer)), b""
        buffer[: len(piece)] = piece
        self.bytes_read += len(piece)
        return len(piece)


def load(stream: BinaryIO, clock: Clock = NO_LIMIT) -> Record:
    """The JSON object in a plain or gzipped certificate of a known version.

    Its `steps` may be an iterator that reads on, so keep the stream open until the check is over.
    """
    source = _Source(stream, clock)
    text = io.BufferedReader(gzip.GzipFile(fileobj=source) if source.unread == b"\x1f\x8b" else source, 2**18)
    first = _read(text.readline)
    streamed = first.rstrip().endswith(b'"steps":[')
    whole = first + (b"]}" if streamed else _read(text.read))
    require_within(max(len(whole), source.bytes_read), MAX_BYTES, f"the certificate is {_TOO_LARGE}")
    document = _parse(whole)
    require(type(document) is dict and document.get("format") == FORMAT, "the file is no layoutlab certificate")
    version = document.get("version")
    known = type(version) is int and 1 <= version <= LATEST_VERSION
    require(known, f"the format version is not from 1 to {LATEST_VERSION}, which this release reads")
    return {**document, "steps": _entries(text, len(first))} if streamed else dict(document)


def _entries(text: BinaryIO, kept: int) -> Iterator[Any]:
    """A block is dropped once it is checked. The other entries may be kept, so they share one limit."""
    comma = None
    while (line := _read(text.readline)).rstrip() != b"]}":
        require(line.endswith(b"\n"), "the file is damaged: it ends before its steps do")
        require(comma is not False, "the file is damaged: a comma is missing between two entries")
        line = line.rstrip()
        comma = line.endswith(b",")
        values = sum(map(line.count, b"[{,")) if len(line) > MAX_VALUES else 0
        require_within(values, MAX_VALUES, f"an entry has more than the limit of {MAX_VALUES:,} values")
        entry = _parse(line.removesuffix(b","))
        kept += len(line) if type(entry) is dict and "rule" in entry else 0
        require_within(kept, MAX_BYTES, f"the certificate without its blocks is {_TOO_LARGE}")
        yield entry
    require(not comma and not _read(text.read).strip(), "the file is damaged at its end")


def _read(read: Any) -> bytes:
    try:
        raw = bytes(read(MAX_BYTES + 1))
    except (OSError, EOFError, zlib.error) as error:
        raise _damaged(error) from None
    require_within(len(raw), MAX_BYTES, f"the certificate, or a line of it, is {_TOO_LARGE}")
    return raw


def _parse(raw: bytes) -> Any:
    try:
        return json.loads(raw.decode(), object_pairs_hook=_distinct_keys, parse_float=_inexact, parse_constant=_inexact)
    except (ValueError, RecursionError) as error:
        raise _damaged(error) from None


def _damaged(error: Exception) -> Rejected:
    return Rejected(f"the file given as the certificate is damaged, or is no certificate: {error}")


def _distinct_keys(pairs: list[tuple[str, Any]]) -> Record:
    found = dict(pairs)
    require(len(found) == len(pairs), "a JSON object repeats a key")
    return found


def _inexact(text: str) -> NoReturn:
    raise Rejected("a certificate holds no floating-point numbers")
