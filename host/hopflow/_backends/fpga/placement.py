"""A graph in the kernel's order. host/native/fpga/placement.hpp has the method."""

from __future__ import annotations

import logging
import time
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from _hopflow_engine import Placement
from hopflow._base.arrays import Indices
from hopflow._errors import InputError
from hopflow._graph.csr import Csr
from hopflow._search.native import engine_for

from . import abi
from .driver import PackedGraph
from .number_formats import NumberFormat

_SECONDS_WORTH_A_NOTE = 0.1


class PlacedGraph:
    """Boards and capacities that agree in these arguments share it."""

    def __init__(self, csr: Csr, lanes: int, stripes: int, may_split: bool) -> None:
        if csr.vertex_count > abi.MOST_VERTICES:
            raise InputError(f"the kernel takes at most {abi.MOST_VERTICES:,} vertices, not {csr.vertex_count:,}")
        started = time.perf_counter()
        self.placement = Placement(engine_for(csr), lanes, stripes, may_split)
        self.slots, self.connected_rows = self.placement.slots().data, self.placement.connected_rows
        self.stripe_words, self.lanes, self.stripes = self.placement.stripe_words, lanes, stripes
        self.leaves_rows_out = self.connected_rows < self.placement.rows
        self.arc_count = len(csr.heads)
        if self.stripe_words * stripes >= abi.NONE:
            raise InputError("the kernel cannot number this graph's arcs: too many lead from one vertex to one other")
        self._packed: dict[NumberFormat, PackedGraph] = {}
        seconds = time.perf_counter() - started
        if seconds > _SECONDS_WORTH_A_NOTE:
            logging.getLogger("hopflow").info(
                "ordered the graph for the kernel in %.1f s, once for this graph", seconds
            )

    def slots_of(self, vertices: Indices) -> list[int]:
        """Without numpy's indexing, which on a cold cache takes a tenth of a short query."""
        return [*map(self.slots.__getitem__, vertices.tolist())]

    def packed(self, number_format: NumberFormat) -> PackedGraph:
        if number_format not in self._packed:
            shape = self.stripes, self.stripe_words * self.lanes
            graph = PackedGraph(self.stripe_words, partial(_pack, self.placement, shape, number_format))
            self._packed.setdefault(number_format, graph)
        return self._packed[number_format]


def _pack(placement: Placement, shape: tuple[int, int], number_format: NumberFormat) -> NDArray[Any]:
    stripes = np.empty(shape, np.uint64)
    placement.pack(*number_format, stripes)
    return stripes
