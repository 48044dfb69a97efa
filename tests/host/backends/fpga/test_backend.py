"""How the host drives the kernel: what it uploads, and how it answers each status."""

import numpy as np
import pytest
from scipy.sparse import csgraph

import hopflow
from hopflow._backends.fpga import abi
from hopflow._backends.fpga import connection as kernel_backend
from hopflow._backends.fpga.abi import Mode, Status
from hopflow._backends.fpga.tuning import choose_delta
from workloads import grid, kronecker, pick_sources


@pytest.fixture
def launches(monkeypatch):
    """Each launch that a connection makes from now on, with its report."""

    def watch(connection):
        seen, launch = [], connection._driver.launch
        monkeypatch.setattr(
            connection._driver, "launch", lambda *args: seen.append((args[1], launch(*args))) or seen[-1][1]
        )
        return seen

    return watch


@pytest.fixture(scope="module")
def small_chip():
    with hopflow.connect("csim", on_chip_vertices=100) as connection:
        yield connection


def test_a_graph_is_uploaded_once_and_a_query_moves_only_its_sources(connections, monkeypatch):
    connection, graph, written = connections("csim"), hopflow.Graph.from_scipy(grid(30)), []
    hopflow.sssp(graph, 0, backend=connection)
    device, write = connection._driver.device, connection._driver.device.write
    monkeypatch.setattr(device, "write", lambda buffer, data: written.append(len(data)) or write(buffer, data))
    hopflow.sssp(graph, [5, 7], backend=connection, check=True)
    assert written == [8 * (abi.Mail.SOURCES + 2)]


def test_old_graphs_leave_the_device(connections):
    connection, counts = connections("csim"), []
    for side in range(3, 15):
        hopflow.sssp(hopflow.Graph.from_scipy(grid(side)), 0, backend=connection, check=True)
        counts.append(len(connection._driver.device._buffers))
    assert counts[-1] == counts[5]


@pytest.mark.parametrize("name", ["csim", "sim"])
def test_a_full_queue_is_grown_and_remembered(connections, launches, name):
    graph = hopflow.Graph.from_edges([0] * 1000 + [1], [1] * 1000 + [2], [*range(1000, 0, -1), 1])
    seen, before = launches(connections(name)), connections(name).usage
    tree = hopflow.sssp(graph, 0, algorithm="bellman-ford", backend=connections(name))
    assert tree.distances.tolist() == [0, 1, 2]
    assert [report.status for _, report in seen] == [Status.QUEUE_FULL, Status.QUEUE_FULL, 0]
    assert tree.stats.cycles == (connections(name).usage.cycles - before.cycles if name == "sim" else None)
    hopflow.sssp(graph, 0, algorithm="bellman-ford", backend=connections(name))
    assert len(seen) == connections(name).usage.launches - before.launches == 4


def test_an_int32_overflow_is_run_again_in_float32_and_repaired(connections, launches):
    graph = hopflow.Graph.from_edges([0, 1, 1, 2], [1, 2, 2, 3], [2**31 - 9, 30, 20, 1])
    seen = launches(connections("csim"))
    tree = hopflow.sssp(graph, 0, backend=connections("csim"))
    assert [(Mode.FLOAT in Mode(launch.mode), report.status) for launch, report in seen] == [
        (False, Status.OVERFLOW),
        (True, 0),
    ]
    assert tree.distances.tolist() == [0, 2**31 - 9, 2**31 + 11, 2**31 + 12]
    assert (tree.path(3).edges, tree.stats.host_repairs, tree.stats.exact) == ((0, 2, 3), 2, True)


def test_an_int32_run_is_never_repaired(connections, monkeypatch):
    monkeypatch.setattr(kernel_backend, "repair", None)
    tree = hopflow.sssp(hopflow.Graph.from_edges([0, 1], [1, 2], [1.1, 2.2]), 0, backend=connections("csim"))
    assert (tree.distance(2), tree.stats.exact, tree.stats.host_repairs) == (3.3, True, 0)


def test_tied_paths_under_a_hop_bound_take_one_launch(connections, launches):
    graph = hopflow.Graph.from_edges([0, 1, 2, 0], [1, 2, 3, 2], [1, 1, 1, 5])
    seen = launches(connections("csim"))
    paths = hopflow.all_shortest_paths(graph, 0, 3, max_hops=2, backend=connections("csim"))
    assert [(list(path.vertices), path.cost) for path in paths] == [([0, 2, 3], 6)]
    assert len(seen) == 1


def test_the_round_budget_grows_until_negative_weights_settle(connections, launches):
    seen = launches(connections("csim"))
    tree = hopflow.sssp(hopflow.Graph.from_edges(range(100), range(1, 101), [-1] * 100), 0, backend=connections("csim"))
    assert tree.distance(100) == -100
    assert [launch.round_limit for launch, _ in seen] == [8, 32, 128]


def test_a_negative_cycle_is_found_long_before_one_round_a_vertex(connections, launches):
    graph = hopflow.Graph.from_edges([0, 1, 2], [1, 2, 1], [1, 1, -2], vertices=range(5000))
    seen = launches(connections("csim"))
    with pytest.raises(hopflow.NegativeCycleError) as raised:
        hopflow.sssp(graph, 0, backend=connections("csim"))
    assert (sorted(raised.value.cycle.edges), len(seen)) == ([1, 2], 1)


@pytest.mark.parametrize("scale", [1, np.pi])
@pytest.mark.parametrize("algorithm", ["auto", "bellman-ford", "bfs"])
@pytest.mark.parametrize("matrix", [kronecker(10), grid(30)], ids=["kronecker", "grid"])
def test_a_graph_beyond_the_chip(small_chip, matrix, algorithm, scale):
    sources = pick_sources(matrix, 2)
    tree = hopflow.sssp(
        hopflow.Graph.from_scipy(matrix * scale), sources, algorithm=algorithm, backend=small_chip, check=True
    )
    expected = csgraph.dijkstra(matrix * scale, indices=sources, min_only=True, unweighted=algorithm == "bfs")
    np.testing.assert_array_equal(tree.distances, expected)


def test_a_negative_cycle_beyond_the_chip(small_chip):
    ring = np.arange(300)
    with pytest.raises(hopflow.NegativeCycleError) as raised:
        hopflow.sssp(hopflow.Graph.from_edges(ring, np.roll(ring, -1), [1] * 299 + [-300]), 0, backend=small_chip)
    assert (len(raised.value.cycle.edges), raised.value.cycle.cost) == (300, -1)


def test_the_automatic_delta_follows_the_weights_scale_and_the_branching():
    def delta(matrix):
        return choose_delta(hopflow.Graph.from_scipy(matrix)._csr, 8)

    assert delta(grid(40) * 1000) == pytest.approx(1000 * delta(grid(40)))
    assert delta(kronecker(11)) < delta(grid(40)) / 10
    assert delta(grid(5) * 0) > 0


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"lanes": 3}, "power of two up to 8"),
        ({"lanes": 2, "board": "pynq-z2"}, "power of two up to 1"),
        ({"lanes": 0}, "1 or more"),
        ({"on_chip_vertices": 2.5}, "whole number"),
        ({"on_chip_vertices": 2**40}, "at most"),
        ({"lane": 1}, "'lanes', 'on_chip_vertices', not 'lane'"),
        ({"board": "u50"}, "'u250'"),
    ],
)
def test_bad_build_options_are_named(options, complaint):
    with pytest.raises(hopflow.InputError, match=complaint):
        hopflow.connect("csim", **options)


def test_the_kernel_reports_its_build(small_chip):
    assert (small_chip._driver.lanes, small_chip._driver.on_chip_vertices) == (8, 104)
