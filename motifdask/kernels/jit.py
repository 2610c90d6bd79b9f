"""The one place that turns a Python function into a kernel."""

import contextlib
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

from motifdask.kernels.cache import cache_folder

F = TypeVar("F", bound=Callable[..., Any])

# No fastmath: it breaks tests for infinity. The numpy error model drops the test for division by
# zero, which would keep loops from vectorising.
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}

variable = cast(Callable[[int], int], np.int64)
"""Wraps a constant argument of a helper, which numba would compile once more for each constant."""


class _Cache(FunctionCache):
    """numba's cache, but quicker to load from, and never the cause of a failure."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        # numba would first import all that it can compile, scipy.linalg too, which takes a third
        # of a small run. Compiled code needs only the runtime.
        try:
            rtsys.initialize(target_context)
            return self._load_overload(sig, target_context)
        except Exception:  # A damaged file, or a numba that works otherwise: compile again.
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with contextlib.suppress(OSError):  # A full disk costs only the next run's time.
            super().save_overload(sig, data)


def kernel(function: F) -> F:
    """Compile `function` on first use, and keep the result on disk if any folder is writable."""
    compiled = numba.njit(**_OPTIONS)(function)
    folder = cache_folder(function.__module__.removeprefix("motifdask.kernels."))
    previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        compiled._cache = _Cache(function)
    except RuntimeError:
        pass  # Nowhere to write: each process compiles for itself.
    finally:
        numba.config.CACHE_DIR = previous
    return cast(F, compiled)


def helper(function: F) -> F:
    """Compile a function that only kernels call. Without a Python wrapper it compiles sooner."""
    return cast(F, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def inline(function: F) -> F:
    """Compile a small helper into each caller, so that its vectors stay in registers."""
    return cast(F, numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function))
