"""Playing a list of commands, without looking where the robot goes."""

from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Integral

import numpy as np

from labkit._errors import InputError, require_positive
from labkit.gecko._gaits import Command
from labkit.gecko._pose import PLANNING, Model, Pose
from labkit.gecko._step import require_model, step, stress
from labkit.geometry import Floats


@dataclass(frozen=True, eq=False, repr=False)
class Walk:
    """The starting pose and the pose after each command, with the stress of each move."""

    poses: tuple[Pose, ...]
    commands: tuple[Command, ...]
    stresses: Floats

    def __repr__(self) -> str:
        return f"<Walk of {len(self.commands)} moves>"

    @property
    def path(self) -> Floats:
        """The positions of the torso's front end, (poses, 2)."""
        return np.stack(np.broadcast_arrays(*(pose.position for pose in self.poses)))

    def motion(self, first: int = 0, last: int = -1) -> Floats:
        """Return (forward, left, turn in degrees) between two poses, as seen from the first."""
        a, b = self.poses[first], self.poses[last]
        turn = np.asarray(b.heading - a.heading)[..., None]
        return np.concatenate([a.to_body(b.position), turn], axis=-1)


def walk(
    commands: Iterable[Command],
    cycles: int = 1,
    *,
    start: Pose | None = None,
    model: Model = PLANNING,
    turning: float = 1.0,
) -> Walk:
    """Play the commands `cycles` times. They may hold batches, to walk many gaits at once.

    Args:
        commands: Pairs of (angles, feet), such as `cycle` gives. Each is one `step`.
        cycles: How often to play them all.
        start: The first pose. Without one, the robot stands at the origin, facing along y, in the
            shape of the last command.
        model: The weights of the stress, and the nominal lengths.
        turning: The part of each change of heading that really happens. It imitates feet that
            slip, and is about 0.6 for the real robot.

    Returns:
        Every pose from the start on, with the stress of each move.

    >>> from labkit.gecko import PATTERNS
    >>> print(walk(PATTERNS["straight"], cycles=2).motion()[0].round(2))
    2.83
    """
    require_count("cycles", cycles)
    require_positive(turning=turning)
    require_model(model)
    commands = as_commands(commands) * cycles
    if start is None:
        if not commands:
            raise InputError("There are no commands to play. Give some, or give a start.")
        start = model.pose(commands[-1].angles)
    poses, stresses = [start], []
    for command in commands:
        pose, value = move(poses[-1], command, model, turning)
        poses.append(pose)
        stresses.append(value)
    return Walk(tuple(poses), commands, np.array(np.broadcast_arrays(*stresses)))


def move(pose: Pose, command: Command, model: Model, turning: float) -> tuple[Pose, Floats]:
    """Return the pose after one command, and the stress of getting there."""
    after = step(pose, *command, model)
    value = stress(pose, after, *command, model)
    if turning != 1:
        heading = pose.heading + turning * (after.heading - pose.heading)
        after = Pose(after.angles, after.lengths, heading, after.position)
    return after, value


def as_commands(commands: Iterable[Command]) -> tuple[Command, ...]:
    try:
        return tuple(Command(*command) for command in commands)
    except TypeError:
        raise InputError(
            "Expected a list of (angles, feet) commands, such as cycle(main_law, 70, 0.2), "
            f"but got {commands!r:.80}."
        ) from None


def require_count(name: str, value: int) -> None:
    if not isinstance(value, Integral) or value < 1:
        raise InputError(f"{name} must be a whole number, 1 or more, but it is {value!r:.80}.")
