import math
from dataclasses import replace

import numpy as np
import pytest

from labkit.data import FileError
from labkit.mechanisms import JointWindow
from labkit.rig import BODIES, Profile, connect, read_profile, virtual_bus
from tests.released import STORED
from tests.rig.support import spin

VERSION_1 = STORED / "profile.toml"
TEXT = VERSION_1.read_text()


def test_version_1_is_what_is_written(tmp_path):
    zeros = math.radians(200.5), math.radians(-12.25)
    window = JointWindow((70, -10), (120, 110))
    profile = Profile("five-bar", "COM7", (1, 2), 57_600, zeros, (-1, 1), window, 0.12, 55, 3, 600)
    assert profile.save(tmp_path / "rig.toml").read_text() == TEXT


@pytest.mark.parametrize("body", BODIES)
def test_what_is_left_out_takes_the_bodys_default(tmp_path, body):
    (tmp_path / "rig.toml").write_text(f'version = 1\nbody = "{body}"')
    assert read_profile(tmp_path / "rig.toml") == Profile.default(body) == Profile(body)
    assert Profile(body=body, port="COM3") == replace(Profile.default(body), port="COM3")


def test_each_body_has_its_own_defaults_and_what_is_given_wins():
    assert Profile("five-bar").window == JointWindow() and Profile("rover").directions == (1, -1)
    assert [Profile(body).max_duty for body in BODIES] == [0.5, 0.15, 0.3]
    assert Profile("rover", None, (3, 4), 57_600, (0, 0), (1, 1)).directions == (1, 1)
    assert Profile("levers", max_duty=0.15, stall_seconds=5) == Profile()  # which names no body
    assert Profile("five-bar", window=None).window is None


def test_accepting_a_faulty_watchdog_is_one_line_that_can_be_taken_back(tmp_path):
    path = tmp_path / "rig.toml"
    path.write_text(TEXT + "accept_faulty_watchdog = true\n")
    profile = read_profile(path)
    assert profile.accept_faulty_watchdog
    assert read_profile(profile.save(tmp_path / "copy.toml")) == profile
    assert "version = 2" in (tmp_path / "copy.toml").read_text()
    replace(profile, accept_faulty_watchdog=False).save(path, overwrite=True)
    assert path.read_text() == TEXT


def test_a_windows_port_name_survives_and_no_file_is_overwritten(tmp_path):
    profile = Profile(port=r"\\.\COM12")
    assert read_profile(profile.save(tmp_path / "rig.toml")) == profile
    with pytest.raises(FileError, match="already exists"):
        Profile().save(tmp_path / "rig.toml")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_profile_saved_by_notepad(tmp_path, encoding):
    text = "# 55 °C\n" + TEXT.replace(" = ", "\xa0= ")
    (tmp_path / "rig.toml").write_text(text, encoding=encoding, newline="\r\n")
    assert read_profile(tmp_path / "rig.toml") == read_profile(VERSION_1)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("max_duty", "max_dutty", "line 17: max_dutty is not a setting. Did you mean max_duty"),
        ("[limits]", "[limit]", "line 16: .*Did you mean limits"),
        ("[limits]", "", r"max_duty belongs under \[limits\]"),
        ("0.12", "12", "line 17: max_duty must be from 0.01 to 1"),
        ("0.12", "nan", "max_duty must be"),
        ("0.12", "true", "max_duty must be"),
        ("0.12", '0.12\naccept_faulty_watchdog = "no"', "line 18: .*true or false"),
        ("0.12", "0,12", "line 17.*a point in decimals"),
        ("[1, 2]", "[2, 2]", "ids must differ"),
        ("[1, 2]", "[1, 254]", "from 0 to 252"),
        ("[-1, 1]", "[0, 1]", "of 1 and -1"),
        ("57600", "56700", "Choose from 9600"),
        ("[200.5, -12.25]", "200.5", "zeros_deg must be two angles"),
        ("189.0", "60.0", "above window_low_deg"),
        ("window_low_deg", "# ", "window_low_deg must be two angles"),
        ("version = 1", "version = 3", "Update labkit"),
        ("version = 1", "", "version is missing"),
        ("version = 1", 'version = "1"', "line 2: version is '1'"),
        ("five-bar", "arm", "line 3: body is 'arm'"),
    ],
)
def test_a_flaw_is_named(tmp_path, old, new, words):
    (tmp_path / "rig.toml").write_text(TEXT.replace(old, new))
    with pytest.raises(FileError, match=words):
        read_profile(tmp_path / "rig.toml")


def test_the_calibration_undoes_the_mounting_whichever_turn_the_servo_woke_in():
    start = np.radians([170, -3])
    bus = virtual_bus("five-bar", profile=VERSION_1, start=start)
    with connect(bus, profile=VERSION_1) as rig:
        assert bus[2]["present_position"] == round((360 - 3 - 12.25) / 360 * 4096)
        assert rig.read().angle == pytest.approx(start, abs=0.001)
        rig.arm()
        assert min(spin(rig, 0.05, 0.05, 0.12).speed) > 0
        assert bus[1]["goal_pwm"] == -bus[2]["goal_pwm"] == -44


def test_ids_and_baud_given_to_connect_win_over_the_profile():
    bus = virtual_bus("levers", profile=replace(Profile(), ids=(7, 8), baud=115_200))
    assert connect(bus, (7, 8), 115_200, profile=Profile(ids=(1, 2))).profile.ids == (7, 8)
