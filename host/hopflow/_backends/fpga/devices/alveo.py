"""An Alveo card, through XRT."""

from __future__ import annotations

import ctypes
import errno
import os
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hopflow._errors import DeviceError

from .. import abi
from .bitstream import BUILD_ONE, signature_of
from .hardware import Buffer, Hardware, memory_full
from .lock import BoardBusy, lock_of
from .xclbin import Bank, Xclbin, read_xclbin
from .xrt_api import CallFailed, State, Sync, Xrt

_MOST_CARDS = 16
_MILLISECONDS_A_WAIT = 50  # Ctrl-C is seen only between waits
_BANK_BITS = 0xFFFF  # newer XRT keeps a slot number above them
_UNFINISHED = (State.NEW, State.QUEUED, State.RUNNING, State.SUBMITTED, State.TIMEOUT)
_LARGEST_BUFFER = (1 << 32) - 1  # XRT allocates a larger one, and then fails to sync it
_TWO_STAGES = "a U250 also needs its shell loaded after each boot, with `xbmgmt program --shell`"
_MORE_MEMORY = "use a card with larger banks, or the backend 'cpu'"


def _open_card(xrt: Xrt, index: int) -> int:
    try:
        return xrt.open_card(index)
    except CallFailed as error:
        if error.code in (errno.EACCES, errno.EPERM):
            raise DeviceError(f"no permission to open the card ({error}); join the group that owns /dev/dri") from None
        raise DeviceError(
            f"XRT finds no card ({error}); check that `{xrt.tool()} examine` lists one for this user; {_TWO_STAGES}"
        ) from None


def find_card() -> None:
    xrt = Xrt()
    xrt.library.xrtDeviceClose(_open_card(xrt, 0))


def _arguments_in(path: Path, xclbin: Xclbin) -> list[str]:
    if abi.TOP not in xclbin.kernels:
        holds = ", ".join(xclbin.kernels) or "no kernel"
        raise DeviceError(f"{path} holds {holds} and not {abi.TOP}, so it is not hopflow's; {BUILD_ONE}")
    return xclbin.kernels[abi.TOP]


class AlveoDevice(Hardware):
    def __init__(self, bitstream: Path, *, briefly: bool = False) -> None:
        super().__init__(briefly=briefly)
        self._handles = ExitStack()
        xclbin = read_xclbin(bitstream)
        pointers, scalars = signature_of(bitstream, _arguments_in(bitstream, xclbin))
        self.arguments, self.platform, self.megahertz = pointers + scalars, xclbin.platform, xclbin.megahertz
        self._xrt, self._banks = Xrt(), xclbin.banks
        self._reset = f"reset the card with `{self._xrt.tool()} reset`"
        try:
            self._card = self._program(bitstream)
            kernel = self._call("xrtPLKernelOpen", self._card, xclbin.uuid, abi.TOP.encode())
            self._handles.callback(self._xrt.library.xrtKernelClose, kernel)
            self._run = self._call("xrtRunOpen", kernel)
            self._handles.callback(self._xrt.library.xrtRunClose, self._run)
            self._groups = {
                name: self._call("xrtKernelArgGroupId", kernel, index) for index, name in enumerate(pointers)
            }
        except BaseException:
            self.close()
            raise

    def _program(self, bitstream: Path) -> int:
        """The first card that is free and accepts the bitstream."""
        refusals: list[str] = []
        for index in range(_MOST_CARDS):
            try:
                card = _open_card(self._xrt, index)
            except DeviceError:
                if refusals:
                    break
                raise
            self._handles.callback(self._xrt.library.xrtDeviceClose, card)
            self._lock = lock_of(f"alveo-{index}", "the card")
            try:
                self.hold()
                self._xrt.call("xrtDeviceLoadXclbinFile", card, os.fsencode(bitstream))
            except (BoardBusy, CallFailed) as error:
                refusals.append(f"card {index}: {error}")
                self._handles.close()
                self.let_go()
            else:
                self._stamp = self._lock.new_stamp()
                return card
        shell = f"; {_TWO_STAGES}" if "u250" in self.platform else ""
        raise DeviceError(
            f"no card accepts {bitstream} ({'; '.join(refusals)}); it needs one with the platform "
            f"{self.platform} that no other program is using, which `{self._xrt.tool()} examine` shows{shell}"
        )

    def _call(self, name: str, *arguments: Any) -> int:
        try:
            return self._xrt.call(name, *arguments)
        except CallFailed as error:
            raise DeviceError(f"XRT's {error}; see its message above and `dmesg`, or {self._reset}") from None

    def _allocate(self, size: int, argument: str) -> Buffer:
        group = self._groups[argument]
        index = group & _BANK_BITS
        bank = self._banks[index] if index < len(self._banks) else Bank("unlisted", 0)
        memory = f"memory bank {index} ({bank.name})"
        held = self._held(memory)
        available = max(bank.size - held, 0)
        if size > _LARGEST_BUFFER:
            cure = "XRT has no buffer of 4 GiB or more, so use the backend 'cpu'"
            raise memory_full(argument, size, memory, min(available, _LARGEST_BUFFER), held, cure)
        if bank.size and size > available:
            raise memory_full(argument, size, memory, available, held, _MORE_MEMORY)
        try:
            return Buffer(size, memory, self._xrt.call("xrtBOAlloc", self._card, size, 0, group))
        except CallFailed as error:
            cure = f"but XRT's {error}, so stop other programs that use the card, {_MORE_MEMORY}"
            raise memory_full(argument, size, memory, available, held, cure) from None

    def _free(self, buffer: Buffer) -> None:
        self._xrt.library.xrtBOFree(buffer.handle)
        buffer.handle = None

    def _write(self, buffer: Buffer, content: NDArray[np.uint8], offset: int) -> None:
        self._call("xrtBOWrite", buffer.handle, content.ctypes.data, len(content), offset)
        self._call("xrtBOSync", buffer.handle, Sync.TO_DEVICE, len(content), offset)

    def _view(self, buffer: Buffer, size: int, offset: int) -> memoryview:
        """The sync lands in XRT's own copy of the buffer, so nothing is copied again."""
        self._call("xrtBOSync", buffer.handle, Sync.FROM_DEVICE, size, offset)
        mapped = (ctypes.c_char * buffer.size).from_address(self._call("xrtBOMap", buffer.handle))
        return memoryview(mapped).cast("B")[offset : offset + size]

    def _set_arguments(self, arguments: Mapping[int, Buffer | int]) -> None:
        for index, value in arguments.items():
            typed = ctypes.c_void_p(value.handle) if isinstance(value, Buffer) else ctypes.c_uint32(value)
            self._call("xrtRunSetArg", self._run, index, typed)

    def _start(self) -> None:
        try:
            self._call("xrtRunStart", self._run)
        except DeviceError:
            self._stopped()
            raise

    def _has_finished(self, waited: float) -> bool:
        state = self._xrt.call("xrtRunWaitFor", self._run, _MILLISECONDS_A_WAIT)
        if state != State.COMPLETED and state not in _UNFINISHED:
            name = next((each.name for each in State if each == state), state)
            raise DeviceError(f"XRT ended the run in the state {name}; see `dmesg`, and {self._reset}")
        return state == State.COMPLETED

    def _is_idle(self) -> bool:
        return self._xrt.call("xrtRunWaitFor", self._run, 1) not in _UNFINISHED  # 0 would wait for ever

    def _close(self) -> None:
        self._handles.close()
