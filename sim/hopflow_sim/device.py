"""A design running in a child process, over shared memory.

The host sends a line with the arguments' values. The child answers with a line when the design is done, holding the
cycles that it took if it counts them. The child exits when its socket closes.
"""

from __future__ import annotations

import os
import socket
import subprocess
import tempfile
import weakref
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import IO

from .arena import Arena, Buffer
from .errors import SimulationError
from .tools import last_lines

_SECONDS_TO_EXIT = 10
_SECONDS_TO_START = 120
_LONGEST_REPLY = 64


class _Child:
    def __init__(self, command: Sequence[str], environment: Mapping[str, str], arena: Arena) -> None:
        self._log = tempfile.TemporaryFile("w+", errors="replace")  # noqa: SIM115
        self._socket, remote = socket.socketpair()
        shared = {"HOPFLOW_SOCKET_FD": remote.fileno(), "HOPFLOW_ARENA_FD": arena.descriptor}
        with remote:
            self.process = subprocess.Popen(
                command,
                env={**os.environ, **environment, **{name: str(number) for name, number in shared.items()}},
                pass_fds=list(shared.values()),
                stdin=subprocess.DEVNULL,
                stdout=self._log,
                stderr=subprocess.STDOUT,
                start_new_session=True,  # Ctrl-C is the host's to handle
            )
        self.stop = weakref.finalize(self, _stop, os.getpid(), self.process, self._socket, self._log)

    def exchange(self, request: bytes, timeout: float | None) -> bytes:
        if timeout != self._socket.gettimeout():
            self._socket.settimeout(timeout)
        try:
            self._socket.sendall(request)
            reply = self._socket.recv(_LONGEST_REPLY)  # the child sends it in one piece
        except TimeoutError:
            if not request:
                raise SimulationError(f"the simulator did not start within {timeout:g} s") from None
            raise SimulationError(f"the kernel did not finish within {timeout:g} s; allow a longer timeout") from None
        except ConnectionError:
            reply = b""
        if not reply:
            status = self.process.wait()
            self._log.seek(0)
            log = self._log.read()
            faults = [line.removeprefix("fault: ") for line in log.splitlines() if line.startswith("fault: ")]
            raise SimulationError(
                faults[0]
                if faults
                else f"the simulator died with status {status}; the next query starts a new one\n{last_lines(log)}"
            )
        return reply.strip()


def _stop(owner: int, process: subprocess.Popen[bytes], channel: socket.socket, log: IO[str]) -> None:
    if os.getpid() != owner:  # a forked copy of the host does not own the child
        return
    with suppress(OSError):
        channel.shutdown(socket.SHUT_RDWR)  # closing is not enough while a forked copy has the socket open
    channel.close()
    log.close()
    try:
        process.wait(_SECONDS_TO_EXIT)  # long enough to finish a waveform file
    except subprocess.TimeoutExpired:
        process.kill()
        process.wait()


class ProcessDevice(Arena):
    """After a fault, a timeout or Ctrl-C the next run starts a new child. The buffers outlive it."""

    def __init__(self, command: Sequence[str], environment: Mapping[str, str]) -> None:
        super().__init__()
        self._command, self._environment = command, environment
        self._child: _Child | None = None
        self._arguments: list[Buffer | int] | None = None  # of the last run, which the next often repeats
        self._request = b""

    @property
    def pid(self) -> int | None:
        return self._child.process.pid if self._child else None

    def run(self, arguments: Sequence[Buffer | int], timeout: float | None = None) -> int | None:
        """Runs the design once, and returns the cycles from start to done."""
        self._require_owner()
        if arguments != self._arguments:
            self._arguments = None
            self.open_windows([each for each in arguments if isinstance(each, Buffer)])
            values = (each.address if isinstance(each, Buffer) else each & 0xFFFFFFFF for each in arguments)
            self._request, self._arguments = f"{' '.join(map(str, values))}\n".encode(), list(arguments)
        try:
            if not self._child:
                self._child = _Child(self._command, self._environment, self)
                self._child.exchange(b"", _SECONDS_TO_START)
            reply = self._child.exchange(self._request, timeout)
        except BaseException:
            if self._child:
                self._child.process.kill()
            self._stop_child()
            raise
        return int(reply) if reply else None

    def close(self) -> None:
        self._stop_child()
        super().close()

    def _stop_child(self) -> None:
        if self._child:
            self._child.stop()
        self._child = None
