"""Laser scans from ROS 1 and ROS 2 bags, placed by their odometry and the laser's mounting."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from labkit._errors import InputError
from labkit._files import MB, FileError, warn
from labkit.data._bags.frames import Frames
from labkit.data._bags.limits import check_zstd_files, limited_chunks
from labkit.data._laser.carmen import MOST_BEAMS
from labkit.geometry import Floats
from labkit.mobile import Scan

SCAN = "sensor_msgs/msg/LaserScan"
ODOMETRY = "nav_msgs/msg/Odometry"
TRANSFORMS = ("tf2_msgs/msg/TFMessage", "tf/msg/tfMessage")
SUFFIXES = (".bag", ".db3", ".mcap")
MESSAGE_LIMIT = 500 * MB  # of scans, odometry and transforms; images are never loaded
STEEPEST = np.radians(20)


@dataclass
class _Contents:
    """What matters in a bag. Odometry messages have a tree apart, since /tf often repeats them."""

    sweeps: list[Any] = field(default_factory=list)
    times: list[float] = field(default_factory=list)
    transforms: Frames = field(default_factory=Frames)
    odometry: Frames = field(default_factory=Frames)
    base: str | None = None  # the frame whose pose the odometry messages give


def is_bag(path: Path) -> bool:
    """Tell by its name whether a path is meant as a bag, or as a part of one."""
    named = path.name == "metadata.yaml" or any(suffix in SUFFIXES for suffix in path.suffixes[-2:])
    return path.is_dir() or (named and path.is_file())


def read_bag(path: Path, topic: str | None, *, shown_as: Path) -> list[Scan]:
    """Return the scans of one topic. Messages name the bag as `shown_as`."""
    try:
        return _place(_read(_find(path, shown_as), topic, shown_as), shown_as)
    except FileError:
        raise
    except ImportError:
        remedy = 'Install it with: pip install "rosbags>=0.11.9"'
        raise FileError(
            shown_as, f"reading a ROS bag needs the package rosbags. {remedy}"
        ) from None
    except InputError as error:
        raise FileError(shown_as, f"a scan in the bag is damaged. {error}") from None
    except Exception as error:  # On a damaged bag, rosbags and its decoders raise all sorts.
        raise FileError(
            shown_as,
            f"the bag cannot be read ({error!s:.200}). Copy it again, or if its recording was "
            "cut short, mend it with `rosbag reindex`, `ros2 bag reindex` or `mcap recover`.",
        ) from error


def _find(path: Path, shown_as: Path) -> Path:
    """Return what rosbags must open: a ROS 2 folder, or a file."""
    folder = path.parent if path.suffix in (".yaml", ".zstd") else path
    if not folder.is_dir():
        if path.suffix not in SUFFIXES:
            endings = ", ".join(SUFFIXES)
            raise FileError(shown_as, f"a bag's name ends in {endings}. Unpack or rename this one.")
        return path
    for pattern in ("*", "*/*"):  # An archive usually unpacks to a folder of its own.
        files = sorted(folder.glob(pattern))
        # A recorder that is killed leaves no metadata.yaml, but its file can be read without.
        bags = [file.parent for file in files if file.name == "metadata.yaml"]
        bags = bags or [file for file in files if file.suffix in SUFFIXES]
        if bags:
            break
    if len(bags) != 1:
        problem = f"there are {len(bags) or 'no'} ROS bags here. Name a single bag or log."
        raise FileError(shown_as, problem)
    check_zstd_files(sorted(bags[0].glob("*.zstd")), shown_as)
    return bags[0]


def _read(path: Path, topic: str | None, shown_as: Path) -> _Contents:
    with limited_chunks(shown_as):
        messages = list(_messages(path, topic, shown_as))
    stamped = _stamps_agree(messages)
    bag = _Contents()
    for kind, logged, message in messages:
        for item in message.transforms if kind in TRANSFORMS else [message]:
            time = _stamp(item) if stamped else logged
            if kind == SCAN:
                if len(item.ranges) > MOST_BEAMS:
                    raise InputError(f"It has more than the limit of {MOST_BEAMS} beams.")
                bag.sweeps.append(item)
                bag.times.append(time)
            elif kind == ODOMETRY:
                bag.base = _name(item.child_frame_id) or "base_link"
                pose = _seven(item.pose.pose.position, item.pose.pose.orientation)
                bag.odometry.add("", bag.base, time, pose)
            else:
                parent, child = _name(item.header.frame_id), _name(item.child_frame_id)
                pose = _seven(item.transform.translation, item.transform.rotation)
                bag.transforms.add(parent, child, time, pose)
    if not bag.sweeps:
        raise FileError(shown_as, "the bag's laser topic is empty. Record it again.")
    return bag


def _stamps_agree(messages: list[tuple[str, float, Any]]) -> bool:
    """Tell whether one clock stamped the scans and the odometry. If not, the logger's serves."""
    scans, odometry = (
        [_stamp(m) for k, _, m in messages if k == kind] for kind in (SCAN, ODOMETRY)
    )
    if not any(scans) or not odometry:
        return any(scans)
    return any(odometry) and min(scans) < max(odometry) + 1 and min(odometry) < max(scans) + 1


def _messages(path: Path, topic: str | None, shown_as: Path) -> Iterator[tuple[str, float, Any]]:
    """Yield the type, logging time and content of each scan, odometry and transform message."""
    from rosbags.highlevel import AnyReader
    from rosbags.typesys import Stores, get_typestore

    # Bags from before ROS 2 Iron do not describe their messages. These three have never changed.
    with AnyReader([path], default_typestore=get_typestore(Stores.ROS2_HUMBLE)) as reader:
        filled = [c for c in reader.connections if c.msgcount]
        lasers, odometers = (
            sorted({c.topic for c in filled if c.msgtype == kind}, key=lambda t: (len(t), t))
            for kind in (SCAN, ODOMETRY)
        )
        laser = _choose_laser(lasers, topic, shown_as)
        # Ground truth and filters publish odometry too. The wheels' topic is usually called odom.
        odometer = min(
            odometers, key=lambda t: (not t.endswith("odom"), "odom" not in t), default=""
        )
        chosen = [(SCAN, laser), (ODOMETRY, odometer)]
        wanted = [c for c in filled if (c.msgtype, c.topic) in chosen or c.msgtype in TRANSFORMS]
        size = 0
        for connection, logged, data in reader.messages(wanted):
            size += len(data)
            if size > MESSAGE_LIMIT:
                limit = f"its scans and poses pass the limit of {MESSAGE_LIMIT / MB:g} MB."
                raise FileError(shown_as, f"{limit} Use a part of the bag.")
            yield connection.msgtype, logged / 1e9, reader.deserialize(data, connection.msgtype)


def _choose_laser(lasers: list[str], topic: str | None, shown_as: Path) -> str:
    if not lasers:
        raise FileError(shown_as, "the bag has no LaserScan messages. Record the /scan topic too.")
    if topic is None and len(lasers) == 1:
        return lasers[0]
    for name in lasers:
        if _name(name) == _name(str(topic or "scan")):
            return name
    raise FileError(shown_as, f"the bag's lasers are {', '.join(lasers)}. Pass one as topic=.")


def _place(bag: _Contents, shown_as: Path) -> list[Scan]:
    times = np.array(bag.times)
    laser = _name(bag.sweeps[0].header.frame_id)
    lineage = bag.transforms.lineage(laser)
    poses = _laser_poses(bag, laser, times, shown_as)
    if poses is None:
        warn(shown_as, "the bag has no odometry for its scans, so they have no poses.")
    upright = poses if poses is not None else bag.transforms.locate(laser, lineage[-1], times)
    assert upright is not None
    up = float(np.median(upright[:, 2, 2]))
    if abs(up) < np.cos(STEEPEST):
        tilt = f"the laser is tilted by {np.degrees(np.arccos(abs(up))):.0f}°"
        raise FileError(shown_as, f"{tilt}, and sees no floor plan. Use a level one.")
    beams: dict[tuple[float, float, int], Floats] = {}  # one array serves all the scans
    scans = []
    for i, sweep in enumerate(bag.sweeps):
        key = start, step, count = sweep.angle_min, sweep.angle_increment, len(sweep.ranges)
        if key not in beams:  # Seen from above, a laser that is upside down turns the other way.
            beams[key] = np.sign(up) * (start + step * np.arange(count))
        pose = None if poses is None else _planar(poses[i])
        limit = sweep.range_max if sweep.range_max > 0 else None
        scan = Scan(sweep.ranges, beams[key], pose, times[i], max_range=limit)
        scan.ranges[scan.ranges < sweep.range_min] = np.inf
        scans.append(scan)
    return scans


def _laser_poses(bag: _Contents, laser: str, times: Floats, shown_as: Path) -> Floats | None:
    """Return the laser's poses (N x 4 x 4) by the odometry topic, or else by the transforms."""
    if bag.base is None or (robot := bag.odometry.locate(bag.base, "", times)) is None:
        lineage = bag.transforms.lineage(laser)
        fixed = next((frame for frame in lineage[:0:-1] if "odom" in frame.lower()), None)
        return None if fixed is None else bag.transforms.locate(laser, fixed, times)
    mounting = bag.transforms.locate(laser, bag.base, times)
    if mounting is None:  # Often only the link from base_footprint up to base_link is missing.
        root = bag.transforms.lineage(laser)[-1]
        mounting = bag.transforms.locate(laser, root, times) if "base" in root != laser else None
    if mounting is None:
        problem = f"no transform leads from {bag.base!r:.40} to {laser!r:.40}"
        warn(shown_as, f"{problem}, so the laser is taken to face forward from the robot's centre.")
        return robot
    return robot @ mounting


def _planar(pose: Floats) -> tuple[float, float, float]:
    return pose[0, 3], pose[1, 3], np.arctan2(pose[1, 0], pose[0, 0])


def _name(frame: str) -> str:
    return frame.lstrip("/")  # ROS 1 writes the same frame with and without a slash


def _stamp(message: Any) -> float:
    return message.header.stamp.sec + message.header.stamp.nanosec / 1e9


def _seven(position: Any, turn: Any) -> list[float]:
    return [position.x, position.y, position.z, turn.x, turn.y, turn.z, turn.w]
