"""Launches the kernel of the current layout, and reads its buffers as it left them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import abi
from .abi import Mail, Status
from .link import SECONDS_TO_IDENTIFY, Link

_ANSWERS_READ_AT_ONCE = 256  # with the report, since a second transfer costs more than these
_NO_WORDS = np.zeros(0, np.uint64)
_WORD = abi.MAIL_WORD.itemsize
# Plain values: a launch finds the cache cold, and then each attribute of an enum takes microseconds.
_OUTCOME = slice(Mail.STATUS.value, Mail.LOG_ROWS + 1)
_TRACE = abi.Mode.TRACE.value


@dataclass(frozen=True, eq=False)
class PackedGraph:
    stripe_words: int
    stripes: Callable[[], NDArray[Any]]  # a row for each; packed only to be uploaded, so that the host keeps no copy


class Queue(NamedTuple):
    """The size of the queue's buffers."""

    extent_count: int = 0
    extent_log2: int = 0
    log_rows: int = 0

    def rows(self, page_rows: int) -> int:
        return self.log_rows + (self.extent_count * page_rows << self.extent_log2)


class Launch(NamedTuple):
    """Vertices are slots, and `cutoff` is the bits of an int32 or a float32. docs/kernel.md defines the rest."""

    vertex_rows: int
    sources: Sequence[int]
    queue: Queue
    mode: int = 0
    width: int = 0
    cutoff: int = abi.UNREACHED
    targets: Sequence[int] = ()
    tie_margin: int = 0
    round_limit: int = abi.MOST_ROUNDS


class Report(NamedTuple):
    status: int
    relaxations: int
    rounds: int
    log_rows: int
    answers: bytes  # a Result each


class Driver:
    def __init__(self, link: Link) -> None:
        self.link, self.device = link, link.device
        self.lanes = self.stripes = self.page_rows = 1
        self._needs: object = None  # what the pointers were found for
        self._pointers: list[Any] = []
        nothing = PackedGraph(0, lambda: _NO_WORDS[None])
        mail, _ = self._run(nothing, Launch(0, (), Queue()), SECONDS_TO_IDENTIFY)
        link.empty()
        self.lanes, self.on_chip_vertices, self.stripes, self.page_rows = mail[Mail.LANES : Mail.STATUS]
        self.splits_lists = bool(mail[Mail.SPLITS])

    def launch(self, graph: PackedGraph, launch: Launch) -> Report:
        link = self.link
        mail, answers = self._run(graph, launch, link.timeout)
        status, relaxations, rounds, count, log_rows = mail[_OUTCOME]
        link.relaxations += relaxations
        link.rounds += rounds
        if len(answers) < count * _WORD:
            answers = link.view("mailbox", count * _WORD, (Mail.SOURCES + len(launch.sources)) * _WORD).tobytes()
        return Report(status, relaxations, rounds, log_rows, answers[: count * _WORD])

    def results(self, vertex_rows: int) -> list[memoryview]:
        """Views of each stripe of the last launch's results."""
        size = self._stripe_bytes(vertex_rows)
        return [self.link.view(name, size) for name in abi.RESULTS[: self.stripes]]

    def log(self, rows: int) -> tuple[memoryview, memoryview]:
        """Views of the keys and costs, and of the predecessors."""
        keys, predecessors = self._queue_bytes(rows)
        return self.link.view("queue", keys), self.link.view("predecessors", predecessors)

    def _stripe_bytes(self, vertex_rows: int) -> int:
        return -(-vertex_rows // self.stripes) * self.lanes * abi.RESULT.itemsize

    def _queue_bytes(self, rows: int) -> tuple[int, int]:
        return rows * self.lanes * abi.KEY_AND_COST.itemsize, rows * self.lanes * abi.PREDECESSOR.itemsize

    def _run(self, graph: PackedGraph, launch: Launch, timeout: float | None) -> tuple[tuple[int, ...], bytes]:
        """Returns the report, and the first answers."""
        rows, sources, queue, mode, width, cutoff, targets, margin, round_limit = launch
        room = rows * self.lanes if mode & _TRACE else len(targets)
        needs = graph, len(sources) + room, rows, queue
        if (needs, self.link.buffers_freed) != self._needs:
            self._pointers = self._find_buffers(*needs)
            self._needs = needs, self.link.buffers_freed
        scalars = rows, graph.stripe_words, len(sources), room, mode, width, cutoff, margin, round_limit
        arguments = [*self._pointers, *scalars, queue.log_rows, queue.extent_count, queue.extent_log2]
        words = len(sources) + min(room, _ANSWERS_READ_AT_ONCE) if room else 0
        report, mail = self.link.run(arguments, abi.LAYOUT_VERSION, [*sources, *targets], timeout, words)
        return report, mail[len(sources) * _WORD :]

    def _find_buffers(self, graph: PackedGraph, mail_words: int, vertex_rows: int, queue: Queue) -> list[Any]:
        link, size = self.link, self._stripe_bytes(vertex_rows)
        arcs = link.resident(graph, lambda: dict(zip(abi.ARCS, [*graph.stripes(), *[_NO_WORDS] * 3], strict=False)))
        mailbox = link.scratch("mailbox", (Mail.SOURCES + mail_words) * _WORD)
        results = [link.scratch(name, size if stripe < self.stripes else 0) for stripe, name in enumerate(abi.RESULTS)]
        halves = map(link.scratch, ("queue", "predecessors"), self._queue_bytes(queue.rows(self.page_rows)))
        return [mailbox, *arcs, *results, *results, *halves]


def describe(status: int) -> str:
    return f"the kernel stopped with {Status(status)!r}; its buffers may be corrupt"
