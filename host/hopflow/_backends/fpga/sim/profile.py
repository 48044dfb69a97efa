"""Where the simulated kernel's cycles went: for each stage and memory channel, as a table and as a timeline."""

from __future__ import annotations

import json
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hopflow._search.interface import Connection
from hopflow_sim.bench import lowered_interface
from hopflow_sim.design import Activity

from .. import abi
from .simulated import board_profile, connect_simulated, kernel_design, memory_timing

# The labelled loops of hls/ that make up each row. Those of one row never run at the same time.
_STAGES = {
    "clear, seed, write back": (
        *("load_table", "clear_state", "clear_results", "clear_claims", "clear_queue", "seed_sources"),
        *("flush_rows", "flush_rows_no2", "write_back_rows", "write_report"),
    ),
    "stale filter: pop": ("pop_open_rows", "pop_spilled_rows"),
    "stale filter: check": ("filter",),
    "QueCtrl: frontier": ("read_rows",),
    "QueCtrl": ("feed",),
    "QueCtrl: exact check": ("pass_on", "check"),
    "QueCtrl: log": ("append",),
    "loadOffset": ("find_ranges",),
    "loadCol&Wei": ("fetch_arcs",),
    "loadRes": ("relax",),
    "WriteRes: buckets": ("choose",),
    "WriteRes": ("push_entries",),
    "WriteRes: spill": ("spill_rows",),
}
_SHOWN = {
    Activity.BUSY: ("busy", "#0072b2"),
    Activity.STARVED: ("starved", "#f0e442"),
    Activity.WAITING: ("awaits memory", "#e69f00"),
    Activity.BLOCKED: ("blocked", "#cc3311"),
    Activity.IDLE: ("idle", "#f2f2f2"),
}


@dataclass(frozen=True)
class Profile:
    """For each row, `counts[stretch, activity]` cycles. Launches follow one another."""

    rows: dict[str, NDArray[np.int64]]

    def table(self) -> list[str]:
        width = max(map(len, self.rows))
        titles = [title.rjust(7) for title, _ in _SHOWN.values()]
        lines = ["  ".join(["share of cycles (simulated)".ljust(width), *titles])]
        for name, counts in self.rows.items():
            shares = counts.sum(axis=0)[list(_SHOWN)] / counts.sum()
            cells = (f"{share:{len(title)}.1%}" for share, title in zip(shares, titles, strict=True))
            lines.append("  ".join([name.ljust(width), *cells]))
        return lines

    def draw(self, figure: Any) -> None:
        """On a matplotlib figure, with a band for each row."""
        titles, colours = zip(*_SHOWN.values(), strict=True)
        for axes, (name, counts) in zip(figure.subplots(len(self.rows), sharex=True), self.rows.items(), strict=True):
            lengths = counts.sum(axis=1)
            shares = (counts[:, list(_SHOWN)] / lengths[:, None]).T
            edges = np.append(0, np.cumsum(lengths))
            bands = axes.stackplot(edges, np.c_[shares, shares[:, -1]], colors=colours, step="post", linewidth=0)
            axes.set(xlim=(0, edges[-1]), ylim=(0, 1), yticks=[])
            axes.set_ylabel(name, rotation=0, ha="right", va="center")
        axes.xaxis.set_major_formatter("{x:,.0f}")
        axes.set_xlabel("cycles (simulated)")
        figure.axes[0].legend(
            bands, titles, ncol=len(titles), loc="lower center", bbox_to_anchor=(0.5, 1), frameon=False
        )


class Profiler:
    """A connection to `sim` that records every cycle."""

    def __init__(self, connection: Connection, record: Path, loops: tuple[str, ...], channels: tuple[int, ...]) -> None:
        self.connection, self._record, self._loops, self._channels = connection, record, loops, channels
        record.write_text("")  # drops the launch that identified the kernel

    def profile(self) -> Profile | None:
        """Of all launches so far, if there were any."""
        stretches = [stretch for line in self._record.read_text().splitlines() for stretch in json.loads(line)]
        if not stretches:
            return None
        counts = np.array(stretches, np.int64).reshape(len(stretches), -1, len(Activity))
        named = {loop for loops in _STAGES.values() for loop in loops}
        rows = {}
        for stage, loops in {**_STAGES, **{loop: (loop,) for loop in self._loops if loop not in named}}.items():
            rows[stage] = counts[:, [index for index, loop in enumerate(self._loops) if loop in loops]].sum(axis=1)
            rows[stage][:, Activity.IDLE] += counts[:, 0].sum(axis=1) - rows[stage].sum(axis=1)
        for channel in sorted(set(self._channels)):
            users = (name for name, used in zip(abi.POINTERS, self._channels, strict=True) if used == channel)
            buffers = dict.fromkeys(name.rstrip("0123") for name in users if name not in (*abi.RECORDS, "predecessors"))
            rows[f"channel {channel}: {', '.join(buffers)}"] = counts[:, len(self._loops) + channel]
        return Profile(rows)


@contextmanager
def profiler(board: str | None = None, **options: Any) -> Iterator[Profiler]:
    profile = board_profile(board)
    with tempfile.TemporaryDirectory(prefix="hopflow-") as folder:
        record = Path(folder) / "activity"
        with connect_simulated("sim", board, None, options, activity_file=record) as connection:
            loops = lowered_interface(kernel_design(profile, options)).loops
            yield Profiler(connection, record, loops, memory_timing(profile).channels)
