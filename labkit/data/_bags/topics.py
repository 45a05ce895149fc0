"""Which of a bag's topics are the laser's, and which belong to the same robot."""

import re

from labkit._files import FileError, warn
from labkit.data._bags.opening import Bag, plain
from labkit.data._notes import guess

SCAN = "sensor_msgs/msg/LaserScan"
ODOMETRY = "nav_msgs/msg/Odometry"
JOINTS = "sensor_msgs/msg/JointState"
TRANSFORMS = ("tf2_msgs/msg/TFMessage", "tf/msg/tfMessage")


def choose(bag: Bag, kind: str, given: str | None, *, usual: str, argument: str = "topic") -> str:
    """Return the topic that was given, or else the only one of its type, or else the usual one."""
    topics, name = bag.topics_of(kind), kind.rpartition("/")[2]
    if not topics:
        remedy = f"Leave out {argument}=." if argument != "topic" else f"Record /{usual} too."
        if kind == SCAN and bag.topics_of(JOINTS):
            remedy += " For its wheels, use read_wheel_log."
        raise FileError(bag.path, f"the bag has no {name} messages. {remedy}")
    if given is None and len(topics) == 1:
        return topics[0]
    for topic in topics:
        if plain(topic) == plain(str(given or usual)):
            if given is None:
                guess(f"Of the {name} topics, {topic} is meant.", f"{argument}=")
            return topic
    remedy = f'Pass one, as in {argument}="{topics[0]}".'
    raise FileError(bag.path, f"the bag's {name} topics are {', '.join(topics)}. {remedy}")


def choose_odometry(bag: Bag, laser: str, given: str | None) -> str | None:
    """Return the odometry topic of the robot that carries the laser, if there is one."""
    if given is not None:
        return choose(bag, ODOMETRY, given, usual="odom", argument="odometry")

    def rank(topic: str) -> tuple[int, bool, bool]:
        # Ground truth and filters publish odometry too. The wheels' topic is usually called odom.
        shared = len(_namespaces(topic) & _namespaces(laser))
        return -shared, not topic.endswith("odom"), "odom" not in topic

    topics = sorted(of_the_same_robot(bag, laser, ODOMETRY), key=rank)
    if not topics:
        return None
    if len(bag.topics_of(ODOMETRY)) > 1:
        guess(f"The odometry for {laser} is {topics[0]}.", "odometry=")
    rivals = [topic for topic in topics[1:] if rank(topic) == rank(topics[0])]
    if rivals and _namespaces(topics[0]) - _namespaces(laser):
        doubt = f"the odometry for {laser} could be {topics[0]} or {rivals[0]}; the first was used."
        warn(bag.path, f'{doubt} Say which, as in odometry="{rivals[0]}".')
    return topics[0]


def of_the_same_robot(bag: Bag, laser: str, *kinds: str) -> list[str]:
    """Return the topics of these types, but for those in another robot's namespace."""
    ours = _namespaces(laser)
    lasers = {name for topic in bag.topics_of(SCAN) for name in _namespaces(topic)}
    unnumbered = {re.sub(r"\d+", "", name) for name in ours}

    def is_another_robot(namespace: str) -> bool:
        return namespace in lasers or re.sub(r"\d+", "", namespace) in unnumbered

    topics = bag.topics_of(*kinds)
    return [t for t in topics if not any(map(is_another_robot, _namespaces(t) - ours))]


def _namespaces(topic: str) -> set[str]:
    """Return "a" and "a/b" for "/a/b/scan"."""
    parts = plain(topic).split("/")
    return {"/".join(parts[:end]) for end in range(1, len(parts))}
