"""Graphs for the whole kernel, and the checks of its raw buffers against the reference."""

import numpy as np

from hls.plain_graph import pack, unstriped
from hopflow._backends.fpga import abi
from hopflow._backends.fpga.abi import NONE, UNREACHED, Mode
from hopflow._backends.fpga.driver import Launch, PackedGraph, Queue
from hopflow._backends.reference import ALGORITHMS, Labels
from hopflow._graph.csr import Csr
from hopflow._search.interface import Search

ROOMY = Queue(abi.MOST_EXTENTS, 4)


class Problem:
    """Its weights' type, int32 or float32, decides the kernel's number format."""

    def __init__(self, size, tails, heads, weights):
        order, weights = np.argsort(tails, kind="stable"), np.asarray(weights)
        self.weights = weights[order].astype(np.float32 if weights.dtype.kind == "f" else np.int32)
        self.size, self.tails, self.heads = size, np.asarray(tails, int)[order], np.asarray(heads, int)[order]
        self.is_float = self.weights.dtype == np.float32

    def bits(self, value):
        return UNREACHED if value == np.inf else int(self.weights.dtype.type(value).view(np.int32))

    def launch(self, driver, sources=(0,), delta=None, cutoff=np.inf, mode=Mode.ALL_RESULTS, spoil=None, **options):
        """Without `delta`, a power of two, the search is FIFO. `spoil` may change the packed words."""
        words, self.words = pack(self.size, self.tails, self.heads, self.weights, driver.lanes, driver.stripes)
        if spoil:
            spoil(words)
        graph = PackedGraph(words.shape[1], lambda: words.reshape(len(words), -1))
        self.rows = -(-self.size // driver.lanes)
        if self.is_float:
            mode |= Mode.FLOAT
        if delta:
            mode |= Mode.BUCKETS
            options["width"] = int(np.log2(delta)) + (150 if self.is_float else 0)
        options = {"vertex_rows": self.rows, "queue": ROOMY, **options}
        driver.link.empty()  # so that every buffer has just its size, and any access beyond it is a fault
        launch = Launch(sources=np.array(sources), mode=int(mode), cutoff=self.bits(cutoff), **options)
        return driver.launch(graph, launch)

    def results(self, driver):
        results = unstriped(driver.results(self.rows), driver.lanes)
        assert set(results[self.size :].tolist()) <= {(UNREACHED, NONE)}
        return results[: self.size]

    def log(self, driver, report):
        """The vertices, costs, predecessors and near-tie flags."""
        keys, predecessors = driver.log(report.log_rows)
        keys, predecessors = (
            np.frombuffer(keys, abi.KEY_AND_COST).copy(),
            np.frombuffer(predecessors, abi.PREDECESSOR).copy(),
        )
        present = keys["key"] & abi.KEY_PRESENT != 0
        key = keys["key"][present]
        return key % abi.MOST_VERTICES, keys["cost"][present], predecessors[present], key & abi.KEY_NEAR_TIE != 0

    def expected(self, sources=(0,), cutoff=np.inf):
        """The bits of each distance, by the reference in the kernel's own arithmetic."""
        ends = self.tails.astype(np.int32), self.heads.astype(np.int32)
        csr = Csr.build(self.size, *ends, np.arange(len(self.tails)), self.weights.astype(np.float64))
        search = Search(csr, np.unique(sources), "", cutoff=np.float32(cutoff) if self.is_float else cutoff)
        labels = Labels(search, list(self.weights) if self.is_float else self.weights.tolist())
        ALGORITHMS["bellman-ford" if csr.has_negative else "dijkstra"](labels)
        return np.array([self.bits(each) for each in labels.distance], np.int32)

    def solve(self, driver, sources=(0,), cutoff=np.inf, **options):
        """Launches the kernel, and checks all that it wrote."""
        report = self.launch(driver, sources, cutoff=cutoff, **options)
        assert report.status == 0
        results = self.results(driver)
        np.testing.assert_array_equal(results["distance"], self.expected(sources, cutoff))

        reached, has_parent = results["distance"] != UNREACHED, results["predecessor"] != NONE
        distances = np.where(reached, results["distance"], 0).astype(np.int32).view(self.weights.dtype)
        with np.errstate(over="ignore"):
            is_tight = distances[self.tails] + self.weights == distances[self.heads]
        chosen = is_tight & reached[self.tails] & (results["predecessor"][self.heads] == self.tails)
        np.testing.assert_array_equal(np.unique(self.heads[chosen]), np.flatnonzero(has_parent))
        above = np.where(has_parent, results["predecessor"], np.arange(self.size))
        for _ in range(self.size.bit_length()):
            above = above[above]
        assert not has_parent[above[reached]].any(), "the predecessors form a cycle"
        assert set(above[reached].tolist()) <= set(sources)
        assert report.relaxations >= reached[self.tails].sum()
        return report


def multigraph(seed, size=60, arcs=300, kind="integer"):
    """With parallel arcs, self-loops, zero weights and vertices that nothing reaches."""
    random = np.random.default_rng(seed)
    tails, heads = random.integers(size, size=arcs), random.integers(size - 3, size=arcs)
    tails[:3] = 0
    heads[::17], tails[1::9], heads[1::9] = tails[::17] % (size - 3), tails[:-1:9], heads[:-1:9]
    weights = random.integers(-3, 60, arcs).clip(0)
    if "float" in kind:
        weights = weights * random.random(arcs)
    if "magnitudes" in kind:
        weights = weights * 10 ** random.integers(0, 7, arcs)
    if "negative" in kind:  # a potential makes arcs negative and leaves every cycle positive
        potential = random.integers(100, size=size)
        weights = weights + 1 + potential[heads] - potential[tails]
    return Problem(size, tails, heads, weights)


def chain(weights, size=0):
    return Problem(max(size, len(weights) + 1), np.arange(len(weights)), np.arange(len(weights)) + 1, weights)


def star(edges, leaves):
    return Problem(leaves + 1, np.zeros(edges, int), 1 + np.arange(edges) % leaves, np.arange(edges) * 7919 % 1000)
