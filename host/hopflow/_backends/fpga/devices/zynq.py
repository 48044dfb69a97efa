"""A Zynq board, through the pynq package."""

from __future__ import annotations

import os
import re
import time
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hopflow._errors import DeviceError
from hopflow_sim.design import AP_CONTINUE, AP_DONE, AP_IDLE, AP_START, CONTROL, FIRST_ARGUMENT

from .. import abi
from .bitstream import BUILD_ONE, identity_of, signature_of
from .hardware import Buffer, Hardware, memory_full
from .hwh import read_handoff
from .lock import lock_of

_MEMORY = "contiguous memory (CMA)"
_MORE_MEMORY = "raise cma= on Linux's command line, or use the backend 'cpu'"
_MEMINFO = Path("/proc/meminfo")
_AS_ROOT = "run as root with the PYNQ environment, for example under `sudo -i`"
_SECONDS_SPINNING = 0.002
_LONGEST_SLEEP = 0.02
_CLOCK_TOLERANCE = 1.001  # Vivado and pynq round the board's crystal differently


def find_board() -> Any:
    """The pynq module, if it has a board that this user may drive."""
    try:
        import pynq
    except Exception as error:  # beside the wrong numpy or pycparser it fails in many ways
        raise DeviceError(f"cannot import pynq ({error}); use the Python of a board's PYNQ image") from None
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # it says less than the error below
            board = pynq.Device.active_device
    except (RuntimeError, OSError) as error:
        unset = "" if os.environ.get("XILINX_XRT") else " and XILINX_XRT is not set"
        raise DeviceError(f"pynq finds no board ({error}){unset}; on a board, {_AS_ROOT}") from None
    if board.has_capability("MEMORY_MAPPED") and os.geteuid() != 0:
        raise DeviceError(f"no permission to program the board; {_AS_ROOT}")
    return pynq


@contextmanager
def _attempt(action: str, cure: str) -> Iterator[None]:
    """pynq has no errors of its own: a bad file may raise anything."""
    try:
        yield
    except Exception as error:
        is_denied = isinstance(error, PermissionError) or "Root permissions" in str(error)
        cause = f"{type(error).__name__}: {error}"
        raise DeviceError(f"pynq could not {action} ({cause}); {_AS_ROOT if is_denied else cure}") from error


def _kernel_name(path: Path, blocks: Mapping[str, Any]) -> str:
    for name, block in blocks.items():
        if str(block.get("type")).split(":")[2:3] == [abi.TOP]:  # vendor:library:name:version
            return name
    raise DeviceError(f"{path} describes no {abi.TOP} kernel, so it is not hopflow's; {BUILD_ONE}")


def _argument_offsets(registers: Mapping[str, Any]) -> dict[str, int]:
    """In order of address. Vitis lists the two words of a pointer as NAME_1 and NAME_2."""
    offsets = {name: int(each["address_offset"]) for name, each in registers.items()}
    for low in [name for name in offsets if name.endswith("_1")]:
        pointer = low.removesuffix("_1")
        if offsets.get(f"{pointer}_2") == offsets[low] + 4:
            offsets[pointer] = offsets.pop(low)
            del offsets[f"{pointer}_2"]
    return {name: offsets[name] for name in sorted(offsets, key=offsets.__getitem__) if offsets[name] >= FIRST_ARGUMENT}


def _set_clock(clocks: Any, megahertz: float) -> float:
    """Sets the fastest clock that is no faster than the design was timed for, and returns it.

    pynq would copy the design's dividers, which suit Vivado's PLL and perhaps not the one that Linux has set up.
    Given a frequency, it takes the nearest that it can make, above or below.
    """
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        for percent in range(100, 0, -1):
            clocks.fclk0_mhz = megahertz * percent / 100
            if clocks.fclk0_mhz <= megahertz * _CLOCK_TOLERANCE:
                return float(clocks.fclk0_mhz)
    raise ValueError(f"no clock is as slow as {megahertz:g} MHz")


def _traces_of_programming(pynq: Any, overlay: Any) -> list[Path]:
    """The files that pynq writes in whichever process programs the board."""
    traces = list(Path(pynq.pl_server.global_state.STATE_DIR).glob("global_pl_state*.json"))
    if firmware := getattr(overlay, "firmware_path", None):
        traces.append(Path(firmware))
    return traces


def _contiguous_bytes(field: str) -> int | None:
    try:
        match = re.search(rf"^Cma{field}:\s*(\d+) kB", _MEMINFO.read_text(), re.MULTILINE)
    except OSError:
        return None
    return int(match[1]) * 1024 if match else None


class ZynqDevice(Hardware):
    _reset = "connect again, which programs the board afresh"

    def __init__(self, bitstream: Path, *, briefly: bool = False) -> None:
        super().__init__(briefly=briefly)
        self._pynq = find_board()
        self._lock = lock_of("zynq", "the board")
        try:
            self.hold()
            self._program(bitstream, bitstream.with_suffix(".hwh"))
        except BaseException:
            self.close()
            raise

    def is_loaded(self) -> bool:
        """`Overlay.is_loaded` knows only of this process. A trace is missing after `PL.reset`, which is harmless."""
        traces_match = all(identity_of(path) in (identity, None) for path, identity in self._traces.items())
        return traces_match and super().is_loaded() and bool(self._overlay.is_loaded())

    def _program(self, bitstream: Path, description: Path) -> None:
        with _attempt(f"read {bitstream} and {description.name}", f"copy both again, or {BUILD_ONE}"):
            self._pynq.PL.reset()  # or pynq may take the registers from its cache of an older design
            self._overlay = self._pynq.Overlay(str(bitstream), download=False)
            self.platform, self.megahertz = read_handoff(description)
        block = self._overlay.ip_dict[_kernel_name(description, self._overlay.ip_dict)]
        offsets = _argument_offsets(block.get("registers") or {})
        pointers, scalars = signature_of(description, list(offsets))
        self.arguments, self._offsets = pointers + scalars, list(offsets.values())
        self._stamp = self._lock.new_stamp()
        with _attempt(f"program the board with {bitstream}", "check that it was built for this board"):
            if self.megahertz and self._overlay.clock_dict:
                self.megahertz = _set_clock(self._pynq.Clocks, self.megahertz)
                self._overlay.clock_dict = {}
            self._overlay.download()
            self._registers = self._pynq.MMIO(block["phys_addr"], block["addr_range"])
            self._traces = {path: identity_of(path) for path in _traces_of_programming(self._pynq, self._overlay)}

    def _allocate(self, size: int, argument: str) -> Buffer:
        # CmaFree is no limit: Linux lends that memory to its page cache, and takes it back on demand.
        held, total = self._held(_MEMORY), _contiguous_bytes("Total")
        if total and held + size > total:
            raise memory_full(argument, size, _MEMORY, max(total - held, 0), held, _MORE_MEMORY)
        try:
            return Buffer(size, _MEMORY, self._pynq.allocate((size,), np.uint8))
        except (RuntimeError, MemoryError, OSError) as error:
            cure = f"pynq says {str(error)!r}; free other programs' buffers, {_MORE_MEMORY}"
            raise memory_full(argument, size, _MEMORY, _contiguous_bytes("Free") or 0, held, cure) from None

    def _free(self, buffer: Buffer) -> None:
        buffer.handle.freebuffer()
        buffer.handle = None

    def _write(self, buffer: Buffer, content: NDArray[np.uint8], offset: int) -> None:
        part = buffer.handle[offset : offset + len(content)]  # a slice syncs only itself
        np.asarray(part)[:] = content
        with _attempt("send a buffer to the board", self._reset):
            part.sync_to_device()

    def _view(self, buffer: Buffer, size: int, offset: int) -> memoryview:
        """A copy: pynq's buffers bypass the cache, which makes scattered reads of them slow."""
        part = buffer.handle[offset : offset + size]
        with _attempt("fetch a buffer from the board", self._reset):
            part.sync_from_device()
        return np.array(part).data

    def _set_arguments(self, arguments: Mapping[int, Buffer | int]) -> None:
        self._require_loaded()
        for index, value in arguments.items():
            offset = self._offsets[index]
            if isinstance(value, Buffer):
                high, low = divmod(int(value.handle.device_address), 1 << 32)
                self._registers.write(offset, low)
                self._registers.write(offset + 4, high)
            else:
                self._registers.write(offset, value)

    def _start(self) -> None:
        self._registers.write(CONTROL, AP_START)

    def _has_finished(self, waited: float) -> bool:
        if waited > _SECONDS_SPINNING:  # to program the board takes longer than that
            time.sleep(min(waited / 50, _LONGEST_SLEEP))
            self._require_loaded()
        return self._poll()

    def _is_idle(self) -> bool:
        return not self.is_loaded() or self._poll()

    def _poll(self) -> bool:
        flags: int = self._registers.read(CONTROL)  # once only: without ap_ctrl_chain, reading clears done
        if flags & AP_DONE:
            self._registers.write(CONTROL, AP_CONTINUE)
        return bool(flags & AP_DONE) or flags & (AP_IDLE | AP_START) == AP_IDLE

    def _require_loaded(self) -> None:
        """An access to registers that are no longer there can hang the processor."""
        if not self.is_loaded():
            raise DeviceError("the board has been programmed again since this connection opened; connect again")

    def _close(self) -> None:
        """The bitstream stays on the board."""
