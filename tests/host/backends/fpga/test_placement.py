"""The host's ordering of a graph keeps every arc, and wastes little of the kernel's words."""

import numpy as np
import pytest
from scipy import sparse

import hopflow
from _hopflow_engine import BadResult
from hls.plain_graph import group_starts
from hopflow._backends.fpga import abi
from hopflow._backends.fpga.number_formats import NumberFormat
from hopflow._backends.fpga.placement import PlacedGraph
from workloads import grid, kronecker

GRAPHS = {
    "kronecker": lambda: hopflow.Graph.from_scipy(kronecker(10)[:1021, :1021]),
    "parallel edges": lambda: hopflow.Graph.from_edges([0] * 3000 + [1, 1], [2] * 3000 + [1, 0], vertices=range(67)),
    "no edges": lambda: hopflow.Graph.from_edges([], [], vertices=range(67)),
}


def lists_of(placed):
    """Each slot's words, as the kernel would find them: a pair of each, in which a half sees only its own rows."""
    lanes, rows = placed.lanes, placed.placement.rows
    words = placed.packed(NumberFormat()).stripes().view(abi.ARC).reshape(placed.stripes, -1, lanes)
    starts = group_starts(rows)
    for row, bank in np.ndindex(rows, lanes):
        group = np.searchsorted(starts, row, "right") - 1
        first, length = words[0, group, bank].tolist()
        is_split, length = divmod(length % 2**32, abi.GROUP_SPLIT)
        own, first = bank % placed.stripes, first + (row - starts[group]) * length
        pairs = words[[own & ~1, own | 1] if is_split else [own, own], first : first + length].swapaxes(0, 1)
        pairs["row"][pairs["row"] % 2 != [[0], [1]]] = abi.NONE
        yield pairs


@pytest.mark.parametrize("name", GRAPHS)
@pytest.mark.parametrize(
    ("lanes", "stripes", "may_split"),
    [(1, 1, False), (2, 1, False), (2, 2, True), (4, 4, True), (8, 4, False), (8, 4, True)],
)
def test_each_vertex_keeps_its_arcs_and_those_with_none_come_last(name, lanes, stripes, may_split):
    csr = GRAPHS[name]()._csr
    placed = PlacedGraph(csr, lanes, stripes, may_split)
    slots, lists = np.asarray(placed.slots), list(lists_of(placed))
    assert len(set(slots.tolist())) == csr.vertex_count
    assert placed.placement.rows == -(-csr.vertex_count // lanes) > slots.max() // lanes
    for vertex, slot in enumerate(slots):
        words, arcs = lists[slot], slice(*csr.offsets[vertex : vertex + 2])
        present = words["row"] != abi.NONE
        heads = words["row"][present] * lanes + np.nonzero(present)[2]
        expected = zip(slots[csr.heads[arcs]], csr.weights[arcs], strict=True)
        assert sorted(zip(heads, words["weight"][present], strict=True)) == sorted(expected)
    connected = np.union1d(csr.tails, csr.heads)
    assert placed.connected_rows == max(1, -(-len(connected) // lanes))
    assert (slots[connected] // lanes < placed.connected_rows).all()


def cycles_for(matrix, may_split):
    return sum(map(len, lists_of(PlacedGraph(hopflow.Graph.from_scipy(matrix)._csr, 8, 4, may_split))))


@pytest.mark.parametrize(
    ("matrix", "most"),
    [(kronecker(11), 1.25), (sparse.triu(kronecker(11), format="csr"), 1.25), (grid(40), 1.02)],
    ids=["symmetric", "directed", "grid"],
)
def test_few_words_are_added_by_banks_and_groups(matrix, most):
    assert cycles_for(matrix, False) <= most * np.ceil(np.diff(matrix.indptr) / 8).sum()


def test_splitting_the_long_lists_saves_a_quarter_of_the_cycles_and_only_a_kernel_that_allows_it_gets_any():
    assert cycles_for(kronecker(11), True) < 0.75 * cycles_for(kronecker(11), False)
    graph = hopflow.Graph.from_scipy(kronecker(9))
    for board, allows in [("u250", True), ("kv260", False)]:
        with hopflow.connect("csim", board=board) as connection:
            assert connection._driver.splits_lists == allows
            hopflow.sssp(graph, int(graph._csr.tails[0]), backend=connection, check=True)


def test_a_graph_is_ordered_once_for_boards_and_capacities_that_agree(monkeypatch):
    graph, built, build = hopflow.Graph.from_scipy(grid(20)), [], PlacedGraph.__init__
    monkeypatch.setattr(PlacedGraph, "__init__", lambda *arguments: built.append(1) or build(*arguments))
    for capacity in (None, 100):
        with hopflow.connect("csim", **({"on_chip_vertices": capacity} if capacity else {})) as connection:
            hopflow.sssp(graph, 0, backend=connection, check=True)
    assert built == [1]


@pytest.mark.parametrize("slot", [5, 8, 2**31, 2**32 - 2])
def test_a_predecessor_that_is_no_vertex_is_a_fault_of_the_device(slot):
    placed = PlacedGraph(hopflow.Graph.from_edges([0], [1])._csr, 8, 1, False)
    results = np.full(8, slot << 32, np.uint64)
    with pytest.raises(BadResult, match="that the graph does not have"):
        placed.placement.decode_results(False, 0, 1, [results], 1)
    with pytest.raises(BadResult):
        placed.placement.decode_trace(1, np.array([slot << 32, abi.NONE << 32], np.uint64))
    log = np.array([abi.KEY_PRESENT], np.uint64), np.array([slot], np.uint32)
    for margin in (0, 512):
        with pytest.raises(BadResult):
            placed.placement.decode_log(bool(margin), 0, 1, *log, margin, np.inf)
