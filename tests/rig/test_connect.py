"""Finding the port, and what a notebook changes. The serial ports lead to virtual buses."""

import atexit
import sys
from types import SimpleNamespace

import pytest

from labkit.rig import Profile, RigStopped, connect, simulate, virtual_bus
from labkit.rig._rig import open_rigs
from labkit.servo import Adapter, Bus, NoReply, PortError
from tests.rig.support import assert_released, spin


@pytest.fixture
def buses(monkeypatch):
    """The buses that have been opened, each with its `wire`."""
    opened = []

    def open_bus(port, baud):
        wire = virtual_bus("levers")
        opened.append(bus := Bus(wire, baud))
        bus.port, bus.wire = str(port), wire
        return bus

    monkeypatch.setattr("labkit.rig._connect.Bus", open_bus)
    yield opened
    for rig in list(open_rigs):
        rig.close()


class Shell:
    """As much of a kernel's IPython as a rig touches."""

    def __init__(self):
        self.kernel, self.after_cell = SimpleNamespace(), []
        self.events = SimpleNamespace(register=lambda event, action: self.after_cell.append(action))


@pytest.fixture
def shell(monkeypatch):
    shell = Shell()
    monkeypatch.setitem(sys.modules, "IPython", SimpleNamespace(get_ipython=lambda: shell))
    return shell


def test_the_port_is_the_named_one_or_the_profiles_or_the_only_adapter(buses, monkeypatch):
    adapters = [Adapter("first", "U2D2")]
    monkeypatch.setattr("labkit.rig._connect.find_adapters", lambda: adapters)
    assert connect("named", profile=Profile(port="stored")).bus.port == "named"
    assert connect(profile=Profile(port="stored")).bus.port == "stored"
    assert connect().description == "real levers, XL330-M077 on first"
    adapters.append(Adapter("second", "OpenRB-150"))
    with pytest.raises(PortError, match="U2D2 on first, OpenRB-150 on second"):
        connect()


def test_only_what_is_given_wins_over_the_profile():
    profile = Profile(ids=(7, 8), baud=115_200)
    assert connect(virtual_bus("levers", profile=profile), profile=profile).profile == profile


def test_a_connection_that_fails_frees_the_port(buses):
    with pytest.raises(NoReply):
        connect("port", ids=(3, 9))
    with pytest.raises(PortError, match="is closed"):
        buses[0].ping(3)


def test_real_servos_are_stopped_when_the_program_ends(buses, monkeypatch):
    at_exit = []
    monkeypatch.setattr(atexit, "register", at_exit.append)
    monkeypatch.setattr(atexit, "unregister", at_exit.remove)
    rig = connect("port")
    rig.arm()
    spin(rig, 0.1, 0.1, 0.04)
    simulate("levers")
    [action] = at_exit
    action()
    monkeypatch.undo()
    assert_released(buses[0].wire)
    assert at_exit == [] and rig not in open_rigs


@pytest.mark.parametrize("ipython", [False, True])
def test_a_script_or_a_terminal_takes_over_no_port(buses, shell, monkeypatch, ipython):
    del shell.kernel
    if not ipython:
        monkeypatch.delitem(sys.modules, "IPython")
    first = connect("port")
    connect("port").arm()
    assert not first.closed


def test_a_notebook_takes_over_its_own_port_and_arms_only_simulations(buses, shell, tmp_path):
    first, other = connect(tmp_path / "port"), connect("other")
    second = connect(str(tmp_path / "port"))
    assert "taken over" in first.cause and not other.closed
    with pytest.raises(RigStopped, match="Run All"):
        second.arm()
    assert_released(buses[-1].wire)
    connect(virtual_bus("levers")).arm()


def test_interrupt_kernel_stops_every_rig_in_a_cell_and_between_cells(shell):
    rigs = simulate("levers"), simulate("rover")
    [after_cell] = shell.after_cell
    for interrupt in (
        lambda: shell.kernel.saved_sigint_handler(2, None),
        lambda: after_cell(SimpleNamespace(error_in_exec=KeyboardInterrupt())),
    ):
        for rig in rigs:
            rig.arm()
        after_cell(SimpleNamespace(error_in_exec=ValueError()))
        assert all(rig.armed for rig in rigs)
        interrupt()
        assert [rig.cause for rig in rigs] == ["The program was interrupted."] * 2
