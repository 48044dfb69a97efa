"""One cocotb bench for each stage, against cocotbext-axi's random stalls and against the timed memory."""

from contextlib import closing

import numpy as np
import pytest

from hls.plain_graph import group_starts, unstriped
from hls.stage_records import (
    ARC_BATCH,
    BANK_ROWS,
    BUCKETS,
    CANDIDATES,
    CLAIMS,
    DESIGN,
    ENTRY,
    LANES,
    PAGE_ROWS,
    PUSH_BATCH,
    ROW,
    SPAN,
    SUMMARY,
    VISIT,
    make,
    read,
    run,
    stream,
)  # fmt: skip
from hopflow._backends.fpga.abi import ARC, GROUP, GROUP_SPLIT, KEY_AND_COST, NONE, RESULT, UNREACHED, Status
from hopflow._backends.fpga.abi import KEY_NEAR_TIE as NEAR_TIE
from hopflow._backends.fpga.abi import KEY_PRESENT as PRESENT
from hopflow_sim.bench import MemoryTiming, rtl_device

pytestmark = pytest.mark.xdist_group("stages")

TIMING = MemoryTiming(10, 10, 128, 1, tuple(range(11)))
BEYOND = 127


@pytest.fixture(scope="module", params=[None, 5], ids=["timed", "stalls"])
def device(request):
    with closing(rtl_device(DESIGN, TIMING, stall_seed=request.param)) as opened:
        yield opened


@pytest.fixture
def random():
    return np.random.default_rng(7)


def position(cost):
    """In the benches' window."""
    return 0 if cost < 100 else cost // 2 - 49 if cost < 340 else BEYOND


def entries(random, shape, numbers, costs=(100, 400)):
    present = np.where(random.random(shape) < 0.7, PRESENT, 0)
    fields = {"cost": random.integers(*costs, shape), "predecessor": random.integers(1000, size=shape)}
    return make(ENTRY, shape, key=random.integers(numbers, size=shape) | present, **fields)


def present_in(rows):
    return [(lane, *entry) for row in rows.tolist() for lane, entry in enumerate(row) if entry[0] & PRESENT]


def visits_of(vertices, costs, **fields):
    return make(VISIT, len(vertices), key=np.asarray(vertices) | PRESENT, cost=costs, **fields)


def random_codes(random):
    """The state, and the bound that it gives each row of each bank."""
    positions = random.choice([*range(1, 121), *[BEYOND] * 30], (BANK_ROWS, LANES, 8))
    is_current = random.random(positions.shape) < 0.8
    by_half = np.where(is_current | (positions == BEYOND), positions, 0).reshape(-1, 2, LANES, 8)
    bounds = by_half.transpose(0, 3, 1, 2).reshape(-1, LANES)
    state = (positions | is_current << 7).astype(np.uint8).view(np.uint64)[..., 0]
    return state, np.vstack([bounds, np.full((20, LANES), BEYOND)])  # later rows have no code


def test_the_stale_filter_pops_the_open_page_and_then_the_spilled_ones(device, random):
    open_pages, spilled = entries(random, (BUCKETS * PAGE_ROWS, LANES), 99), entries(random, (300, LANES), 99)
    keys = make(KEY_AND_COST, spilled.shape, key=spilled["key"], cost=spilled["cost"])
    buffers = {"queue": keys, "predecessors": spilled["predecessor"].copy()}
    chunk = {"bucket": 3, "fill": (4, 9), "open_rows": 9, "first_row": 200, "spilled_rows": 80}
    popped = stream(run(device, "pop_rows", side=open_pages, buffers=buffers, **chunk).out, ROW)["entries"]
    page = open_pages[3 * PAGE_ROWS :][:9]
    page["key"] = page["key"] % PRESENT | np.where(np.arange(9)[:, None] < (4, 9), PRESENT, 0)
    assert popped.tolist() == [*page.tolist(), *spilled[200:280].tolist()]


@pytest.mark.parametrize("margin", [0, 2])
def test_the_stale_filter_keeps_the_best_entries_and_marks_near_ties(device, random, margin):
    state = make(RESULT, (BANK_ROWS, LANES), distance=random.integers(100, 104, (BANK_ROWS, LANES)))
    rows = entries(random, (100, LANES), BANK_ROWS, (103, 108))
    done = run(device, "drop_stale", make(ROW, 100, entries=rows), state, tie_margin=margin)
    expected = []
    for lane, key, cost, predecessor in present_in(rows):
        if (loss := cost - state["distance"][key % PRESENT, lane]) <= margin:
            expected.append((lane, key | (NEAR_TIE if loss else 0), cost, predecessor))
    frontier = read(done.out, ROW)["entries"][: done.returned]
    assert present_in(frontier) == expected != []
    assert (frontier["key"] & PRESENT).any(axis=1).all()


def test_the_stale_filter_goes_by_codes_where_the_graph_is_large(device, random):
    (state, bounds), rows = random_codes(random), entries(random, (100, LANES), 8 * BANK_ROWS + 20)
    done = run(device, "drop_stale", make(ROW, 100, entries=rows), state, is_exact=False)
    expected = [each for each in present_in(rows) if position(each[2]) <= bounds[each[1] % PRESENT, each[0]]]
    assert present_in(read(done.out, ROW)["entries"][: done.returned]) == expected
    assert 0 < len(expected) < len(present_in(rows))


def test_que_ctrl_feeds_each_entry_as_a_vertex(device, random):
    rows = entries(random, (80, LANES), 1000)
    rows = rows[(rows["key"] & PRESENT).any(axis=1)]
    done = run(device, "que_ctrl", make(ROW, len(rows), entries=rows), frontier_rows=len(rows), requeues=True)
    visits = stream(done.out, VISIT)
    expected = [(key % PRESENT * LANES + lane | PRESENT, *rest) for lane, key, *rest in present_in(rows)]
    assert visits["entry"].tolist() == expected
    assert visits["requeues"].all()


def test_que_ctrl_feeds_no_vertex_of_rows_that_bypass_it(device, random):
    rows = entries(random, (80, LANES), 1000)
    done = run(device, "que_ctrl", make(ROW, 80, entries=rows), frontier_rows=80, requeues=True, bypasses=True)
    assert stream(done.side, ROW)["entries"].tolist() == rows.tolist()
    assert read(done.out, VISIT)["end"][0]


def test_the_exact_check_stores_the_cheapest_and_requeues_what_it_cannot_claim(device, random):
    vertices = random.choice([*range(12), CLAIMS + 3, CLAIMS + 4], 150)
    visits = visits_of(vertices, random.integers(100, 200, 150), predecessor=np.arange(150))
    before = make(RESULT, 1024, distance=random.choice([105, 150, UNREACHED], 1024), predecessor=NONE)
    stripes = {f"results{stripe}": before.reshape(-1, 2, LANES)[:, stripe].copy() for stripe in range(2)}
    done = run(device, "check_records", visits, buffers=stripes, is_exact=False)
    checked, stored = stream(done.out, VISIT), before.copy()
    for key, cost, predecessor in checked["entry"][~checked["requeues"]].tolist():
        assert cost < stored["distance"][key % PRESENT]
        stored[key % PRESENT] = cost, predecessor
    assert unstriped([done.results0, done.results1], LANES).tolist() == stored.tolist()

    waiting = checked["entry"][checked["requeues"]]
    assert {key % PRESENT % CLAIMS for key in waiting["key"].tolist()} in ({3}, {4}, {3, 4})
    best, kept = before["distance"].copy(), stored["distance"].copy()
    np.minimum.at(best, vertices, visits["entry"]["cost"])
    np.minimum.at(kept, waiting["key"] % PRESENT, waiting["cost"])
    np.testing.assert_array_equal(kept, best)


def test_the_log_takes_what_is_not_requeued_and_near_ties_go_no_further(device, random):
    is_tie, requeues = random.random((2, 60)) < 0.3
    visits = visits_of(np.arange(60) | np.where(is_tie, NEAR_TIE, 0), 5, requeues=requeues)
    done = run(device, "log_visits", visits, logs=True, logged=3)
    assert stream(done.out, VISIT).tolist() == visits[requeues | ~is_tie].tolist()
    assert read(done.side, ROW)["entries"].ravel()[3 : done.returned].tolist() == visits["entry"][~requeues].tolist()


def test_load_offset_works_out_each_range(device, random):
    starts = group_starts(2**29)
    table = make(GROUP, (len(starts), LANES), first_word=random.integers(1000, size=(len(starts), LANES)))
    table["words_each"] = random.integers(4, size=table.shape)
    table["words_each"][:40] *= 70_000
    table["words_each"][::3] |= GROUP_SPLIT
    vertices = np.concatenate([random.integers(2**bits, size=5) for bits in range(1, 31)])
    done = run(device, "load_offset", visits_of(vertices, 7), table, stripe_words=2**30)
    groups = np.searchsorted(starts, vertices // LANES, "right") - 1
    lengths, firsts = (table[name][groups, vertices % LANES] for name in ("words_each", "first_word"))
    is_split, lengths = np.divmod(lengths, GROUP_SPLIT)
    spans, has_arcs = stream(done.out, SPAN), lengths > 0
    np.testing.assert_array_equal(spans["is_split"], is_split[has_arcs])
    np.testing.assert_array_equal(
        spans["first_word"], (firsts + (vertices // LANES - starts[groups]) * lengths)[has_arcs]
    )
    np.testing.assert_array_equal(spans["words"], lengths[has_arcs])
    np.testing.assert_array_equal(spans["one_word"], lengths[has_arcs] == 1)
    assert done.returned == 0
    assert run(device, "load_offset", visits_of(vertices, 7), table, stripe_words=999).returned == Status.BAD_GRAPH


@pytest.mark.parametrize("by_word", [False, True])
def test_load_col_wei_streams_each_range_and_makes_an_arc_for_what_is_requeued(device, random, by_word):
    arcs = random.integers(1000, size=(2, 700, LANES, 2), dtype=np.int32).view(ARC)[..., 0]
    firsts, lengths = random.integers(600, size=30), random.choice([1, 1, 2, 5, 40], 30)
    requeues, is_split = np.arange(30) % 7 == 3, np.arange(30) % 3 == 0
    visits = visits_of(np.arange(30), np.arange(30) + 50, predecessor=9, requeues=requeues)
    ranges = {"first_word": firsts, "words": lengths, "one_word": (lengths == 1) | requeues, "is_split": is_split}
    buffers = {"arcs0": arcs[0], "arcs1": arcs[1]}
    done = run(device, "load_col_wei", make(SPAN, 30, visit=visits, **ranges), buffers=buffers, by_word=by_word)
    batches, expected = stream(done.out, ARC_BATCH), []
    for vertex, (first, length) in enumerate(zip(firsts.tolist(), lengths.tolist(), strict=True)):
        if requeues[vertex]:
            made = [(vertex // LANES | (lane != vertex % LANES) << 31, 0) for lane in range(LANES)]
            expected.append(([made] * 2, vertex + 50, [9] * 2))
            continue
        stripes = [0, 1] if is_split[vertex] else [vertex % 2] * 2
        for word in range(first, first + length):
            predecessors = [2 * word + stripe if by_word else vertex for stripe in stripes]
            expected.append((arcs[stripes, word].tolist(), vertex + 50, predecessors))
    assert list(zip(*(batches[name].tolist() for name in ("arcs", "cost", "predecessor")), strict=True)) == expected


def arc_batches(random, count, rows):
    """And the candidates among their arcs: each half takes only those into its own rows."""
    shape = count, 2, LANES
    heads = np.where(random.random(shape) < 0.8, random.integers(rows, size=shape), NONE)
    weights = random.integers(0, 150, shape) + np.linspace(150, 0, count).astype(int)[:, None, None]
    batches = make(
        ARC_BATCH, count, row=heads, weight=weights, cost=100, predecessor=np.arange(2 * count).reshape(-1, 2)
    )
    places = np.argwhere((heads != NONE) & (heads % 2 == [[0], [1]])).tolist()
    return batches, [
        (lane, int(heads[at, half, lane]), 100 + int(weights[at, half, lane]), 2 * at + half)
        for at, half, lane in places
    ]


def passed_in(content):
    batches = stream(content, CANDIDATES)
    is_present = batches["halves"]["key"] & PRESENT != 0
    np.testing.assert_array_equal(batches["collides"], is_present.all(axis=1).any(axis=1))
    return [(lane, key - PRESENT, *rest) for lane, key, *rest in present_in(batches["halves"].reshape(-1, LANES))]


def test_load_res_passes_exactly_the_improvements(device, random):
    batches, candidates = arc_batches(random, 200, 5)
    state, expected = make(RESULT, (BANK_ROWS, LANES), distance=UNREACHED, predecessor=NONE), []
    done = run(device, "load_res", batches, state, cutoff=380)
    for lane, row, cost, predecessor in candidates:
        if cost <= 380 and cost < state["distance"][row, lane]:
            state[row, lane] = cost, predecessor
            expected.append((lane, row, cost, predecessor))
    assert passed_in(done.out) == expected
    assert read(done.side, np.dtype((RESULT, LANES)))[:BANK_ROWS].tolist() == state.tolist()
    assert done.returned == len(candidates) << 8


def test_load_res_drops_only_what_a_code_rules_out(device, random):
    (state, bounds), (batches, candidates) = random_codes(random), arc_batches(random, 300, 8 * BANK_ROWS + 20)
    pushed = set(passed_in(run(device, "load_res", batches, state, is_exact=False).out))
    tightest, dropped_by_an_update = bounds.copy(), 0
    for candidate in candidates:
        lane, row, cost, _ = candidate
        if position(cost + 1) <= tightest[row, lane]:
            assert candidate in pushed
        elif position(cost + 1) > bounds[row, lane]:
            assert candidate not in pushed
        else:
            dropped_by_an_update += candidate not in pushed
        if row < 8 * BANK_ROWS:
            tightest[row, lane] = min(tightest[row, lane], position(cost))
    assert dropped_by_an_update


@pytest.mark.parametrize("bypassing", [0, 30])
def test_each_candidate_gets_its_bucket_and_only_a_collision_takes_a_second_cycle(device, random, bypassing):
    halves, rows = entries(random, (90, 2, LANES), 1000), entries(random, (bypassing, LANES), 1000)
    collides = (halves["key"] & PRESENT).all(axis=1).any(axis=1)
    bypass = np.append(make(ROW, bypassing, entries=rows), make(ROW, 1, end=True)) if bypassing else ()
    batches = make(CANDIDATES, 90, halves=halves, collides=collides)
    pushes = stream(run(device, "choose_buckets", batches, bypass, bypasses=bool(bypassing)).out, PUSH_BATCH)
    is_pushed = pushes["bucket_bit"] != 0
    pushed = pushes["entries"][is_pushed]
    found = [(lane, *entry) for lane, entry in zip(np.nonzero(is_pushed)[1].tolist(), pushed.tolist(), strict=True)]
    assert sorted(found) == sorted(present_in(rows) + present_in(halves.reshape(-1, LANES)))
    buckets = np.minimum((pushed["cost"] - 100) // 16, BUCKETS - 1)
    np.testing.assert_array_equal(pushes["bucket_bit"][is_pushed], 1 << buckets)
    assert len(pushes) == len(bypass) + 90 + collides.sum()


def push_batches(random, count, choices):
    rows, buckets = entries(random, (count, LANES), 1000), random.choice(choices, (count, LANES))
    rows["predecessor"] = buckets
    return make(PUSH_BATCH, count, entries=rows, bucket_bit=np.where(rows["key"] & PRESENT, 1 << buckets, 0))


def test_write_res_keeps_every_entry_in_its_bucket(device, random):
    pushes = push_batches(random, 200, [2, 2, 2, 9, 15])
    done = run(device, "write_res", pushes)
    summary, pages = read(done.out, SUMMARY)[0], read(done.out, np.dtype("u4"))[1 : 1 + BUCKETS]
    keys = done.queue.view(KEY_AND_COST)[: pages.sum() * PAGE_ROWS * LANES]
    others = done.predecessors.view("u4")[: len(keys)]
    spilled = make(ENTRY, len(keys), key=keys["key"], cost=keys["cost"], predecessor=others).reshape(
        -1, PAGE_ROWS, LANES
    )
    page_buckets = [{each[3] for each in present_in(page)} for page in spilled]
    assert [page_buckets.count({bucket}) for bucket in range(BUCKETS)] == pages.tolist()

    found, open_pages = present_in(spilled.reshape(-1, LANES)), read(done.side, ROW)["entries"]
    for (lane, bucket), fill in np.ndenumerate(summary["fill"]):
        kept = open_pages[bucket * PAGE_ROWS :][:fill, lane]
        assert (kept["predecessor"] == bucket).all()
        found += [(lane, *each) for each in kept.tolist()]
    given = present_in(pushes["entries"])
    assert sorted(found) == sorted(given)
    assert summary["occupied"] == 1 << 2 | 1 << 9 | 1 << 15
    assert summary["least_overflow"] == min(each[2] for each in given if each[3] == 15)
    assert not summary["full"]
    assert read(run(device, "write_res", pushes, count=2).out, SUMMARY)[0]["full"]


@pytest.mark.parametrize(
    "stage", ["drop_stale", "log_visits", "load_offset", "load_col_wei", "load_res", "choose_buckets", "write_res"]
)
def test_a_stage_takes_one_record_a_cycle(stage, random):
    records = {
        "drop_stale": make(ROW, 120),
        "load_col_wei": make(SPAN, 30, words=4, first_word=np.arange(30) * 9, is_split=np.arange(30) % 2),
        "choose_buckets": make(CANDIDATES, 120),
        "load_res": arc_batches(random, 120, 5)[0],
        "write_res": make(PUSH_BATCH, 120, bucket_bit=1 << np.arange(120)[:, None] % BUCKETS),
    }.get(stage, visits_of(np.arange(120), 7, requeues=True))
    with closing(rtl_device(DESIGN, TIMING)) as device:
        short, long = (run(device, stage, part).cycles for part in (records[: len(records) // 2], records))
    assert long - short == pytest.approx(60, abs=3)
