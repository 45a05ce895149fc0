"""The two wheels' angles from a bag's JointState messages."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from labkit._files import FileError
from labkit.data._bags.opening import opened, stamp_of
from labkit.data._bags.topics import JOINTS, choose
from labkit.data._notes import guess, note
from labkit.data._tables.titles import as_titles
from labkit.geometry import Floats


def read_joints(
    path: Path, topic: str | None, joints: Sequence[str] | None
) -> tuple[Floats, Floats]:
    """Return N times (s), and the left and the right wheel's angle (N x 2, rad)."""
    samples: dict[str, list[tuple[float, float, float]]] = {}
    with opened(path, path) as bag:
        topic = choose(bag, JOINTS, topic, usual="joint_states")
        for _, logged, message in bag.messages([topic]):
            # Several nodes may share the topic, each with its own joints, in its own order.
            for name, angle in zip(message.name, message.position, strict=False):
                if np.isfinite(angle):
                    samples.setdefault(name, []).append((stamp_of(message), logged, angle))
    if not samples:
        raise FileError(path, f"{topic} has no positions. Record the wheels' angles too.")
    names = _wheels(path, sorted(samples), as_titles(joints))
    note("Joints", f"{names[0]} (left) and {names[1]} (right), from {topic}")
    left, right = (np.array(samples[name]) for name in names)
    clock = 0 if np.ptp(left[:, 0]) else 1  # Some drivers leave the stamps at zero.
    time, angles = left[:, clock], right[:, 2]
    if not np.array_equal(time, right[:, clock]):
        angles = np.interp(time, right[:, clock], angles)
    return time, np.column_stack([left[:, 2], angles])


def _wheels(path: Path, names: list[str], given: list[str] | None) -> list[str]:
    if given is not None:
        chosen = [name.strip() for name in given]
    else:
        wheels = [
            name for name in names if re.search(r"(?i)^(?!.*(caster|drop|steer)).*wheel", name)
        ]
        sides = (rf"(?i){side}|(^|_){side[0]}($|_|wheel)" for side in ("left", "right"))
        found = [[name for name in wheels or names if re.search(side, name)] for side in sides]
        chosen = [matches[0] for matches in found if len(matches) == 1]
        guess("The wheels are known by their joints' names.", "joints=")
    if len(set(chosen)) != 2 or len(chosen) != 2 or not set(chosen) <= set(names):
        example = ", ".join(f'"{name}"' for name in names[:2])
        remedy = f"Name the left and the right wheel, as in joints=[{example}]."
        raise FileError(path, f"the joints are {', '.join(names):.400}. {remedy}")
    return chosen
