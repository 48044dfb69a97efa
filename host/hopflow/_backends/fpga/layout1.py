"""Drives bitstreams of layout version 1. That kernel reads a plain CSR, and always returns every vertex's result."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from hopflow._errors import DeviceError
from hopflow._graph.csr import Csr
from hopflow._search.interface import Search, Solution

from . import abi
from .abi import Status
from .driver import describe
from .link import SECONDS_TO_IDENTIFY, Link
from .number_formats import NumberFormat, Overflow
from .tuning import choose_delta

_FLOAT, _BUCKETS = 1, 4  # flags
_REPORT_WORDS = 16  # of the mailbox; the sources follow
_BUCKETS_LOG2, _SMALLEST_QUEUE_LOG2, _LARGEST_QUEUE_LOG2 = 4, 8, 31
_SMALLEST_WEIGHT = 2.0**-100  # below this a sum could be subnormal
_GRAPH = ("offsets", "offsets_copy", "arcs", "arcs_copy")


class Layout1:
    def __init__(self, link: Link) -> None:
        self.link, self.device = link, link.device
        nothing = np.zeros(0, np.int32)
        graph = link.resident(None, lambda: dict.fromkeys(_GRAPH, nothing))
        report = self._run(graph, nothing, [0, 0, 0, _SMALLEST_QUEUE_LOG2, 0, 0, 0, 0], SECONDS_TO_IDENTIFY)
        link.empty()
        self.lanes, self.on_chip_vertices, self._graph_copies = report[2:5]

    def tree(self, search: Search, number_format: NumberFormat, round_limit: int) -> tuple[Solution, bool]:
        """The kernel's own result for every vertex, and whether it converged."""
        csr, slots = search.csr, search.csr.prepared(_slots)
        graph = self.link.resident((csr, number_format), lambda: self._pack(csr, number_format))
        flags, delta = _FLOAT if number_format.is_float else 0, 0
        queue_log2 = max(_SMALLEST_QUEUE_LOG2, min(csr.vertex_count, len(csr.heads) // 8).bit_length())
        if search.algorithm in ("auto", "delta-stepping"):
            delta = max(1, number_format.encode(search.delta or csr.prepared(choose_delta, self.lanes)))
            flags, queue_log2 = flags | _BUCKETS, min(queue_log2 + _BUCKETS_LOG2, _LARGEST_QUEUE_LOG2)
        while True:
            sizes = [csr.vertex_count, len(csr.heads), len(search.sources), queue_log2]
            scalars = [*sizes, flags, delta, number_format.encode(search.cutoff), round_limit]
            status, relaxations, rounds = self._run(graph, slots[search.sources], scalars, self.link.timeout)[5:8]
            self.link.relaxations += relaxations
            self.link.rounds += rounds
            if status in (0, Status.ROUND_LIMIT):
                return self._solution(csr, number_format), not status
            if status in (Status.OVERFLOW, Status.OVERFLOW | Status.QUEUE_FULL):
                raise Overflow
            if status != Status.QUEUE_FULL or queue_log2 == _LARGEST_QUEUE_LOG2:
                raise DeviceError(describe(status))
            queue_log2 += 1

    def _pack(self, csr: Csr, number_format: NumberFormat) -> dict[str, NDArray[Any]]:
        slots, weights = csr.prepared(_slots), csr.weights
        if number_format.is_float:
            scaled = np.ldexp(weights, number_format.shift)
            weights = np.where(np.abs(scaled) < _SMALLEST_WEIGHT, 0, scaled).astype(np.float32).view(np.int32)
        ranges = np.empty((csr.vertex_count, 2), np.int32)
        ranges[slots, 0], ranges[slots, 1] = csr.offsets[:-1], csr.offsets[1:]
        arcs = np.column_stack([slots[csr.heads], weights.astype(np.int32)])
        copied = slice(None if self._graph_copies == 2 else 0)
        return dict(zip(_GRAPH, [ranges, ranges[copied], arcs, arcs[copied]], strict=True))

    def _run(self, graph: list[Any], sources: NDArray[Any], scalars: list[int], timeout: float | None) -> list[int]:
        link, (vertex_count, _, _, queue_log2, *_) = self.link, scalars
        mailbox = link.scratch("mailbox", 8 * (_REPORT_WORDS + len(sources)))
        results = link.scratch("results", 8 * vertex_count)
        arguments = [mailbox, *graph, results, results, link.scratch("queue", 8 << queue_log2), *scalars]
        return list(link.run(arguments, 1, sources.tolist(), timeout)[0])

    def _solution(self, csr: Csr, number_format: NumberFormat) -> Solution:
        results = np.frombuffer(self.link.view("results", 8 * csr.vertex_count), abi.RESULT)[csr.prepared(_slots)]
        arcs = results["predecessor"].astype(np.int32)
        if ((arcs < -1) | (arcs >= len(csr.heads))).any():
            raise DeviceError("the kernel's results name an arc that the graph does not have")
        return Solution(number_format.decode(results["distance"]), arcs, "", 0, 0, exact=not number_format.is_float)


def _slots(csr: Csr) -> NDArray[np.int32]:
    """The kernel keeps its first vertices on chip, so those are the ones that most arcs lead to."""
    slots = np.empty(csr.vertex_count, np.int32)
    slots[np.argsort(-np.bincount(csr.heads, minlength=len(slots)), kind="stable")] = np.arange(len(slots))
    return slots
