"""An Alveo card behind xrt_stand_in.cpp. The simulated kernel sees only what a sync has carried over."""

import ctypes
import errno
import itertools
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from hopflow._backends.fpga import abi
from hopflow._backends.fpga.devices.xrt_api import State, Sync

_SLOT = 1 << 16  # as newer XRT adds to a bank's number
_HANDLER = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_char_p, ctypes.POINTER(ctypes.c_uint64), ctypes.c_int)


@dataclass(eq=False)
class BufferObject:
    group: int
    on_host: np.ndarray
    on_card: object


class Card:
    def __init__(self, library, kernel, banks):
        self.kernel, self.pointers, self.banks = kernel, list(banks), list(banks.values())
        self.handles = {}
        self.misuse = []  # an exception cannot cross the C library, so the fixture looks here
        self.failures = {}  # the errno of a function that is to fail
        self.cards, self.fitting_card = 1, 0  # None if every card fits
        self.loads, self.loaded_card = 0, None
        self.hung = False
        self.end_state = State.COMPLETED
        self.after_run = lambda arguments: None
        self.skipped_sync = None
        self.bytes_sent = self.bytes_fetched = 0
        self._arguments, self._started = {}, False
        self._numbers = itertools.count(1 << 40)  # a handle that is cut to 32 bits is not found
        self._handler = _HANDLER(self._handle)
        library.set_handler(self._handler)

    def buffers(self):
        return [each for each in self.handles.values() if isinstance(each, BufferObject)]

    def spoil_distances(self, change):
        """After each run, `change` may edit the distances that the kernel has left in each buffer of results."""

        def spoil(arguments):
            for name, buffer in zip(self.pointers, arguments, strict=False):
                if name.startswith("results"):
                    results = self.kernel.read(buffer, abi.RESULT, buffer.size // abi.RESULT.itemsize)
                    change(results["distance"])
                    self.kernel.write(buffer, results)

        self.after_run = spoil

    def _handle(self, function, arguments, count):
        if code := self.failures.get(function.decode()):
            return -code
        try:
            return getattr(self, function.decode())(*arguments[:count]) or 0
        except Exception as error:
            self.misuse.append(f"{function.decode()}: {error!r}")
            return State.ABORT if function == b"xrtRunWaitFor" else -errno.EINVAL

    def _open(self, thing):
        self.handles[number := next(self._numbers)] = thing
        return number

    def _close(self, handle):
        assert not self._started, "freed under a running kernel"
        return self.handles.pop(handle)

    def is_pointer(self, index):
        return index < len(self.banks)

    def xrtDeviceOpen(self, index):
        return self._open(index) if index < self.cards else -errno.ENOENT

    def xrtDeviceClose(self, card):
        self._close(card)

    xrtKernelClose = xrtRunClose = xrtDeviceClose

    def xrtDeviceLoadXclbinFile(self, card, path):
        self._loaded = Path(ctypes.string_at(path).decode()).read_bytes()
        if self.fitting_card not in (self.handles[card], None):
            return -errno.EOPNOTSUPP
        self.loads, self.loaded_card = self.loads + 1, self.handles[card]
        return 0

    def xrtPLKernelOpen(self, card, uuid, name):
        assert self.handles[card] == self.loaded_card
        assert ctypes.string_at(uuid, 16) == self._loaded[416:432]
        assert b'<kernel name="%s"' % ctypes.string_at(name) in self._loaded
        return self._open("kernel")

    def xrtKernelArgGroupId(self, kernel, index):
        return self.banks[index] | _SLOT

    def xrtRunOpen(self, kernel):
        assert self.handles[kernel] == "kernel"
        return self._open("run")

    def xrtBOAlloc(self, card, size, flags, group):
        assert size > 0
        return self._open(BufferObject(group, np.zeros(size, np.uint8), self.kernel.allocate(size)))

    def xrtBOFree(self, buffer):
        self.kernel.free(self._close(buffer).on_card)

    def xrtBOWrite(self, buffer, source, size, offset):
        self.handles[buffer].on_host[offset : offset + size] = np.frombuffer(ctypes.string_at(source, size), np.uint8)

    def xrtBOMap(self, buffer):
        return self.handles[buffer].on_host.ctypes.data

    def xrtBOSync(self, buffer, direction, size, offset):
        buffer = self.handles[buffer]
        assert offset + size <= len(buffer.on_host)
        assert not self._started, "a transfer under a running kernel"
        if direction == self.skipped_sync:
            return
        if direction == Sync.TO_DEVICE:
            self.bytes_sent += size
            self.kernel.write(buffer.on_card, buffer.on_host[offset : offset + size], offset=offset)
        else:
            self.bytes_fetched += size
            buffer.on_host[offset : offset + size] = self.kernel.read(buffer.on_card, np.uint8, size, offset=offset)

    def xrtRunSetArg(self, run, index, value):
        if self.is_pointer(index):
            assert self.handles[value].group == self.banks[index] | _SLOT, "a buffer in a bank that its port lacks"
            value = self.handles[value].on_card
        self._arguments[index] = value

    def xrtRunStart(self, run):
        assert not self._started, "a second start"
        self._started = True

    def xrtRunWaitFor(self, run, milliseconds):
        assert milliseconds, "a wait without end"
        if self.hung:
            time.sleep(milliseconds / 1000)
            return State.TIMEOUT
        if self._started:
            self._started = False
            arguments = [self._arguments[index] for index in range(len(self._arguments))]
            self.kernel.run(arguments)
            self.after_run(arguments)
        return self.end_state
