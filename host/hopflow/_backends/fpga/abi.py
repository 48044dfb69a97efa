"""The host's side of hls/layout.hpp and of the top function's arguments. A test proves that the two agree."""

from __future__ import annotations

from enum import IntEnum, IntFlag

import numpy as np

LAYOUT_VERSION = 2
SIGNATURE = 0x66706F68
TOP = "hopflow_sssp"

MOST_STRIPES = 4
ARCS = tuple(f"arcs{stripe}" for stripe in range(MOST_STRIPES))
RESULTS = tuple(f"results{stripe}" for stripe in range(MOST_STRIPES))
RECORDS = tuple(f"records{stripe}" for stripe in range(MOST_STRIPES))  # the same buffers as RESULTS
POINTERS = ("mailbox", *ARCS, *RESULTS, *RECORDS, "queue", "predecessors")
SCALARS = (
    *("vertex_rows", "stripe_words", "source_count", "target_count", "flags", "width", "cutoff", "tie_margin"),
    *("round_limit", "log_rows", "extent_count", "extent_log2"),
)
# A bitstream's arguments tell its layout.
SIGNATURES = {
    1: (
        ("mailbox", "offsets", "offsets_copy", "arcs", "arcs_copy", "results", "updates", "queue"),
        ("vertex_count", "arc_count", "source_count", "queue_log2", "flags", "delta", "cutoff", "round_limit"),
    ),
    LAYOUT_VERSION: (POINTERS, SCALARS),
}

UNREACHED = 0x7FFFFFFF
NONE = 0xFFFFFFFF
MOST_ROUNDS = 0xFFFFFFFF
MOST_VERTICES = 1 << 30
MOST_EXTENTS = 128
GROUP_BITS = 5
GROUP_SPLIT = 1 << 31
KEY_PRESENT = 1 << 31
KEY_NEAR_TIE = 1 << 30
PADDING = 64  # the widest port reads whole words of this many bytes

ARC = np.dtype([("row", "<u4"), ("weight", "<i4")])
GROUP = np.dtype([("first_word", "<u4"), ("words_each", "<u4")])
RESULT = np.dtype([("distance", "<i4"), ("predecessor", "<u4")])
KEY_AND_COST = np.dtype([("key", "<u4"), ("cost", "<i4")])
PREDECESSOR = np.dtype("<u4")
MAIL_WORD = np.dtype("<u8")


class Mode(IntFlag):
    FLOAT = 1
    BUCKETS = 2
    ALL_RESULTS = 4
    LOG = 8
    TRACE = 16
    BY_WORD = 32


class Status(IntFlag):
    QUEUE_FULL = 1
    OVERFLOW = 2
    ROUND_LIMIT = 4
    BAD_ARGUMENT = 8
    BAD_GRAPH = 16
    LOG_FULL = 32


class Mail(IntEnum):
    SIGNATURE = 0
    VERSION = 1
    LANES = 2
    ON_CHIP_VERTICES = 3
    STRIPES = 4
    PAGE_ROWS = 5
    STATUS = 6
    RELAXATIONS = 7
    ROUNDS = 8
    ANSWERS = 9
    LOG_ROWS = 10
    SPLITS = 11
    SOURCES = 16
