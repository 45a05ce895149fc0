"""Laser scans from ROS 1 and ROS 2 bags, placed by their odometry and the laser's mounting."""

from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from labkit._errors import InputError
from labkit._files import FileError, warn
from labkit.data._bags.frames import Frames
from labkit.data._bags.opening import opened, plain, stamp_of
from labkit.data._bags.topics import SCAN, TRANSFORMS, choose, choose_odometry, of_the_same_robot
from labkit.data._laser.carmen import MOST_BEAMS
from labkit.data._notes import note
from labkit.geometry import Floats
from labkit.mobile import Scan

STEEPEST = np.radians(20)
MAX_LATENCY = 0.5  # s; if two topics' stamps lag the logger more unequally, their clocks differ

_Message = tuple[str, float, Any]  # "scan", "odometry" or "transform"; when it was logged; itself


@dataclass
class _Contents:
    """What matters in a bag. Odometry messages have a tree apart, since /tf often repeats them."""

    sweeps: list[Any] = field(default_factory=list)
    times: list[float] = field(default_factory=list)
    transforms: Frames = field(default_factory=Frames)
    odometry: Frames = field(default_factory=Frames)
    base: str | None = None  # the frame whose pose the odometry messages give


def read_bag(path: Path, topic: str | None, odometry: str | None, *, shown_as: Path) -> list[Scan]:
    """Return the scans of one topic. Messages name the bag as `shown_as`."""
    with opened(path, shown_as) as bag:
        laser = choose(bag, SCAN, topic, usual="scan")
        odometry = choose_odometry(bag, laser, odometry)
        note("Laser", laser)
        note("Odometry", odometry or "from the transforms, if any")
        roles = dict.fromkeys(of_the_same_robot(bag, laser, *TRANSFORMS), "transform")
        roles |= {laser: "scan", odometry or "": "odometry"}
        messages = [
            (roles[name], logged, item)
            for name, logged, message in bag.messages(list(roles))
            for item in getattr(message, "transforms", [message])
        ]
        return _place(_sort(messages, shown_as), shown_as)


def _sort(messages: list[_Message], shown_as: Path) -> _Contents:
    stamped = _stamps_agree(messages, shown_as)
    note("Time", "the messages' stamps" if stamped else "the logger's")
    bag = _Contents()
    for role, logged, item in messages:
        time = stamp_of(item) if stamped else logged
        if role == "scan":
            if len(item.ranges) > MOST_BEAMS:
                raise InputError(f"It has more than the limit of {MOST_BEAMS} beams.")
            bag.sweeps.append(item)
            bag.times.append(time)
        elif role == "odometry":
            bag.base = plain(item.child_frame_id) or "base_link"
            pose = _seven(item.pose.pose.position, item.pose.pose.orientation)
            bag.odometry.add("", bag.base, time, pose)
        else:
            parent, child = plain(item.header.frame_id), plain(item.child_frame_id)
            pose = _seven(item.transform.translation, item.transform.rotation)
            bag.transforms.add(parent, child, time, pose)
    if not bag.sweeps:
        raise FileError(shown_as, "the bag's laser topic is empty. Record it again.")
    return bag


def _stamps_agree(messages: list[_Message], shown_as: Path) -> bool:
    """Tell whether one clock stamped the scans and the odometry. If not, the logger's serves."""
    scans, odometry = ([m for m in messages if m[0] == role] for role in ("scan", "odometry"))
    odometry = odometry or [m for m in messages if "odom" in m[2].header.frame_id.lower()]
    ours, theirs = (np.array([(stamp_of(m), t) for _, t, m in ms]) for ms in (scans, odometry))
    if not all(times[:, 0].any() for times in (ours, theirs) if len(times)):
        return False
    if not (len(ours) and len(theirs)):
        return True
    lead = np.median(ours[:, 0] - ours[:, 1]) - np.median(theirs[:, 0] - theirs[:, 1])
    if abs(lead) > MAX_LATENCY:
        side = "ahead of" if lead > 0 else "behind"
        problem = f"the laser's clock is {abs(lead):.1f} s {side} the odometry's"
        warn(shown_as, f"{problem}, so the times at which the messages were logged are used.")
    return abs(lead) <= MAX_LATENCY


def _place(bag: _Contents, shown_as: Path) -> list[Scan]:
    times = np.array(bag.times)
    laser = plain(bag.sweeps[0].header.frame_id)
    lineage = bag.transforms.lineage(laser)
    poses = _laser_poses(bag, laser, times, shown_as)
    is_covered = _covered(bag, laser, times, shown_as)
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
        pose = _planar(poses[i]) if poses is not None and is_covered[i] else None
        limit = sweep.range_max if sweep.range_max > 0 else None
        scan = Scan(sweep.ranges, beams[key], pose, times[i], max_range=limit)
        scan.ranges[scan.ranges < sweep.range_min] = np.inf
        scans.append(scan)
    return scans


def _covered(bag: _Contents, laser: str, times: Floats, shown_as: Path) -> np.ndarray:
    """Mark the scans for whose time there is odometry, and warn of the others."""
    if bag.base is not None:
        lapses = bag.odometry.lapses(bag.base, times)
    else:
        links = pairwise(bag.transforms.lineage(laser))
        moving = [child for child, parent in links if "odom" in parent.lower()]
        lapses = bag.transforms.lapses(moving[0], times) if moving else {}
    is_covered = np.ones(len(times), dtype=bool)
    for where, is_lacking in lapses.items():
        if count := is_lacking.sum():
            warn(
                shown_as,
                f"{count} of {len(times)} scans lie {where} odometry, so they have no pose.",
            )
            is_covered &= ~is_lacking
    return is_covered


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


def _seven(position: Any, turn: Any) -> list[float]:
    return [position.x, position.y, position.z, turn.x, turn.y, turn.z, turn.w]
