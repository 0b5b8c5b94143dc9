"""The one way to compile a hot loop. Importing this imports numba, so import such modules where they are needed.

numba's cache notices edits to a kernel's own file only: keep a kernel and the kernels that it calls in one file.
"""

import logging
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

_F = TypeVar("_F", bound=Callable[..., Any])


def _cached(function: _F, **options: object) -> _F:
    try:
        return cast(_F, numba.njit(cache=True, nogil=True, error_model="numpy", **options)(function))
    except RuntimeError:  # No folder is writable, so there can be no cache.
        return cast(_F, numba.njit(nogil=True, error_model="numpy", **options)(function))


def kernel(function: _F) -> _F:
    """Compile on first call, cache on disk, and release the interpreter lock."""
    return _cached(function)


def float_kernel(function: _F) -> _F:
    """A kernel whose floating-point sums may be reordered, so that they vectorise."""
    return _cached(function, fastmath={"reassoc", "contract", "arcp"})


def inline(function: _F) -> _F:
    """For small helpers of kernels."""
    return cast(_F, numba.njit(nogil=True, error_model="numpy", forceinline=True)(function))


class _Announcer(event.Listener):  # type: ignore[misc]
    announced = False

    def on_start(self, compilation: Any) -> None:
        if not self.announced and compilation.data["dispatcher"].py_func.__module__.startswith("layoutlab."):
            self.announced = True
            logging.getLogger("layoutlab").info("compiling for this machine; later runs start faster")

    def on_end(self, compilation: Any) -> None:
        pass


event.register("numba:compile", _Announcer())
