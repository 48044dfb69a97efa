"""The backend `xrt` against XRT itself: Debian's libxrt1 with its no-op device, and the headers of libxrt-dev."""

import ctypes
import json
import os
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

from hopflow._backends.fpga import abi
from hopflow._backends.fpga.devices import xclbin as container
from hopflow._backends.fpga.devices.xrt_api import LIBRARY, SIGNATURES, State, Sync
from host.backends.fpga.devices.vendor_files import banks_of, interface_of_layout, write_xclbin

pytestmark = pytest.mark.slow

_LIBRARIES = Path("/usr/lib", sysconfig.get_config_var("MULTIARCH") or "")
_NOOP_ADDRESS = 0xDEADBEEF  # of every buffer on the no-op device


@pytest.fixture
def with_xrt():
    """Runs Python in a process of its own, because XRT reads its environment once."""
    assert (_LIBRARIES / LIBRARY).exists(), "install the Debian packages that .ci/packages lists"

    def run(*arguments, **changes):
        variables = {**os.environ, "XILINX_XRT": "/usr", "XCL_EMULATION_MODE": "noop", **changes}
        variables = {name: value for name, value in variables.items() if value is not None}
        done = subprocess.run([sys.executable, *arguments], env=variables, capture_output=True, text=True, timeout=60)
        assert done.returncode == 0, done.stderr
        return done

    return run


_CONNECT = """
import os, sys, hopflow
try:
    hopflow.connect("xrt", bitstream=sys.argv[1])
except hopflow.DeviceError as error:
    print(error)
"""

# The no-op device numbers its buffers from 0, and the first is the command that XRT has packed for the card.
_PACK = """
import ctypes, json, sys
from pathlib import Path
import numpy as np
from hopflow._backends.fpga.devices.alveo import AlveoDevice

device, scalars = AlveoDevice(Path(sys.argv[1])), json.loads(sys.argv[2])
buffers = [device.allocate(4096, name) for name in device.arguments[: -len(scalars)]]
device.write(buffers[0], np.arange(1000, dtype=np.uint32))
device.write(buffers[0], np.array([7, 8], np.uint32), offset=400)
for values in ([1] * len(scalars), [1, *scalars[1:]], scalars):  # the last run sets only one
    device.run(buffers + values, 10)

to_shim, map_buffer = device._xrt.library.xrtDeviceToXclDevice, ctypes.CDLL("libxrt_noop.so.2").xclMapBO
to_shim.restype, map_buffer.restype = ctypes.c_void_p, ctypes.POINTER(ctypes.c_uint32)
command = map_buffer(ctypes.c_void_p(to_shim(ctypes.c_void_p(device._card))), 0, False)
registers = command[2:258]  # after the header and the mask of compute units
echo = device.view(buffers[0], 16, 396).cast("I").tolist()
print(json.dumps({"registers": registers, "echo": echo, "groups": device._groups}))
device.close()
"""


@pytest.mark.parametrize("layout", abi.SIGNATURES)
def test_xrt_accepts_every_call_and_packs_the_arguments_intact(with_xrt, tmp_path, layout):
    interface = interface_of_layout(layout)
    xclbin = write_xclbin(tmp_path / "kernel.xclbin", interface)
    awkward, pointers = [0xFFFFFFFF, -5, 0x80000000, 0x3FC00000, 0], len(interface.ports)
    scalars = [*awkward, *range(100, 200)][: len(interface.arguments) - pointers]
    done = with_xrt("-c", _PACK, xclbin, json.dumps(scalars))
    assert not done.stderr, done.stderr
    seen = json.loads(done.stdout)
    wanted = dict(interface.register_writes([_NOOP_ADDRESS] * pointers + scalars))
    assert {offset: seen["registers"][offset // 4] for offset in wanted} == wanted
    assert seen["echo"] == [99, 7, 8, 102]
    assert seen["groups"] == banks_of(interface, "u250")


@pytest.mark.parametrize("root", ["/usr", None, "as AMD lays it out"])
def test_xrt_is_found_and_a_device_that_computes_nothing_gives_no_answer(with_xrt, xclbin, tmp_path, root):
    if root == "as AMD lays it out":
        (tmp_path / "lib").symlink_to(_LIBRARIES)
        root = str(tmp_path)
    done = with_xrt("-c", _CONNECT + f"assert os.environ.get('XILINX_XRT') == {root!r}", xclbin, XILINX_XRT=root)
    assert "finished without hopflow's report" in done.stdout
    assert not done.stderr, done.stderr


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({"XILINX_XRT": os.devnull}, "does not hold"),
        ({"XCL_EMULATION_MODE": "hw"}, "unset it"),
    ],
)
def test_settings_on_which_xrt_would_abort_the_process(with_xrt, xclbin, changes, complaint):
    assert complaint in with_xrt("-c", _CONNECT, xclbin, **changes).stdout


def test_no_card(with_xrt, xclbin):
    if Path("/sys/bus/pci/drivers/xocl").exists():
        pytest.skip("this machine has XRT's driver, and perhaps a card")
    assert "XRT finds no card" in with_xrt("-c", _CONNECT, xclbin, XCL_EMULATION_MODE=None).stdout


_CHECKS = """
#include <cstddef>
#include <type_traits>
#include <xrt/xrt_bo.h>
#include <xrt/xrt_device.h>
#include <xrt/xrt_kernel.h>
#include <xclbin.h>

template <typename T, typename = void> struct Passed { using type = T; };
template <typename T> struct Passed<T*> { using type = void*; };
template <> struct Passed<const char*> { using type = const char*; };
template <typename T> struct Passed<T, std::enable_if_t<std::is_enum_v<T>>> { using type = std::underlying_type_t<T>; };
template <typename T> using P = typename Passed<T>::type;
template <typename R, typename... A> P<R> (*plain(R (*)(A...)))(P<A>...);
template <typename R, typename... A> P<R> (*plain(R (*)(A..., ...)))(P<A>..., ...);
"""


def _c_type(kind):
    if kind in (ctypes.c_void_p, ctypes.c_char_p):
        return "void*" if kind is ctypes.c_void_p else "const char*"
    return f"{'u' * (kind(-1).value > 0)}int{8 * ctypes.sizeof(kind)}_t"


def _signature_claim(name, result, *parameters):
    listed = ", ".join([*map(_c_type, parameters), *["..."] * (name == "xrtRunSetArg")])
    return f"std::is_same_v<decltype(plain({name})), {_c_type(result)} (*)({listed})>"


def _false_claims(claims):
    source = _CHECKS + "".join(f'static_assert({claim}, "claim {index};");\n' for index, claim in enumerate(claims))
    command = ["g++", "-std=c++17", "-fsyntax-only", "-I/usr/include/xrt", "-x", "c++", "-"]
    errors = subprocess.run(command, input=source, capture_output=True, text=True).stderr
    false = [claim for index, claim in enumerate(claims) if f"failed: claim {index};" in errors]
    assert errors.count("error:") == len(false), errors
    return false


def test_every_signature_and_constant_matches_the_headers():
    claims = [_signature_claim(name, *signature) for name, signature in SIGNATURES.items()]
    claims += [f"ERT_CMD_STATE_{each.name} == {each.value}" for each in State]
    claims += [f"XCL_BO_SYNC_BO_{each.name} == {each.value}" for each in Sync]
    claims += [
        f"EMBEDDED_METADATA == {container.EMBEDDED_METADATA}",
        f"MEM_TOPOLOGY == {container.MEM_TOPOLOGY}",
        f"CLOCK_FREQ_TOPOLOGY == {container.CLOCK_TOPOLOGY}",
        f"CT_DATA == {container.DATA_CLOCK}",
        f"offsetof(clock_freq_topology, m_clock_freq) == {container.CLOCK_COUNT.size}",
        f"sizeof(clock_freq) == {container.CLOCK.size}",
        f"ASK_GROUP_TOPOLOGY == {container.GROUP_TOPOLOGY}",
        f"offsetof(axlf, m_sections) == {container.HEADER.size}",
        f"sizeof(axlf_section_header) == {container.SECTION.size}",
        f"offsetof(mem_topology, m_mem_data) == {container.BANK_COUNT.size}",
        f"sizeof(mem_data) == {container.BANK.size}",
    ]
    # Unpacking the bytes 0, 1, 2, ... shows where each field is read from.
    for record, name, fields in [
        (container.HEADER, "axlf", "m_magic .m_length .m_platformVBNV .uuid .m_numSections".replace(".", "m_header.")),
        (container.SECTION, "axlf_section_header", "m_sectionKind m_sectionOffset m_sectionSize"),
        (container.BANK, "mem_data", "m_size m_tag"),
        (container.CLOCK, "clock_freq", "m_freq_Mhz m_type"),
    ]:
        for field, value in zip(fields.split(), record.unpack(bytes(n % 256 for n in range(record.size))), strict=True):
            claims.append(f"offsetof({name}, {field}) % 256 == {value[0] if isinstance(value, bytes) else value % 256}")
    planted = _signature_claim("xrtBOAlloc", ctypes.c_void_p, ctypes.c_void_p, *[ctypes.c_uint32] * 3)
    assert _false_claims([*claims, planted]) == [planted]
