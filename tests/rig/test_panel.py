"""The live panel and its control loop, with the test in the browser's place."""

import json
import math
import sys
import threading
import time
from dataclasses import replace

import numpy as np
import pytest

from labkit import InputError, LabkitError, data
from labkit.haptics import Teleoperation
from labkit.mechanisms import MAZES
from labkit.rig import TRACK, Finished, _heartbeat, _loop, connect, simulate, virtual_bus
from labkit.servo import PseudoTerminal
from labkit.views import LivePanel, Overlay, ReplayPanel, RoverPanel, Slider
from tests.released import STORED
from tests.rig.support import Viewer, assert_released, needs_terminal, powered, torque, wait_until


@pytest.fixture
def show(tmp_path):
    panels = []

    def show(rig, *arguments, kind=LivePanel, **options):
        panels.append(kind(rig, *arguments, folder=tmp_path, **options))
        return Viewer(panels[-1])

    yield show
    for panel in panels:
        panel.close()
        panel.rig.close()


def steady(reading):
    return 0.1, 0.1


def start(viewer, bus):
    assert viewer.press("arm")["state"] == "armed"
    viewer.watch_until(lambda: all(powered(bus)))


def test_nothing_moves_until_arm_and_stop_latches(show):
    rig = simulate("levers")
    viewer, bus = show(rig, steady), rig.virtual_bus
    assert viewer.watch_until(lambda: bus.time > 0.3)["state"] == "torque off"
    assert_released(bus)
    start(viewer, bus)
    assert viewer.press("stop")["caption"] == "You pressed Stop."
    stopped = bus.time
    assert viewer.watch_until(lambda: bus.time > stopped + 0.2)["state"] == "stopped"
    assert_released(bus)
    start(viewer, bus)


def test_frames_stream_while_armed_and_every_message_is_acknowledged(show):
    rig = simulate("levers")
    viewer = show(rig, steady)
    start(viewer, rig.virtual_bus)
    for serial in range(1, 20):
        assert viewer.ask(serial=serial)["serial"] == serial
    token = viewer.frame["token"]
    wait_until(lambda: viewer.frame["token"] > token)


def finish():
    raise Finished("The map is complete.")


@pytest.mark.parametrize(
    ("misdeed", "words"),
    [
        (lambda: 1 / 0, "ZeroDivisionError in <lambda>, at `(lambda: 1 / 0"),
        (lambda: (0.1, np.float64("nan")), "joint 2 must be a finite number, but it is nan."),
        (lambda: None, "must return two duties, but this one returned None"),
        (lambda: (1, 2, 3), "must return two duties"),
        (sys.exit, "SystemExit"),
        (finish, "The map is complete."),
    ],
)
def test_a_failing_controller_stops_the_motors_and_is_named(show, misdeed, words):
    rig, misbehave = simulate("levers"), threading.Event()
    viewer = show(rig, lambda reading: misdeed() if misbehave.is_set() else (0.1, 0.1))
    start(viewer, rig.virtual_bus)
    misbehave.set()
    frame = viewer.watch_until(lambda: viewer.frame["state"] == "stopped")
    assert words in frame["caption"]
    wait_until(lambda: not rig._maybe_powered)
    assert_released(rig.virtual_bus)


@pytest.mark.parametrize(
    ("mishap", "words"),
    [
        (lambda bus: setattr(bus, "unplugged", True), "Check its cable"),
        (lambda bus: setattr(bus[3], "temperature", 66), "overheating"),
        (lambda bus: setattr(bus[4].shaft, "friction", 9), "Joint 2 has stalled"),
        (lambda bus: setattr(bus.body, "hand", (-0.06, 0.08)), "outside its window"),
    ],
)
def test_the_panel_shows_why_the_rig_stopped(show, mishap, words):
    rig = simulate("five-bar")
    rig.profile = replace(rig.profile, stall_seconds=0.5)
    viewer = show(rig, lambda r: [0.06 if r.time % 0.4 < 0.2 else -0.06] * 2)
    start(viewer, rig.virtual_bus)
    mishap(rig.virtual_bus)
    viewer.watch_until(
        lambda: words in viewer.frame["caption"] and not any(powered(rig.virtual_bus))
    )
    assert viewer.frame["state"] == "stopped"


def test_a_controller_that_never_returns(show):
    rig, hang, release = simulate("levers"), threading.Event(), threading.Event()
    viewer = show(rig, lambda reading: (hang.is_set() and release.wait(), (0.1, 0.1))[1])
    start(viewer, rig.virtual_bus)
    hang.set()
    assert "endless loop" in viewer.watch_until(lambda: not rig.armed)["caption"]
    assert "Restart the kernel" in viewer.press("arm")["caption"]
    release.set()
    assert_released(rig.virtual_bus)


@needs_terminal
def test_old_echoes_neither_keep_real_motors_running_nor_arm_them(show):
    with PseudoTerminal(virtual_bus("levers")) as terminal:
        viewer, bus = show(connect(terminal.path), steady), terminal.bus
        assert viewer.panel._layout["real"] and terminal.path in viewer.panel._layout["badge"]
        start(viewer, bus)
        old = viewer.frame["token"]
        wait_until(lambda: torque(bus) == [0, 0], meanwhile=lambda: viewer.ask(token=old))
        assert "could not reach Python" in viewer.ask()["caption"]
        wait_until(lambda: time.perf_counter() > old + _heartbeat.MAX_CLICK_AGE)
        assert "ignored" in viewer.ask(press="arm", token=old)["caption"]
        assert_released(bus)


@needs_terminal
def test_a_slow_link_stops_real_motors_and_is_named(show):
    with PseudoTerminal(virtual_bus("levers")) as terminal:
        viewer = show(connect(terminal.path), steady)
        start(viewer, terminal.bus)

        def echo_late():
            token = viewer.panel._loop.token()
            time.sleep(0.4)
            viewer.ask(token=token)

        wait_until(lambda: "too slow for real servos" in viewer.panel.caption, echo_late)
        assert "cell" not in viewer.panel.caption and torque(terminal.bus) == [0, 0]
        late = viewer.ask(press="arm", token=viewer.frame["token"] - 2)["caption"]
        assert "too slow" in late and "busy" not in late and torque(terminal.bus) == [0, 0]


def test_old_echoes_arm_a_simulation_and_keep_it_running(show):
    rig = simulate("levers")
    viewer = show(rig, steady)
    old = viewer.frame["token"] - 5
    viewer.ask(press="arm", token=old)
    wait_until(lambda: rig.virtual_bus.time > 1, lambda: (viewer.ask(token=old), time.sleep(0.05)))
    assert rig.armed
    # Frames that a browser is this far behind on would pile up, so they come only when asked for.
    token = viewer.ask(token=old)["token"]
    time.sleep(0.2)
    assert viewer.frame["token"] == token


@needs_terminal
def test_a_pulled_usb_cable(show):
    with PseudoTerminal(virtual_bus("levers")) as terminal:
        viewer = show(connect(terminal.path), steady)
        start(viewer, terminal.bus)
    viewer.watch_until(lambda: "Check the USB cable" in viewer.frame["caption"])
    terminal.bus.advance(0.35)
    assert powered(terminal.bus) == [False, False]


def test_a_panel_that_nobody_watches_stops_and_lets_its_thread_go(show, monkeypatch):
    rig = simulate("levers")
    viewer = show(rig, steady)
    start(viewer, rig.virtual_bus)
    monkeypatch.setattr(_loop, "STOP_AFTER", 0.5)
    wait_until(lambda: viewer.panel._loop._thread is None)
    assert_released(rig.virtual_bus)


def test_a_second_panel_replaces_the_first(show):
    rig = simulate("levers")
    first = show(rig, steady)
    start(first, rig.virtual_bus)
    show(rig, steady)
    assert "taken over" in first.press("arm")["caption"]
    assert first.panel._loop._thread is None
    assert_released(rig.virtual_bus)


def test_a_recording_replays_with_its_rig_settings_and_maps(show):
    rig, visited = simulate("five-bar", maze=MAZES["islands"]), np.eye(112, dtype=bool)

    def overlay(reading):
        visited[*rig.window.cell(reading.angle)] = True
        return Overlay(visited=visited, obstacles=np.eye(112, k=5))

    def circle(reading, duty):
        return duty * math.cos(3 * reading.time), duty * math.sin(3 * reading.time)

    viewer = show(rig, circle, overlay=overlay, duty=Slider("Duty", 0, 0.1, 0.05, step=0.01))
    viewer.press("record")
    viewer.press("arm")
    viewer.watch_until(lambda: rig.virtual_bus.time > 0.3)
    viewer.ask(values={"duty": 0.08, "_speed": "20×"})
    viewer.watch_until(lambda: rig.virtual_bus.time > 5)
    viewer.press("stop")
    stopped = rig.virtual_bus.time
    viewer.watch_until(lambda: rig.virtual_bus.time > stopped + 0.5)
    assert "Saved" in viewer.press("record")["caption"]

    run = data.read_run(viewer.panel.recording)
    assert run.metadata["rig"] == "simulated five-bar" and run.metadata["settings"] == {
        "duty": 0.05
    }
    assert len(run) == pytest.approx(25 * np.ptp(run["time"]), abs=6)  # none is skipped
    replay = Viewer(ReplayPanel(viewer.panel.recording))
    assert replay.frame["caption"] == "Recorded with duty = 0.05."
    frame = replay.ask(values={"time": replay.panel._end})
    assert frame["caption"] == "Recorded with duty = 0.08."
    live_maps, replayed_maps = (f["plots"][1]["shapes"][:2] for f in (viewer.ask(), frame))
    assert replayed_maps == live_maps and visited.sum() > 130
    assert len(frame["plots"][0]["shapes"]) == len(viewer.frame["plots"][0]["shapes"])


def test_a_folder_that_cannot_be_written_is_shown(show, tmp_path):
    (tmp_path / "taken").touch()
    viewer = Viewer(LivePanel(simulate("levers"), folder=tmp_path / "taken"))
    assert "cannot be written" in viewer.press("record")["caption"]
    assert "cannot be written" in viewer.ask()["caption"]
    viewer.panel.close()


def test_dragging_is_the_hand_and_places_the_obstacle(show):
    rig = simulate("levers")
    viewer = show(rig, Teleoperation())
    viewer.press("arm")
    viewer.ask(handles={"hand": [-125, 0], "obstacle": [65 - 30, 30]})
    viewer.watch_until(lambda: abs(np.degrees(rig.body.angles) - (175, 127)).max() < 3)
    viewer.ask(handles={"hand": None, "obstacle": [140, -70]})
    assert (rig.body.hand, rig.body.obstacle) == (None, None)


def test_the_pad_drives_the_rover_and_the_students_odometry_follows(show):
    def odometry(pose, left, right):
        x, y, theta = pose
        forward, turn = 0.03 * (left + right) / 2, 0.03 * (right - left) / TRACK
        return x + forward * math.cos(theta), y + forward * math.sin(theta), theta + turn

    rig = simulate("rover")
    viewer = show(rig, odometry, kind=RoverPanel)
    viewer.press("arm")
    viewer.ask(handles={"pad": [-0.5, 1]})
    viewer.watch_until(lambda: rig.body.pose[2] > 0.5)
    viewer.ask(handles={"pad": None})
    released = rig.virtual_bus.time
    viewer.watch_until(lambda: rig.virtual_bus.time > released + 0.4)
    assert rig.body.pose[1] > 0.01 and powered(rig.virtual_bus) == [False, False]
    assert viewer.panel._pose == pytest.approx(rig.body.pose, abs=0.005)


@pytest.mark.parametrize("name", ["linkage-by-hand", "teleoperation", "rover-drive"])
def test_the_bundled_recordings_play(name):
    viewer = Viewer(ReplayPanel(data.load(name)))
    first = viewer.frame["plots"]
    assert viewer.ask(values={"_speed": "50×"}, press="play")["state"] == "playing"
    frame = viewer.watch_until(lambda: viewer.frame["state"] == "paused")
    assert frame["values"]["time"] > 15 and frame["plots"][0] != first[0]


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda header, rows: rows.clear(), "empty"),
        (lambda header, rows: rows.reverse(), "backwards"),
        (lambda header, rows: rows[1][1].__setitem__(0, None), "angle has gaps"),
        (lambda header, rows: header["metadata"].pop("body"), "not a recording of a rig"),
        (lambda header, rows: header["metadata"].pop("rig"), "header or maps are damaged"),
        (lambda header, rows: header["metadata"].update(marks="999999:1"), "maps are damaged"),
    ],
)
def test_a_damaged_recording_is_explained(tmp_path, damage, words):
    lines = (STORED / "run.jsonl").read_text().splitlines()
    header, *rows = map(json.loads, lines)
    damage(header, rows)
    (tmp_path / "run.jsonl").write_text("\n".join(map(json.dumps, [header, *rows])))
    with pytest.raises(LabkitError, match=words):
        ReplayPanel(tmp_path / "run.jsonl")


def test_bad_arguments_are_explained():
    rig = simulate("levers")
    for build, words in [
        (lambda: LivePanel("levers"), "simulate"),
        (lambda: LivePanel(rig, (0.1, 0.1)), "without brackets"),
        (lambda: LivePanel(rig, steady, kp=0.7), "must be a Slider"),
        (lambda: LivePanel(rig, overlay=lambda reading: None), "must return an Overlay"),
        (lambda: RoverPanel(rig, steady), "rover"),
    ]:
        with pytest.raises(InputError, match=words):
            build()
