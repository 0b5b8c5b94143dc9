"""Testing any solver against cross-checked optima, and keeping what it gets wrong."""

from layoutlab.verification.fuzzing.failure import Failure
from layoutlab.verification.fuzzing.fuzzer import fuzz
from layoutlab.verification.fuzzing.replaying import replay, saved_failures
from layoutlab.verification.fuzzing.report import FuzzReport

__all__ = ["Failure", "FuzzReport", "fuzz", "replay", "saved_failures"]
