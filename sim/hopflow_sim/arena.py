"""Device memory for a design that runs in a child process: one anonymous file that both sides share."""

from __future__ import annotations

import mmap
import os
import struct
import tempfile
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from .errors import SimulationError

# arena.hpp is the child's side. The first page lists the one buffer that each pointer argument may reach.
BASE_ADDRESS = 1 << 36  # above 4 GiB, so that both words of a pointer matter
CAPACITY = 1 << 36
WINDOW = struct.Struct("<QQ")
_PAGE = 4096
_MOST_BYTES_A_CALL = 1 << 30


class Buffer(NamedTuple):
    address: int
    size: int


class Arena:
    def __init__(self) -> None:
        in_memory = hasattr(os, "memfd_create")
        self._file = open(os.memfd_create("hopflow"), "r+b", 0) if in_memory else tempfile.TemporaryFile()  # noqa: SIM115
        self.descriptor = self._file.fileno()
        self._buffers: list[Buffer] = []
        self._mapped: dict[Buffer, memoryview] = {}
        self._owner = os.getpid()
        self._fit_file()

    def allocate(self, size: int, argument: str = "a buffer") -> Buffer:
        """A buffer in the first gap that holds it. What it contains is undefined."""
        self._require_owner()
        address = BASE_ADDRESS + _PAGE
        for taken in sorted(self._buffers, key=lambda buffer: buffer.address):
            if address + size < taken.address:
                break
            address = (taken.address + taken.size) // _PAGE * _PAGE + _PAGE
        if address + size > BASE_ADDRESS + CAPACITY:
            raise SimulationError(f"{argument} needs {size:,} bytes, and all device memory is {CAPACITY:,} bytes")
        self._buffers.append(Buffer(address, size))
        self._fit_file()
        return self._buffers[-1]

    def free(self, buffer: Buffer) -> None:
        self._require_owner()
        self._buffers.remove(buffer)
        self._mapped.pop(buffer, None)
        self._fit_file()

    def write(self, buffer: Buffer, data: NDArray[Any] | bytes, *, offset: int = 0) -> None:
        self._require_owner()
        if isinstance(data, bytes):
            self.view(buffer, len(data), offset)[:] = data
            return
        # A mapping would take a page fault for each page of a new buffer.
        content = np.ascontiguousarray(data).reshape(-1).view(np.uint8).data
        position, done = self._position(buffer, len(content), offset), 0
        while done < len(content):
            done += os.pwrite(self.descriptor, content[done : done + _MOST_BYTES_A_CALL], position + done)

    def view(self, buffer: Buffer, size: int, offset: int = 0) -> memoryview:
        """The bytes themselves, which must not be touched once the buffer is freed."""
        mapped = self._mapped.get(buffer)
        if mapped is None or not 0 <= offset <= len(mapped) - size:
            mapped = self._mapped[buffer] = self._map(self._position(buffer, size, offset) - offset, buffer.size)
        return mapped[offset : offset + size]

    def read(self, buffer: Buffer, dtype: DTypeLike, count: int, *, offset: int = 0) -> NDArray[Any]:
        self._require_owner()
        return np.frombuffer(self.view(buffer, count * np.dtype(dtype).itemsize, offset), dtype).copy()

    def open_windows(self, buffers: list[Buffer]) -> None:
        self._require_owner()
        os.pwrite(self.descriptor, b"".join(WINDOW.pack(start, start + size) for start, size in buffers), 0)

    def close(self) -> None:
        self._mapped.clear()
        self._file.close()

    def _require_owner(self) -> None:
        """A forked copy shares this memory and the design's process with its parent, and would mix their answers."""
        if os.getpid() != self._owner:
            raise SimulationError("this connection belongs to the process that opened it; connect after the fork")

    def _position(self, buffer: Buffer, size: int, offset: int) -> int:
        if buffer not in self._buffers or not 0 <= offset <= buffer.size - size:
            raise SimulationError(f"{size:,} bytes do not fit in a live buffer at {buffer.address:#x}")
        return buffer.address - BASE_ADDRESS + offset

    def _map(self, start: int, size: int) -> memoryview:
        if not size:
            return memoryview(bytearray())
        before = start % mmap.ALLOCATIONGRANULARITY
        return memoryview(mmap.mmap(self.descriptor, before + size, offset=start - before))[before:]

    def _fit_file(self) -> None:
        end = max((each.address + each.size - BASE_ADDRESS for each in self._buffers), default=_PAGE)
        self._file.truncate(end)
