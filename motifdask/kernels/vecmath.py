"""log, exp and log-gamma on float vectors, good to about one part in a million."""

import math
from typing import Any

from motifdask.kernels.jit import inline
from motifdask.kernels.simd import convert, maximum, reinterpret

_LN2 = math.log(2.0)
_ROOT_HALF_BITS = 0x3F3504F3
_HALF_LOG_TAU = 0.5 * math.log(math.tau)


@inline
def log(x: Any) -> Any:
    """Take the logarithm of positive lanes: the exponent, plus 2 artanh((m - 1) / (m + 1))."""
    bits = reinterpret(x) - _ROOT_HALF_BITS
    mantissa = reinterpret((bits & 0x7FFFFF) + _ROOT_HALF_BITS)
    t = (mantissa - 1.0) / (mantissa + 1.0)
    square = t * t
    series = ((square * (2 / 7) + 2 / 5) * square + 2 / 3) * square + 2.0
    return convert(bits >> 23) * _LN2 + series * t


@inline
def exp(x: Any) -> Any:
    """Exponentiate lanes below 88. Lanes below -60 count as -60, which avoids denormals later."""
    x = maximum(x, -60.0)
    biased = convert(x * (1 / _LN2) + 127.5)
    r = x - (convert(biased) - 127.0) * _LN2
    series = ((((r * (1 / 120) + 1 / 24) * r + 1 / 6) * r + 0.5) * r + 1.0) * r + 1.0
    return series * reinterpret(biased << 23)


@inline
def log_gamma(x: Any) -> Any:
    """Take log Gamma of positive lanes, by Stirling's series two steps further up."""
    y = x + 2.0
    inverse = 1.0 / y
    tail = (1 / 12 - inverse * inverse * (1 / 380)) * inverse
    return (y - 0.5) * log(y) - y + _HALF_LOG_TAU + tail - log(x * (x + 1.0))
