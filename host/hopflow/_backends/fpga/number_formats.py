"""The kernel's two number formats, and the way into and out of them. Whole arrays are converted natively."""

from __future__ import annotations

import math
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hopflow._base.arrays import Floats
from hopflow._graph.csr import Csr

from .abi import UNREACHED

# Scaling by a power of two changes no rounding. With the largest weight near 2^60, no sum can overflow float32.
_LARGEST_EXPONENT = 60
_LARGEST_COST = 2.0**127
_EXPONENT_OF_UNIT_LAST_PLACE = 150  # that of a float32 whose last place is worth 1


class Overflow(Exception):
    """The kernel's sums did not fit its format."""


class NumberFormat(NamedTuple):
    is_float: bool = False
    shift: int = 0  # a float32 is the cost times 2^shift, and times the factor
    factor: float = 1.0

    def with_power_of_two_at(self, cost: float) -> NumberFormat:
        """Scaled so that a bucket can be just this wide. That changes float32's rounding, but not how large it is."""
        return self._replace(factor=1 / math.frexp(_finite(cost))[0])

    def encode(self, cost: float) -> int:
        """The bits of a cost that is not negative."""
        if not self.is_float or cost == math.inf:
            return int(min(cost, UNREACHED))
        with np.errstate(over="ignore"):
            return int(np.float32(min(np.ldexp(cost, self.shift) * self.factor, _LARGEST_COST)).view(np.int32))

    def decode(self, bits: NDArray[Any]) -> Floats:
        if not self.is_float:
            return np.where(bits == UNREACHED, math.inf, bits)
        finite = np.where(bits == UNREACHED, 0, bits).astype(np.int32).view(np.float32)
        return np.where(bits == UNREACHED, math.inf, np.ldexp(finite.astype(np.float64), -self.shift) / self.factor)


@lru_cache
def encode_width(number_format: NumberFormat, delta: float) -> int:
    """The kernel's buckets are as wide as the nearest power of two."""
    exponent = round(math.log2(_finite(delta)) + math.log2(number_format.factor))
    if number_format.is_float:
        return min(max(exponent + number_format.shift + _EXPONENT_OF_UNIT_LAST_PLACE, 0), 256)
    return min(max(exponent, 0), 30)


def _finite(cost: float) -> float:
    return min(max(cost, 5e-324), 1e308)


def formats_for(csr: Csr) -> list[NumberFormat]:
    """In the order in which to try them: int32 is exact, but may overflow."""
    float32 = NumberFormat(True, _LARGEST_EXPONENT - math.frexp(csr.largest_weight)[1])
    return [NumberFormat(), float32] if csr.is_integral and csr.largest_weight < UNREACHED else [float32]
