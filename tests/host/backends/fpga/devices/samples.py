"""Graphs and queries that the tests of both boards use."""

import multiprocessing
from contextlib import contextmanager

import numpy as np
import pytest

import hopflow
from hopflow._cli.commands.selftest import CASES

SMALL_CASES = [name for name in CASES if name not in ("grid", "large")]


def ring(vertices, chords=0):
    """Vertex v is 2 * v from vertex 0, since no chord is a short cut."""
    random, tails = np.random.default_rng(vertices), np.arange(vertices)
    ends = np.hstack([[tails, (tails + 1) % vertices], random.integers(0, vertices, (2, chords))])
    return hopflow.Graph.from_edges(*ends, np.append(np.full(vertices, 2), np.full(chords, 2 * vertices)))


def assert_solves_ring(backend, graph=None):
    graph = ring(20) if graph is None else graph
    assert hopflow.sssp(graph, 0, backend=backend).distances.tolist() == list(range(0, 2 * graph.num_vertices, 2))


def assert_transfers_a_range(device, board):
    """`board` counts the bytes that each sync carries."""
    buffer = device.allocate(4096, device.arguments[0])
    device.write(buffer, np.arange(1024, dtype=np.uint32))
    board.bytes_sent = board.bytes_fetched = 0
    device.write(buffer, np.array([7, 8], np.uint32), offset=400)
    assert device.view(buffer, 16, 396).cast("I").tolist() == [99, 7, 8, 102]
    assert (board.bytes_sent, board.bytes_fetched) == (8, 16)
    for offset in (-4, 4093):
        with device_error("do not fit in a buffer of 4,096"):
            device.view(buffer, 4, offset)


def device_error(pattern):
    return pytest.raises(hopflow.DeviceError, match=pattern)


@contextmanager
def forked(steps):
    """Runs a generator function in a forked child. Each call of `step` runs it to its next `yield`."""
    ours, theirs = multiprocessing.Pipe()

    def serve():
        running = steps()
        while theirs.recv():
            try:
                theirs.send(next(running))
            except Exception as error:
                theirs.send(error)

    def step():
        ours.send(True)
        assert ours.poll(60), "the child hangs"
        if isinstance(value := ours.recv(), Exception):
            raise value
        return value

    child = multiprocessing.get_context("fork").Process(target=serve)
    child.start()
    try:
        yield step
    finally:
        child.kill()
        child.join()


def in_fork(function):
    def once():
        yield function()

    with forked(once) as step:
        return step()
