"""Cutwidth and OLA as integer programs, written with PuLP and solved by HiGHS."""

from layoutlab_encodings.ilp.minimise import solve

__all__ = ["solve"]
