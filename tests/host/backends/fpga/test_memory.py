"""What a search asks of the device's memory."""

import numpy as np
import pytest

import hopflow
from hopflow._backends.fpga import abi
from hopflow._backends.fpga.boards import BOARDS, bus_port_of
from hopflow._backends.fpga.link import MemoryFull
from hopflow._backends.fpga.placement import PlacedGraph
from hopflow._backends.fpga.sim.simulated import kernel_design
from hopflow._backends.fpga.tuning import first_log_entries, first_queue_entries, queue_for
from workloads import grid, kronecker, uniform

MIB = 1 << 20
BANK_BYTES = {"u250": 16384 * MIB, "u280": 4 * 256 * MIB, "u55c": 4 * 512 * MIB}


def watch_allocations(connection, monkeypatch, room=np.inf):
    """The live buffers, each with its argument."""
    device, live = connection._driver.device, {}
    allocate, free = device.allocate, device.free

    def limited(size, argument):
        if size + sum(each.size for each in live) > room:
            raise MemoryFull(f"no room for {argument}")
        buffer = allocate(size, argument)
        live[buffer] = argument
        return buffer

    monkeypatch.setattr(device, "allocate", limited)
    monkeypatch.setattr(device, "free", lambda buffer: live.pop(buffer) and free(buffer))
    return live


def bytes_in(live, *arguments):
    return sum(buffer.size for buffer, argument in live.items() if argument in arguments)


@pytest.mark.parametrize("board", BANK_BYTES)
def test_livejournals_sizes_fit_each_card(board):
    """Its lists are taken to be padded as much as those of a uniform graph with its 14 arcs a vertex."""
    vertices, arcs, profile = 4_847_571, 68_993_773, BOARDS[board]
    build = kernel_design(profile, {}).defines
    lanes, stripes = build["HOPFLOW_LANES"], build["HOPFLOW_STRIPES"]
    sample = hopflow.Graph.from_scipy(uniform(14))._csr
    stripe_bytes = PlacedGraph(sample, lanes, stripes, True).stripe_words * lanes * 8 * arcs / len(sample.heads)
    queue = first_queue_entries(vertices, arcs, profile.on_chip_vertices, buckets=True)
    entries = (
        queue_for(queue, first_log_entries(vertices, arcs), lanes, profile.page_rows).rows(profile.page_rows) * lanes
    )
    sizes = dict.fromkeys(abi.ARCS, stripe_bytes) | dict.fromkeys(abi.RESULTS, 8 * vertices / stripes)
    sizes |= {"mailbox": 8 * vertices, "queue": 8 * entries, "predecessors": 4 * entries}
    for port in range(profile.bus_ports):
        assert sum(size for name, size in sizes.items() if bus_port_of(profile, name) == port) <= BANK_BYTES[board]
    assert 12 * queue <= 8 * arcs


def test_300_000_vertices_and_2_400_000_arcs_run_in_a_pynq_images_128_mib(monkeypatch):
    random = np.random.default_rng(0)
    graph = hopflow.Graph.from_edges(*random.integers(300_000, size=(2, 2_400_000)), random.random(2_400_000))
    with hopflow.connect("csim", board="pynq-z2") as connection:
        live = watch_allocations(connection, monkeypatch, 128 * MIB)
        tree = hopflow.sssp(graph, 0, backend=connection)
        assert connection.usage.launches == 2, "one launch identifies the kernel"
        assert sum(buffer.size for buffer in live) < 64 * MIB
    np.testing.assert_array_equal(tree.distances, hopflow.sssp(graph, 0, backend="cpu").distances)


@pytest.mark.parametrize("board", ["u250", "pynq-z2"])
@pytest.mark.parametrize("matrix", [kronecker(13), grid(200), uniform(14)], ids=["kronecker", "grid", "uniform"])
def test_the_first_queue_is_enough_and_no_larger_than_the_graph(monkeypatch, board, matrix):
    with hopflow.connect("csim", board=board) as connection:
        live = watch_allocations(connection, monkeypatch)
        hopflow.sssp(hopflow.Graph.from_scipy(matrix), int(matrix.indices[0]), backend=connection)
        assert connection.usage.launches == 2
        assert bytes_in(live, "queue", "predecessors") <= 8 * matrix.nnz


def test_a_smaller_queue_is_tried_where_the_first_does_not_fit(monkeypatch):
    graph = hopflow.Graph.from_scipy(grid(200))
    with hopflow.connect("csim", board="pynq-z2") as connection:
        live = watch_allocations(connection, monkeypatch, 2 * MIB)
        hopflow.sssp(graph, 0, backend=connection, check=True)
        assert 0 < bytes_in(live, "queue", "predecessors") < bytes_in(live, *abi.ARCS) / 2
