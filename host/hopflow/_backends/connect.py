"""Opens backends by name."""

from __future__ import annotations

import os
import threading
import warnings
from contextlib import AbstractContextManager, nullcontext
from functools import cache
from typing import Any
from weakref import WeakSet

from .._base import arguments
from .._errors import InputError
from .._search.interface import Connection
from . import BACKENDS
from .cpu import Cpu
from .reference import Reference

Recipe = tuple[str, dict[str, Any]]  # the arguments of `connect`

_connections: WeakSet[Connection] = WeakSet()


def connect(
    name: str,
    *,
    board: str | None = None,
    bitstream: str | os.PathLike[str] | None = None,
    timeout: float | None = None,
    **build_options: Any,
) -> Connection:
    """Opens a backend, and keeps it and the graphs on it ready between queries.

    Parameters
    ----------
    name : {"auto", "cpu", "sim", "csim", "pynq", "xrt", "reference"}
        - "cpu": the native engine.
        - "sim": the kernel's RTL under cocotb and Verilator, which counts cycles. It needs the extra `sim`.
        - "csim": the kernel's C++, compiled for this machine.
        - "pynq": a Zynq board (KV260 or PYNQ-Z2).
        - "xrt": an Alveo card (U250, U280 or U55C).
        - "reference": textbook algorithms in plain Python.
        - "auto": the board that `bitstream` or the environment variable HOPFLOW_BITSTREAM names, else "cpu".
    board : {"u250", "u280", "u55c", "kv260", "pynq-z2"}, optional
        The board profile that "sim" and "csim" build the kernel for. The default is "u250".
    bitstream : path, optional
        The .bit for "pynq", with its .hwh beside it, or the .xclbin for "xrt". The default is HOPFLOW_BITSTREAM.
    timeout : float, optional
        Seconds for each launch of the kernel. The default is 120 on a board, and no limit for "sim" and "csim".
    **build_options
        - `threads` (int), for "cpu". The default is one for each usable core.
        - `lanes` (int), for "sim" and "csim": the arcs in a memory word. It is a power of two, up to the default,
          which is the board's most.
        - `on_chip_vertices` (int), for "sim" and "csim": the kernel's on-chip capacity. The default is the board's.

    Returns
    -------
    Connection
        Pass it to any query as `backend=`. Use it in a `with` block, or call its `close`.

    Raises
    ------
    InputError
        If the name is unknown, or an option is invalid or belongs to another backend.
    DeviceError
        If the backend cannot run here, or another process holds the board.

    Warns
    -----
    UserWarning
        If `timeout` is given to "cpu" or "reference", which cannot keep it.

    Notes
    -----
    A forked process can go on using a connection to "cpu" or "reference". The others raise `DeviceError` there, so
    connect after the fork.

    Examples
    --------
    >>> graph = hopflow.read("examples/harbour.csv")
    >>> with hopflow.connect("cpu", threads=1) as engine:
    ...     [hopflow.sssp(graph, start, backend=engine).distance("Park") for start in ("Quay", "Ferry")]
    [10.6, 8.1]
    """
    arguments.choice("the backend", name, BACKENDS)
    timeout = None if timeout is None else arguments.positive_number("timeout", timeout)
    if name in ("pynq", "xrt") or (name == "auto" and (bitstream or _names_a_board())):
        from .fpga.devices import connect_board

        connection = connect_board(name, board, bitstream, timeout, build_options)
    elif bitstream is not None:
        raise InputError(f"the backend {name!r} takes no bitstream")
    elif name in ("sim", "csim"):
        from .fpga.sim.simulated import connect_simulated

        connection = connect_simulated(name, board, timeout, build_options)
    else:
        connection = _connect_host("cpu" if name == "auto" else name, board, dict(build_options))
        if timeout is not None:
            warnings.warn(
                f"the backend {connection._name!r} ignores timeout, which limits launches of the kernel", stacklevel=2
            )
            timeout = None  # or each of a cluster's workers would warn again
    connection._options = {"board": board, "bitstream": bitstream, "timeout": timeout, **build_options}
    _connections.add(connection)
    return connection


def recipe_of(backend: str | Connection) -> Recipe:
    if isinstance(backend, Connection):
        return backend._name, backend._options
    return arguments.choice("the backend", backend, BACKENDS), {}


def opened(backend: str | Connection) -> AbstractContextManager[Connection]:
    """The connection for one query. A connection stays open for its owner; "auto" and "cpu" stay for the process."""
    if not isinstance(backend, str):
        return nullcontext(backend) if isinstance(backend, Connection) else connect(backend)
    if backend == "auto" and _names_a_board():
        from .fpga.devices import board_for_query

        return board_for_query()
    return _shared_cpu() if backend in ("auto", "cpu") else connect(backend)


def _names_a_board() -> bool:
    return bool(os.environ.get("HOPFLOW_BITSTREAM"))


def _connect_host(name: str, board: str | None, options: dict[str, Any]) -> Connection:
    threads = options.pop("threads", None) if name == "cpu" else None
    refused = ["board", *options] if board else list(options)
    if refused:
        raise InputError(f"the backend {name!r} has no option {refused[0]!r}")
    if name == "reference":
        return Reference()
    return Cpu(None if threads is None else arguments.whole_number("threads", threads, least=1))


@cache
def _shared_cpu() -> AbstractContextManager[Connection]:
    return nullcontext(connect("cpu"))


def _after_fork() -> None:
    """A thread that was inside a query at the fork is gone, and would never release its connection's lock."""
    for connection in _connections:
        connection._lock = threading.RLock()
    _shared_cpu.cache_clear()  # the child may be given other cores


os.register_at_fork(after_in_child=_after_fork)
