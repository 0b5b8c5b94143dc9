"""Reading a certificate. It is untrusted, so every value passes one of these tests before it is used."""

import gzip
import io
import json
import math
import re
import time
import zlib
from dataclasses import dataclass
from typing import Any, BinaryIO, NoReturn

FORMAT = "layoutlab certificate"
VERSION = 1
# The limit holds for the file, and again for its text after decompression.
MAX_BYTES = 64 * 2**20

Record = dict[str, Any]


class Rejected(Exception):
    """The certificate does not prove what it states. The text says why."""


class Expired(Exception):
    """The time ran out, so the certificate is neither accepted nor rejected."""


@dataclass(frozen=True)
class Clock:
    """When to give up, on the monotonic clock."""

    until: float = math.inf

    def tick(self) -> None:
        if time.monotonic() >= self.until:
            raise Expired


def require(condition: object, reason: str) -> None:
    if not condition:
        raise Rejected(reason)


def load(stream: BinaryIO) -> Record:
    """The JSON object in a plain or gzipped certificate of a known version."""
    raw = _read_within_limit(stream)
    try:
        if raw.startswith(b"\x1f\x8b"):
            raw = _read_within_limit(gzip.GzipFile(fileobj=io.BytesIO(raw)))
        text = raw.decode("utf-8")
        document = json.loads(text, object_pairs_hook=_distinct_keys, parse_float=_inexact, parse_constant=_inexact)
    except (OSError, EOFError, zlib.error, ValueError, RecursionError) as error:
        raise Rejected(f"the file is damaged, or is no certificate: {error}") from None
    require(type(document) is dict and document.get("format") == FORMAT, "the file is no layoutlab certificate")
    version = document.get("version")
    require(same(version, VERSION), f"the format version is not {VERSION}, the only one that this release reads")
    return dict(document)


def _read_within_limit(stream: BinaryIO | gzip.GzipFile) -> bytes:
    raw = stream.read(MAX_BYTES + 1)
    require(len(raw) <= MAX_BYTES, f"the certificate is larger than the limit of {MAX_BYTES // 2**20} MiB")
    return raw


def _distinct_keys(pairs: list[tuple[str, Any]]) -> Record:
    found = dict(pairs)
    require(len(found) == len(pairs), "a JSON object repeats a key")
    return found


def _inexact(text: str) -> NoReturn:
    raise Rejected("a certificate holds no floating-point numbers")


def require_about(document: Record, subject: str) -> None:
    about = document.get("about")
    require(about in ("digraph", "formula"), "the certificate is about neither a digraph nor a formula")
    require(about == subject, f"the certificate is about a {about}, not a {subject}")


def same(found: object, expected: object) -> bool:
    """Equality that tells true from 1."""
    return type(found) is type(expected) and found == expected


def record(value: Any, keys: str, what: str) -> Record:
    """An object with exactly these keys."""
    require(type(value) is dict and set(value) == set(keys.split()), f"{what} must have just the fields: {keys}")
    return dict(value)


def items(value: Any, what: str) -> list[Any]:
    require(type(value) is list, f"{what} must be a list")
    return list(value)


def integer(value: Any, least: int, most: int, what: str) -> int:
    if type(value) is not int or not least <= value <= most:
        raise Rejected(f"{what} must be an integer from {least} to {most}")
    return value


def matching(value: Any, pattern: str, what: str) -> str:
    if type(value) is not str or not re.fullmatch(pattern, value):
        raise Rejected(f"{what} is malformed")
    return value


def places(ordering: Any, names: list[str]) -> list[int]:
    """Where each of the names stands in the ordering, which must hold every one of them once."""
    listed = items(ordering, "the ordering")
    require(all(type(name) is str for name in listed), "the ordering must be a list of names")
    place = {name: i for i, name in enumerate(listed)}
    require(len(listed) == len(place) == len(names) and place.keys() == set(names), "the ordering is no permutation")
    return [place[name] for name in names]
