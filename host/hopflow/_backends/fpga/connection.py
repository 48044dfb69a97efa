"""A connection to the kernel: chooses the number format, and finishes in float64 what float32 began."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from _hopflow_engine import BadResult
from hopflow._base.arrays import Floats, Indices
from hopflow._errors import DeviceError
from hopflow._search.hop_bound import apply_hop_bound
from hopflow._search.interface import Connection, PathStrategy, Route, Search, Solution, Usage
from hopflow._search.paths import GenericStrategy
from hopflow._search.predecessors import has_cycle
from hopflow._search.repair import repair
from hopflow._search.solutions import SettledSet

from . import abi
from .driver import Driver
from .layout1 import Layout1
from .link import Device, Link, MemoryFull
from .number_formats import NumberFormat, Overflow, formats_for
from .searches import Searches

_T = TypeVar("_T")

# With negative weights the kernel gets a few rounds at first. A negative cycle shows among the predecessors long
# before the textbook's limit of one round a vertex.
_FIRST_ROUND_LIMIT = 8
_ROUND_LIMIT_GROWTH = 4


class KernelBackend(Connection):
    """Owns the device. `arguments` are the names of its kernel's, which tell the layout."""

    _device_faults: tuple[type[Exception], ...] = (BadResult,)  # each becomes a DeviceError
    _searches: Searches | None = None  # layout 1 offers nothing but whole trees

    def __init__(self, name: str, device: Device, arguments: Sequence[str], timeout: float | None) -> None:
        super().__init__(name)
        self._link = Link(device, timeout)
        try:
            is_current = tuple(arguments) == abi.POINTERS + abi.SCALARS
            self._driver = Driver(self._link) if is_current else Layout1(self._link)
        except BaseException:
            device.close()
            raise
        if isinstance(self._driver, Driver):
            self._searches = Searches(self._driver)
            self._tree = self._searches.tree
        else:
            self._tree = self._driver.tree

    @property
    def usage(self) -> Usage:
        return self._link.usage

    def _release(self) -> None:
        self._link.device.close()

    def _strategy(self) -> PathStrategy:
        return _KernelStrategy(self, self._searches) if self._searches else GenericStrategy(self)

    def _search(self, search: Search) -> Solution:
        link = self._link
        relaxations, rounds, cycles = link.relaxations, link.rounds, link.cycles
        solution = self._ask(search, self._solve_in)
        solution.algorithm = "delta-stepping" if search.algorithm == "auto" else search.algorithm
        solution.relaxations, solution.rounds = link.relaxations - relaxations, link.rounds - rounds
        solution.cycles = None if link.cycles is None else link.cycles - (cycles or 0)
        return apply_hop_bound(search, solution)

    def _ask(self, search: Search, question: Callable[..., _T], *details: object) -> _T:
        """`question(search, number_format, *details)`, in the first format that does not overflow."""
        with self._lock:
            self._require_open()
            try:
                for number_format in search.csr.prepared(formats_for):
                    try:
                        return self._with_room(question, search, number_format, *details)
                    except Overflow:
                        continue
            except self._device_faults as fault:
                raise DeviceError(f"{self._name}: {fault}") from None
        raise DeviceError("the kernel reported a float32 overflow, which these weights cannot cause")

    def _with_room(self, work: Callable[..., _T], *arguments: object) -> _T:
        try:
            return work(*arguments)
        except MemoryFull:
            self._link.empty()  # earlier graphs may be what is in the way
        try:
            return work(*arguments)
        except MemoryFull:
            self._link.empty()
            raise

    def _solve_in(self, search: Search, number_format: NumberFormat) -> Solution:
        wants_log = search.exact if number_format.is_float else search.cutoff < math.inf
        if wants_log and _can_log(search) and self._searches:
            return self._searches.reached(search, number_format)

        round_limit = _FIRST_ROUND_LIMIT if search.csr.has_negative else abi.MOST_ROUNDS
        while True:
            solution, converged = self._tree(search, number_format, round_limit)
            if converged:
                return repair(search, solution) if search.exact and not solution.exact else solution
            if round_limit == abi.MOST_ROUNDS:
                raise DeviceError(f"the kernel did not finish in {round_limit:,} rounds")
            if has_cycle(search.csr, solution.arcs):
                break
            round_limit = min(round_limit * _ROUND_LIMIT_GROWTH, abi.MOST_ROUNDS)
        # The repair raises if the cycle is negative. Otherwise float32 has rounded it, and has no answer of its own.
        repaired = repair(search, solution)
        if solution.exact:
            raise DeviceError("the kernel did not converge on integers, though there is no negative cycle")
        return repaired


def _can_log(search: Search) -> bool:
    """Bellman-Ford can expand a vertex any number of times, and settles none before it ends."""
    return search.algorithm != "bellman-ford"


class _KernelStrategy(GenericStrategy):
    """The kernel stops at the targets, and returns only the path, the chosen columns or what it has reached."""

    def __init__(self, connection: KernelBackend, searches: Searches) -> None:
        super().__init__(connection)
        self._ask, self._searches = connection._ask, searches

    def route(self, search: Search, target: int) -> Route | None:
        if not _can_log(search):
            return super().route(search, target)
        return self._ask(search, self._searches.route, target)

    def fill_rows(self, search: Search, targets: Indices, rows: Floats) -> None:
        if not _can_log(search) or not len(targets):
            super().fill_rows(search, targets, rows)
            return
        for index, row in enumerate(rows):
            single = replace(search, sources=search.sources[index : index + 1])
            row[:] = self._ask(single, self._searches.distances, targets)

    def settled(self, search: Search, target: int | None = None) -> SettledSet:
        if target is None or not _can_log(search):
            return super().settled(search, target)
        targets = np.array([target], np.int32)
        return self._ask(search, self._searches.reached, targets).settled(search.csr)
