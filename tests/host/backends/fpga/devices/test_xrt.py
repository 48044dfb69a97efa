"""The backend `xrt`, through a stand-in for XRT's library, on the kernel's RTL."""

import errno
import gc
import re
import signal
from dataclasses import replace

import numpy as np
import pytest

import hopflow
from hopflow._backends.fpga import abi
from hopflow._backends.fpga.boards import BOARDS
from hopflow._backends.fpga.devices import hardware
from hopflow._backends.fpga.devices.xrt_api import State, Sync
from hopflow._backends.fpga.sim.simulated import kernel_design, memory_timing
from hopflow._cli.commands.selftest import CASES, run_case
from hopflow_sim.bench import rtl_device
from host.backends.fpga.devices.samples import (
    SMALL_CASES,
    assert_solves_ring,
    assert_transfers_a_range,
    device_error,
    ring,
)
from host.backends.fpga.devices.vendor_files import (
    PLATFORM,
    REACHED_MEGAHERTZ,
    with_another_argument,
    write_xclbin,
)

pytestmark = pytest.mark.xdist_group("xrt")


@pytest.fixture(scope="module")
def kernel():
    device = rtl_device(kernel_design(BOARDS["u250"], {}), memory_timing(BOARDS["u250"]))
    yield device
    device.close()


@pytest.fixture
def connection(card, xclbin):
    with hopflow.connect("xrt", bitstream=xclbin) as opened:
        yield opened


@pytest.mark.parametrize("name", SMALL_CASES)
def test_answers_match_the_reference(connection, name):
    outcome = run_case(CASES[name], connection)
    assert (outcome.fault, outcome.cycles) == ("", None)
    assert outcome.useful_arcs > 0


def test_the_card_tells_its_lanes_and_capacity(connection, connections):
    learned, built = connection._driver, connections("csim")._driver
    assert (learned.lanes, learned.on_chip_vertices) == (built.lanes, built.on_chip_vertices)


def test_a_second_query_sends_only_its_sources(card, connection):
    graph = ring(50, chords=3000)
    assert_solves_ring(connection, graph)
    assert card.bytes_sent > 3000 * 4
    card.bytes_sent = 0
    assert hopflow.sssp(graph, 1, backend=connection, check=True).distance(2) == 2
    assert 0 < card.bytes_sent < 1000


def test_the_device_tells_what_its_bitstream_holds(connection, interface):
    device = connection._device
    assert (device.arguments, device.platform, device.megahertz) == (interface.arguments, PLATFORM, REACHED_MEGAHERTZ)


def test_a_transfer_moves_only_its_range(card, connection):
    assert_transfers_a_range(connection._device, card)


def test_a_buffer_of_4_gib_is_refused(card, interface, tmp_path):
    roomy = write_xclbin(tmp_path / "k.xclbin", interface, "u250", bank_bytes=16 << 30)
    with hopflow.connect("xrt", bitstream=roomy) as xrt, device_error("4,294,967,296 bytes.*no buffer of 4 GiB"):
        xrt._device.allocate(1 << 32, interface.arguments[0])


@pytest.mark.parametrize(
    ("tools", "named"), [(["xbutil"], "xbutil"), (["xbutil", "xrt-smi"], "xrt-smi"), (["xrt-smi"], "xrt-smi")]
)
def test_advice_names_the_tool_that_is_installed(card, xrt_root, xclbin, tmp_path, monkeypatch, tools, named):
    (tmp_path / "lib").symlink_to(xrt_root / "lib")
    (tmp_path / "bin").mkdir()
    for tool in tools:
        (tmp_path / "bin" / tool).touch()
    monkeypatch.setenv("XILINX_XRT", str(tmp_path))
    card.cards = 0
    with device_error(f"`{named} examine`"):
        hopflow.connect("xrt", bitstream=xclbin)


def test_a_connection_that_is_dropped_frees_the_card(card, xclbin):
    assert_solves_ring(hopflow.connect("xrt", bitstream=xclbin))
    gc.collect()
    assert not card.handles


def test_the_card_that_accepts_the_bitstream_is_chosen(card, xclbin):
    card.cards, card.fitting_card = 3, 2
    with hopflow.connect("xrt", bitstream=xclbin) as connection:
        assert_solves_ring(connection)


@pytest.mark.parametrize("direction", Sync)
def test_these_tests_notice_a_missing_sync(card, connection, direction):
    card.skipped_sync = direction
    with pytest.raises((hopflow.DeviceError, hopflow.CheckError)):
        hopflow.sssp(ring(30), 0, backend=connection, check=True)


def test_check_catches_a_corrupt_result(card, connection):
    card.spoil_distances(lambda distances: np.putmask(distances, distances == 14, 1001))
    graph = ring(20)
    assert 1001 in hopflow.sssp(graph, 0, backend=connection).distances
    with pytest.raises(hopflow.CheckError, match=r"vertex \d+ has distance 1001"):
        hopflow.sssp(graph, 0, backend=connection, check=True)
    assert "1001" in run_case(CASES["chain"], connection).fault


@pytest.mark.parametrize(
    ("word", "complaint"),
    [(abi.Mail.VERSION, "layout version 77.*build it again"), (abi.Mail.SIGNATURE, "some other kernel")],
)
def test_a_kernel_that_reports_otherwise_is_refused(card, xclbin, word, complaint):
    def change(arguments):
        card.kernel.write(arguments[0], np.array([77], abi.MAIL_WORD), offset=word * abi.MAIL_WORD.itemsize)

    card.after_run = change
    with device_error(complaint):
        hopflow.connect("xrt", bitstream=xclbin)


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        (lambda interface: replace(interface, top="vadd"), "holds vadd and not hopflow_sssp.*make bitstream"),
        (with_another_argument, "takes other arguments.*novelty.*build it again"),
        (lambda interface: replace(interface, arguments=interface.arguments[::-1]), "takes other arguments"),
    ],
)
def test_a_foreign_xclbin_never_reaches_the_card(card, interface, tmp_path, change, complaint):
    card.failures["xrtDeviceOpen"] = errno.EIO
    with device_error(complaint):
        hopflow.connect("xrt", bitstream=write_xclbin(tmp_path / "other.xclbin", change(interface)))


@pytest.mark.parametrize("kept", [0, 7, 400, 500, -8])
def test_an_xclbin_that_was_cut_short(xclbin, kept):
    xclbin.write_bytes(xclbin.read_bytes()[:kept])
    with device_error("not a complete .xclbin; copy it again"):
        hopflow.connect("xrt", bitstream=xclbin)


@pytest.mark.parametrize(
    ("function", "code", "complaint"),
    [
        ("xrtDeviceOpen", errno.ENOENT, "finds no card.*xrt-smi examine.*xbmgmt program --shell"),
        ("xrtDeviceOpen", errno.EACCES, "no permission.*join the group"),
        ("xrtDeviceLoadXclbinFile", errno.EBUSY, f"no card accepts.*busy.*platform {PLATFORM}.*xbmgmt program --shell"),
        ("xrtBOAlloc", errno.ENOMEM, "needs [0-9,]+ bytes.*stop other programs"),
        *(
            (function, errno.EIO, f"{function} failed: Input/output error.*xrt-smi reset")
            for function in ("xrtPLKernelOpen", "xrtRunOpen", "xrtKernelArgGroupId", "xrtRunSetArg", "xrtRunStart")
        ),
        *((function, errno.EIO, f"{function} failed") for function in ("xrtBOWrite", "xrtBOSync", "xrtBOMap")),
    ],
)
def test_each_failing_call_is_explained_and_leaks_nothing(card, xclbin, function, code, complaint):
    card.failures[function] = code
    with device_error(complaint) as caught:
        hopflow.connect("xrt", bitstream=xclbin)
    assert not card.handles, f"while the traceback of {caught.value} is still held"


def test_a_failed_sync_is_noticed_where_xrt_returns_its_errno(card, connection):
    card.failures["xrtBOSync"] = -errno.EIO
    with device_error("xrtBOSync failed: Input/output error"):
        hopflow.sssp(ring(5), 0, backend=connection)


def test_only_changed_arguments_are_set_until_a_run_fails(card, connection, monkeypatch):
    graph, changed, set_argument = ring(20), [], card.xrtRunSetArg
    assert_solves_ring(connection, graph)
    monkeypatch.setattr(card, "xrtRunSetArg", lambda *given: changed.append(given[1]) or set_argument(*given))
    assert hopflow.sssp(graph, 3, backend=connection).distance(2) == 38
    assert changed == []
    assert hopflow.sssp(graph, 3, delta=1024, backend=connection).distance(2) == 38
    assert changed == [len(abi.POINTERS) + abi.SCALARS.index("width")]

    card.end_state = State.ERROR
    with device_error("state ERROR"):
        hopflow.sssp(graph, 3, backend=connection)
    card.end_state, changed[:] = State.COMPLETED, []
    assert_solves_ring(connection, graph)
    assert changed == list(range(len(abi.POINTERS + abi.SCALARS)))


@pytest.mark.parametrize("weight", [2, np.pi])
def test_an_answer_keeps_nothing_of_the_cards_buffers(card, connection, weight):
    graph = hopflow.Graph.from_edges([0, 1], [1, 2], [weight] * 2)
    tree, row = hopflow.sssp(graph, 0, backend=connection), hopflow.distance_matrix(graph, [0], [2], backend=connection)
    for buffer in card.buffers():
        buffer.on_host[:] = 0x55
    assert (tree.distances.tolist(), tree.predecessors.tolist()) == ([0, weight, 2 * weight], [-1, 0, 1])
    assert row.tolist() == [[2 * weight]]


def test_a_run_that_ends_badly_gives_no_result(card, connection):
    card.end_state = State.ERROR
    with device_error("state ERROR.*xrt-smi reset"):
        hopflow.sssp(ring(5), 0, backend=connection)


def test_a_graph_beyond_its_bank(card, interface, tmp_path):
    bank_bytes, large = 1 << 19, ring(100, chords=300_000)
    with hopflow.connect("xrt", bitstream=write_xclbin(tmp_path / "k.xclbin", interface, "u250", bank_bytes)) as xrt:
        at_rest = len(card.buffers())
        with device_error(r"does not fit in memory bank \d \(bank\d\).*larger banks") as caught:
            hopflow.sssp(large, 0, backend=xrt)
        needed, available, held = (int(n.replace(",", "")) for n in re.findall(r" (\d[\d,]*) \w", str(caught.value)))
        assert needed > available == bank_bytes - held
        assert len(card.buffers()) == at_rest
        assert_solves_ring(xrt)


def test_earlier_graphs_make_room(card, interface, tmp_path):
    graphs = [ring(size, chords=20_000) for size in (20, 21, 22)]
    fullest = 0
    for graph in graphs:
        with hopflow.connect("xrt", bitstream=write_xclbin(tmp_path / "roomy.xclbin", interface)) as xrt:
            assert_solves_ring(xrt, graph)
            banks = (sum(len(b.on_host) for b in card.buffers() if b.group == a.group) for a in card.buffers())
            fullest = max(fullest, *banks)
    tight = write_xclbin(tmp_path / "tight.xclbin", interface, "u250", fullest + 4096)
    with hopflow.connect("xrt", bitstream=tight) as xrt:
        for graph in graphs:
            assert_solves_ring(xrt, graph)


def test_a_hung_kernel_keeps_its_buffers_until_it_stops(card, xclbin):
    connection = hopflow.connect("xrt", bitstream=xclbin, timeout=0.2)
    card.hung = True
    with device_error("did not finish within 0.2 s.*longer timeout.*xrt-smi reset"):
        hopflow.sssp(ring(5), 0, backend=connection)
    in_use = card.buffers()
    with device_error("still busy"):
        hopflow.sssp(ring(6), 0, backend=connection)
    connection.close()
    assert card.buffers() == in_use
    card.hung = False
    hardware.release_finished()
    assert not card.handles


def test_there_is_a_deadline_without_a_timeout(card, xclbin, monkeypatch):
    monkeypatch.setattr(hardware, "DEFAULT_TIMEOUT", 0.1)
    with hopflow.connect("xrt", bitstream=xclbin) as connection:
        card.hung = True
        with device_error("did not finish within 0.1 s"):
            hopflow.sssp(ring(5), 0, backend=connection)
        card.hung = False


def test_a_connection_outlives_ctrl_c(card, connection, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(connection._driver.device, "_has_finished", lambda waited: signal.raise_signal(signal.SIGINT))
        with pytest.raises(KeyboardInterrupt):
            hopflow.sssp(ring(5), 0, backend=connection)
    assert_solves_ring(connection)
