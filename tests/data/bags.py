"""Writes small ROS bags of a robot that drives an arc through the attic."""

import numpy as np
from rosbags import rosbag1, rosbag2
from rosbags.typesys import Stores, get_types_from_msg, get_typestore
from scipy.spatial.transform import Rotation

from labkit.geometry import compose
from labkit.mobile import ROOMS

ANGLES = -2.0 + np.arange(129) / 32
SCAN_TIMES = [100.05, 100.55, 100.95]
MOUNT = np.array([0.1, -0.05])


def robot_at(time):
    """The heading passes through pi, where interpolation must go the short way round."""
    return np.array([2.0 - 0.3 * (time - 100), 3.5, 2.9 + 0.5 * (time - 100)])


def laser_at(time, yaw=0.0):
    return compose(robot_at(time), (*MOUNT, yaw))


def write_bag(
    folder,
    form="sqlite",
    *,
    yaw=0.0,
    roll=0.0,
    odometry=("topic", "tf"),
    mounted=True,
    lasers=("/scan",),
    clock=0.0,
    compression=None,
    odometry_times=(100, 100.2, 100.4, 100.6, 100.8, 101),
    namespace="",
    other_robot=None,
    joints=(),
):
    """`clock` is added to the odometry's stamps. Returns the bag's path."""
    ros1 = form == "ros1"
    store = get_typestore(Stores.ROS1_NOETIC if ros1 else Stores.ROS2_HUMBLE)
    if "tf2_msgs/msg/TFMessage" not in store.types:
        definition = "geometry_msgs/TransformStamped[] transforms"
        store.register(get_types_from_msg(definition, "tf2_msgs/msg/TFMessage"))

    def make(kind, *fields):
        return store.types[kind.replace("/", "/msg/")](*fields)

    def header(time, frame):
        stamp = make("builtin_interfaces/Time", int(time), round(time % 1 * 1e9))
        return make("std_msgs/Header", *[0] * ros1, stamp, "/" * ros1 + frame)

    def place(kind, position, x, y, yaw, roll=0.0):
        turn = Rotation.from_euler("xz", [roll, yaw]).as_quat()
        parts = make(position, x, y, 0.0), make("geometry_msgs/Quaternion", *turn)
        return make(kind, *parts)

    def link(time, parent, child, *pose):
        motion = place("geometry_msgs/Transform", "geometry_msgs/Vector3", *pose)
        stamped = make("geometry_msgs/TransformStamped", header(time, parent), child, motion)
        return make("tf2_msgs/TFMessage", [stamped])

    def odom(time, aside=0):
        pose = place("geometry_msgs/Pose", "geometry_msgs/Point", *robot_at(time) + aside)
        still = make("geometry_msgs/Twist", *[make("geometry_msgs/Vector3", 0.0, 0.0, 0.0)] * 2)
        return make(
            "nav_msgs/Odometry",
            header(time + clock, "odom"),
            "base_link",
            make("geometry_msgs/PoseWithCovariance", pose, np.zeros(36)),
            make("geometry_msgs/TwistWithCovariance", still, np.zeros(36)),
        )

    def scan(time):
        ranges = ROOMS["attic"].ranges(laser_at(time, yaw), ANGLES * np.sign(np.cos(roll)))
        ranges[:4] = np.nan, np.inf, 0.05, 12.0
        settings = -2.0, 2.0, 1 / 32, 0.0, 0.1, 0.15, 12.0
        arrays = ranges.astype(np.float32), np.zeros(0, np.float32)
        return make("sensor_msgs/LaserScan", header(time, "laser"), *settings, *arrays)

    messages = [(time, topic, scan(time)) for time in SCAN_TIMES for topic in lasers]
    for time in odometry_times:
        if joints:  # The first turns at 1 rad/s, the second at 2, and so on.
            angles = (time - 100.0) * np.arange(1, len(joints) + 1), np.zeros(0), np.zeros(0)
            state = make("sensor_msgs/JointState", header(time, ""), list(joints), *angles)
            messages.append((time, "/joint_states", state))
        if "topic" in odometry:
            messages.append((time, "/odom", odom(time)))
        if "tf" in odometry:  # A localiser's jumping map frame must not be used.
            messages.append((time, "/tf", link(time + clock, "odom", "base_link", *robot_at(time))))
            messages.append((time, "/tf", link(time, "map", "odom", time, 0.0, 1.0)))
    if mounted:
        messages.append((100, "/tf_static", link(0, "base_link", "plate", *MOUNT, 0.0)))
        messages.append((100, "/tf_static", link(0, "plate", "laser", 0.0, 0.0, yaw, roll)))
    messages = [(time, namespace + topic, message) for time, topic, message in messages]
    if other_robot is not None:  # It is far away, speaks first, and calls its frames the same.
        far = {"/scan": scan(99.9), "/odom": odom(99.9, 100)}
        if other_robot:
            far["/tf"] = link(100.55, "odom", "base_link", 100.0, 0.0, 0.0)
        messages += [(99.9, other_robot + topic, message) for topic, message in far.items()]

    path = folder / ("robot.bag" if ros1 else "robot")
    if ros1:
        writer = rosbag1.Writer(path)
        if compression:
            writer.set_compression(writer.CompressionFormat[compression])
    else:
        plugin = rosbag2.StoragePlugin["MCAP" if form == "mcap" else "SQLITE3"]
        writer = rosbag2.Writer(path, version=9, storage_plugin=plugin)
        if compression:
            mode = rosbag2.CompressionMode[compression]
            writer.set_compression(mode, rosbag2.CompressionFormat.ZSTD)
    serialise = store.serialize_ros1 if ros1 else store.serialize_cdr
    with writer:
        topics = {topic: message.__msgtype__ for _, topic, message in messages}
        opened = {t: writer.add_connection(t, kind, typestore=store) for t, kind in topics.items()}
        for time, topic, message in sorted(messages, key=lambda entry: entry[0]):
            writer.write(opened[topic], round(time * 1e9), serialise(message, topics[topic]))
    return path
