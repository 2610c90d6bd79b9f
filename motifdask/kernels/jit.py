"""The one place that turns a Python function into a kernel."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from motifdask.kernels.cache import cache_folder

F = TypeVar("F", bound=Callable[..., Any])

# No fastmath: it breaks tests for infinity. The numpy error model drops the test for division by
# zero, which would keep loops from vectorising.
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: F) -> F:
    """Compile `function` on first use, and keep the result on disk if any folder is writable."""
    compiled = numba.njit(**_OPTIONS)(function)
    config: Any = numba.config
    if config.DISABLE_JIT:
        return function
    folder = cache_folder(function.__module__.removeprefix("motifdask.kernels."))
    previous, config.CACHE_DIR = config.CACHE_DIR, str(folder)
    try:
        compiled.enable_caching()
    except RuntimeError:
        pass  # Nowhere to write: each process compiles for itself.
    finally:
        config.CACHE_DIR = previous
    return cast(F, compiled)


def helper(function: F) -> F:
    """Compile a function that only kernels call. Without a Python wrapper it compiles sooner."""
    return cast(F, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def inline(function: F) -> F:
    """Compile a small helper into each caller, so that its vectors stay in registers."""
    return cast(F, numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function))
