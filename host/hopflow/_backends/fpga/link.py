"""The link to a device, for a kernel of any layout: its buffers, its launches, and the totals of both."""

from __future__ import annotations

import struct
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any, Protocol

from numpy.typing import NDArray

from hopflow._errors import DeviceError
from hopflow._search.interface import Usage

from . import abi

_GRAPHS_KEPT = 4
SECONDS_TO_IDENTIFY = 60
_REPORT = struct.Struct(f"<{abi.Mail.SOURCES:d}Q")


class Device(Protocol):
    """All that differs between a simulator and a board. A buffer is whatever `allocate` returns."""

    def allocate(self, size: int, argument: str) -> Any:
        """A buffer that the named pointer argument can reach."""

    def free(self, buffer: Any) -> None: ...
    def write(self, buffer: Any, data: NDArray[Any] | bytes, *, offset: int = 0) -> None: ...
    def view(self, buffer: Any, size: int, offset: int = 0) -> memoryview:
        """The bytes, perhaps without a copy: they change with the next run, and are gone once the buffer is freed."""

    def run(self, arguments: Sequence[Any], timeout: float | None) -> int | None:
        """Returns the cycles from start to done, if the device counts them."""

    def close(self) -> None: ...


class MemoryFull(DeviceError):
    """An allocation failed. Freeing other graphs, or asking for less, may help."""

    argument = ""  # whose buffer it was


class Link:
    """Recent graphs stay on the device, so a query moves only its sources and its answer."""

    def __init__(self, device: Device, timeout: float | None = None) -> None:
        self.device, self.timeout = device, timeout
        self._graphs: dict[Hashable, list[Any]] = {}
        self._scratch: dict[str, tuple[Any, int]] = {}
        self.launches = self.bytes_moved = self.relaxations = self.rounds = 0
        self.cycles: int | None = None
        self.buffers_freed = 0  # while this stands, every buffer that was given out is still there

    @property
    def usage(self) -> Usage:
        return Usage(self.launches, self.cycles, self.bytes_moved)

    def resident(self, key: Hashable, pack: Callable[[], Mapping[str, NDArray[Any]]]) -> list[Any]:
        """The buffers of a graph. `pack` gives their contents by argument, and is called only if they are not there."""
        buffers = self._graphs.pop(key, None)
        if buffers is None:
            if len(self._graphs) == _GRAPHS_KEPT:
                self.evict(next(iter(self._graphs)))
            buffers = self._upload(pack())
        self._graphs[key] = buffers  # the least recently used stays first
        return buffers

    def evict(self, key: Hashable) -> None:
        for buffer in self._graphs.pop(key):
            self._free(buffer)

    def scratch(self, argument: str, size: int) -> Any:
        """A buffer of at least this size, which later launches reuse."""
        if argument in self._scratch and self._scratch[argument][1] < size:
            self.release(argument)
        if argument not in self._scratch:
            self._scratch[argument] = self._allocate(size, argument), size
        return self._scratch[argument][0]

    def release(self, argument: str) -> None:
        if argument in self._scratch:
            self._free(self._scratch.pop(argument)[0])

    def empty(self) -> None:
        """Frees every buffer."""
        for key in list(self._graphs):
            self.evict(key)
        for argument in list(self._scratch):
            self.release(argument)

    def view(self, argument: str, size: int, offset: int = 0) -> memoryview:
        """To be decoded at once, and not kept."""
        self.bytes_moved += size
        return self.device.view(self._scratch[argument][0], size, offset)

    def run(
        self, arguments: Sequence[Any], version: int, request: Sequence[int], timeout: float | None, words: int = 0
    ) -> tuple[tuple[int, ...], bytes]:
        """Launches the kernel with `request` in its mailbox. Returns its report, and that many words after it."""
        mail = struct.pack(f"<{_REPORT.size}x{len(request)}Q", *request)
        self.device.write(arguments[0], mail)
        self.bytes_moved += len(mail)
        self.launches += 1
        cycles = self.device.run(arguments, timeout)
        if cycles is not None:
            self.cycles = (self.cycles or 0) + cycles
        mail = self.view("mailbox", _REPORT.size + abi.MAIL_WORD.itemsize * words).tobytes()
        report = _REPORT.unpack_from(mail)
        signature, reported = report[:2]
        if signature != abi.SIGNATURE:
            raise DeviceError("the device finished without hopflow's report; it holds some other kernel")
        if reported != version:
            raise DeviceError(
                f"the kernel has layout version {reported}, but the arguments of version {version}; "
                "use the hopflow that it was built with, or build it again"
            )
        return report, mail[_REPORT.size :]

    def _upload(self, contents: Mapping[str, NDArray[Any]]) -> list[Any]:
        buffers = []
        try:
            for argument, content in contents.items():
                buffers.append(self._allocate(content.nbytes, argument))
                self.device.write(buffers[-1], content)
                self.bytes_moved += content.nbytes
        except BaseException:
            for buffer in buffers:
                self.device.free(buffer)
            raise
        return buffers

    def _free(self, buffer: Any) -> None:
        self.buffers_freed += 1
        self.device.free(buffer)

    def _allocate(self, size: int, argument: str) -> Any:
        """Even a port that is not used needs a buffer."""
        try:
            return self.device.allocate(size + -size % abi.PADDING or abi.PADDING, argument)
        except MemoryFull as full:
            full.argument = argument
            raise
