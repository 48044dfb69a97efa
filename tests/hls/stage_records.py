"""The stage benches' build, and the records of hls/stages.hpp as numpy sees them."""

from pathlib import Path
from types import SimpleNamespace

import numpy as np

from hopflow._backends.fpga import abi
from hopflow._backends.fpga.sim.simulated import hls_folder
from hopflow_sim.design import Design
from sim_samples import uploaded

LANES, BANK_ROWS, PAGE_ROWS, BUCKETS, CLAIMS = 2, 16, 16, 16, 512
_BUILD = {"LANES": LANES, "STRIPES": 2, "ON_CHIP_VERTICES": LANES * BANK_ROWS, "PAGE_ROWS": PAGE_ROWS}
_BUILD |= {"READ_LATENCY": 20, "WRITE_LATENCY": 20, "OUTSTANDING": 64, "ARC_BURST": 16, "PAGE_BURST": 16}
_SOURCES = [path for path in sorted(hls_folder().glob("*.cpp")) if path.stem not in ("top", "search")]
DESIGN = Design(
    "stage_benches",
    (Path(__file__).with_name("stage_benches.cpp"), *_SOURCES),
    {f"HOPFLOW_{name}": value for name, value in _BUILD.items()},
)
STAGES = ["pop_rows", "drop_stale", "que_ctrl", "check_records", "log_visits"]
STAGES += ["load_offset", "load_col_wei", "load_res", "choose_buckets", "write_res"]
SLOT = 128


def struct(**fields):
    return np.dtype(list(fields.items()), align=True)


def padded(dtype):
    return np.dtype({"names": ["record"], "formats": [dtype], "itemsize": SLOT})


ENTRY = struct(key="u4", cost="i4", predecessor="u4")
ROW = struct(entries=(ENTRY, LANES), end="?")
VISIT = struct(entry=ENTRY, requeues="?", end="?")
SPAN = struct(visit=VISIT, first_word="u4", words="u4", one_word="?", is_split="?")
ARC_BATCH = struct(arcs=(abi.ARC, (2, LANES)), predecessor=("u4", 2), cost="i4", near_tie="?", requeues="?", end="?")
CANDIDATES = struct(halves=(ENTRY, (2, LANES)), collides="?", end="?")
PUSH_BATCH = struct(entries=(ENTRY, LANES), bucket_bit=("u2", LANES), end="?")
SUMMARY = struct(fill=("u1", (LANES, BUCKETS)), occupied="u2", free_extent="u1", full="?", least_overflow="i4")
_EXTENTS = struct(first_row="u4", page_mask="u4", pages_log2="u1", count="u1")
_SEARCH = struct(
    vertex_rows="u4", stripe_words="u4", cutoff="i4", tie_margin="i4", extents=_EXTENTS,
    is_float="?", is_exact="?", logs="?", by_word="?",
)  # fmt: skip
_WINDOW = struct(least="i4", first_step="u4", shift="u2", steps_log2="u1", parity="?", is_float="?", is_fifo="?")
_PASS = struct(window=_WINDOW, number="u4", frontier_rows="u4", logged="u4", requeues="?", bypasses="?")
_CHUNK = struct(fill=("u1", LANES), bucket="u4", open_rows="u4", first_row="u4", spilled_rows="u4")
_SETTINGS = struct(search=_SEARCH, each_pass=_PASS, chunk=_CHUNK)
# The window starts at cost 100, with steps of 2 and buckets of 16.
_DEFAULTS = {"vertex_rows": 1000, "stripe_words": 2**20, "cutoff": abi.UNREACHED, "is_exact": True, "count": 128}
_DEFAULTS |= {"least": 100, "first_step": 50, "shift": 1, "steps_log2": 3, "parity": True}


def make(dtype, length, **fields):
    """Records with the named fields set, however deeply those are nested."""
    records = np.zeros(length, dtype)

    def fill(part):
        for name in part.dtype.names:
            if name in fields:
                part[name] = fields[name]
            elif part[name].dtype.names:
                fill(part[name])

    fill(records)
    return records


def slots(records):
    content = np.zeros((len(records), SLOT), np.uint8)
    if len(records):
        raw = np.ascontiguousarray(records).view(np.uint8).reshape(len(records), -1)
        content[:, : raw.shape[1]] = raw
    return content


def run(device, stage, records=None, side=(), buffers=None, **settings):
    """Runs one stage, and returns every buffer's bytes, what the stage returned, and the cycles."""
    records = np.zeros(0, ROW) if records is None else records
    given = {"in": slots(np.concatenate([records, make(records.dtype, 1, end=True, one_word=True)])), **(buffers or {})}
    given["side"] = np.zeros((1024, SLOT), np.uint8)
    given["side"][: 1 + len(side)] = np.vstack([slots(make(_SETTINGS, 1, **_DEFAULTS | settings)), slots(side)])
    names = ["in", "out", "side", "arcs0", "arcs1", "results0", "results1", "queue", "predecessors"]
    with uploaded(device, *(given.get(name, np.zeros(SLOT * 2048, np.uint8)) for name in names)) as made:
        cycles = device.run([*made[:7], *made[5:], STAGES.index(stage), len(records) + 1, len(side)], 120)
        contents = {name: device.read(each, np.uint8, each.size) for name, each in zip(names, made, strict=True)}
    returned, contents["side"] = int(contents["side"][:4].view("u4")[0]), contents["side"][SLOT:]
    return SimpleNamespace(**contents, returned=returned, cycles=cycles)


def read(content, dtype):
    return content.view(padded(dtype))["record"]


def stream(content, dtype):
    records = read(content, dtype)
    return records[: np.flatnonzero(records["visit"]["end"] if dtype is SPAN else records["end"])[0]]
