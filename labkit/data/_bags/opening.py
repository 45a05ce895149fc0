"""Finding and opening a bag, and saying in plain words why one cannot be read."""

import re
import struct
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from labkit._errors import InputError
from labkit._files import MB, FileError
from labkit.data._bags.archives import is_archive, unpacked
from labkit.data._bags.limits import check_zstd_files, limited_chunks
from labkit.data._notes import note

SUFFIXES = (".bag", ".db3", ".mcap")
MESSAGE_LIMIT = 500 * MB  # of the topics that are read; images are never loaded


@dataclass
class Bag:
    """An open bag: the type of each topic that has messages, and the name to show in errors."""

    reader: Any
    topics: dict[str, str]
    path: Path

    def topics_of(self, *kinds: str) -> list[str]:
        """Return the topics of these types, the shortest first."""
        return sorted(
            (t for t in self.topics if self.topics[t] in kinds), key=lambda t: (len(t), t)
        )

    def messages(self, topics: list[str]) -> Iterator[tuple[str, float, Any]]:
        """Yield the topic, logging time and content of each message."""
        size = 0
        wanted = [c for c in self.reader.connections if c.topic in topics]
        for connection, logged, data in self.reader.messages(wanted):
            size += len(data)
            if size > MESSAGE_LIMIT:
                limit = f"the topics needed pass the limit of {MESSAGE_LIMIT / MB:g} MB."
                raise FileError(self.path, f"{limit} Use a part of the bag.")
            yield connection.topic, logged / 1e9, self.reader.deserialize(data, connection.msgtype)


def is_bag(path: Path) -> bool:
    """Tell by its name whether a path is meant as a bag, or as a part of one."""
    named = path.name == "metadata.yaml" or any(suffix in SUFFIXES for suffix in path.suffixes[-2:])
    return path.is_dir() or (named and path.is_file())


def holds_bag(path: Path) -> bool:
    """The same for an archive too, but for a folder only if there is a bag in it."""
    return bool(_bags_in(path)) if path.is_dir() else is_archive(path) or is_bag(path)


def plain(name: str) -> str:
    return name.lstrip("/")  # ROS 1 writes the same frame or topic with and without a slash


def stamp_of(message: Any) -> float:
    return message.header.stamp.sec + message.header.stamp.nanosec / 1e9


@contextmanager
def opened(path: Path, shown_as: Path) -> Iterator[Bag]:
    """Open a bag. Whatever goes wrong while it is open becomes a FileError."""
    try:
        with ExitStack() as stack:
            path = _find(
                stack.enter_context(unpacked(path)) if is_archive(path) else path, shown_as
            )
            _refuse_old_format(path, shown_as)
            stack.enter_context(limited_chunks(shown_as))
            reader = stack.enter_context(_reader(path))
            filled = [c for c in reader.connections if c.msgcount]
            topics = {c.topic: c.msgtype for c in filled}
            counts = sum((Counter({c.topic: c.msgcount}) for c in filled), Counter[str]())
            rows = (f"{t} ({counts[t]} {topics[t].rpartition('/')[2]})" for t in sorted(topics))
            note("Topics", ", ".join(rows))
            yield Bag(reader, topics, shown_as)
    except FileError:
        raise
    except ImportError:
        remedy = 'Install it with: pip install "rosbags>=0.11.9"'
        problem = f"reading a ROS bag needs the package rosbags. {remedy}"
        raise FileError(shown_as, problem) from None
    except InputError as error:
        raise FileError(shown_as, f"a message in the bag is damaged. {error}") from None
    except Exception as error:  # On a damaged bag, rosbags and its decoders raise all sorts.
        cause = f"{error!s:.200}" or "its index or a record is not as expected"
        raise FileError(
            shown_as,
            f"the bag cannot be read ({cause}). Copy it again, or if its recording was "
            "cut short, mend it with `rosbag reindex`, `ros2 bag reindex` or `mcap recover`.",
        ) from error


def _reader(path: Path) -> Any:
    from rosbags.highlevel import AnyReader
    from rosbags.rosbag1.reader import Header, IndexData, Reader
    from rosbags.typesys import Stores, get_typestore

    class ForgivingReader(Reader):
        """Reads what early versions of ROS wrote, too."""

        def read_connection(self) -> Any:
            connection = super().read_connection()
            definition = connection.msgdef.data.replace("roslib/Header", "std_msgs/Header")
            return connection._replace(msgdef=connection.msgdef._replace(data=definition))

        def read_index_data(self, pos: int, indexes: dict[int, list[IndexData]]) -> None:
            """Go by an index's count, since its stated length may be wrong."""
            assert self.bio
            header = Header.read(self.bio)
            count = min(header.get_uint32("count"), MESSAGE_LIMIT // 12)
            entries = struct.iter_unpack("<LLL", self.bio.read(4 + 12 * count)[4:])
            indexes[header.get_uint32("conn")] += [
                IndexData(seconds * 10**9 + nanoseconds, pos, offset)
                for seconds, nanoseconds, offset in entries
            ]

    # Bags from before ROS 2 Iron do not describe their messages. Those we read have never changed.
    reader = AnyReader([path], default_typestore=get_typestore(Stores.ROS2_HUMBLE))
    if path.suffix == ".bag":
        reader.readers = [ForgivingReader(path)]
    return reader


def _refuse_old_format(path: Path, shown_as: Path) -> None:
    if path.is_file():
        with path.open("rb") as file:
            old = re.match(rb"#ROS(?:RECORD|LOG|BAG) V([01]\.\d+)", file.read(20))
        if old:
            raise FileError(
                shown_as,
                f"this is a ROS bag of format {old[1].decode()}, which is too old: labkit reads "
                "format 2.0. With ROS 1, convert it by `rosbag fix old.bag new.bag`.",
            )


def _bags_in(folder: Path) -> list[Path]:
    for pattern in ("*", "*/*"):  # An archive usually unpacks to a folder of its own.
        files = sorted(folder.glob(pattern))
        # A recorder that is killed leaves no metadata.yaml, but its file can be read without.
        bags = [file.parent for file in files if file.name == "metadata.yaml"]
        if bags := bags or [file for file in files if file.suffix in SUFFIXES]:
            break
    return bags


def _find(path: Path, shown_as: Path) -> Path:
    """Return what rosbags must open: a ROS 2 folder, or a file."""
    folder = path.parent if path.suffix in (".yaml", ".zstd") else path
    if not folder.is_dir():
        if path.suffix not in SUFFIXES:
            endings = ", ".join(SUFFIXES)
            raise FileError(shown_as, f"a bag's name ends in {endings}. Unpack or rename this one.")
        return path
    bags = _bags_in(folder)
    if len(bags) != 1:
        problem = f"there are {len(bags) or 'no'} ROS bags here. Name a single bag or log."
        raise FileError(shown_as, problem)
    check_zstd_files(sorted(bags[0].glob("*.zstd")), shown_as)
    return bags[0]
