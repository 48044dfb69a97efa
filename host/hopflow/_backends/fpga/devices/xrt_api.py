"""XRT's C API. Its Python binding is not on PyPI, and turns some argument values into zero."""

from __future__ import annotations

import ctypes
import os
import sysconfig
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from ctypes import c_char_p, c_int, c_size_t, c_uint, c_uint32, c_uint64, c_void_p
from enum import IntEnum
from pathlib import Path
from typing import Any

from hopflow._errors import DeviceError

LIBRARY = "libxrt_coreutil.so.2"
_DRIVERS = {  # by XCL_EMULATION_MODE
    None: "libxrt_core.so.2",
    "hw_emu": "libxrt_hwemu.so.2",
    "sw_emu": "libxrt_swemu.so.2",
    "noop": "libxrt_noop.so.2",
}
_INSTALL = "install XRT and source its setup.sh, usually in /opt/xilinx/xrt"
_USUAL_ROOTS = ("/opt/xilinx/xrt", "/usr")  # of AMD's packages, and of a distribution's
_DEBIAN_FOLDER = f"lib/{sysconfig.get_config_var('MULTIARCH')}"

# The result's type, then the parameters'. xrtRunSetArg takes its value as a further, variadic one.
SIGNATURES: dict[str, tuple[Any, ...]] = {
    "xrtDeviceOpen": (c_void_p, c_uint),
    "xrtDeviceClose": (c_int, c_void_p),
    "xrtDeviceLoadXclbinFile": (c_int, c_void_p, c_char_p),
    "xrtPLKernelOpen": (c_void_p, c_void_p, c_void_p, c_char_p),
    "xrtKernelClose": (c_int, c_void_p),
    "xrtKernelArgGroupId": (c_int, c_void_p, c_int),
    "xrtBOAlloc": (c_void_p, c_void_p, c_size_t, c_uint64, c_uint32),
    "xrtBOFree": (c_int, c_void_p),
    "xrtBOWrite": (c_int, c_void_p, c_void_p, c_size_t, c_size_t),
    "xrtBOMap": (c_void_p, c_void_p),
    "xrtBOSync": (c_int, c_void_p, c_uint, c_size_t, c_size_t),
    "xrtRunOpen": (c_void_p, c_void_p),
    "xrtRunClose": (c_int, c_void_p),
    "xrtRunSetArg": (c_int, c_void_p, c_int),
    "xrtRunStart": (c_int, c_void_p),
    "xrtRunWaitFor": (c_uint, c_void_p, c_uint),
}
_GIVE_A_STATUS = {name for name, types in SIGNATURES.items() if types[0] is c_int} - {"xrtKernelArgGroupId"}


class Sync(IntEnum):
    TO_DEVICE = 0
    FROM_DEVICE = 1


class State(IntEnum):
    NEW = 1
    QUEUED = 2
    RUNNING = 3
    COMPLETED = 4
    ERROR = 5
    ABORT = 6
    SUBMITTED = 7
    TIMEOUT = 8
    NORESPONSE = 9


class CallFailed(Exception):
    """XRT prints its own account to standard error, and gives the caller at most an errno."""

    def __init__(self, function: str, code: int) -> None:
        super().__init__(f"{function} failed" + (f": {os.strerror(code)}" if code else ""))
        self.code = code


def _installation() -> tuple[Path, str]:
    """Its root and its library folder. XRT loads the rest of itself, and aborts the process if a piece is missing."""
    mode = os.environ.get("XCL_EMULATION_MODE")
    if mode not in _DRIVERS:
        raise DeviceError(f"XRT knows no XCL_EMULATION_MODE {mode!r}; unset it to use a card")
    needed, named = (LIBRARY, _DRIVERS[mode]), os.environ.get("XILINX_XRT")
    for root in [named] if named else _USUAL_ROOTS:
        for folder in ("lib", "lib64", _DEBIAN_FOLDER):
            if all(os.path.isfile(Path(root, folder, name)) for name in needed):
                return Path(root).absolute(), folder
    if named:
        raise DeviceError(f"XILINX_XRT is {named}, whose folder lib does not hold {' and '.join(needed)}; {_INSTALL}")
    raise DeviceError(f"XILINX_XRT is not set, and XRT is in neither {' nor '.join(_USUAL_ROOTS)}; {_INSTALL}")


@contextmanager
def _naming_root(root: Path, folder: str) -> Iterator[None]:
    """Older XRT needs XILINX_XRT and looks only in its lib. Debian's does too, though its libraries are elsewhere."""
    before = os.environ.get("XILINX_XRT")
    with ExitStack() as cleanup:
        if folder == _DEBIAN_FOLDER:
            libraries, root = root / folder, Path(cleanup.enter_context(tempfile.TemporaryDirectory()))
            (root / "lib").symlink_to(libraries)
        os.environ["XILINX_XRT"] = str(root)
        try:
            yield
        finally:
            if before is None:
                del os.environ["XILINX_XRT"]
            else:
                os.environ["XILINX_XRT"] = before


class Xrt:
    def __init__(self) -> None:
        self._root, self._folder = _installation()
        try:
            self.library = ctypes.CDLL(str(self._root / self._folder / LIBRARY), use_errno=True)
            for name, (result, *parameters) in SIGNATURES.items():
                function = getattr(self.library, name)
                function.restype, function.argtypes = result, parameters
        except (OSError, AttributeError) as error:
            raise DeviceError(f"cannot load XRT ({error}); {_INSTALL}") from None

    def open_card(self, index: int) -> int:
        """The first of these calls makes XRT load its driver."""
        with _naming_root(self._root, self._folder):
            return self.call("xrtDeviceOpen", index)

    def tool(self) -> str:
        """`xrt-smi` has taken the place of `xbutil`, which XRT 2.20 no longer has."""
        has_only_xbutil = (self._root / "bin/xbutil").exists() and not (self._root / "bin/xrt-smi").exists()
        return "xbutil" if has_only_xbutil else "xrt-smi"

    def call(self, name: str, *arguments: Any) -> int:
        """A null handle, or a status other than 0, raises CallFailed. Some versions give an errno as the status."""
        ctypes.set_errno(0)
        result: int | None = getattr(self.library, name)(*arguments)
        if result is None or result < 0:
            raise CallFailed(name, abs(ctypes.get_errno()))
        if result and name in _GIVE_A_STATUS:
            raise CallFailed(name, result)
        return result
