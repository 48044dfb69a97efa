"""A query takes from the kernel only what it needs, and float32's answers come out exact in float64."""

import numpy as np
import pytest
from scipy.sparse import csgraph

import hopflow
from hopflow._backends.fpga import searches
from workloads import grid, kronecker, pick_sources


@pytest.fixture(scope="module", params=[None, 600, 100], ids=["exact", "coded", "beyond"])
def kernel(request):
    with hopflow.connect("csim", **({"on_chip_vertices": request.param} if request.param else {})) as connection:
        yield connection


@pytest.fixture
def no_general_repair(monkeypatch):
    monkeypatch.setattr(searches, "repair", None)


NEAR_QUERIES = {
    "pair": lambda graph, **on: hopflow.shortest_path(graph, 0, 2, **on).cost,
    "ties": lambda graph, **on: hopflow.count_shortest_paths(graph, 0, 2, **on),
    "two-sided": lambda graph, **on: hopflow.shortest_path(graph, 0, 2, algorithm="bidirectional-bfs", **on).cost,
    "columns": lambda graph, **on: hopflow.distance_matrix(graph, [0], [1, 2], **on).tolist(),
    "limit": lambda graph, **on: hopflow.sssp(graph, 0, max_cost=600, **on).distances.tolist(),
}


@pytest.mark.usefixtures("no_general_repair")
@pytest.mark.parametrize("scale", [1, np.pi])
@pytest.mark.parametrize("name", NEAR_QUERIES)
def test_a_near_query_moves_far_less_than_a_result_for_each_vertex(kernel, name, scale):
    graph, query = hopflow.Graph.from_scipy(grid(150) * scale), NEAR_QUERIES[name]
    assert query(graph, backend=kernel) == query(graph, backend="cpu")
    before = kernel.usage
    query(graph, backend=kernel)
    assert kernel.usage.launches > before.launches
    assert 0 < kernel.usage.bytes_moved - before.bytes_moved < graph.num_vertices


@pytest.mark.usefixtures("no_general_repair")
@pytest.mark.parametrize("matrix", [kronecker(11), grid(50)], ids=["kronecker", "grid"])
@pytest.mark.parametrize("noise", [0, 1e-9])
def test_the_log_alone_gives_scipys_very_bits(kernel, matrix, noise):
    """Many paths tie in float32, and float64 tells them apart."""
    matrix = matrix.copy()
    matrix.data = (matrix.data % 3 + 1) * np.pi * (1 + noise * np.random.default_rng(0).random(matrix.nnz))
    graph, (source, *targets) = hopflow.Graph.from_scipy(matrix), pick_sources(matrix, 6)
    expected = csgraph.dijkstra(matrix, indices=source)
    tree = hopflow.sssp(graph, source, backend=kernel, check=True)
    np.testing.assert_array_equal(tree.distances, expected)
    assert tree.stats.host_repairs > 0 or not noise
    np.testing.assert_array_equal(
        hopflow.distance_matrix(graph, [source], targets, backend=kernel)[0], expected[targets]
    )
    limited = hopflow.sssp(graph, source, max_cost=expected[targets[0]], backend=kernel).distances
    np.testing.assert_array_equal(limited, np.where(expected <= expected[targets[0]] * (1 + 1e-12), expected, np.inf))


@pytest.mark.usefixtures("no_general_repair")
@pytest.mark.parametrize("seed", range(6))
def test_the_log_is_enough_when_wide_buckets_expand_vertices_many_times(kernel, seed):
    matrix, random = grid(25), np.random.default_rng(seed)
    matrix.data = random.choice([1, 2, 30], matrix.nnz) * np.pi * (1 + 1e-9 * random.random(matrix.nnz))
    tree = hopflow.sssp(hopflow.Graph.from_scipy(matrix), seed, delta=1e4, backend=kernel, check=True)
    np.testing.assert_array_equal(tree.distances, csgraph.dijkstra(matrix, indices=seed))
    assert tree.stats.relaxations > 1.2 * matrix.nnz


@pytest.mark.parametrize(("weight", "exact"), [(2, True), (np.pi, True), (np.pi, False)])
def test_sources_without_arcs_are_reached_and_no_others(kernel, weight, exact):
    graph = hopflow.Graph.from_edges([0], [1], [weight], vertices=range(700))
    for sources in ([0, 699], [0], [0, 350]):
        tree = hopflow.sssp(graph, sources, exact=exact, backend=kernel)
        assert np.flatnonzero(tree.distances == 0).tolist() == sources
        assert np.flatnonzero(np.isfinite(tree.distances)).tolist() == sorted([1, *sources])
        assert np.flatnonzero(tree.predecessors >= 0).tolist() == [1]


def test_where_float32_drifts_beyond_the_margin_the_host_reads_every_arc(kernel):
    """float32 drops each step of the long way, so it finds that way much cheaper than it is."""
    steps = 3000
    tails, heads = [0, *range(1, steps + 1), 0], [1, *range(2, steps + 2), steps + 1]
    graph = hopflow.Graph.from_edges(tails, heads, [1, *[np.pi * 1.8e-8] * steps, 1.00011])
    assert hopflow.sssp(graph, 0, exact=False, backend=kernel).distance(steps + 1) == 1
    assert hopflow.sssp(graph, 0, backend=kernel).distance(steps + 1) == 1.00011
    assert hopflow.shortest_path(graph, 0, steps + 1, backend=kernel).edges == (steps + 1,)


def test_a_long_path_and_many_columns_come_back_whole(kernel):
    graph = hopflow.Graph.from_edges(range(999), range(1, 1000), [2] * 999, vertices=range(1010))
    assert hopflow.shortest_path(graph, 0, 999, backend=kernel).edges == tuple(range(999))
    assert hopflow.shortest_path(graph, 0, 1005, backend=kernel) is None
    assert hopflow.shortest_path(graph, 1005, 1005, backend=kernel).cost == 0
    for columns in ([1009, 5], range(0, 1010, 2)):
        expected = [2 * each if each < 1000 else np.inf for each in columns]
        assert hopflow.distance_matrix(graph, [0], list(columns), backend=kernel).tolist() == [expected]


@pytest.mark.parametrize("seed", range(12))
def test_random_graphs_of_a_few_thousand_vertices_match_the_reference(kernel, seed):
    random = np.random.default_rng(seed)
    size = int(random.integers(2000, 4000))
    tails, heads = random.integers(size, size=(2, size * int(random.integers(2, 7))))
    weights = [
        random.integers(256, size=len(tails)),
        random.random(len(tails)),
        10 ** random.uniform(-6, 6, len(tails)),
    ]
    graph = hopflow.Graph.from_edges(tails, heads, weights[seed % 3])
    assert hopflow.sssp(graph, tails[:2].tolist(), backend=kernel, check=True).stats.exact
