"""What a search has found. Costs are in the scaled units of its graph, and -1 stands for no vertex, arc or step."""

from __future__ import annotations

import math
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from _hopflow_engine import roots_and_depths, walk_back

from .._base.arrays import Floats, Indices
from .._errors import DeviceError
from .._graph.csr import Csr
from .native import engine_for, int32
from .predecessors import tails_of


class Steps(NamedTuple):
    """Routes that share prefixes but need not form a tree of vertices."""

    last: Indices  # for each vertex, the final step of its route
    arc: Indices  # for each step
    before: Indices  # for each step, the one before it


class Route(NamedTuple):
    arcs: list[int] | Indices
    cost: float


class SettledSet(NamedTuple):
    """The part of a graph that a search has reached, in any order."""

    vertices: Indices
    distances: Floats
    parents: Indices

    def where(self, kept: NDArray[Any]) -> SettledSet:
        return SettledSet(self.vertices[kept], self.distances[kept], self.parents[kept])

    def route(self, csr: Csr, target: int) -> Route | None:
        vertices, distances, parents = self.where(np.argsort(self.vertices))
        return SolutionByParents(csr, distances, parents, "", 0, 0, vertices=vertices).route(csr, target)


@dataclass(eq=False)
class Solution:
    """The arrays have a value for every vertex."""

    distances: Floats
    arcs: Indices  # the last arc of each vertex's route
    algorithm: str
    relaxations: int
    rounds: int
    cycles: int | None = None
    exact: bool = True
    host_repairs: int = 0
    steps: Steps | None = None  # under a hop bound
    parents: Indices | None = None  # the tails of `arcs`, if the backend has them at hand

    def take_statistics(self, other: Solution) -> None:
        self.algorithm, self.cycles = other.algorithm, other.cycles
        self.relaxations, self.rounds = other.relaxations, other.rounds

    def distance(self, vertex: int) -> float:
        return float(self.distances[vertex])

    def distances_to(self, vertices: Indices) -> Floats:
        return self.distances[vertices]

    def predecessors(self, csr: Csr) -> Indices:
        if self.parents is None:
            self.parents = tails_of(csr, self.arcs)
        return self.parents

    def settled(self, csr: Csr) -> SettledSet:
        """In ascending order."""
        vertices = np.flatnonzero(self.distances < math.inf)
        return SettledSet(vertices, self.distances[vertices], self.predecessors(csr)[vertices])

    def route(self, csr: Csr, vertex: int) -> Route | None:
        cost = self.distance(vertex)
        if cost == math.inf:
            return None
        arcs = walk_back(*self._trail(csr, vertex))
        if arcs is None:
            advice = "" if self.exact else "; query with exact=True"
            raise DeviceError(f"the backend's predecessors form a cycle{advice}")
        return Route(arcs, cost)

    def most_hops(self, csr: Csr) -> int:
        """Of any route in a tree."""
        return int(roots_and_depths(int32(self.predecessors(csr)))[1].max())

    def origins(self, csr: Csr) -> Indices:
        """The vertex at which each route starts. One that has no route stands for itself."""
        if self.steps is None:
            return roots_and_depths(int32(self.predecessors(csr)))[0]
        first_steps = roots_and_depths(int32(self.steps.before))[0]
        origins, has_step = np.arange(csr.vertex_count, dtype=np.int32), self.steps.last >= 0
        origins[has_step] = csr.tails[self.steps.arc[first_steps[self.steps.last[has_step]]]]
        return origins

    def _trail(self, csr: Csr, vertex: int) -> tuple[Indices, Indices, int]:
        """The arc of each step, the step before each, and the last step of a reached vertex's route."""
        if self.steps is not None:
            self.steps = Steps(*map(int32, self.steps))
            return self.steps.arc, self.steps.before, int(self.steps.last[vertex])
        self.arcs = int32(self.arcs)
        return self.arcs, int32(self.predecessors(csr)), vertex


class SolutionByParents(Solution):
    """Finds the arcs from the parents only if they are asked for: writing them out would cost a fifth of a search.

    With `vertices`, which ascend, the arrays that it is given and `steps.last` hold values for those alone. Arrays over
    all vertices are then made only if they are asked for, so that a small search costs no more than it reaches.
    """

    def __init__(
        self,
        csr: Csr,
        distances: Floats,
        parents: Indices,
        algorithm: str,
        relaxations: int,
        rounds: int,
        *,
        vertices: Indices | None = None,
        cycles: int | None = None,
        exact: bool = True,
        host_repairs: int = 0,
        steps: Steps | None = None,
    ) -> None:
        self._csr, self._vertices = csr, None if vertices is None else int32(vertices)
        self._distances, self._parents, self._steps = distances, int32(parents), steps
        self.algorithm, self.relaxations, self.rounds = algorithm, relaxations, rounds
        self.cycles, self.exact, self.host_repairs = cycles, exact, host_repairs
        if vertices is None:
            self.distances, self.parents = distances, self._parents

    @cached_property
    def distances(self) -> Floats:  # type: ignore[override]
        return self._spread(self._distances, math.inf)

    @cached_property
    def parents(self) -> Indices:  # type: ignore[override]
        return self._spread(self._parents, -1)

    @cached_property
    def arcs(self) -> Indices:  # type: ignore[override]
        return self._spread(self._arcs, -1)

    @cached_property
    def steps(self) -> Steps | None:  # type: ignore[override]
        return None if self._steps is None else self._steps._replace(last=self._spread(self._steps.last, -1))

    def distance(self, vertex: int) -> float:
        place = self._place(vertex)
        return math.inf if place < 0 else float(self._distances[place])

    def distances_to(self, vertices: Indices) -> Floats:
        if self._vertices is None:
            return self._distances[vertices]
        places = self._vertices[:-1].searchsorted(vertices)
        return np.where(self._vertices[places] == vertices, self._distances[places], math.inf)

    def settled(self, csr: Csr) -> SettledSet:
        if self._vertices is None:
            return super().settled(csr)
        return SettledSet(self._vertices, self._distances, self._parents)

    def most_hops(self, csr: Csr) -> int:
        return int(roots_and_depths(self._parent_places)[1].max())

    def __reduce__(self) -> tuple[Any, ...]:
        return Solution, tuple(getattr(self, field.name) for field in fields(Solution))

    def _trail(self, csr: Csr, vertex: int) -> tuple[Indices, Indices, int]:
        if self._steps is not None:
            return self._steps.arc, self._steps.before, int(self._steps.last[self._place(vertex)])
        return self._arcs, self._parent_places, self._place(vertex)

    @cached_property
    def _arcs(self) -> Indices:
        return engine_for(self._csr).find_arcs(self._vertices, self._parents)

    @cached_property
    def _parent_places(self) -> Indices:
        if self._vertices is None:
            return self._parents
        return int32(np.where(self._parents < 0, -1, self._vertices[:-1].searchsorted(self._parents)))

    def _place(self, vertex: int) -> int:
        if self._vertices is None:
            return vertex
        place = int(self._vertices.searchsorted(np.int32(vertex)))
        return place if place < len(self._vertices) and self._vertices[place] == vertex else -1

    def _spread(self, values: NDArray[Any], missing: float) -> NDArray[Any]:
        if self._vertices is None:
            return values
        spread = np.full(self._csr.vertex_count, missing, values.dtype)
        spread[self._vertices] = values
        return spread
