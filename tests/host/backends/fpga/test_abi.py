"""The C++ and the Python descriptions of the kernel's interface agree, and version 2 stays as it is."""

import re
import subprocess

import pytest

from hopflow._backends.fpga import abi, tuning
from hopflow._backends.fpga.boards import BOARDS, bus_port_of
from hopflow._backends.fpga.sim.simulated import board_profile, hls_folder, kernel_design
from hopflow_sim.bench import lowered_interface

DESIGN = kernel_design(board_profile("pynq-z2"), {})
_SEARCH = (hls_folder() / "search.cpp").read_text()
RECORDS = {"Group": abi.GROUP, "Arc": abi.ARC, "Result": abi.RESULT, "KeyAndCost": abi.KEY_AND_COST}
PLAIN = ["LAYOUT_VERSION", "SIGNATURE", "UNREACHED", "NONE", "MOST_VERTICES", "MOST_EXTENTS", "GROUP_BITS"]
PLAIN += ["KEY_PRESENT", "KEY_NEAR_TIE", "GROUP_SPLIT"]


def python_side():
    values = {f"k{name.title().replace('_', '')}": getattr(abi, name) for name in PLAIN}
    for group in (abi.Mode, abi.Status, abi.Mail):
        values |= {f"k{group.__name__}{each.name.title().replace('_', '')}": each.value for each in group}
    for name, dtype in RECORDS.items():
        values[f"sizeof({name})"] = dtype.itemsize
        values |= {f"offsetof({name}, {field})": dtype.fields[field][1] for field in dtype.names}
    return values


def assert_compiles(design, source):
    flags = [*design.include_flags(), *(f"-D{name}={value}" for name, value in design.defines.items())]
    run = subprocess.run(
        ["g++", "-fsyntax-only", *flags, "-x", "c++", "-"], input=source, text=True, capture_output=True
    )
    assert run.returncode == 0, run.stderr


def test_constants_and_records_agree():
    values = python_side()
    declared = re.findall(r"constexpr \w+ (k\w+)", (hls_folder() / "layout.hpp").read_text())
    assert set(declared) <= set(values)
    checks = "".join(f'static_assert({name} == {value}, "{name}");\n' for name, value in values.items())
    assert_compiles(DESIGN, f'#include <cstddef>\n#include "layout.hpp"\nusing namespace hopflow;\n{checks}')


def test_the_hosts_guesses_rest_on_the_kernels_sizes():
    sizes = f"kBuckets == {tuning._BUCKETS} && kChunkPages == {tuning._PAGES_IN_A_CHUNK}"
    sizes += f" && kCodesInWord == {tuning._CODES_IN_A_WORD}"
    assert_compiles(DESIGN, f'#include "state.hpp"\nusing namespace hopflow;\nstatic_assert({sizes}, "");')


def test_arguments_agree():
    interface = lowered_interface(DESIGN)
    assert interface.arguments == abi.POINTERS + abi.SCALARS
    assert [port.argument for port in interface.ports] == list(abi.POINTERS)
    assert {bus_port_of(BOARDS["u250"], name) for name in abi.POINTERS} == {0, 1, 2, 3}


def test_version_2_is_frozen():
    """Users hold bitstreams with this layout. To change it, add a version and keep driving this one."""
    assert abi.LAYOUT_VERSION == 2
    pointers = ["mailbox", *(f"{name}{stripe}" for name in ("arcs", "results", "records") for stripe in range(4))]
    pointers += ["queue", "predecessors"]
    scalars = ["vertex_rows", "stripe_words", "source_count", "target_count", "flags", "width", "cutoff"]
    scalars += ["tie_margin", "round_limit", "log_rows", "extent_count", "extent_log2"]
    offsets = [*range(0x10, 0xC4, 12), *range(0xC4, 0x124, 8)]
    assert lowered_interface(DESIGN).offsets() == dict(zip(pointers + scalars, offsets, strict=True))
    constants = [2, 0x66706F68, 2**31 - 1, 2**32 - 1, 2**30, 128, 5, 2**31, 2**30, 2**31]
    bits, mail = [1, 2, 4, 8, 16, 32], [*range(12), 16]
    assert list(python_side().values()) == constants + bits + bits + mail + [8, 0, 4] * 4


@pytest.mark.parametrize("source", sorted(hls_folder().iterdir()), ids=lambda path: path.name)
def test_every_function_tells_vitis_whether_to_inline_it(source):
    """Processes are the exception: they are never inlined, and each is called in a dataflow function."""
    processes = re.findall(r"^  (\w+)\(", "".join(re.findall(r"HLS dataflow.*?\n}", _SEARCH, re.S)), re.M)
    pattern = r"^(?!constexpr|struct|namespace|enum|extern|using|static_assert|//)\w[^(\n=]* (\w+)\([^{;]*\{\n(.*)"
    for name, first_line in re.findall(pattern, re.sub(r" *// clang-format.*\n", "", source.read_text()), re.M):
        assert name in processes or first_line.startswith(("#pragma HLS inline", "#pragma HLS dataflow")), name


@pytest.mark.parametrize("board", BOARDS)
def test_no_board_cascades_more_than_four_ultra_rams(board):
    design = kernel_design(BOARDS[board], {})
    assert_compiles(design, '#include "state.hpp"\nstatic_assert(hopflow::kSlabRows <= 4 * 4096, "");')
