import re
import shutil
import sys
import warnings
import zipfile

import numpy as np
import pytest
from rosbags.highlevel import AnyReader

from labkit.data import FileError, FileWarning, read_scans, read_wheel_log
from labkit.data._bags import archives as _archives, limits as _bag_limits, opening, scans as _bags
from labkit.geometry import transform, wrap
from labkit.mobile import ROOMS, occupancy_grid, track
from tests.data.bags import SCAN_TIMES, laser_at, robot_at, write_bag
from tests.data.test_own_logs import remedies
from tests.support import shared_data

FORMS = ["ros1", "sqlite", "mcap"]


def assert_on_the_walls(scans, yaw=0.0):
    assert [scan.time for scan in scans] == pytest.approx(SCAN_TIMES)
    for scan in scans:
        assert np.abs(wrap(scan.pose - laser_at(scan.time, yaw))).max() < 1e-5
        assert np.isinf(scan.ranges[:4]).all() and len(scan.points) == 125
        assert max(map(ROOMS["attic"].clearance, transform(scan.pose, scan.points))) < 1e-4


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(("yaw", "roll"), [(0, 0), (np.pi / 2, 0), (0, np.pi), (2.0, np.pi)])
def test_points_land_on_the_walls_however_the_laser_is_mounted(tmp_path, form, yaw, roll):
    assert_on_the_walls(read_scans(write_bag(tmp_path, form, yaw=yaw, roll=roll)), yaw)


@pytest.mark.parametrize(
    "options",
    [
        {"odometry": ["topic"]},
        {"odometry": ["tf"]},
        {"lasers": ["/rear", "/scan"]},
        {"form": "ros1", "compression": "BZ2"},
        {"form": "ros1", "compression": "LZ4"},
        {"compression": "FILE"},
        {"compression": "MESSAGE"},
        {"form": "mcap", "compression": "STORAGE"},
    ],
    ids=str,
)
def test_bags_as_they_come(tmp_path, options):
    assert_on_the_walls(read_scans(write_bag(tmp_path, **options)))


@pytest.mark.parametrize("form", ["sqlite", "mcap"])
def test_any_name_for_a_ros_2_bag_will_do(tmp_path, form):
    (tmp_path / "home").mkdir()
    bag = write_bag(tmp_path / "home", form)
    packed = [shutil.make_archive(tmp_path / "bag", how, bag.parent) for how in ("zip", "gztar")]
    for path in [bag.parent, *bag.iterdir(), *packed]:
        assert_on_the_walls(read_scans(path))
    (bag / "metadata.yaml").unlink()
    assert_on_the_walls(read_scans(bag))


def test_a_missing_mounting_is_announced(tmp_path):
    with pytest.warns(FileWarning, match="taken to face forward"):
        scan = read_scans(write_bag(tmp_path, mounted=False))[0]
    assert scan.pose == pytest.approx(robot_at(scan.time))


def test_without_odometry_scans_have_no_pose_but_are_still_turned_upright(tmp_path):
    with pytest.warns(FileWarning, match="no odometry"):
        scan = read_scans(write_bag(tmp_path, odometry=[], roll=np.pi))[0]
    assert (scan.pose, scan.angles[0]) == (None, 2.0)


def test_one_of_several_lasers_must_be_chosen(tmp_path):
    bag = write_bag(tmp_path, lasers=["/front", "/rear"])
    with pytest.raises(FileError, match="/rear, /front"):
        read_scans(bag)
    assert_on_the_walls(read_scans(bag, topic="front"))


@pytest.mark.parametrize(
    ("options", "words"), [({"lasers": []}, "no LaserScan"), ({"roll": 1.0}, "tilted by 57°")]
)
def test_a_bag_without_a_floor_plan_is_refused(tmp_path, options, words):
    with pytest.raises(FileError, match=words):
        read_scans(write_bag(tmp_path, **options))


@pytest.mark.parametrize(
    "name", ["a.bag", "a.db3", "a.mcap", "a.bag.active", "a.zip", "a.tar.gz", "metadata.yaml"]
)
@pytest.mark.parametrize("content", [b"", b"not a bag \xff\x00" * 50], ids=["empty", "junk"])
def test_what_is_no_bag_gets_a_labkit_error(tmp_path, name, content):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(FileError, match=name):
        read_scans(tmp_path / name)


@pytest.mark.parametrize("form", FORMS)
def test_a_bag_damaged_at_random_gives_scans_or_a_labkit_error(tmp_path, form):
    bag = write_bag(tmp_path, form)
    file = bag if bag.is_file() else next(bag.glob("robot*"))
    whole, rng, refused = np.frombuffer(file.read_bytes(), np.uint8), np.random.default_rng(0), 0
    for trial in range(16):
        content = whole[: rng.integers(len(whole))] if trial % 4 == 0 else whole.copy()
        if trial % 4:
            content[rng.integers(len(whole), size=8)] = rng.integers(256, size=8)
        file.write_bytes(content.tobytes())
        try:
            with warnings.catch_warnings(action="ignore", category=FileWarning):
                assert all((scan.ranges > 0).all() for scan in read_scans(bag))
        except FileError:
            refused += 1
    assert refused >= 4


@pytest.mark.parametrize(
    ("module", "limit"),
    [(opening, "MESSAGE_LIMIT"), (_bag_limits, "ZSTD_LIMIT"), (_archives, "UNPACKED_LIMIT")],
)
def test_size_limits(tmp_path, monkeypatch, module, limit):
    packed = shutil.make_archive(tmp_path / "bag", "zip", write_bag(tmp_path, compression="FILE"))
    monkeypatch.setattr(module, limit, 1000)
    with pytest.raises(FileError, match=r"limit of 0\.001 MB"):
        read_scans(packed)


@pytest.mark.parametrize(
    ("form", "compression"),
    [("ros1", "BZ2"), ("ros1", "LZ4"), ("sqlite", "MESSAGE"), ("mcap", "STORAGE")],
)
def test_what_a_chunk_unpacks_to_is_limited(tmp_path, monkeypatch, form, compression):
    bag = write_bag(tmp_path, form=form, compression=compression)
    monkeypatch.setattr(_bag_limits, "CHUNK_LIMIT", 100)
    with pytest.raises(FileError, match=r"one chunk unpacks to more than the limit of 0\.0001 MB"):
        read_scans(bag)
    with AnyReader([bag]) as reader:  # Other users of rosbags keep its own decompressors.
        assert len(list(reader.messages())) > len(SCAN_TIMES)


def test_the_number_of_beams_is_limited(tmp_path, monkeypatch):
    monkeypatch.setattr(_bags, "MOST_BEAMS", 100)
    with pytest.raises(FileError, match="limit of 100 beams"):
        read_scans(write_bag(tmp_path))


def test_an_archives_folders_are_ignored(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("../up/robot.log", "")
    with _archives.unpacked(tmp_path / "a.zip") as folder:
        assert [file.name for file in folder.iterdir()] == ["robot.log"]
    assert not folder.exists()


def test_the_missing_extra_is_named(tmp_path, monkeypatch):
    bag = write_bag(tmp_path)
    monkeypatch.setitem(sys.modules, "rosbags.highlevel", None)
    with pytest.raises(FileError, match="pip install"):
        read_scans(bag)


def test_the_real_turtlebot_gives_a_crisp_map():
    scans = read_scans(shared_data("laser/turtlebot4/macfirst_floor_take_2.tar.gz"))
    assert (len(scans), len(scans[0].ranges)) == (357, 720)
    odometry = np.array([scan.pose for scan in scans])
    matched = track(scans, odometry=False).poses
    # With the mounting wrong, the laser's own account would run off at right angles.
    assert np.hypot(*(matched - odometry)[:, :2].T).max() < 0.6

    def on_walls(poses):
        """The share of hits that fall in a cell that the whole map calls occupied."""
        grid = occupancy_grid(scans, poses)
        hits = np.vstack([transform(p, s.points) for p, s in zip(poses, scans, strict=True)])
        columns, rows = ((hits - grid.origin) / grid.resolution).astype(int).T
        return grid.occupied[rows, columns].mean()

    assert on_walls(matched) > 0.8 > on_walls(odometry)


@pytest.mark.parametrize("source", ["topic", "tf"])
@pytest.mark.parametrize("clock", [-0.8, 3.0, 5000.0])
def test_odometry_on_another_clock_goes_by_the_loggers(tmp_path, source, clock):
    with pytest.warns(FileWarning, match=f"clock is {abs(clock):.1f} s"):
        assert_on_the_walls(read_scans(write_bag(tmp_path, odometry=[source], clock=clock)))


@pytest.mark.parametrize("source", ["topic", "tf"])
@pytest.mark.parametrize(
    ("times", "words", "placed"),
    [
        ([100, 100.2], "2 of 3 scans lie after the last", [True, False, False]),
        ([100.4, 100.6, 101], "1 of 3 scans lie before the first", [False, True, True]),
        ([99.8, 99.9, 100, 100.1, 102], "2 of 3 scans lie in a gap", [True, False, False]),
    ],
)
def test_scans_without_odometry_have_no_pose(tmp_path, source, times, words, placed):
    with pytest.warns(FileWarning, match=words):
        scans = read_scans(write_bag(tmp_path, odometry=[source], odometry_times=times))
    assert [scan.pose is not None for scan in scans] == placed


@pytest.mark.parametrize("odometry", [["topic"], ["tf"]])
@pytest.mark.parametrize(("ours", "other"), [("/tb2", "/tb1"), ("/scout", ""), ("", "/a")])
def test_each_robot_has_its_own_odometry(tmp_path, odometry, ours, other):
    if odometry == ["tf"] and not other:
        other = "/a"  # On one /tf, two robots cannot use the same frames.
    bag = write_bag(tmp_path, odometry=odometry, namespace=ours, other_robot=other)
    assert_on_the_walls(read_scans(bag, topic=f"{ours}/scan"))


def test_the_remedies_for_several_lasers_and_odometries_work(tmp_path):
    bag = write_bag(tmp_path, namespace="/a", other_robot="/b")
    with pytest.raises(FileError) as refusal:
        read_scans(bag)
    assert_on_the_walls(read_scans(bag, **remedies(refusal.value)[0]))
    assert read_scans(bag, topic="/a/scan", odometry="/b/odom")[0].pose[0] > 50


@pytest.mark.parametrize("form", FORMS)
def test_joint_states_are_a_wheel_log(tmp_path, form):
    joints = ["wheel_right_joint", "left_arm", "wheel_left_joint"]
    log = read_wheel_log(write_bag(tmp_path, form, joints=joints))
    assert (log.unit, np.ptp(log.time)) == ("rad", pytest.approx(1))
    assert (log.left.sum(), log.right.sum()) == pytest.approx((3, 1))


def test_joints_with_other_names_are_asked_for(tmp_path):
    bag = write_bag(tmp_path, joints=["m1", "m2"])
    with pytest.raises(FileError, match="the joints are m1, m2") as refusal:
        read_wheel_log(bag)
    assert read_wheel_log(bag, **remedies(refusal.value)[0]).right.sum() == pytest.approx(2)


def test_the_index_and_the_header_of_early_versions_are_read(tmp_path):
    bag = write_bag(tmp_path, "ros1")

    def lengthen(match):
        return match[1] + (20 * match[2][0]).to_bytes(4, "little")

    old, count = re.subn(rb"(?s)(conn=.{8}count=(.{4})).{4}", lengthen, bag.read_bytes())
    assert count == 4 and b"MSG: std_msgs/Header" in old
    old = old.replace(b"std_msgs/Header header", b"Header header".ljust(22))
    bag.write_bytes(old.replace(b"MSG: std_msgs/Header", b"MSG: roslib/Header\n\n"))
    assert_on_the_walls(read_scans(bag))


@pytest.mark.parametrize("magic", ["#ROSRECORD V1.2", "#ROSLOG V1.1", "#ROSBAG V1.3"])
def test_a_format_that_is_too_old_is_named(tmp_path, magic):
    (tmp_path / "old.bag").write_text(magic + "\n")
    with pytest.raises(FileError, match=f"format {magic[-3:]}, which is too old"):
        read_scans(tmp_path / "old.bag")
