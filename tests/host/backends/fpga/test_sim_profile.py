"""The profile accounts for every simulated cycle, and points at the stage that limits a run."""

import pytest

import hopflow
from hopflow._backends.fpga.sim.profile import profiler
from hopflow_sim.design import Activity


def profile_of(graph):
    with profiler() as recording:
        trees = [hopflow.sssp(graph, 0, backend=recording.connection) for _ in range(2)]
        return recording.profile(), sum(tree.stats.cycles for tree in trees)


@pytest.fixture(scope="module")
def one_bank():
    """Every arc leads to the same bank, so a word holds just one, and the arcs' channel holds up everything else."""
    return profile_of(hopflow.Graph.from_edges([0] * 20_000, [8] * 20_000, [1] * 20_000, vertices=range(9)))


def test_every_row_accounts_for_every_cycle(one_bank):
    profile, cycles = one_bank
    (total,) = {int(counts.sum()) for counts in profile.rows.values()}
    assert cycles - 10 <= total <= cycles  # starting and the interrupt take a few cycles outside the kernel
    assert len(profile.rows) == 13 + 4
    assert all((counts >= 0).all() for counts in profile.rows.values())


def test_the_bottleneck_is_busy_and_the_stages_after_it_are_starved(one_bank):
    rows = one_bank[0].rows
    shares = {name: counts.sum(axis=0) / counts.sum() for name, counts in rows.items()}
    assert rows["loadRes"][:, Activity.BUSY].sum() == pytest.approx(2 * 20_000, abs=20)  # and the end markers
    assert max(share[Activity.BUSY] for name, share in shares.items() if name.startswith("channel")) > 0.9
    assert shares["loadCol&Wei"][Activity.WAITING] > shares["loadCol&Wei"][Activity.BLOCKED]
    assert shares["WriteRes"][Activity.STARVED] > 0.9


def test_channels_are_busy_for_what_the_model_charges(one_bank):
    busy = [counts[:, Activity.BUSY].sum() for name, counts in one_bank[0].rows.items() if name.startswith("channel")]
    assert sum(busy) == pytest.approx(2 * 2 * 20_000 * 64 / 60, rel=0.01)  # two searches, of a list in two stripes
