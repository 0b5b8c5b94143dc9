"""How an encoding refuses, and how it fails."""


class TooLarge(ValueError):
    """The model would not fit in memory, or its numbers would not be exact."""


class EncodingFault(RuntimeError):
    """A solver's answer did not survive recounting. The fault is in the encoding or the solver, not in the input."""


def require_memory(model: str, needed: int, memory: int) -> None:
    if needed > memory:
        raise TooLarge(f"the {model} would need about {needed >> 20:,} MiB, and the limit is {memory >> 20:,} MiB")
