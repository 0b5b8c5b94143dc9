"""Exact numbers: how weights and values come in and go out."""

import numbers
import reprlib
from decimal import Decimal
from fractions import Fraction

from layoutlab.model.errors import InputError

Number = int | Fraction

# 1e999999999 is a short text and a huge integer.
MAX_DIGITS = 400


def simplest(value: Fraction) -> Number:
    """An int where the value is whole."""
    return value.numerator if value.denominator == 1 else value


def exact(value: object, what: str = "weight") -> Number:
    """Read a finite number, or text such as `3`, `2.5` or `7/2`. A float means the decimal that it prints as."""
    if type(value) is int:
        return value
    if isinstance(value, numbers.Rational):
        return simplest(Fraction(int(value.numerator), int(value.denominator)))
    text = str(value).strip()
    if text in ("True", "False") and not isinstance(value, str):
        return int(text == "True")
    try:
        parts = [Decimal(part) for part in text.split("/", 1)]
        if not all(part.is_finite() for part in parts):
            raise InputError(f"{what} {text} is not finite")
        if len(text) > MAX_DIGITS or any(abs(part.adjusted()) > MAX_DIGITS for part in parts):
            raise InputError(f"{what} {reprlib.repr(text)} has more than {MAX_DIGITS} digits")
        return simplest(Fraction(parts[0]) / (Fraction(parts[1]) if len(parts) == 2 else 1))
    except ArithmeticError:
        raise InputError(f"{what} {reprlib.repr(value)} is not a number") from None


def exact_weight(value: object) -> Number:
    """Read a weight: an exact number that is not negative."""
    weight = exact(value)
    if weight < 0:
        raise InputError(f"weight {value} is negative")
    return weight


def to_json(value: Number) -> int | str:
    """An integer, or text such as `7/2`."""
    return int(value) if value.denominator == 1 else str(value)
