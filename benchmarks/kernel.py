"""Useful arcs per cycle of the simulated kernel, with default settings. Every answer must match SciPy's."""

from __future__ import annotations

import argparse
import logging
import math
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from scipy.sparse import csgraph

import hopflow
from hopflow._backends.fpga.boards import BOARDS
from hopflow._backends.fpga.connection import KernelBackend
from hopflow._backends.fpga.number_formats import formats_for
from hopflow._backends.fpga.searches import Searches
from query_time import cpu_seconds
from workloads import WORKLOADS, Matrix, MissingDataError, kronecker, pick_sources, uniform

_GRAPHS: dict[str, Callable[[], Matrix]] = {
    **WORKLOADS,
    "urand-18": partial(uniform, 18),
    "urand-22": partial(uniform, 22),
    "kron-21": partial(kronecker, 21),
}
_COLUMNS = ("useful arcs per cycle", "cycles", "relaxations per arc", "rounds", "preparation s", "cycles/s")
_SWEEP = (0.25, 0.5, 1, 2, 4)


def row(cells: Sequence[object]) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def simulate(
    matrix: Matrix, graph: hopflow.Graph, source: int, backend: KernelBackend, delta: float | None
) -> hopflow.Tree:
    tree = hopflow.sssp(graph, source, delta=delta, backend=backend)
    if not np.array_equal(tree.distances, csgraph.dijkstra(matrix, indices=source)):
        raise SystemExit(f"the distances from vertex {source} differ from SciPy's")
    return tree


def measure(matrix: Matrix, sources: list[int], backend: KernelBackend) -> list[str]:
    graph, degrees, runs = hopflow.Graph.from_scipy(matrix), np.diff(matrix.indptr), []
    preparation = cpu_seconds(lambda: hopflow.sssp(graph, sources[0], max_cost=0, backend=backend))
    for source in sources:
        tree = simulate(matrix, graph, source, backend, None)
        stats, useful = tree.stats, degrees[np.isfinite(tree.distances)].sum()
        runs.append([useful, stats.cycles or 0, stats.relaxations, stats.rounds, stats.seconds])
    useful, cycles, relaxations, rounds, seconds = np.mean(runs, axis=0)
    work = [f"{useful / cycles:.3f}", f"{cycles:,.0f}", f"{relaxations / useful:.2f}", f"{rounds:,.0f}"]
    return [*work, f"{preparation:.2f}", f"{round(cycles / seconds, -3):,.0f}"]


def sweep(matrix: Matrix, sources: list[int], backend: KernelBackend) -> list[str]:
    graph = hopflow.Graph.from_scipy(matrix)
    assert isinstance(backend._searches, Searches)
    automatic = backend._searches.automatic_delta(graph._csr, formats_for(graph._csr)[0])
    cycles = {
        factor: sum(simulate(matrix, graph, each, backend, factor * automatic).stats.cycles or 0 for each in sources)
        for factor in _SWEEP
    }
    return [f"{automatic:.4g}", *(f"{each / min(cycles.values()):.2f}" for each in cycles.values())]


def table(
    options: argparse.Namespace, title: str, columns: Sequence[str], cells: Callable[[Matrix, list[int]], list[str]]
) -> None:
    print(f"\n{title}; {'float' if options.float else 'integer'} weights; mean of {options.sources} sources\n")
    row(["graph", *columns])
    print("|---" * (1 + len(columns)) + "|")
    for name in options.graphs:
        try:
            matrix = _GRAPHS[name]() * (math.pi if options.float else 1.0)
        except MissingDataError as error:
            row([name, f"skipped: {error}"])
        else:
            row([name, *cells(matrix, pick_sources(matrix, options.sources))])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", nargs="+", choices=_GRAPHS)
    parser.add_argument("--board", default="u250", choices=BOARDS)
    parser.add_argument("--sources", type=int, default=4)
    parser.add_argument("--on-chip-vertices", type=int)
    parser.add_argument("--float", action="store_true", help="multiply the weights by pi, which calls for float32")
    parser.add_argument("--sweep", action="store_true", help="cycles at multiples of the automatic delta")
    options = parser.parse_args()
    logging.basicConfig(level=logging.INFO, format="%(message)s")

    board = BOARDS[options.board]
    capacity = options.on_chip_vertices or board.on_chip_vertices
    with hopflow.connect("sim", board=options.board, on_chip_vertices=capacity) as backend:
        assert isinstance(backend, KernelBackend)
        title = f"simulated on {options.board} with the RAM of {capacity:,} distances"
        if options.sweep:
            columns = ["automatic delta", *(f"x {each}" for each in _SWEEP)]
            table(options, title, columns, partial(sweep, backend=backend))
        else:
            table(options, title, _COLUMNS, partial(measure, backend=backend))


if __name__ == "__main__":
    main()
