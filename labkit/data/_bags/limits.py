"""Limits on what a compressed bag unpacks to, since rosbags has none of its own."""

import bz2
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from importlib import import_module
from io import BytesIO
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from labkit._files import MB, FileError

ZSTD_LIMIT = 2000 * MB  # what a bag's .zstd files may unpack to
CHUNK_LIMIT = 200 * MB  # what one chunk or message may; recorders write about 1 MB


def check_zstd_files(files: list[Path], shown_as: Path) -> None:
    """rosbags unpacks these files to disk whatever their size, so measure them first."""
    size = 0
    for file in files:
        with import_module("rosbags.rosbag2.reader").zstd.open(file) as stream:
            while chunk := stream.read(MB):
                size += len(chunk)
                if size > ZSTD_LIMIT:
                    limit = f"the bag unpacks to more than the limit of {ZSTD_LIMIT / MB:g} MB."
                    raise FileError(shown_as, f"{limit} Run `ros2 bag convert` on a part of it.")


@contextmanager
def limited_chunks(shown_as: Path) -> Iterator[None]:
    """Lend rosbags decompressors that stop at the limit. It has no option for that."""
    ros1, ros2, mcap = (
        import_module(f"rosbags.{name}")
        for name in ("rosbag1.reader", "rosbag2.reader", "rosbag2.storage_mcap")
    )
    unbz2, unlz4, unzstd = (
        partial(_unpack, codec.open, shown_as)
        for codec in (bz2, import_module("lz4.frame"), ros2.zstd)
    )
    swaps: list[tuple[dict[str, Any], dict[str, Any]]] = [
        (getattr(ros1, "decompressors", {}), {"bz2": unbz2, "lz4": unlz4}),
        (getattr(mcap, "DECOMPRESSORS", {}), {"lz4": unlz4, "zstd": unzstd}),
        (vars(ros2), {"zstd": SimpleNamespace(open=ros2.zstd.open, decompress=unzstd)}),
    ]
    originals = [(table, dict(table)) for table, _ in swaps]
    try:
        for table, limited in swaps:
            table.update(limited)
        yield
    finally:
        for table, original in originals:
            table.update(original)


def _unpack(opener: Callable[[BytesIO], Any], shown_as: Path, data: bytes, *_: int) -> bytes:
    unpacked = bytearray()
    with opener(BytesIO(data)) as stream:
        while piece := stream.read(MB):
            unpacked += piece
            if len(unpacked) > CHUNK_LIMIT:
                limit = f"one chunk unpacks to more than the limit of {CHUNK_LIMIT / MB:g} MB."
                raise FileError(shown_as, f"{limit} Write the bag again without compression.")
    return bytes(unpacked)
