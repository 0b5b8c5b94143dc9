"""The outcome of a run of the fuzzer, or of a replay."""

from dataclasses import dataclass
from typing import Any, Literal

from layoutlab.model.notebook import html_table
from layoutlab.verification.fuzzing.failure import Failure


@dataclass(frozen=True, repr=False, kw_only=True)
class FuzzReport:
    """True only if the verdict is `pass`.

    Of the `cases`, the `decided` were right by a cross-checked optimum. The `consistent` were too large for that, and
    kept to proved bounds and the metamorphic relations. The `undecided` ran out of time.
    """

    verdict: Literal["pass", "fail", "undecided"]
    cases: int
    decided: int
    consistent: int
    undecided: int
    largest: int
    failures: list[Failure]

    def summary(self) -> str:
        failed = self.cases - self.decided - self.consistent - self.undecided
        counts = {"decided": self.decided, "consistent": self.consistent, "undecided": self.undecided, "failed": failed}
        parts = ", ".join(f"{count} {name}" for name, count in counts.items() if count)
        cases = "1 case" if self.cases == 1 else f"{self.cases} cases"
        return f"{self.verdict}: {cases} of up to {self.largest} vertices ({parts or 'none was run'})"

    def lines(self) -> list[str]:
        """Each failure, and then the summary."""
        lines = []
        for failure in self.failures:
            lines.append(f"{failure.kind} ({failure.objective}, {failure.digraph.n} vertices): {failure.reason}")
            if failure.digraph.arc_count <= 40:
                lines.append(f"  edge list: {', '.join(failure.edge_list().splitlines())}")
            if failure.kind == "hang":
                lines.append("  if it is only slow, raise the time limit of a case or lower the number of vertices")
            if failure.replay:
                lines.append(f"  replay: {failure.replay}")
        return [*lines, self.summary()]

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {"failures": [failure.to_json() for failure in self.failures]}

    def __bool__(self) -> bool:
        return self.verdict == "pass"

    def __repr__(self) -> str:
        return f"<FuzzReport: {self.summary()}>"

    def _repr_html_(self) -> str:
        rows = [(failure.kind, failure.digraph.n, failure.reason, failure.replay or "") for failure in self.failures]
        return html_table(self.summary(), ["failure", "vertices", "reason", "replay"], rows)
