"""Where each vertex and arc goes in the kernel's buffers. Any order is correct; this one is fast."""

from __future__ import annotations

import logging
import time
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arrays import Indices
from .._csr import Csr
from .._errors import DeviceError

_SECONDS_WORTH_A_NOTE = 0.1


@dataclass(frozen=True, eq=False)
class Placement:
    slots: Indices  # the kernel's number for each vertex
    offsets: Indices
    heads: Indices
    arcs: Indices  # the CSR's number for each of the kernel's arcs
    seconds: float

    def csr_arcs(self, results: NDArray[Any]) -> Indices:
        """Each vertex's predecessor arc, or -1, in the CSR's numbers."""
        arcs: Indices = results["arc"].view(np.int32)[self.slots]
        if arcs.min() < -1 or arcs.max() >= len(self.arcs):
            raise DeviceError("the kernel's results name an arc that the graph does not have")
        arcs[arcs >= 0] = self.arcs[arcs[arcs >= 0]]
        return arcs


def place(csr: Csr, lanes: int, exceeds_chip: bool) -> Placement:
    started = time.perf_counter()
    slots, degrees = np.arange(csr.vertex_count, dtype=np.int32), np.diff(csr.offsets)
    if exceeds_chip:  # the chip gets the vertices that most arcs lead to
        order = np.argsort(-np.bincount(csr.heads, minlength=csr.vertex_count), kind="stable")
        slots[order], degrees = slots.copy(), degrees[order]
    offsets = np.concatenate([[0], np.cumsum(degrees)])
    tails, heads = slots[csr.tails], slots[csr.heads]
    arcs = _bank_by_bank(tails, heads % lanes, offsets, lanes).astype(np.int32)
    seconds = time.perf_counter() - started
    if seconds > _SECONDS_WORTH_A_NOTE:
        logging.getLogger("hopflow").info("ordered the graph for the kernel in %.1f s, once for this graph", seconds)
    return Placement(slots, offsets, heads[arcs], arcs, seconds)


def _bank_by_bank(tails: Indices, banks: Indices, offsets: Indices, lanes: int) -> Indices:
    """Sorts arcs by tail, and deals a tail's arcs out one bank after another, so that few in a word share a bank."""
    groups = tails.astype(np.int64) * lanes + banks
    order = np.argsort(groups, kind="stable")
    if lanes == 1:
        return order
    groups, positions = groups[order], np.arange(len(order))
    rank_in_bank = positions - np.maximum.accumulate(np.where(np.diff(groups, prepend=-1) != 0, positions, 0))
    return order[np.argsort(offsets[groups // lanes] + rank_in_bank, kind="stable")]
