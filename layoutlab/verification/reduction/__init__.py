"""End-to-end validation of the NAE-3SAT reduction on one formula."""

from layoutlab.verification.reduction.report import Check, ReductionValidation
from layoutlab.verification.reduction.validate import validate_reduction

__all__ = ["Check", "ReductionValidation", "validate_reduction"]
