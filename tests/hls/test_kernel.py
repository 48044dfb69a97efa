"""The whole kernel through its AXI ports. Every check reads its raw buffers: the host repairs and reorders nothing.

With HOPFLOW_VERILOG set, these run on that folder's Verilog, built for the profile in HOPFLOW_BOARD.
"""

import os
from contextlib import closing, contextmanager
from pathlib import Path

import numpy as np
import pytest

from hls.problems import ROOMY, Problem, chain, multigraph, star
from hopflow._backends.fpga import abi
from hopflow._backends.fpga.abi import NONE, UNREACHED, Mode, Status
from hopflow._backends.fpga.driver import Driver, Queue
from hopflow._backends.fpga.link import Link
from hopflow._backends.fpga.sim.simulated import board_profile, kernel_design, memory_timing
from hopflow_sim.bench import rtl_device
from hopflow_sim.native import native_device

VERILOG = os.environ.get("HOPFLOW_VERILOG")
BOARD = os.environ.get("HOPFLOW_BOARD") or "u250"
# A cramped build has pages of 8 rows, and the RAM of 64 distances or 512 codes, so small graphs reach every limit.
BUILDS = ["u250-timed", "cramped4-timed", "pynq-z2-timed", *(f"cramped{lanes}-native" for lanes in (1, 2, 8))]
STALLING = "cramped4-stalls"
if VERILOG:
    BUILDS, STALLING = [f"{BOARD}-timed"], f"{BOARD}-stalls"
EXACT, CODED, BEYOND = 60, 200, 560  # vertices, on a cramped build
EACH_SIZE = pytest.mark.parametrize("size", [EXACT, CODED, BEYOND], ids=["exact", "coded", "beyond"])
WITH_LOG = ROOMY._replace(log_rows=8000)


@contextmanager
def opened(build):
    name, _, memory = build.rpartition("-")
    board, options = board_profile(None if name.startswith("cramped") else name), {}
    if name.startswith("cramped"):
        board, options = board._replace(page_rows=8), {"on_chip_vertices": 64, "lanes": int(name[7:])}
    design = kernel_design(board, options)
    if memory == "native":
        device = native_device(design, ["-fsanitize=address,undefined", "-fno-sanitize-recover=all", "-O1"])
    else:
        verilog, seed = Path(VERILOG) if VERILOG else None, 11 if memory == "stalls" else None
        device = rtl_device(design, memory_timing(board), stall_seed=seed, verilog=verilog)
    with closing(device):
        driver = Driver(Link(device, timeout=3000))
        driver.memory = memory
        yield driver


def grouped(builds):
    return [pytest.param(name, marks=pytest.mark.xdist_group(name.rpartition("-")[0])) for name in builds]


@pytest.fixture(scope="module", params=grouped(BUILDS))
def driver(request):
    with opened(request.param) as each:
        yield each


@pytest.fixture(scope="module", params=grouped([*BUILDS, STALLING]))
def any_driver(request):
    """Also under cocotbext-axi's random stalls. Those are slow, so they get the tests that depend on timing."""
    with opened(request.param) as each:
        yield each


def seeds(driver):
    return range(10 if driver.memory == "native" else 2)


@EACH_SIZE
@pytest.mark.parametrize("kind", ["integer", "float", "integer magnitudes", "float magnitudes"])
@pytest.mark.parametrize(
    "options",
    [{}, {"delta": 8}, {"delta": 1, "sources": (3, 40, 41, 3)}, {"delta": 2**30, "cutoff": 21}, {"delta": 64}],
    ids=["fifo", "buckets", "narrow-buckets-and-sources", "cutoff", "coarse-codes"],
)
def test_random_multigraphs(driver, size, kind, options):
    for seed in seeds(driver):
        multigraph(seed, size, 4 * size, kind).solve(driver, **options)


@pytest.mark.parametrize(
    ("size", "arcs", "kind", "delta"),
    [(EXACT, 500, "integer", 2), (100, 300, "float", 64), (BEYOND, 700, "integer", 16), (70, 150, "negative", None)],
)
def test_any_timing_of_the_bus(any_driver, size, arcs, kind, delta):
    multigraph(1, size, arcs, kind).solve(any_driver, delta=delta, sources=range(0, 40, 8))


@pytest.mark.parametrize("kind", ["integer", "float"])
def test_a_few_thousand_vertices(driver, kind):
    multigraph(7, 3000, 12_000, kind).solve(driver, delta=16)


@EACH_SIZE
@pytest.mark.parametrize("kind", ["negative", "negative float"])
def test_negative_weights(driver, size, kind):
    for seed in seeds(driver):
        problem = multigraph(seed, size, 3 * size, kind)
        assert problem.weights.min() < 0
        problem.solve(driver)


@EACH_SIZE
@pytest.mark.parametrize("delta", [None, 1, 64])
def test_cycles_of_weight_zero(driver, size, delta):
    ring = np.arange(size - 40, size)
    tails, heads = [0, 0, *ring, *ring], [ring[0], ring[20], *np.roll(ring, 1), *np.roll(ring, -7)]
    Problem(size, tails, heads, [5, 5] + [0] * 80).solve(driver, delta=delta)


@pytest.mark.parametrize("size", [EXACT, CODED])
@pytest.mark.parametrize("spacing", range(1, 13))
def test_back_to_back_updates_of_one_vertex(driver, size, spacing):
    """Each arc leads to one half of one bank, so arcs are a cycle apart. A dearer candidate follows each better one."""
    costs = [50, 60, 40, 40, 45, 30, 31, 29, 90, 29]
    heads = np.tile([16] + [32] * (spacing - 1), len(costs))
    problem = Problem(size, np.zeros(len(heads), int), heads, np.where(heads == 16, np.repeat(costs, spacing), 5))
    problem.solve(driver, delta=1024)
    assert problem.results(driver)[16].tolist() == (29, 0)


@pytest.mark.parametrize("order", [1, -1], ids=["rising", "falling"])
def test_many_candidates_in_one_code(any_driver, order):
    """Off chip, the cheapest write must land last. The heads also share a claim, so that some must wait a round."""
    if any_driver.on_chip_vertices > 64:
        pytest.skip("needs a cramped chip")
    claims = 2 * 8 * any_driver.page_rows * any_driver.lanes
    rivals = 72 + claims * np.arange(3)
    heads, size = np.tile(rivals, 12), int(rivals[-1]) + 2
    weights = [*(1000 + np.arange(36)[::order]), 1, 1, 1]
    Problem(size, [0] * 36 + [*rivals], [*heads, *(rivals + 1)], weights).solve(any_driver, delta=4096)


def test_exact_codes_drop_ties(driver):
    """In a breadth-first search, only the first arc to a vertex is queued, so a tiny queue is enough."""
    tails, heads = np.divmod(np.arange(3 * 3 * 100), 3)
    problem = Problem(CODED, [0, 0, 0, *(tails % 3 + 1)], [1, 2, 3, *(heads + 100)], np.ones(903, int))
    problem.solve(driver, delta=1, queue=Queue(6, 0))


def test_a_vertex_of_100_000_edges(driver):
    assert star(100_000, 20_000).solve(driver, delta=64, queue=Queue(128, 8)).relaxations == 100_000


@pytest.mark.slow
@pytest.mark.xdist_group("u250")
def test_the_default_build_spills_under_stalls():
    with opened(f"{BOARD}-stalls") as driver:
        multigraph(3).solve(driver, delta=8)
        assert star(2500, 2500).solve(driver, delta=1024).relaxations == 2500


@EACH_SIZE
def test_two_runs_with_no_reset_between(driver, size):
    """The second run's distances are all larger, so anything left over from the first would win."""
    cheap = multigraph(1, size, 3 * size)
    cheap.solve(driver, delta=8)
    pid = driver.device.pid
    Problem(size, cheap.tails, cheap.heads, cheap.weights + 1000).solve(driver, delta=512)
    assert driver.device.pid == pid


def test_the_counters(driver):
    report = Problem(5, [0, 0, 0, 1, 2], [1, 1, 2, 3, 3], [9, 4, 1, 1, 7]).solve(driver)
    assert (report.relaxations, report.rounds) == (5, 3)


def test_a_split_list_is_relaxed_at_two_words_a_cycle(driver):
    """Vertex 0 has a split list and vertex 1 a plain one. Only the first arc to each head improves it."""
    if driver.memory != "timed" or driver.stripes == 1:
        pytest.skip("needs cycles, and two stripes")
    arcs, cycles = 2000 * driver.lanes, []
    for tail in (0, 1):
        before = driver.link.cycles
        Problem(48, [tail] * arcs, 16 + np.arange(arcs) % 32, np.ones(arcs, int)).solve(driver, (tail,), delta=1)
        cycles.append(driver.link.cycles - before)
    assert 950 < cycles[1] - cycles[0] < 1150


def test_more_sources_than_a_frontier_holds(driver):
    multigraph(2, 2400, 3000).solve(driver, sources=range(0, 2400, 2), delta=32)


@pytest.mark.parametrize("size", [0, CODED])
def test_the_window_moves_many_times(driver, size):
    """Arcs also lead back to vertices whose codes are one, two and more windows old."""
    steps = np.arange(55)
    tails, heads = [*steps, *steps, *steps], [*(steps + 1), *(steps // 2), *np.maximum(steps - 2, 0)]
    assert Problem(size or 56, tails, heads, [9] * 55 + [1] * 110).solve(driver, delta=1).rounds > 55 + 25


@pytest.mark.parametrize("size", [0, CODED])
@pytest.mark.parametrize("weights", [[1e30, 1.0, 1e30], [2**30, 1, 2**30 - 3]], ids=["float", "integer"])
def test_a_delta_far_below_the_costs(driver, weights, size):
    chain(weights, size).solve(driver, delta=1)


def test_buckets_widen_when_costs_spread_over_many_magnitudes(driver):
    weights = np.geomspace(1, 1e30, 600)
    report = Problem(601, np.zeros(600, int), np.arange(1, 601), weights).solve(driver, delta=2**-10)
    assert report.rounds < 900  # a window for each vertex would make it 1,200


def test_a_full_queue_stops_it_cleanly(driver):
    page = driver.lanes * driver.page_rows
    problem = Problem(5 * page, np.zeros(5 * page, int), np.arange(5 * page), np.ones(5 * page, int))
    assert problem.launch(driver, delta=8, queue=Queue(2, 1)).status == Status.QUEUE_FULL
    problem.solve(driver, delta=8, queue=Queue(5, 1))


def test_extents_are_used_again(driver):
    width = 2 * driver.lanes * driver.page_rows
    tails = np.arange(5 * width)
    problem = Problem(6 * width, tails, tails + width, np.ones(len(tails), int))
    problem.solve(driver, sources=range(width), delta=1, queue=Queue(8, 0))


@pytest.mark.parametrize(
    ("fits", "overflows"),
    [
        ([2**30, 2**30 - 2], [2**30, 2**30 - 1]),
        ([2**31 - 2], [2**31 - 2, 5]),
        ([-(2**30)] * 2, [-(2**30)] * 2 + [-1]),
        ([3e38], [3e38, 3e38]),
        ([-3e38], [-3e38, -3e38]),
    ],
)
def test_an_overflow_stops_it_cleanly(driver, fits, overflows):
    chain(fits).solve(driver)
    assert chain(overflows).launch(driver).status == Status.OVERFLOW


def test_a_sum_beyond_the_cutoff_is_no_overflow(driver):
    chain([2**30, 2**31 - 2]).solve(driver, cutoff=2**30)


def test_a_spent_round_budget_stops_it_cleanly(driver):
    problem = chain([1] * 5)
    report = problem.launch(driver, round_limit=3)
    assert (report.status, report.rounds) == (Status.ROUND_LIMIT, 3)
    assert problem.results(driver)["distance"].tolist() == [0, 1, 2, 3, UNREACHED, UNREACHED]
    problem.solve(driver, round_limit=6)


@pytest.mark.parametrize("size", [EXACT, CODED])
def test_a_negative_cycle_ends_with_the_budget(driver, size):
    problem = Problem(size, [0, 30, 31], [30, 31, 30], [1, 1, -2])
    assert problem.launch(driver, round_limit=7).status == Status.ROUND_LIMIT
    assert problem.results(driver)["predecessor"][[30, 31]].tolist() == [31, 30]


@pytest.mark.parametrize(("word", "field", "value"), [(-1, "row", 4), (0, "row", 2**20), (0, "weight", 2**20)])
def test_a_corrupt_graph_is_reported_and_never_followed(driver, word, field, value):
    """Word 0 is the table, whose two fields are a group's first word and its length."""

    def spoil(words):
        words[field][0, word, 0] = value

    assert chain([1]).launch(driver, spoil=spoil).status == Status.BAD_GRAPH


@pytest.mark.parametrize(
    "options",
    [
        {"sources": (8,)},
        {"sources": (0, 2**32)},
        {"targets": np.array([8]), "delta": 1},
        {"queue": Queue(abi.MOST_EXTENTS + 1)},
        {"mode": Mode.TRACE | Mode.BY_WORD},
    ],
)
def test_bad_arguments_are_reported(driver, options):
    assert chain([1, 1, 1]).launch(driver, **options).status == Status.BAD_ARGUMENT


@EACH_SIZE
@pytest.mark.parametrize("delta", [None, 4])
def test_targets_are_answered_in_order(driver, size, delta):
    problem, targets = multigraph(4, size, 4 * size), np.array([9, size - 1, 0, *range(20, 40), 9])
    answers = np.frombuffer(problem.launch(driver, delta=delta, mode=Mode(0), targets=targets).answers, abi.RESULT)
    np.testing.assert_array_equal(answers["distance"], problem.expected()[targets])
    assert answers[1].tolist() == (UNREACHED, NONE)


@pytest.mark.parametrize("size", [0, CODED])
def test_it_stops_at_the_target_and_traces_the_path(any_driver, size):
    report = chain([3] * 50, size).launch(any_driver, delta=4, mode=Mode.TRACE, targets=np.array([12]))
    expected = [(3 * vertex, vertex - 1) for vertex in range(12, 0, -1)]
    assert np.frombuffer(report.answers, abi.RESULT).tolist() == [*expected, (0, NONE)]
    assert report.relaxations <= 14


@EACH_SIZE
def test_the_log_ends_with_each_vertex_at_its_distance(driver, size):
    problem = multigraph(5, size, 4 * size)
    report = problem.launch(driver, delta=16, cutoff=70, mode=Mode.LOG, queue=WITH_LOG)
    vertices, costs, _, is_near_tie = problem.log(driver, report)
    last = np.full(size, UNREACHED)
    last[vertices] = costs
    np.testing.assert_array_equal(last, problem.expected(cutoff=70))
    assert not is_near_tie.any()
    assert problem.launch(driver, delta=16, mode=Mode.LOG, queue=ROOMY._replace(log_rows=2)).status == Status.LOG_FULL


def assert_logs_every_near_tie(driver, problem, delta, margin):
    report = problem.launch(driver, delta=delta, mode=Mode.LOG | Mode.BY_WORD, queue=WITH_LOG, tie_margin=margin)
    vertices, _, words, is_near_tie = problem.log(driver, report)
    bits = problem.expected()
    reached = bits[problem.tails] != UNREACHED
    sums = np.where(bits == UNREACHED, 0, bits).astype(np.int32).view(np.float32)[problem.tails] + problem.weights
    is_near = reached & (sums.view(np.int32) - margin <= bits[problem.heads])
    logged = set(zip(vertices.tolist(), words.tolist(), strict=True))
    assert set(zip(problem.heads[is_near].tolist(), problem.words[is_near].tolist(), strict=True)) <= logged
    assert is_near_tie.any()
    assert len(logged) < reached.sum()


@EACH_SIZE
@pytest.mark.parametrize("delta", [2**-3, 2, 64])
@pytest.mark.parametrize("margin", [1, 60_000])
def test_the_log_has_every_near_tie(driver, size, delta, margin):
    """Sums of these weights fall just either side of whole numbers, which are the edges of codes and of buckets."""
    for seed in seeds(driver):
        base, random = multigraph(seed, size, 6 * size), np.random.default_rng(seed)
        weights = (base.weights % 4) * (1 + random.integers(-2, 3, len(base.tails)) * 2.0**-22)
        assert_logs_every_near_tie(driver, Problem(size, base.tails, base.heads, weights), delta, margin)


def test_the_log_under_any_timing_of_the_bus(any_driver):
    base = multigraph(0, 100, 400)
    assert_logs_every_near_tie(any_driver, Problem(100, base.tails, base.heads, base.weights % 4 * np.pi), 8, 512)
