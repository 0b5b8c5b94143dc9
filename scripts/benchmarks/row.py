"""One line of the benchmark's table."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Row:
    work: str
    target: str
    measured: str
    met: bool | None  # None where there is a figure to report and no target.
