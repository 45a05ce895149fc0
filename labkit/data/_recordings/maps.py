"""Maps of C-space in files: as recordings, which keep both maps and their times, or as pictures."""

from pathlib import Path

import numpy as np

from labkit._errors import InputError, finite_array, require_choice
from labkit._files import MB, FileError, PathLike, as_path, read_bytes, write_atomically
from labkit.data._notes import points_to_inspect
from labkit.data._recordings.pictures import FORMATS, decode_picture, encode_picture
from labkit.data._recordings.recording import Recording, read_recording
from labkit.haptics import ExploredMap
from labkit.mechanisms import JointWindow

KIND = "haptic map"
SIZE_LIMIT = 50 * MB
_UNITS = {"i": "cell", "j": "cell", "visited_at": "s", "marked_at": "s"}


def save_map(explored: ExploredMap, path: PathLike, *, overwrite: bool = False) -> Path:
    """Save a map as .jsonl or .jsonl.gz. Or export it: as .csv, or as a .png or .pgm picture."""
    if not isinstance(explored, ExploredMap):
        raise InputError(
            f"Expected a map as explore() or explorer.map() returns it, but got {explored!r:.80}."
        )
    suffix = as_path(path).suffix.lower()
    if suffix in FORMATS:
        return write_atomically(path, encode_picture(explored.visited, suffix), overwrite=overwrite)
    if suffix == ".csv":
        return _as_recording(explored).to_csv(path, overwrite=overwrite)
    if suffix not in (".jsonl", ".gz"):
        raise FileError(path, "end the name with .jsonl, .jsonl.gz, .csv, .png or .pgm.")
    return _as_recording(explored).save(path, overwrite=overwrite)


@points_to_inspect
def read_map(path: PathLike, *, visited: str | None = None) -> ExploredMap:
    """Read a saved map, or a PNG or PGM picture of the visited cells.

    A picture holds the map alone, with joint 1 to the right and joint 2 upwards, and is shrunk if
    it was enlarged or has a side over 360 pixels. What lies along its border is taken as not
    visited. Where that does not settle it, say which cells are `visited`: "light" or "dark".
    """
    require_choice("visited", visited, (None, "light", "dark"))
    content = read_bytes(path, limit=SIZE_LIMIT)
    if content.lstrip(b"\xef\xbb\xbf\xfe\xff\0").startswith(b"{"):  # JSON, in any encoding
        return _from_recording(path)
    cells = decode_picture(path, content, visited)
    return ExploredMap(
        visited_at=np.where(cells, 0.0, np.inf),
        marked_at=np.full(cells.shape, np.inf),
        window=JointWindow() if cells.shape == (112, 112) else JointWindow((0, 0), cells.shape),
        source="picture",
    )


def _as_recording(explored: ExploredMap) -> Recording:
    times = {"visited_at": explored.visited_at, "marked_at": explored.marked_at}
    known = np.nonzero(explored.visited | explored.obstacles)
    columns = {"i": known[0], "j": known[1]} | {
        name: np.where(np.isfinite(time), time, np.nan)[known].round(2)
        for name, time in times.items()
    }
    metadata = {
        "low_deg": explored.window.low_deg,
        "shape": explored.window.shape,
        "seconds": round(explored.seconds, 2),
        "finished": explored.finished,
        "source": explored.source,
    }
    return Recording(KIND, columns, units=_UNITS, metadata=metadata)


def _from_recording(path: PathLike) -> ExploredMap:
    recording = read_recording(path, kind=KIND, columns=_UNITS)
    facts = recording.metadata
    try:
        window = JointWindow(facts["low_deg"], facts["shape"])
        cells = finite_array("A cell", [recording["i"], recording["j"]])
        if not all(np.isin(cells[axis], range(window.shape[axis])).all() for axis in (0, 1)):
            raise InputError("A cell lies outside the window.")
        times = np.full((2, *window.shape), np.inf)
        times[:, *cells.astype(int)] = recording["visited_at"], recording["marked_at"]
        times[np.isnan(times)] = np.inf
        return ExploredMap(
            visited_at=times[0],
            marked_at=times[1],
            window=window,
            seconds=float(facts["seconds"]),
            finished=bool(facts["finished"]),
            source=str(facts["source"]),
        )
    except KeyError as error:
        raise FileError(path, f"the header has no {error}. Save the map again.", 1) from None
    except (ValueError, TypeError, OverflowError) as error:
        raise FileError(path, f"the map is damaged; save it again. {error}") from None
