"""What every real device must do: hold its board, account for its buffers, and free none under a running kernel."""

from __future__ import annotations

import ctypes
import os
import time
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any
from weakref import WeakSet

import numpy as np
from numpy.typing import NDArray

from hopflow._errors import DeviceError

from ..link import MemoryFull
from .lock import BoardLock

DEFAULT_TIMEOUT = 120.0  # seconds a launch

# Devices whose kernel outlived its run. This keeps their buffers from the garbage collector.
_unfinished: set[Hardware] = set()
_devices: WeakSet[Hardware] = WeakSet()


@dataclass(eq=False)
class Buffer:
    size: int
    memory: str  # the name of the memory that it lies in
    handle: Any


def memory_full(argument: str, size: int, memory: str, available: int, held: int, cure: str) -> MemoryFull:
    return MemoryFull(
        f"the graph does not fit in {memory}: the buffer {argument!r} needs {size:,} bytes, and {available:,} are "
        f"available beside the {held:,} that its other buffers take; {cure}"
    )


def release_finished() -> None:
    """Frees what closed devices had to keep, where their kernel has stopped since."""
    for device in list(_unfinished):
        if device._closed:
            device.close()


def _keep_inherited() -> None:
    """A forked child shares its parent's handles. If it collected pynq's buffers, even at exit, they would be freed."""
    for device in _devices:
        ctypes.pythonapi.Py_IncRef(ctypes.py_object(device))


os.register_at_fork(after_in_child=_keep_inherited)


class Hardware(ABC):
    """A `Device` for the driver. A subclass supplies the calls into its vendor's library.

    It holds its board from the start. One that holds it `briefly` lets go between queries.
    """

    arguments: tuple[str, ...]  # the kernel's, in order
    platform: str  # what the bitstream says that it was built for
    megahertz: float | None  # the kernel's clock, if the bitstream names it
    _reset: str  # how a user stops a hung kernel
    _lock: BoardLock
    _stamp: bytes  # the lock's, when this device programmed the board

    def __init__(self, *, briefly: bool) -> None:
        self.kernel_seconds = 0.0  # from start to done by the host's clock, over all runs
        self._buffers: list[Buffer] = []
        self._retired: list[Buffer] = []  # freed by the driver, but perhaps still in the kernel's use
        self._given: dict[int, Buffer | int] = {}  # the arguments that the kernel has, by position
        self._running = self._closed = False
        self._briefly, self._holds = briefly, 0
        self._owner = os.getpid()
        _devices.add(self)

    def hold(self) -> None:
        self._lock.acquire(briefly=self._briefly)
        self._holds += 1

    def let_go(self) -> None:
        if self._holds and self._owner == os.getpid():
            self._holds -= 1
            self._lock.release(briefly=self._briefly)

    def is_loaded(self) -> bool:
        """Whether the board is still as this device programmed it."""
        return self._lock.stamp() == self._stamp

    def is_hung(self) -> bool:
        """Whether the run of a query that has ended still goes on."""
        return self._running and self._holds <= 1 and not self._is_idle()

    def allocate(self, size: int, argument: str) -> Buffer:
        self._require_idle()
        self._buffers.append(self._allocate(size, argument))
        return self._buffers[-1]

    def free(self, buffer: Buffer) -> None:
        self._buffers.remove(buffer)
        self._retired.append(buffer)
        self._settle()

    def free_all(self) -> None:
        self._retired += self._buffers
        self._buffers = []
        self._settle()

    def write(self, buffer: Buffer, data: NDArray[Any] | bytes, *, offset: int = 0) -> None:
        self._require_idle()
        array = np.frombuffer(data, np.uint8) if isinstance(data, bytes) else np.ascontiguousarray(data)
        if array.nbytes:
            _require_within(buffer, array.nbytes, offset)
            self._write(buffer, array.reshape(-1).view(np.uint8), int(offset))

    def view(self, buffer: Buffer, size: int, offset: int = 0) -> memoryview:
        self._require_idle()
        _require_within(buffer, size, offset)
        return self._view(buffer, int(size), int(offset)) if size else memoryview(b"")

    def run(self, arguments: Sequence[Any], timeout: float | None) -> None:
        """Each argument costs a call into the vendor's library, so only those that have changed are set."""
        self._require_idle()
        given, self._given = self._given, {}
        values = dict(enumerate(each if isinstance(each, Buffer) else int(each) & 0xFFFFFFFF for each in arguments))
        self._set_arguments({index: value for index, value in values.items() if value != given.get(index)})
        timeout = DEFAULT_TIMEOUT if timeout is None else timeout
        self._running = True
        _unfinished.add(self)
        started = time.monotonic()
        self._start()
        while not self._has_finished(waited := time.monotonic() - started):
            if waited > timeout:
                raise DeviceError(
                    f"the kernel did not finish within {timeout:g} s; allow a longer timeout, or if it is hung, "
                    f"{self._reset}"
                )
        self.kernel_seconds += time.monotonic() - started
        self._given = values  # after a fault, the device may have been reset
        self._stopped()

    def close(self) -> None:
        self._closed = True
        if self._owner != os.getpid():  # a forked copy would free the parent's buffers
            return
        try:
            self.free_all()
            if not self._running:
                self._close()
        finally:
            while self._holds:
                self.let_go()

    def __del__(self) -> None:
        if not self._closed:
            self.close()

    def _held(self, memory: str) -> int:
        return sum(buffer.size for buffer in self._buffers if buffer.memory == memory)

    def _stopped(self) -> None:
        self._running = False
        _unfinished.discard(self)

    def _settle(self) -> None:
        """A run that a timeout or Ctrl-C left behind may have ended by now."""
        if self._owner != os.getpid():
            raise DeviceError("this connection belongs to the process that opened it; connect after the fork")
        if self._running and self._is_idle():
            self._stopped()
        while self._retired and not self._running:
            self._free(self._retired.pop())

    def _require_idle(self) -> None:
        if self._closed:
            raise DeviceError("the device is closed; connect again")
        self._settle()
        if self._running:
            raise DeviceError(f"the kernel is still busy with an earlier query; wait for it, or {self._reset}")

    @abstractmethod
    def _allocate(self, size: int, argument: str) -> Buffer: ...
    @abstractmethod
    def _free(self, buffer: Buffer) -> None: ...
    @abstractmethod
    def _write(self, buffer: Buffer, content: NDArray[np.uint8], offset: int) -> None: ...
    @abstractmethod
    def _view(self, buffer: Buffer, size: int, offset: int) -> memoryview: ...
    @abstractmethod
    def _set_arguments(self, arguments: Mapping[int, Buffer | int]) -> None: ...
    @abstractmethod
    def _start(self) -> None: ...
    @abstractmethod
    def _has_finished(self, waited: float) -> bool:
        """May block for a moment. Raises if the run ended badly."""

    @abstractmethod
    def _is_idle(self) -> bool:
        """Whether the kernel has stopped, well or badly. Neither blocks nor raises."""

    @abstractmethod
    def _close(self) -> None:
        """May be called more than once."""


def _require_within(buffer: Buffer, size: int, offset: int) -> None:
    if not 0 <= offset <= buffer.size - size:
        raise DeviceError(f"{size:,} bytes at offset {offset:,} do not fit in a buffer of {buffer.size:,}")
