"""First guesses from a graph's statistics. They change how long a search takes, never its answer."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from hopflow._graph.csr import Csr

from .abi import MOST_EXTENTS
from .driver import Queue

_ARCS_SAMPLED = 1 << 14
# Below this share of the weights, narrower buckets save less work than their rounds and window moves cost.
_LEAST_LIGHT_SHARE = 1 / 160
_CYCLES_A_VERTEX = 1.7
_SMALLEST_LOG = 64
_BUCKETS = 16
_PAGES_IN_A_CHUNK = 8
_CODES_IN_A_WORD = 8


def choose_delta(csr: Csr, lanes: int, is_exact: bool = True) -> float:
    """Wide buckets repeat work, and narrow ones pay the memory's latency for nearly empty rounds.

    Work begins to repeat when the arcs lighter than delta give each arc one successor, and so form long chains.
    Delta is a few times that weight: more for a small search, in which latency outweighs work.
    """
    if not len(csr.heads):
        return 1.0
    arcs = np.random.default_rng(0).integers(len(csr.heads), size=_ARCS_SAMPLED)
    weights, heads = csr.weights[arcs], csr.heads[arcs]
    if not (weights > 0).any():
        return max(csr.largest_weight, 1.0)
    onward = (csr.offsets[heads + 1] - csr.offsets[heads]).mean() - 1  # less the arc that leads straight back
    light_share = max(1 / max(onward, 1.25), _LEAST_LIGHT_SHARE)
    work = max(_CYCLES_A_VERTEX * csr.vertex_count, len(csr.heads) / lanes)  # in cycles
    factor = float(np.clip(2 * (1e6 / work) ** 0.6, 1, 8 if is_exact else 2))  # off chip, repeated work is dear
    # The mean of a band about the quantile, which does not jump between whole numbers as the quantile would.
    band = np.linspace(light_share / 2, min(1.5 * light_share, (1 + light_share) / 2), 21)
    return factor * sum((np.quantile(weights[weights > 0], band) / len(band)).tolist())


def first_queue_entries(vertex_count: int, arc_count: int, on_chip_vertices: int, *, buckets: bool) -> int:
    """A vertex is queued about three times, or more with a coarse bound. Without a bound, every arc to it is.

    An entry takes 12 bytes and an arc 8, so this is never larger than the graph.
    """
    bounded = on_chip_vertices * (_CODES_IN_A_WORD if buckets else 1)
    most = arc_count * 2 // 3
    if vertex_count > bounded:
        return most
    return min((5 if vertex_count <= on_chip_vertices else 8) * vertex_count, most)


def first_log_entries(vertex_count: int, arc_count: int) -> int:
    """Each vertex, and up to two near ties or repeats for each."""
    return vertex_count + min(2 * vertex_count, arc_count) + _SMALLEST_LOG


@lru_cache
def queue_for(entries: int, log_entries: int, lanes: int, page_rows: int) -> Queue:
    """Extents are as long as a chunk where they can be, but each bucket may leave one partly empty."""
    pages = max(1, entries // (lanes * page_rows))
    needed_log2 = ((pages - 1) // MOST_EXTENTS).bit_length()
    wanted_log2 = max(1, min(pages // (2 * _BUCKETS), _PAGES_IN_A_CHUNK)).bit_length() - 1
    extent_log2 = max(needed_log2, wanted_log2)
    return Queue(pages >> extent_log2, extent_log2, -(-log_entries // lanes))
