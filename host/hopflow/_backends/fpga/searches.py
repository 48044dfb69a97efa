"""Searches on the kernel of the current layout. Each asks for no more than its query needs."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from hopflow._base.arrays import Floats, Indices
from hopflow._errors import DeviceError
from hopflow._graph.csr import Csr
from hopflow._search.interface import Route, Search, Solution
from hopflow._search.native import engine_for, int32
from hopflow._search.repair import repair
from hopflow._search.solutions import SolutionByParents

from . import abi
from .abi import Mode, Status
from .driver import Driver, Launch, Report, describe
from .link import MemoryFull
from .number_formats import NumberFormat, Overflow, encode_width
from .placement import PlacedGraph
from .tuning import choose_delta, first_log_entries, first_queue_entries, queue_for

# In units of float32's last place. A wider margin logs more arcs, and a narrower one is proof for fewer graphs.
TIE_MARGIN = 512
NO_VERTICES = np.zeros(0, np.int32)
_PROVEN_BEYOND_A_TARGET = TIE_MARGIN * 2.0**-24 / 4
_FLOAT_SHARE_OF_DELTA = 0.8  # with no gaps between the weights, a bucket repeats more work
_GROWTH = 4
_MOST_ENTRIES = 1 << 31
_CYCLES_A_TARGET = 150
# Plain integers, because combining flags takes microseconds.
_FLOAT, _BUCKETS, _ALL_RESULTS, _LOG, _TRACE, _BY_WORD = (mode.value for mode in Mode)


class _Room(NamedTuple):
    """In entries."""

    queue: int
    log: int


class _Prepared:
    """What one connection has worked out about a graph."""

    def __init__(self, csr: Csr, driver: Driver) -> None:
        self.placed = csr.prepared(PlacedGraph, driver.lanes, driver.stripes, driver.splits_lists)
        is_exact = self.placed.connected_rows * driver.lanes <= driver.on_chip_vertices
        self.delta = csr.prepared(choose_delta, driver.lanes, is_exact)
        self.rooms: dict[bool, _Room] = {}  # with buckets, and without

    def automatic_delta(self, number_format: NumberFormat) -> float:
        return self.delta * _FLOAT_SHARE_OF_DELTA if number_format.is_float else self.delta


class Searches:
    """Every method raises Overflow if int32 is too small. Only `tree` takes negative weights."""

    def __init__(self, driver: Driver) -> None:
        self._driver = driver
        self._graphs: WeakKeyDictionary[Csr, _Prepared] = WeakKeyDictionary()

    def tree(self, search: Search, number_format: NumberFormat, round_limit: int) -> tuple[Solution, bool]:
        """The kernel's own result for every vertex, and whether it converged."""
        graph = self._prepared(search.csr)
        report, rows = self._launch(graph, search, number_format, _ALL_RESULTS, round_limit=round_limit)
        distances, parents = graph.placed.placement.decode_results(*number_format, self._driver.results(rows), rows)
        exact = not number_format.is_float
        return SolutionByParents(search.csr, distances, parents, "", 0, 0, exact=exact), not report.status

    def reached(self, search: Search, number_format: NumberFormat, targets: Indices = NO_VERTICES) -> Solution:
        """From the log. It is exact for all within the cutoff or, with targets, for all that can tie with one."""
        graph, margin = self._prepared(search.csr), 0
        if number_format.is_float:
            margin = TIE_MARGIN
            number_format = number_format.with_power_of_two_at(graph.automatic_delta(number_format))
        mode = _LOG | _BY_WORD if margin else _LOG
        report, _ = self._launch(graph, search, number_format, mode, graph.placed.slots_of(targets), margin)
        vertices, distances, parents, repairs, is_proven = graph.placed.placement.decode_log(
            *number_format, *self._driver.log(report.log_rows), margin, search.cutoff
        )
        solution = SolutionByParents(search.csr, distances, parents, "", 0, 0, vertices=vertices, host_repairs=repairs)
        if margin and len(targets):
            is_proven &= engine_for(search.csr).tie_radius(2.0**60) <= 2.0**60 * (1 + _PROVEN_BEYOND_A_TARGET)
        if is_proven:
            return solution
        repaired = repair(search, solution)
        repaired.host_repairs = max(repaired.host_repairs, repairs)
        return repaired

    def route(self, search: Search, number_format: NumberFormat, target: int) -> Route | None:
        if number_format.is_float:
            return self.reached(search, number_format, np.array([target], np.int32)).route(search.csr, target)
        graph = self._prepared(search.csr)
        slot = graph.placed.slots[target]
        answers = self._launch(graph, search, number_format, _TRACE, [slot])[0].answers
        cost = int.from_bytes(answers[:4], "little")
        if cost == abi.UNREACHED:
            return None
        return Route(graph.placed.placement.decode_trace(slot, answers), float(cost))

    def distances(self, search: Search, number_format: NumberFormat, targets: Indices) -> Floats:
        graph = self._prepared(search.csr)
        # With many targets it is cheaper to search to the end, and take every vertex.
        are_many = len(targets) * _CYCLES_A_TARGET > graph.placed.stripe_words + _CYCLES_A_TARGET**2
        if number_format.is_float:
            return self.reached(search, number_format, NO_VERTICES if are_many else targets).distances_to(
                int32(targets)
            )
        if are_many:
            return self.tree(search, number_format, abi.MOST_ROUNDS)[0].distances[targets]
        answers = self._launch(graph, search, number_format, 0, graph.placed.slots_of(targets))[0].answers
        return number_format.decode(np.frombuffer(answers, abi.RESULT)["distance"])

    def automatic_delta(self, csr: Csr, number_format: NumberFormat) -> float:
        return self._prepared(csr).automatic_delta(number_format)

    def _prepared(self, csr: Csr) -> _Prepared:
        return self._graphs.get(csr) or self._graphs.setdefault(csr, _Prepared(csr, self._driver))

    def _launch(
        self,
        graph: _Prepared,
        search: Search,
        number_format: NumberFormat,
        mode: int,
        targets: Sequence[int] = (),
        margin: int = 0,
        round_limit: int = abi.MOST_ROUNDS,
    ) -> tuple[Report, int]:
        """Launches until the queue and the log are large enough. Returns the report, and the rows that it covers.

        `targets` are slots.
        """
        driver, placed, buckets = self._driver, graph.placed, search.algorithm != "bellman-ford"
        sources, rows = placed.slots_of(search.sources), placed.connected_rows
        if placed.leaves_rows_out:
            rows = max(rows, max([*sources, *targets]) // driver.lanes + 1)
        width = 0
        if buckets:
            delta = 1.0 if search.algorithm == "bfs" else search.delta or graph.automatic_delta(number_format)
            mode, width = mode | _BUCKETS, encode_width(number_format, delta)
        if number_format.is_float:
            mode |= _FLOAT
        cutoff = abi.UNREACHED if search.cutoff == math.inf else number_format.encode(search.cutoff) + margin

        room = graph.rooms.get(buckets) or self._first_room(placed, buckets)
        may_shrink = buckets not in graph.rooms
        while True:
            queue = queue_for(room.queue, room.log if mode & _LOG else 0, driver.lanes, driver.page_rows)
            launch = Launch(rows, sources, queue, mode, width, cutoff, targets, margin, round_limit)
            try:
                report = driver.launch(placed.packed(number_format), launch)
            except MemoryFull as full:
                if not may_shrink or room.queue == 0 or full.argument not in ("queue", "predecessors"):
                    raise
                driver.link.release("queue")
                room = room._replace(queue=room.queue // 2)
                continue
            if not report.status or report.status == Status.ROUND_LIMIT:
                graph.rooms[buckets] = room
                return report, rows
            room, may_shrink = self._grown(room, report.status), False

    def _first_room(self, placed: PlacedGraph, buckets: bool) -> _Room:
        vertex_count = placed.connected_rows * placed.lanes
        queue = first_queue_entries(vertex_count, placed.arc_count, self._driver.on_chip_vertices, buckets=buckets)
        return _Room(queue, first_log_entries(vertex_count, placed.arc_count))

    def _grown(self, room: _Room, status: int) -> _Room:
        if status & ~(Status.OVERFLOW | Status.QUEUE_FULL | Status.LOG_FULL).value or max(room) >= _MOST_ENTRIES:
            raise DeviceError(describe(status))
        if status & Status.OVERFLOW:
            raise Overflow
        page = self._driver.lanes * self._driver.page_rows
        queue = max(room.queue, page) * _GROWTH if status & Status.QUEUE_FULL else room.queue
        return _Room(queue, room.log * _GROWTH if status & Status.LOG_FULL else room.log)
