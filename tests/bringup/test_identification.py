"""Measuring virtual rigs whose values are hidden, and making their twins."""

import io
import math
import sys
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

from benchmarks.identification import hidden_rig
from labkit import LabkitError
from labkit.bringup import diagnose, identify_rig
from labkit.cli import main
from labkit.data import FileError, record_run
from labkit.haptics import Teleoperation
from labkit.mechanisms import MAZES
from labkit.rig import BODIES, Measured, Profile, connect, read_profile, simulate, virtual_bus
from tests.released import STORED
from tests.support import ROOT

MEASURED = Measured(0.02, (0.1, 0.15), (8, 7), (0.04, 0.05), (0.01, 0.02), (0.001, 0.002))


def identified(wire, profile):
    return identify_rig(wire, profile, say=lambda text: None).profile


def assert_close(found, true, share=0.15):
    assert found.delay == pytest.approx(true.delay, abs=0.01)
    assert found.current_offset == pytest.approx(true.current_offset, abs=0.002)
    for name in "friction", "gain", "time_constant", "current_noise":
        assert getattr(found, name) == pytest.approx(getattr(true, name), rel=share), name


def unpowered(wire):
    return not any(servo["torque_enable"] for servo in wire.servos)


@pytest.mark.parametrize("backlash_deg", [0, 1.5])
@pytest.mark.parametrize(("seed", "body"), list(enumerate(BODIES)))
def test_hidden_values_are_found_within_two_minutes(seed, body, backlash_deg):
    wire, true = hidden_rig(body, seed, math.radians(backlash_deg))
    assert_close(
        identified(wire, Profile.default(body)).measured, true, 0.25 if backlash_deg else 0.15
    )
    assert wire.time < 120
    assert unpowered(wire)


@pytest.mark.parametrize("baud", [57_600, 1_000_000])
def test_the_twin_overshoots_like_its_rig_behind_a_slow_adapter(baud, tmp_path):
    def gaps(rig):
        return np.degrees(np.diff(record_run(rig, Teleoperation(0.8, 0.25), 1.5)["angle"]))

    profile, start = replace(Profile.default("levers"), baud=baud), np.radians([70, 110])
    first, second = (
        virtual_bus("levers", profile=profile, start=start, friction=0.6) for _ in "12"
    )
    first.latency = second.latency = 0.016
    path = identified(first, profile).save(tmp_path / "rig.toml")
    real = gaps(connect(second, profile=profile))
    assert gaps(simulate("levers", profile=path, start=start)) == pytest.approx(real, abs=2)
    assert gaps(simulate("levers", profile=profile, start=start)) != pytest.approx(real, abs=5)


@pytest.mark.parametrize(("body", "backlash"), [("levers", 0), ("five-bar", 0), ("rover", 0.005)])
def test_a_twin_measures_as_its_profile_says(body, backlash):
    profile = replace(Profile.default(body), measured=MEASURED)
    wire = virtual_bus(body, profile=profile, backlash=backlash)
    assert_close(identified(wire, profile).measured, MEASURED)


def test_options_win_over_the_profile_even_at_their_default_values():
    profile = Profile(measured=MEASURED)
    twin = virtual_bus("levers", profile=profile)
    changed = virtual_bus("levers", profile=profile, delay=0.0, current_noise=0.0, friction=2)
    assert (changed.delay, changed[4].current_noise, changed[4].current_offset) == (0, 0, 0.02)
    assert changed[3].shaft.friction == pytest.approx(2 * twin[3].shaft.friction)


def test_a_slower_servo_can_be_measured():
    found = identified(virtual_bus("levers", model="XL330-M288"), Profile.default("levers"))
    assert found.measured.gain == pytest.approx((2.2, 2.2), rel=0.15)


def jammed():
    wire = virtual_bus("levers")
    wire[4].shaft.friction = 1
    return wire


@pytest.mark.parametrize(
    ("body", "make", "words"),
    [
        ("five-bar", lambda: virtual_bus("five-bar", maze=MAZES["islands"]), "Take away the maze"),
        ("levers", lambda: virtual_bus("levers", obstacle=1.9), "Joint 2 does not move like"),
        ("levers", jammed, "Joint 2 (has stalled|hardly moves)"),
    ],
)
def test_a_rig_that_is_not_free_gives_no_values(body, make, words):
    wire = make()
    with pytest.raises(LabkitError, match=words):
        identified(wire, replace(Profile.default(body), stall_seconds=30))
    assert unpowered(wire)


@pytest.mark.parametrize(
    "path", [*(ROOT / "hardware/profiles").glob("*.toml"), STORED / "profile.toml"]
)
def test_storing_the_values_changes_no_other_line(path, tmp_path):
    text = path.read_text(encoding="utf-8") + "# Bench 4, by the window"
    (copy := tmp_path / "rig.toml").write_text(text, encoding="utf-8")
    before = read_profile(copy)
    for measured in MEASURED.swapped(), MEASURED:
        replace(before, measured=measured).save(copy, overwrite=True)
        assert read_profile(copy) == replace(before, measured=measured)
    assert copy.read_text(encoding="utf-8").startswith(text.replace("version = 1", "version = 2"))


def test_saving_over_a_profile_keeps_the_comment_beside_a_changed_value(tmp_path):
    text = 'version = 1\nbody = "five-bar"\n[servos]\nport = "COM1"\nids = [3, 4]  # left, right\n'
    (path := tmp_path / "rig.toml").write_text(text)
    window = replace(read_profile(path).window, shape=(100, 100))
    changed = replace(read_profile(path), ids=(4, 3), port=None, window=window)
    assert read_profile(changed.save(path, overwrite=True)) == changed
    assert "ids = [4, 3]  # left, right" in path.read_text()


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("delay = 0.02", "delay = 20", "line 20: delay must be from 0 to 1 s"),
        ("delay = 0.02", "", "measured lacks delay"),
        ("[0.01, 0.02]", "[10, 20]", "current_offset must be two numbers from 0 to 0.5 A"),
        ("[8.0, 7.0]", "8.0", "gain must be two numbers"),
        ("[8.0, 7.0]", "[nan, true]", "gain must be two numbers"),
        ("friction", "fricton", "Did you mean friction"),
    ],
)
def test_a_flawed_value_is_named(tmp_path, old, new, words):
    path = Profile(measured=MEASURED).save(tmp_path / "rig.toml")
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(FileError, match=words):
        read_profile(path)


@pytest.fixture
def bench(monkeypatch, tmp_path):
    """A profile's file, and a virtual rig where the command expects its port."""
    wire = virtual_bus("levers", delay=0.03, current_noise=0.002)
    monkeypatch.setattr("labkit._commands.servos._port", lambda profile: wire)
    (path := tmp_path / "rig.toml").write_text('version = 1  # mine\nbody = "levers"\n')
    return wire, path


def test_the_command_stores_the_values_and_a_picture(bench, capsys):
    _, path = bench
    assert main(["identify", str(path), "--yes", "--port", "COM9"]) == 0
    profile = read_profile(path)
    assert profile.measured.delay == pytest.approx(0.03, abs=0.002)
    assert profile.port is None and "# mine" in path.read_text()
    assert "30 ms" in capsys.readouterr().out
    with Image.open(path.with_name("rig-fit.png")) as picture:
        assert np.asarray(picture).std() > 10


def test_the_command_moves_nothing_unasked_and_stores_nothing_simulated(bench, monkeypatch, capsys):
    wire, path = bench
    monkeypatch.setattr(sys, "stdin", io.StringIO())
    assert main(["identify", str(path)]) == 1
    assert main(["identify", "levers"]) == 1
    assert main(["identify", str(path), "--simulate"]) == 0
    assert "nothing was stored" in capsys.readouterr().out
    assert wire.time == 0 and read_profile(path).measured is None


@pytest.mark.parametrize(
    ("latency", "baud", "milliseconds", "remedy"),
    [(0.016, 1_000_000, 18, "latency timer to 1 ms. "), (0, 57_600, 16, "go to 1,000,000 baud")],
)
def test_the_doctor_measures_the_delay_and_names_its_cause(latency, baud, milliseconds, remedy):
    wire = virtual_bus("levers", profile=Profile(baud=baud))
    wire.latency = latency
    [finding] = [one for one in diagnose(wire, baud=baud) if one.subject == "Delay"]
    assert f"by {milliseconds} ms" in finding.detail
    assert remedy in finding.remedy
