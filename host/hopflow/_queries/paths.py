"""The queries for paths between two vertices."""

from __future__ import annotations

import itertools
from collections.abc import Hashable, Iterator
from typing import Any

import numpy as np

from .._backends.connect import opened
from .._base import arguments
from .._base.algorithms import BIDIRECTIONAL_BFS, PAIR_ALGORITHMS
from .._graph.graph import Graph
from .._path import Path
from .._search.interface import Connection, Search
from .check_paths import PathCheck
from .naming import path_maker
from .plan import ReportingCycles, plan, refuse_negative, vertices_of


def shortest_path(
    graph: Graph,
    source: Hashable,
    target: Hashable,
    *,
    algorithm: str = "auto",
    max_hops: int | None = None,
    backend: str | Connection = "auto",
    check: bool = False,
) -> Path | None:
    """A cheapest path from `source` to `target`.

    Parameters
    ----------
    graph : Graph
        The graph or view to search.
    source, target : vertex ID
        The two ends.
    algorithm : {"auto", "bellman-ford", "delta-stepping", "bfs", "bidirectional-bfs"}
        "auto" chooses from the weights. Both forms of BFS ignore them, so their costs are hops.
    max_hops : int, optional
        Asks for the cheapest among the paths of at most this many edges.
    backend : str or Connection
        What searches: "cpu", "sim", "csim", "pynq", "xrt", "reference", or a connection from `hopflow.connect`.
        "auto" is the board that HOPFLOW_BITSTREAM names, or else "cpu".
    check : bool
        Whether to compare the answer with the reference implementation's, and raise CheckError if they differ.

    Returns
    -------
    Path or None
        None if there is no path.

    Raises
    ------
    InputError, UnknownVertexError, WeightError
        If an argument, a vertex or a weight is not valid.
    DeviceError
        If the backend cannot run.
    NegativeCycleError
        If a source reaches a cycle of negative cost.

    Examples
    --------
    >>> graph = hopflow.Graph.from_edges(["a", "b", "a"], ["b", "c", "c"], [2, 3, 9])
    >>> hopflow.shortest_path(graph, "a", "c")
    Path(vertices=('a', 'b', 'c'), edges=(0, 1), cost=5.0)
    >>> hopflow.shortest_path(graph, "a", "c", max_hops=1).cost
    9.0
    """
    vertices = vertices_of(graph)
    start, end = vertices.position(source), vertices.position(target)
    search, _ = _plan_pair(graph, start, end, algorithm, max_hops)
    with opened(backend) as connection, ReportingCycles(graph, search, check):
        strategy = connection._strategy()
        if algorithm == BIDIRECTIONAL_BFS:
            route = strategy.two_sided_route(search, end)
        elif search.max_hops is None:
            route = strategy.route(search, end)
        else:
            route = strategy.bounded_route(search, end)
    if check:
        PathCheck(graph, search).cheapest(end, route)
    return path_maker(graph, search.csr)(start, route) if route else None


def all_shortest_paths(
    graph: Graph,
    source: Hashable,
    target: Hashable | None = None,
    *,
    algorithm: str = "auto",
    max_hops: int | None = None,
    backend: str | Connection = "auto",
    check: bool = False,
) -> Iterator[Path]:
    """Every cheapest path to `target`, or to each other vertex that is reached, nearest first.

    The search runs at the call. Each path is made only when it is asked for, so there may be any number of them.

    Parameters
    ----------
    graph : Graph
        The graph or view to search.
    source : vertex ID
        Where the paths start.
    target : vertex ID, optional
        Where they end. None means every other vertex that is reached.
    algorithm : {"auto", "bellman-ford", "delta-stepping", "bfs", "bidirectional-bfs"}
        "auto" chooses from the weights. Both forms of BFS ignore them, so their costs are hops.
    max_hops : int, optional
        Asks for the cheapest among the paths of at most this many edges.
    backend : str or Connection
        What searches: "cpu", "sim", "csim", "pynq", "xrt", "reference", or a connection from `hopflow.connect`.
        "auto" is the board that HOPFLOW_BITSTREAM names, or else "cpu".
    check : bool
        Whether to compare the answer with the reference implementation's, and raise CheckError if they differ.

    Returns
    -------
    iterator of Path
        Parallel edges give different paths.

    Raises
    ------
    InputError, UnknownVertexError, WeightError
        If an argument, a vertex or a weight is not valid.
    DeviceError
        If the backend cannot run.
    NegativeCycleError
        If a source reaches a cycle of negative cost.

    Examples
    --------
    >>> graph = hopflow.Graph.from_edges(["a", "b", "a"], ["b", "c", "c"], [1.1, 2.2, 3.3])
    >>> sorted(path.vertices for path in hopflow.all_shortest_paths(graph, "a", "c"))
    [('a', 'b', 'c'), ('a', 'c')]
    """
    start = vertices_of(graph).position(source)
    end = None if target is None else vertices_of(graph).position(target)
    search, _ = _plan_pair(graph, start, end, algorithm, max_hops)
    with opened(backend) as connection, ReportingCycles(graph, search, check):
        if algorithm == BIDIRECTIONAL_BFS and end is not None:
            ties = connection._strategy().two_sided_ties(search, end)
        else:
            ties = connection._strategy().ties(search, end)
    ends = [each for each in ties.reached() if each != start] if end is None else [end]
    if check:
        routes = PathCheck(graph, search).tied(ties, ends, everywhere=end is None)
    else:
        routes = itertools.chain.from_iterable(map(ties.routes, ends))
    make = path_maker(graph, search.csr)
    return (make(start, route) for route in routes)


def count_shortest_paths(
    graph: Graph,
    source: Hashable,
    target: Hashable,
    *,
    max_hops: int | None = None,
    backend: str | Connection = "auto",
    check: bool = False,
) -> int:
    """The number of paths that `all_shortest_paths` would give, without listing them.

    Parameters
    ----------
    graph : Graph
        The graph or view to search.
    source, target : vertex ID
        The two ends.
    max_hops : int, optional
        Asks for the cheapest among the paths of at most this many edges.
    backend : str or Connection
        What searches: "cpu", "sim", "csim", "pynq", "xrt", "reference", or a connection from `hopflow.connect`.
        "auto" is the board that HOPFLOW_BITSTREAM names, or else "cpu".
    check : bool
        Whether to compare the answer with the reference implementation's, and raise CheckError if they differ.

    Returns
    -------
    int
        Exact, however large.

    Raises
    ------
    InputError, UnknownVertexError, WeightError
        If an argument, a vertex or a weight is not valid.
    DeviceError
        If the backend cannot run.
    NegativeCycleError
        If a source reaches a cycle of negative cost.

    Examples
    --------
    >>> links = [link for link in range(50) for _ in range(3)]
    >>> chain = hopflow.Graph.from_edges(links, [link + 1 for link in links])
    >>> hopflow.count_shortest_paths(chain, 0, 50) == 3**50
    True
    """
    start, end = vertices_of(graph).position(source), vertices_of(graph).position(target)
    search, _ = _plan_pair(graph, start, end, "auto", max_hops)
    with opened(backend) as connection, ReportingCycles(graph, search, check):
        count = connection._strategy().ties(search, end).count(end)
    if check:
        PathCheck(graph, search).count(end, count)
    return count


def k_shortest_paths(
    graph: Graph,
    source: Hashable,
    target: Hashable,
    k: int | None = None,
    *,
    offset: int = 0,
    max_hops: int | None = None,
    max_cost: float | None = None,
    backend: str | Connection = "auto",
    check: bool = False,
) -> Iterator[Path]:
    """The paths from `source` to `target` that repeat no vertex, cheapest first.

    Each is found only when it is asked for. Paths that break a limit are not searched through.

    Parameters
    ----------
    graph : Graph
        The graph or view to search. No weight may be negative.
    source, target : vertex ID
        The two ends.
    k : int, optional
        The most paths to give; 0 or more. None means all.
    offset : int
        How many to skip first.
    max_hops : int, optional
        Leaves out the paths of more edges than this.
    max_cost : float, optional
        Leaves out the paths that cost more than this.
    backend : str or Connection
        What searches: "cpu", "sim", "csim", "pynq", "xrt", "reference", or a connection from `hopflow.connect`.
        "auto" is the board that HOPFLOW_BITSTREAM names, or else "cpu".
    check : bool
        Whether to compare the answer with the reference implementation's, and raise CheckError if they differ.

    Returns
    -------
    iterator of Path
        Parallel edges give different paths.

    Raises
    ------
    InputError, UnknownVertexError, WeightError
        If an argument, a vertex or a weight is not valid.
    DeviceError
        If the backend cannot run.

    Examples
    --------
    >>> graph = hopflow.Graph.from_edges(["a", "b", "a", "a"], ["b", "c", "c", "c"], [2, 3, 9, 20])
    >>> [path.cost for path in hopflow.k_shortest_paths(graph, "a", "c", 2)]
    [5.0, 9.0]
    >>> [path.cost for path in hopflow.k_shortest_paths(graph, "a", "c", max_hops=1, max_cost=10)]
    [9.0]
    """
    offset = arguments.whole_number("offset", offset)
    numbers = itertools.count() if k is None else range(offset + arguments.whole_number("k", k))
    start, end = vertices_of(graph).position(source), vertices_of(graph).position(target)
    search, cutoff = _plan_pair(graph, start, end, "auto", max_hops, max_cost)
    refuse_negative(search.csr, "k_shortest_paths")
    with opened(backend) as connection:
        routes = connection._strategy().simple_routes(search, end)
    if check:
        routes = PathCheck(graph, search).ranked(end, routes)
    make, numbered = path_maker(graph, search.csr), zip(numbers, routes, strict=False)
    return (make(start, route) for number, route in numbered if number >= offset and route.cost <= cutoff)


def _plan_pair(
    graph: Graph, start: int, end: int | None, algorithm: str, max_hops: Any, max_cost: Any = None
) -> tuple[Search, float]:
    if arguments.choice("algorithm", algorithm, PAIR_ALGORITHMS) == BIDIRECTIONAL_BFS:
        algorithm = "bfs"
    sources, targets = np.array([start], np.int32), None if end is None else [end]
    return plan(graph, sources, algorithm, max_cost=max_cost, max_hops=max_hops, targets=targets)
