"""What a claim is: cases, and a check of one case.

A check is a function. Its positional parameters are the case, and its docstring is the statement. Its keyword-only
parameters are the parts under test, such as an algorithm or a bound, so that another can be put in their place.
"""

import inspect
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from layoutlab.model.errors import InputError
from layoutlab.verification.claims.sampler import Sampler

Case = tuple[Any, ...]
Cases = Callable[[Sampler], Iterable[Case]]
Part = Callable[..., Any]


class HypothesisNotMet(Exception):
    """The statement says nothing about this case."""


class Refuted(Exception):
    """The statement is false on this case."""


def assume(hypothesis: object) -> None:
    if not hypothesis:
        raise HypothesisNotMet


def require(conclusion: object, otherwise: str) -> None:
    if not conclusion:
        raise Refuted(otherwise)


def require_equal(found: object, expected: object, what: str) -> None:
    require(found == expected, f"{what} is {found}, and should be {expected}")


def require_at_most(found: Any, bound: Any, what: str) -> None:
    require(found <= bound, f"{what} is {found}, and should be at most {bound}")


@dataclass(frozen=True, repr=False)
class Claim:
    """One result of the paper. If it is false as printed, `misprint` says how, and `statement` is the repaired one."""

    name: str
    source: str
    statement: str
    cases: Cases
    check: Callable[..., None]
    misprint: str | None = None

    @property
    def parts(self) -> list[str]:
        return self._parameters(inspect.Parameter.KEYWORD_ONLY)

    @property
    def case_fields(self) -> list[str]:
        return self._parameters(inspect.Parameter.POSITIONAL_OR_KEYWORD)

    def replacing(self, **parts: Any) -> "Claim":
        """The same claim about other parts: your own algorithm, or a bound that you suspect."""
        for name in parts:
            if name not in self.parts:
                raise InputError(f"claim {self.name} has no part {name!r}: choose from {', '.join(self.parts)}")
        return replace(self, check=partial(self.check, **parts))

    def to_json(self) -> dict[str, Any]:
        return {"name": self.name, "source": self.source, "statement": self.statement, "misprint": self.misprint}

    def _parameters(self, kind: object) -> list[str]:
        return [name for name, one in inspect.signature(self.check).parameters.items() if one.kind is kind]

    def __repr__(self) -> str:
        return f"<Claim {self.name} ({self.source}): {self.statement}>"


def claim(
    name: str, source: str, cases: Cases, *, misprint: str | None = None
) -> Callable[[Callable[..., None]], Claim]:
    return lambda check: Claim(name, source, " ".join((check.__doc__ or "").split()), cases, check, misprint)
