"""How the time and the memory of a single-source query on the CPU grow with the graph. Linux only."""

from __future__ import annotations

import multiprocessing
import re
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from scipy import sparse
from scipy.sparse import csgraph

import hopflow
from timing import as_scipy_wants, best_seconds, print_table
from workloads import Matrix, grid, kronecker, pick_sources

_GRAPHS: dict[str, Callable[[], Matrix]] = {
    "kron-18": lambda: kronecker(18),
    "kron-21": lambda: kronecker(21),
    "grid-1000": lambda: grid(1000),
    "grid-3163": lambda: grid(3163),
}


def _bytes(field: str) -> int:
    return 1024 * int(re.findall(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[0])


def measure(file: Path, source: int) -> list[str]:
    """In a process of its own, whose peak is then this graph's."""
    hopflow.sssp(hopflow.Graph.from_edges([0], [1]), 0, backend="cpu")
    before = _bytes("VmRSS")
    matrix = sparse.load_npz(file)
    arcs, graph = matrix.nnz, hopflow.Graph.from_scipy(matrix)
    query = {"cpu": lambda: hopflow.sssp(graph, source, backend="cpu").predecessors}
    best_seconds(query, 1)
    first_peak = _bytes("VmHWM")
    del matrix
    query["one"] = lambda: hopflow.sssp(graph, source, backend=hopflow.connect("cpu", threads=1)).predecessors
    seconds = best_seconds(query, 5)
    peaks = [f"{(peak - before) / arcs:.1f}" for peak in (first_peak, _bytes("VmHWM"))]
    scipy = partial(csgraph.dijkstra, sparse.load_npz(file), indices=source, return_predecessors=True)
    seconds |= best_seconds({"SciPy": scipy}, 2)
    return [f"{arcs:,}", *(f"{each * 1e9 / arcs:.1f}" for each in seconds.values()), *peaks]


def rows() -> Iterator[list[str]]:
    for name, make in _GRAPHS.items():
        with tempfile.TemporaryDirectory() as folder, multiprocessing.get_context("spawn").Pool(1) as process:
            matrix, file = as_scipy_wants(make()), Path(folder) / "graph.npz"
            sparse.save_npz(file, matrix, compressed=False)
            yield [name, *process.apply(measure, (file, *pick_sources(matrix, 1)))]


if __name__ == "__main__":
    columns = [
        "graph",
        "arcs",
        "ns an arc",
        "with `threads=1`",
        "SciPy",
        "peak bytes an arc: first query",
        "later queries",
    ]
    print_table("Single source, as the graph grows", columns, rows())
