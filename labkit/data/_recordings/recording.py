"""The one format for rig runs, maps and drives: JSON Lines, a header and then a row a line.

    {"format":"labkit recording","version":1,"kind":"demo","units":{"time":"s","xy":"m"},...}
    [0.0,[0.1,0.2]]
    [0.04,[0.1,0.3]]

Every line stands alone, so a file whose writer was killed is good up to its last whole line.
"""

import gzip
import json
import os
import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from labkit._errors import InputError
from labkit._files import MB, FileError, PathLike, read_text, warn, write_atomically, write_csv
from labkit.data._notes import points_to_inspect

FORMAT = "labkit recording"
VERSION = 1
SIZE_LIMIT = 200 * MB
_HEADER = {"format": str, "version": int, "kind": str, "units": dict, "metadata": dict}


@dataclass(frozen=True, eq=False, repr=False)
class Recording:
    """Named columns of equal length, with their units and any metadata that JSON can hold.

    A column holds numbers, booleans or text, and may have further axes, as a scan's ranges do.
    Its unit may be one for each value in a row, such as "m, m, rad" for a pose.

    >>> run = Recording("demo", {"time": [0, 0.04], "xy": [[1, 2], [3, 4]]}, units={"time": "s"})
    >>> run, run["xy"].shape
    (<Recording of kind 'demo': 2 rows of time, xy>, (2, 2))
    """

    kind: str
    columns: Mapping[str, Any]
    units: Mapping[str, str] = field(default_factory=dict, kw_only=True)
    metadata: Mapping[str, Any] = field(default_factory=dict, kw_only=True)

    def __post_init__(self) -> None:
        columns = {name: _column(name, values) for name, values in self.columns.items()}
        lengths = {name: len(values) for name, values in columns.items()}
        if len(set(lengths.values())) != 1:
            raise InputError(f"A recording needs columns of one length, but they are {lengths}.")
        object.__setattr__(self, "columns", columns)
        object.__setattr__(self, "units", {name: self.units.get(name, "") for name in columns})

    def __len__(self) -> int:
        return len(next(iter(self.columns.values())))

    def __getitem__(self, name: str) -> NDArray[Any]:
        if name not in self.columns:
            raise InputError(f"There is no column {name!r}, only {', '.join(self.columns)}.")
        return self.columns[name]

    def __repr__(self) -> str:
        return f"<Recording of kind {self.kind!r}: {len(self)} rows of {', '.join(self.columns)}>"

    def save(self, path: PathLike, *, overwrite: bool = False) -> Path:
        """Write a .jsonl file, or a compressed one if the name ends in .gz."""
        _refuse_csv_name(path)
        rows = zip(*(values.tolist() for values in self.columns.values()), strict=True)
        data = _header(self.kind, self.units, self.metadata) + b"".join(map(_line, rows))
        if str(path).lower().endswith(".gz"):
            data = gzip.compress(data, mtime=0)
        return write_atomically(path, data, overwrite=overwrite)

    def to_csv(self, path: PathLike, *, overwrite: bool = False) -> Path:
        """Export the rows. A column with further axes becomes `xy_1 (m)`, `xy_2 (m)` and so on."""
        titles, columns = zip(*self._flat_columns(), strict=True)
        return write_csv(path, [titles, *zip(*columns, strict=True)], overwrite=overwrite)

    def _flat_columns(self) -> Iterator[tuple[str, list[Any]]]:
        for name, values in self.columns.items():
            units = str(self.units[name]).split(", ")
            if values.shape[-1:] != (len(units),) or values.ndim == 1:
                units = [self.units[name]]
            numbers = values.astype(int) if values.dtype == bool else values
            for index in np.ndindex(values.shape[1:]):
                unit = units[index[-1] if len(units) > 1 else 0]
                title = name + "".join(f"_{i + 1}" for i in index) + (f" ({unit})" if unit else "")
                yield title, numbers[:, *index].tolist()


class Recorder:
    """Writes a recording row by row, so that a killed kernel loses at most the row in hand.

    `units` names the columns, in order. Use it in a `with` block, or call `close`.
    """

    def __init__(
        self,
        path: PathLike,
        kind: str,
        units: Mapping[str, str],
        *,
        metadata: Mapping[str, Any] | None = None,
        overwrite: bool = False,
    ) -> None:
        if str(path).lower().endswith(".gz"):
            raise FileError(path, "a growing recording cannot be compressed. Leave out the .gz.")
        _refuse_csv_name(path)
        self._names = list(units)
        self._shapes: list[tuple[int, ...]] | None = None
        header = _header(kind, units, metadata or {})
        self.path = write_atomically(path, header, overwrite=overwrite)
        self._file = self.path.open("ab")

    def append(self, **row: Any) -> None:
        """Add one row, with a value for each column."""
        if self._file.closed:
            raise FileError(self.path, "the recording is closed. Start a new one.")
        if row.keys() != set(self._names):
            raise InputError(f"A row needs {', '.join(self._names)}, but has {', '.join(row)}.")
        values = [row[name] for name in self._names]
        shapes = [_column(name, [row[name]]).shape[1:] for name in self._names]
        self._shapes = self._shapes or shapes
        if shapes != self._shapes:
            raise InputError(f"A row has the shapes {shapes}, but the first had {self._shapes}.")
        try:
            self._file.write(_line(values))
            self._file.flush()  # Now the system has it. Waiting for the disk would stall a loop.
        except OSError as error:
            raise FileError(self.path, f"cannot be written: {error.strerror}.") from None

    def close(self) -> None:
        """Finish the file. Closing twice does no harm."""
        if self._file.closed:
            return
        try:
            with self._file:
                os.fsync(self._file.fileno())
        except OSError as error:
            raise FileError(self.path, f"cannot be written: {error.strerror}.") from None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


@points_to_inspect
def read_recording(
    path: PathLike, *, kind: str | None = None, columns: Collection[str] = ()
) -> Recording:
    """Read a recording, and refuse it unless it is of the `kind` and has the `columns` given."""
    first, *lines = read_text(path, limit=SIZE_LIMIT, may_be_cut=True).split("\n")
    header = _read_header(path, first)
    names = list(header["units"])
    if kind is not None and header["kind"] != kind:
        raise FileError(path, f"this recording is of kind {header['kind']!r:.60}, not {kind!r}.")
    if missing := [name for name in columns if name not in names]:
        raise FileError(path, f"the recording has no column {', '.join(missing)}.", 1)
    rows = []
    for number, line in enumerate(lines, start=2):
        if not line.strip():
            continue
        row = _parse(line)
        if isinstance(row, list) and len(row) == len(names):
            rows.append(row)
        elif row is None and not any(rest.strip() for rest in lines[number - 1 :]):
            warn(path, "the last line is cut off, and was left out.", number)
        else:
            problem = f"expected a row of {len(names)} values. Mend or delete this line."
            raise FileError(path, problem, number)
    table = {name: [row[i] for row in rows] for i, name in enumerate(names)}
    try:
        return Recording(header["kind"], table, units=header["units"], metadata=header["metadata"])
    except InputError as error:
        raise FileError(path, f"the recording is damaged. {error}") from None


def is_recording(text: str) -> bool:
    """Tell whether a file's text begins as a recording does."""
    return text.startswith("{") and f'"{FORMAT}"' in text[:200]


def _refuse_csv_name(path: PathLike) -> None:
    if str(path).lower().endswith(".csv"):
        remedy = "End the name with .jsonl, and export it with `labkit datasets export`."
        raise FileError(path, f"a recording is not a CSV file. {remedy}")


def _read_header(path: PathLike, line: str) -> dict[str, Any]:
    header = _parse(line)
    if not isinstance(header, dict) or header.get("format") != FORMAT:
        raise FileError(path, "this is not a labkit recording, or its first line is damaged.")
    version = header.get("version")
    if isinstance(version, int) and version > VERSION:
        raise FileError(
            path,
            f"this is a {FORMAT} of version {version}, and this labkit reads up to version "
            f"{VERSION}. Update labkit.",
        )
    for key, expected in _HEADER.items():
        if not isinstance(header.get(key), expected):
            raise FileError(path, f"the header's {key!r} is missing or damaged.", 1)
    if [key for key in header if key in _HEADER] != list(_HEADER):
        problem = "a tool has rearranged the header, so the order of the columns is lost."
        raise FileError(path, f"{problem} Use the original file.", 1)
    return header


def _column(name: str, values: Any) -> NDArray[Any]:
    try:
        array = np.asarray(values)
        if array.dtype == object:  # JSON's null stands for NaN.
            array = array.astype(float)
        if array.ndim and array.dtype.kind in "biufU":
            return array
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"The column {name!r:.60} must be numbers or text, of one shape in every row.")


def _header(kind: str, units: Mapping[str, str], metadata: Mapping[str, Any]) -> bytes:
    header = {"format": FORMAT, "version": VERSION, "kind": kind}
    return _line(header | {"units": dict(units), "metadata": dict(metadata)})


def _line(value: object) -> bytes:
    text = json.dumps(value, separators=(",", ":"), default=_plain)
    if "NaN" in text or "Infinity" in text:
        # JSON has neither word, but every parser reads 1e999 as infinity. Strings are passed over.
        spelling = {"NaN": "null", "Infinity": "1e999"}
        text = re.sub(r'"(?:\\.|[^"\\])*"|NaN|Infinity', lambda m: spelling.get(m[0], m[0]), text)
    return text.encode("ascii") + b"\n"


def _plain(value: object) -> object:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    raise InputError(f"A recording holds numbers, text, lists and dicts, not {value!r:.60}.")


def _parse(line: str) -> Any:
    try:
        return json.loads(line)
    except (ValueError, RecursionError):
        return None
