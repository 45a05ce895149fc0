import gzip
import warnings
import zipfile

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

from labkit import LabkitError
from labkit.data import FileError, FileWarning, read_scans
from labkit.data._laser import scans as _scans
from labkit.geometry import between, wrap
from tests.support import shared_data

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=150)
KINDS = ["FLASER", "RLASER", "ROBOTLASER1", "RAWLASER1"]


def line(kind="FLASER", ranges=(1.25, 2.5, 3.75), pose=(1, 2, 0.5), time=7.5, remissions="0"):
    readings = " ".join(map(str, [len(ranges), *ranges]))
    poses = " ".join(map(str, [*pose, 9, 9, 0.125]))
    header, stamps = "0 -1.5 3.0 0.01 81.92 0.05 0", f"{time} host 0.25"
    raw = f"{kind} {header} {readings} {remissions}"
    return {
        "ROBOTLASER1": f"{raw} {poses} 0 0 0.5 0.3 1e6 {stamps}\n",
        "RAWLASER1": f"ODOM {poses} {stamps}\n{raw} {stamps}\n",
    }.get(kind, f"{kind} {readings} {poses} {stamps}\n")


def facts(scans):
    return [(scan.ranges.tolist(), scan.pose.tolist(), scan.time) for scan in scans]


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("carmen") / "robot.log"

    def read(content, **options):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_scans(path, **options)

    return read


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_of_line_gives_ranges_the_lasers_pose_and_time(read, kind):
    text = "# CARMEN\n\nPARAM short\nNEFF 3\n" + line(kind) + "SYNC x\n"
    assert facts(read(text)) == [([1.25, 2.5, 3.75], [1, 2, 0.5], 7.5)]


@pytest.mark.parametrize("remissions", ["", "0", "3 10 20 30"])
def test_remissions_may_be_absent_empty_or_present(read, remissions):
    (scan,) = read(line("ROBOTLASER1", remissions=remissions))
    assert (scan.pose.tolist(), scan.angles.tolist()) == ([1, 2, 0.5], [-1.5, -1.49, -1.48])


@pytest.mark.parametrize(
    ("beams", "last"),
    [(180, 89), (181, 90), (360, 89.5), (361, 90), (400, 9.75), (401, 10), (91, 90)],
)
def test_flaser_angles_follow_from_the_count(read, beams, last):
    (scan,) = read(line(ranges=[1] * beams))
    assert np.degrees(scan.angles[[0, -1]]) == pytest.approx([-90, last])


@pytest.mark.parametrize("miss", [81.83, 81.91, 80, 50, 51.11, 0, -1, "nan", "inf"])
@pytest.mark.parametrize("kind", ["FLASER", "ROBOTLASER1"])
def test_misses_become_infinity(read, kind, miss):
    assert read(line(kind, ranges=[2, miss, 31.5]))[0].ranges.tolist() == [2, np.inf, 31.5]


def test_a_scan_logged_three_times_counts_once_and_file_order_is_kept(read):
    text = "".join(line(kind, time=time) for time in (5, 3, 4) for kind in KINDS)
    assert [scan.time for scan in read(text)] == [5, 3, 4]


@pytest.mark.parametrize("order", [1, -1])
def test_a_true_pose_is_carried_over_to_the_laser(read, order):
    lines = ["TRUEPOS 19 9 0.125 9 9 0.125 0 h 0\n", line()][::order]
    assert read("".join(lines))[0].truth == pytest.approx([11, 2, 0.5])


def test_a_corrected_log_supplies_the_truth(read, tmp_path):
    corrected = tmp_path / "corrected.log"
    corrected.write_text(line(ranges=[2, 2, 1], pose=(5, 6, 1)))
    first, second = read(line() + line(ranges=[2, 2, 1]), reference=corrected)
    assert (first.truth, second.truth.tolist(), second.pose[0]) == (None, [5, 6, 1], 1)
    with pytest.raises(FileError, match="none of the log's scans"):
        read(line(), reference=corrected)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "no laser scans"),
        ("time,left,right\n0,1,2\n", "no laser scans"),
        (line().replace("2.5", "2.x") + line(), r"line 1.*'2.x' is not a number"),
        (line() + line().replace(" 3 ", " 2 ") + line(), "line 2.*count of 2"),
        (line() + line().replace(" 3 ", " 4 ") + line(), "line 2.*count of 4"),
        ("FLASER 999999999 1 2\n" + line(), "count of beams"),
        (line(pose=("nan", 0, 0)) + line(), "finite"),
        (line("ROBOTLASER1").replace("-1.5", "-90"), "radians"),
    ],
)
def test_damage_is_named_with_its_line(read, text, words):
    with pytest.raises(FileError, match=words):
        read(text)


def test_a_zipped_log_is_read_and_errors_name_the_archive(tmp_path):
    for name, text in (("good", line()), ("bad", "FLASER x\n")):
        with zipfile.ZipFile(tmp_path / f"{name}.zip", "w") as archive:
            archive.writestr("logs/robot.log", text)
    assert read_scans(tmp_path / "good.zip")[0].time == 7.5
    with pytest.raises(FileError, match=r"bad\.zip, line 1"):
        read_scans(tmp_path / "bad.zip")


def test_what_a_file_unpacks_to_is_limited(read, monkeypatch):
    monkeypatch.setattr(_scans, "SIZE_LIMIT", 10_000)
    with pytest.raises(FileError, match="unpacks to more than"):
        read(gzip.compress(line().encode() * 1000))


def test_a_cut_gzip_file_is_read_up_to_the_cut(read):
    packed = gzip.compress("".join(line(time=t) for t in range(2000)).encode())
    with pytest.warns(FileWarning, match="cut off"):
        times = [scan.time for scan in read(packed[: len(packed) // 2])]
    assert len(times) > 500 and times == list(range(len(times)))


@pytest.mark.parametrize("kind", KINDS)
def test_a_log_cut_anywhere_in_its_last_line_never_gives_a_wrong_scan(read, kind):
    first, second = line(kind), line(kind, ranges=[2.25, 1.5, 1.75], pose=(3, 4, 0.75), time=12.5)
    whole = facts(read(first + second))
    for cut in range(second.index(kind) + 1, len(second)):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            found = facts(read(first + second[:cut]))
        assert (found, len(caught)) in [(whole, 0), (whole[:1], 1)], second[:cut]


centimetres = st.integers(1, 299).map(lambda n: n / 100)
sweeps = st.tuples(
    st.lists(centimetres, min_size=1, max_size=20),
    st.lists(st.floats(-900, 900), min_size=3, max_size=3),
    st.floats(0, 2e9),
)


@seeded
@given(
    st.lists(sweeps, min_size=1, max_size=4),
    st.sampled_from(KINDS),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    st.sampled_from(["\n", "\r\n", "\r", " \n\n# Büro\n"]),
    st.sampled_from([" ", "\t", "  "]),
    st.sampled_from([bytes, gzip.compress]),
)
def test_any_spelling_of_a_log_gives_its_values(read, rows, kind, encoding, end, gap, pack):
    text = "".join(line(kind, *row) for row in rows).replace(" ", gap).replace("\n", end)
    assert facts(read(pack(text.encode(encoding)))) == rows


@seeded
@given(st.sampled_from(KINDS), st.integers(0, 300), st.integers(0, 9), st.binary(max_size=6))
def test_a_damaged_log_gives_scans_or_a_labkit_error(read, kind, at, lost, junk):
    content = line(kind).encode() * 3
    try:
        with warnings.catch_warnings(action="ignore", category=FileWarning):
            scans = read(content[:at] + junk + content[at + lost :])
    except LabkitError as error:
        assert "robot.log" in str(error)
    else:
        assert 1 <= len(scans) <= 3 and all((scan.ranges > 0).all() for scan in scans)


@pytest.mark.parametrize(
    ("log", "corrected", "count", "beams"),
    [
        ("intel/intel-raw910.log.gz", "intel/intel.gfs.log.gz", 910, 180),
        ("csail/csail-oldcarmen.log.gz", "csail/csail.corrected.log.gz", 1988, 361),
        ("csail/csail-newcarmen.log.gz", "csail/csail.corrected.log.gz", 1988, 361),
        ("fr101/fr101.carmen.log.gz", "fr101/fr101.carmen.gfs.log.gz", 4758, 360),
    ],
)
def test_real_logs_agree_with_their_reference_pairs(log, corrected, count, beams):
    path = shared_data(f"laser/{log}")
    scans = read_scans(path, reference=shared_data(f"laser/{corrected}"))
    assert (len(scans), {len(scan.ranges) for scan in scans}) == (count, {beams})
    assert max(np.abs(scan.points).max(initial=0) for scan in scans) < 80
    for a, b, *motion in np.loadtxt(path.with_name("pairs.csv"), delimiter=",", skiprows=1):
        error = between(scans[int(a)].truth, scans[int(b)].truth) - motion
        assert np.abs(wrap(error)).max() < 1e-3


@pytest.mark.parametrize(
    ("parameters", "beams", "ends"),
    [
        ({"front_laser_fov": 4.18879}, 683, (-120, 120)),
        ({"front_laser_fov": 1.74533, "front_laser_resolution": 0.25}, 401, (-50, 50)),
        ({"laser1_fov": 270, "laser1_resolution": 0.5}, 540, (-135, 134.5)),
        ({"front_laser_resolution": 0.25}, 1081, (-135, 135)),
        ({"front_laser_fov": 3.14159, "rear_laser_fov": 1}, 360, (-90, 89.5)),
    ],
)
def test_a_stated_field_of_view_is_used(read, parameters, beams, ends):
    stated = "".join(f"PARAM laser_{name} {value} 0 h 0\n" for name, value in parameters.items())
    text = stated + "#PARAM laser_front_laser_fov 2 0 h 0\n" + line(ranges=[1] * beams)
    assert np.degrees(read(text)[0].angles[[0, -1]]) == pytest.approx(ends, abs=1e-3)
    assert read(text, angles=(-1, 2))[0].angles[[0, -1]].tolist() == [-1, 2]


@pytest.mark.parametrize("codes", [(8.183, 8.191), (16.38, 16.38), (32.759, 32.77)])
def test_a_sick_scanners_codes_are_misses_unless_it_sees_further(read, codes):
    assert read(line(ranges=[8.1, *codes]))[0].ranges.tolist() == [8.1, np.inf, np.inf]
    assert np.isfinite(read(line(ranges=[40, *codes]))[0].ranges).all()


def test_a_stated_reach_is_used(read):
    text = "PARAM robot_front_laser_max 5.6 0 h 0\n" + line(ranges=[5.5, 5.6, 5.7])
    assert read(text)[0].ranges.tolist() == [5.5, np.inf, np.inf]
