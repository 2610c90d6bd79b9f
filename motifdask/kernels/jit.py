"""The one place that turns a Python function into a kernel."""

import contextlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np

from motifdask.kernels.cache import cache_folder, turn_to_compile

F = TypeVar("F", bound=Callable[..., Any])

# No fastmath: it breaks tests for infinity. The numpy error model drops the test for division by
# zero, which would keep loops from vectorising.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_TESTED = {(0, 68)}
"""Any other numba compiles in its own way, since the options below are private to it."""
if numba.version_info.short in _TESTED:
    from motifdask.kernels.compiler import QuickCompiler

    # Without its runtime, numba counts no references to arrays, and kernels cannot allocate. Its rewrites serve
    # expressions of whole arrays, which kernels do not have.
    _OPTIONS |= {"pipeline_class": QuickCompiler, "_nrt": False, "no_rewrites": True}

variable = cast(Callable[[int], int], np.int64)
"""Wraps a constant argument of a helper, which numba would compile once more for each constant."""


class _QuickCache:
    """Wraps numba's cache of one function, so that it loads sooner and is never the cause of a failure.

    Of the processes that miss it, one compiles and the others wait for that. The cache is private to numba, so whatever
    does not work as expected here is left to numba's own way.
    """

    def __init__(self, cache: Any, lock: Path) -> None:
        self._cache, self._lock, self._turn = cache, lock, contextlib.ExitStack()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._cache, name)

    def load_overload(self, *args: Any, **keywords: Any) -> Any:
        self._turn.close()
        if (loaded := self._load(*args, **keywords)) is None:
            self._turn.enter_context(turn_to_compile(self._lock))
            if (loaded := self._load(*args, **keywords)) is not None:
                self._turn.close()
        return loaded

    def _load(self, *args: Any, **keywords: Any) -> Any:
        with contextlib.suppress(Exception):
            return self._load_quickly(*args, **keywords)
        with contextlib.suppress(Exception):
            return self._cache.load_overload(*args, **keywords)
        with contextlib.suppress(Exception):  # A damaged file: compile again.
            self._cache.flush()
        return None

    def save_overload(self, *args: Any, **keywords: Any) -> None:
        with self._turn, contextlib.suppress(OSError):  # A full disk costs only the next run's time.
            self._cache.save_overload(*args, **keywords)

    def _load_quickly(self, signature: Any, context: Any) -> Any:
        # numba would first import all that it can compile, scipy.linalg too, which takes a third of a small run.
        if "_nrt" not in _OPTIONS:
            from numba.core.runtime import rtsys

            rtsys.initialize(context)
        return self._cache._load_overload(signature, context)


def kernel(function: F) -> F:
    """Compile a `function` that only Python calls on first use, and keep it on disk if any folder is writable."""
    folder = cache_folder(function.__module__.removeprefix("motifdask.kernels."))
    previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        compiled = numba.njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:  # Nowhere to write: each process compiles for itself.
        compiled = numba.njit(**_OPTIONS)(function)
    finally:
        numba.config.CACHE_DIR = previous
    if hasattr(getattr(compiled, "_cache", None), "load_overload"):
        compiled._cache = _QuickCache(compiled._cache, folder / f"{function.__name__}.lock")
    return cast(F, compiled)


def helper(function: F) -> F:
    """Compile a function that only kernels call. Without a Python wrapper it compiles sooner."""
    return cast(F, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def inline(function: F) -> F:
    """Compile a small helper into each caller, so that its vectors stay in registers."""
    return cast(F, numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function))
