"""Scans as rostopic, RPLIDAR's tools and students' scripts write them."""

import numpy as np
import pytest

from labkit import data
from labkit.data import FileError, FileWarning
from labkit.geometry import wrap
from tests.data.test_own_logs import remedies

pytestmark = pytest.mark.filterwarnings("error")

DEGREES = 0.25 + np.arange(0, 360, 10)
MM = 1000 + 17 * np.arange(36)


@pytest.fixture
def read(tmp_path):
    def read(lines, **options):
        (tmp_path / "scan.txt").write_text("\n".join(lines) + "\n")
        return data.read_scans(tmp_path / "scan.txt", **options)

    return read


def beams(form, order=range(36)):
    return [form.format(a=DEGREES[i], d=MM[i], flag="  " if i else "S ") for i in order]


def assert_right(scans, count, sense):
    assert len(scans) == count
    for scan in scans:
        order = np.argsort(scan.ranges)
        np.testing.assert_allclose(scan.ranges[order], MM / 1000)
        assert abs(wrap(scan.angles[order] - sense * np.radians(DEGREES))).max() < 1e-6


def test_rplidars_dump_is_one_clockwise_scan_though_it_starts_before_zero(read):
    header = ["#RPLIDAR SCAN DATA", "#COUNT=36", "#Angule\tDistance\tQuality"]
    assert_right(read(header + beams("{a:.4f} {d:.1f} 47", range(-2, 34))), 1, -1)


def test_rplidars_console_output_is_cut_into_turns(read):
    header = ["Ultra simple LIDAR data grabber for RPLIDAR.", "Firmware Ver: 1.29"]
    assert_right(read(header + 3 * beams("{flag} theta: {a:.2f} Dist: {d:08.2f} Q: 47 ")), 3, -1)


def test_a_column_may_number_the_scans(read):
    rows = [f"{n},{n / 2},{row}" for n in (1, 2) for row in beams("{a},{d}")]
    scans = read(["scan,time,angle (deg),distance (mm)", *rows], clockwise=False)
    assert_right(scans, 2, 1)
    assert [scan.time for scan in scans] == [0.5, 1]


def test_bare_beams_are_read_by_following_the_messages(read):
    rows = beams("{a},{d}")
    with pytest.raises(FileError) as refusal:
        read(rows)
    columns = remedies(refusal.value)[0]
    with pytest.warns(FileWarning, match="counter-clockwise") as told:
        read(rows, **columns)
    for remedy, sense in zip(remedies(told[0].message), (-1, 1), strict=True):
        assert_right(read(rows, **columns, **remedy), 1, sense)


def test_bare_rows_are_read_by_following_the_messages(read):
    rows, options = ["0.1 1.5 2.5 inf", "0.2 1.25 2.25 3.25"], {}
    for _ in range(2):
        with pytest.raises(FileError) as refusal:
            read(rows, **options)
        options |= remedies(refusal.value)[-1]
    first, second = read(rows, **options)
    assert (first.ranges.tolist(), second.time) == ([1.5, 2.5, np.inf], 0.2)
    assert first.angles.tolist() == [-1.571, 0, 1.571]


def test_a_rostopic_export_of_720_beams(read):
    fields = "header.seq header.stamp header.frame_id angle_min angle_max angle_increment "
    fields += "time_increment scan_time range_min range_max"
    arrays = [f"{name}{i}" for name in ("ranges", "intensities") for i in range(720)]
    header = ",".join(["%time", *(f"field.{name}" for name in fields.split() + arrays)])
    ranges = np.r_[np.inf, 0.05, 12.5, np.nan, np.linspace(1, 5, 716)]
    rest = ",".join(map(str, [-3.0, 2.752, 0.008, 0.0, 0.1, 0.15, 12.0, *ranges, *[47.0] * 720]))
    scans = read([header, *(f"1700000000{n}00000000,{n},0,laser,{rest}" for n in range(3))])
    assert [scan.time - 1.7e9 for scan in scans] == pytest.approx([0, 0.1, 0.2], abs=1e-6)
    assert scans[2].ranges.tolist() == [np.inf] * 4 + ranges[4:].tolist()
    assert scans[2].angles[[0, -1]] == pytest.approx([-3, 2.752])


def test_labkits_own_export_reads_back(tmp_path):
    scans = data.load("office-drive")[:3]
    for old, new in zip(
        scans, data.read_scans(data.save_scans(tmp_path / "a.csv", scans)), strict=True
    ):
        for name in ("ranges", "angles", "pose", "truth", "time"):
            np.testing.assert_allclose(getattr(new, name), getattr(old, name))


def test_the_ranges_may_be_a_list_in_one_cell(read):
    lines = ["timestamp,angle_min,angle_increment,ranges", '1.5,-1.0,0.5,"[1.25, 2.0, inf]"']
    (scan,) = read(lines)
    assert (scan.ranges.tolist(), scan.angles.tolist()) == ([1.25, 2, np.inf], [-1, -0.5, 0])
    with pytest.raises(FileError, match="line 3: this scan has 2 beams"):
        read([*lines, '1.6,-1.0,0.5,"[1.25, 2.0]"'])


def test_ranges_without_a_unit_can_be_given_one(read):
    lines = ["time,r0,r1,r2", "0.5,150,250,350"]
    with pytest.warns(FileWarning, match=r'read in mm.*"range \(cm\)"'):
        read(lines, angles=(0, 1))
    (scan,) = read(lines, angles=(0, 1), columns="time, range (cm)")
    assert scan.ranges.tolist() == [1.5, 2.5, 3.5]
