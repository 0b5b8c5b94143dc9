"""Reading a large edge list, beside a bare pass of `csv.reader` over the same file."""

import csv
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from row import Row

from layoutlab.formats import dumps, read
from layoutlab.generators import random_tournament

VERTICES = 2000
TARGET = 3


def _bare_pass(path: Path, delimiter: str) -> list[list[str]]:
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.reader(file, delimiter=delimiter))


def _seconds(work: Callable[[], object]) -> float:
    """The best CPU time of three runs."""
    times = []
    for _ in range(3):
        start = time.process_time()
        result = work()
        times.append(time.process_time() - start)
        del result
    return min(times)


def rows() -> Iterator[Row]:
    tournament = random_tournament(VERTICES, seed=0).relabelled(map(str, range(VERTICES)))
    text = dumps(tournament)
    layouts = {"an edge list": (text, " "), "CSV with a header": ("source,target\n" + text.replace(" ", ","), ",")}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "tournament")
        for name, (content, delimiter) in layouts.items():
            path.write_text(content, encoding="utf-8")
            if read(path) != tournament:
                raise AssertionError(f"{name} did not read back")
            ours, bare = _seconds(partial(read, path)), _seconds(partial(_bare_pass, path, delimiter))
            yield Row(
                f"Read a {VERTICES:,}-vertex tournament as {name} (2 million lines)",
                f"within {TARGET} times a bare `csv.reader` pass",
                f"{ours / bare:.1f} times ({ours:.2f} s against {bare:.2f} s of CPU)",
                ours <= TARGET * bare,
            )
