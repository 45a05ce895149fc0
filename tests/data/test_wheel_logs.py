"""A wheel log reads the same however it was written, or is refused by file, line and cause."""

import gzip
import warnings

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

from labkit import LabkitError, data
from labkit.data import FileError, FileWarning, read_wheel_log, write_wheel_log
from labkit.data._tables import lines as _table
from labkit.mobile import DiffDrive, calibrate, simulate_wheels
from labkit.rig import TRACK, WHEEL_DIAMETER
from tests.support import shared_data

pytestmark = pytest.mark.filterwarnings("error")
seeded = settings(derandomize=True, database=None, deadline=None, max_examples=200)

ROBOT = DiffDrive(0.084, 0.084, 0.2, 600)
LOG = simulate_wheels(ROBOT, ROBOT, [(1.0, 0.5), (0, -2), (-0.3, 0)], dt=0.125)
TICKS = np.column_stack([LOG.left, LOG.right])
TITLES = {
    "time": {"time": 1, "Time (ms)": 1e3, "TIMESTAMP [µs]": 1e6, "t_ms": 1e3, "Zeit/s": 1},
    "left": {"left": 1, "Left Ticks": 1, "enc_L": 1, "leftEncoder (counts)": 1},
    "right": {"right": 1, "RIGHT": 1, "ticks_right": 1, "Right wheel [ticks]": 1},
    "x": {"x": 1, "X (mm)": 1e3, "true_x_cm": 100},
    "y": {"y": 1, "Y [m]": 1, "y in mm": 1e3},
    "theta": {"theta": 1, "Heading (°)": 180 / np.pi, "yaw_deg": 180 / np.pi},
}
VALUES = dict(zip(TITLES, [LOG.time, LOG.left, LOG.right, *LOG.truth.T], strict=True))


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("logs") / "log.csv"

    def read(content, *arguments, **options):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_wheel_log(path, *arguments, **options)

    return read


def as_text(ticks, time=None):
    time = np.arange(len(ticks)) / 8 if time is None else time
    rows = (f"{t},{left},{right}\n" for t, (left, right) in zip(time, ticks, strict=True))
    return "time,left,right\n" + "".join(rows)


def ticks_of(log):
    return np.column_stack([log.left, log.right]).tolist()


@st.composite
def files(draw):
    def pick(*choices):
        return draw(st.sampled_from(choices))

    separator = pick(",", ", ", ";", "\t", " ", "   ")
    mark, quote, tail = pick(".", ","), pick("", '"'), pick("", separator, separator * 2)
    values = dict(VALUES)
    if pick(False, True):
        bits, start = pick(8, 16, 32), draw(st.integers(-300, 300))
        low = pick(0, -(2 ** (bits - 1)))
        for side in ("left", "right"):
            values[side] = (start + np.cumsum(values[side])) % 2**bits + low
    columns = []
    for name in draw(st.permutations(list(TITLES)[: pick(3, 6)])):
        title = pick(*(t for t in TITLES[name] if separator != " " or quote or " " not in t))
        cells = [f"{v:.12g}".replace(".", mark) for v in values[name] * TITLES[name][title]]
        columns.append([title, *cells])
    quote = '"' if mark in separator else quote
    lines = [
        separator.join(quote + cell + quote for cell in row) + tail
        for row in zip(*columns, strict=True)
    ]
    for _ in range(pick(0, 3)):
        extra = pick("", "  ", separator * 3, "# battery changed, 7.4 V", "// 1, 2, 3")
        lines.insert(draw(st.integers(0, len(lines))), extra)
    title = pick([], ["Fahrt über den Flur, 3. Versuch"], ["Robot;7", "left at 12:30", ""])
    end = pick("\n", "\r\n", "\r")
    encoding = pick("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "cp1250")
    content = (end.join(title + lines) + end).encode(encoding)
    return pick(bytes, gzip.compress)(content), len(columns) == 6


@seeded
@given(files())
def test_every_spelling_reads_as_the_clean_file(read, file):
    content, has_truth = file
    log = read(content)
    assert ticks_of(log) == TICKS.tolist()
    np.testing.assert_allclose(log.time, LOG.time)
    if has_truth:
        np.testing.assert_allclose(log.truth, LOG.truth, atol=1e-9)
    else:
        assert log.truth is None


@seeded
@given(files(), st.integers(0, 2000), st.integers(0, 40), st.binary(max_size=6))
def test_any_damage_gives_a_log_or_a_file_error(read, file, at, length, junk):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FileWarning)
        try:
            log = read(file[0][:at] + junk + file[0][at + length :])
        except FileError as error:
            assert "log.csv" in str(error)
        else:
            assert 0 < len(log) <= len(LOG) + 1


def test_a_written_log_reads_back(tmp_path):
    log = read_wheel_log(write_wheel_log(LOG, tmp_path / "log.csv"))
    assert ticks_of(log) == TICKS.tolist()
    np.testing.assert_allclose(log.truth, LOG.truth, atol=5e-5)


STEPS = np.arange(400)
RANDOM = np.random.default_rng(0)
DRIVES = {
    "steady": np.tile([10, 12], (400, 1)),
    "short": np.tile([10, 12], (4, 1)),
    "backwards": np.tile([-30, -31], (50, 1)),
    "spinning": np.tile([-20, 20], (50, 1)),
    "crawling": np.column_stack([STEPS % 5 == 0, STEPS % 7 == 0]).astype(int),
    "one wheel": np.tile([0, 25], (50, 1)),
    "jittery": RANDOM.integers(0, 50, (400, 2)),
    "there and back": np.repeat([[40, 40], [-40, -40]], 100, axis=0)
    + RANDOM.integers(-1, 2, (200, 2)),
    "long wait": np.repeat([[0, 0], [35, 30], [0, 0]], [500, 60, 500], axis=0),
    "three legs": np.repeat([[20, 20], [25, 30], [40, 35]], 30, axis=0),
}


@pytest.mark.parametrize("name", DRIVES)
@pytest.mark.parametrize("bits", [None, 8, 16, 32, 62])
def test_the_kind_of_counts_is_worked_out(read, name, bits):
    ticks = np.vstack([[0, 0], DRIVES[name]])
    start = 2 ** min(bits or 0, 40) - 25
    written = ticks if bits is None else (start + np.cumsum(ticks, axis=0)) % 2**bits
    assert ticks_of(read(as_text(written))) == ticks.tolist()


@pytest.mark.parametrize("bits", [None, 8, 16])
def test_the_kind_of_counts_is_worked_out_on_every_real_run(read, bits):
    for path in sorted(shared_data("wheels").rglob("*_run-*.csv")):
        ticks = np.loadtxt(path, delimiter=",", usecols=(5, 4), dtype=int)
        ticks[0] = 0
        if bits == 8 and abs(ticks).max() > 127:
            continue
        written = ticks if bits is None else np.cumsum(ticks, axis=0) % 2**bits
        assert ticks_of(read(as_text(written))) == ticks.tolist(), path.name


def test_doubtful_counts_are_never_guessed_in_silence(read):
    def swaying(size):
        return np.column_stack([np.sin(STEPS / 20) * size] * 2).round().astype(int)

    with pytest.raises(FileError, match="per sample or running totals"):
        read(as_text(3000 + swaying(500)))
    with pytest.warns(FileWarning, match="were read as per_sample"):
        read(as_text(swaying(50)))
    assert ticks_of(read(as_text(swaying(500)), counts="per_sample")) == swaying(500).tolist()
    assert read(as_text(swaying(500)), counts="cumulative").left.sum() == swaying(500)[-1, 0]


@pytest.mark.parametrize("wrap", [200, 360, 4096, 9000, 60_000, 2**24])
def test_a_counter_may_wrap_at_a_stated_value_but_not_at_a_secret_one(read, wrap):
    text = as_text((np.cumsum(TICKS, axis=0) - 150) % wrap)
    assert ticks_of(read(text, wrap=wrap)) == TICKS.tolist()
    with pytest.raises(FileError, match=r"line \d+: the \w+ count jumps.*wrap="):
        read(text)
    with pytest.raises(FileError, match="do not wrap at 100"):
        read(text, wrap=100)


@pytest.mark.parametrize("bits", [16, 32])
@pytest.mark.parametrize("counts", [None, "per_sample"])
def test_backward_ticks_printed_without_a_sign(read, bits, counts):
    assert ticks_of(read(as_text(TICKS % 2**bits), counts=counts)) == TICKS.tolist()


def test_a_recording_of_the_rover_is_a_wheel_log():
    log = read_wheel_log(data.locate("rover-drive"))
    found = calibrate(DiffDrive(WHEEL_DIAMETER, WHEEL_DIAMETER, TRACK, 4096), log)
    assert found.right_diameter / found.left_diameter == pytest.approx(1.02, abs=0.002)
    with pytest.raises(FileError, match="recording of the levers"):
        read_wheel_log(data.locate("teleoperation"))


def test_counters_that_happen_to_fit_16_bits_do_not_wrap(read):
    assert read(as_text([[0, 0], [40_000, 41_000]]), counts="cumulative").left[1] == 40_000


def test_a_wheel_too_fast_for_its_counter_is_refused(read):
    with pytest.raises(FileError, match="half its range in one sample"):
        read(as_text(np.cumsum(2 * TICKS, axis=0) % 256))


def test_a_reset_is_refused_but_lost_samples_are_not(read):
    counters = np.cumsum(DRIVES["steady"], axis=0)
    with pytest.raises(FileError, match="line 402: the left count jumps from 4000 to 10"):
        read(as_text(np.vstack([counters, counters])))
    kept = np.r_[:100, 200:400]
    assert read(as_text(counters[kept], kept / 8)).left.sum() == 3990


@pytest.mark.parametrize(
    ("rows", "shift"),
    [
        (20, -0.125),
        (20, -1),
        (20, 500),
        (-1, -0.125),
        (slice(20, None), -2.5),
        (slice(1, None, 2), -0.125),
    ],
)
@pytest.mark.parametrize("ticks", [TICKS, np.cumsum(TICKS, axis=0)])
def test_bad_time_stamps_lose_no_ticks(read, rows, shift, ticks):
    time = LOG.time.copy()
    time[rows] += shift
    with pytest.warns(FileWarning, match=r"line \d+: the time repeats or runs backwards"):
        log = read(as_text(ticks, time))
    assert ticks_of(log) == TICKS.tolist()
    np.testing.assert_allclose(log.time, LOG.time)


@pytest.mark.parametrize("day", ["", "2024-05-01T", "2024-05-01 "])
def test_times_of_day(read, day):
    log = read(as_text(TICKS, [f"{day}09:30:{t:06.3f}" for t in LOG.time]))
    np.testing.assert_allclose(log.time, LOG.time)


def test_a_log_cut_in_its_last_line_is_read_up_to_there(read):
    text = as_text(10_000 + np.cumsum(DRIVES["steady"], axis=0))
    for end in range(text.rindex("\n", 0, -1) + 2, len(text) - 1):
        with pytest.warns(FileWarning, match="line 401: the last line is cut off"):
            assert read(text[:end]).right.tolist() == [0] + [12] * 398
    assert len(read(text[:-1])) == 400


def test_columns_name_a_file_without_a_header(read):
    text = "Trial 3\n0 7.4 5 6\n50 7.4 5 7\n100 7.3 5 6\n"
    log = read(text, ["time (ms)", "battery", "right", "left"])
    assert (log.time.tolist(), ticks_of(log)) == ([0, 0.05, 0.1], [[6, 5], [7, 5], [6, 5]])
    with pytest.raises(FileError, match=r"no header.*columns=\["):
        read(text)
    with pytest.raises(FileError, match="header has left where the columns given have right"):
        read(as_text(TICKS), ["time", "right", "left"])


def test_truth_may_have_gaps_but_not_lack_a_column(read):
    log = read("t,l,r,x,y,theta\n0,0,0,0,0,0\n1,5,5,,,\n2,5,5,nan,NaN,\n3,5,5,1,0,0\n")
    assert np.isnan(log.truth).all(axis=1).tolist() == [False, True, True, False]
    with pytest.warns(FileWarning, match="no column theta"):
        assert read("t,l,r,x,y\n0,0,0,0,0\n").truth is None


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "the file is empty"),
        ("time,left,right\n", "no rows"),
        (b"PK\x03\x04\0\0\x08\0" + b"xl/workbook" * 30, "not a text file"),
        ("time,left\n0,1\n", "line 1: the header has no column right"),
        ("time,left,right,Left\n0,1,1,1\n", "columns 2 and 4 could both be left"),
        ("time,left,right\n0,1,1\n1,oops,1\n2,1,1\n", "line 3: left must be a number.*'oops'"),
        ("time,left,right\n0,1,1\n1,,1\n2,1,1\n", "line 3: left must be a number, but it is empty"),
        ("time,left,right\n0,1,1\n#DIV/0!,1,1\n2,1,1\n", "line 3: time must be a number"),
        ("time,left,right\n0,1,1\n####,1,1\n2,1,1\n", "line 3: time must be a number"),
        ("time left right\n0 1 1\n1 1 1\n2 #N/A 1\n", "line 4: left must be a number"),
        ("time,left,right\n0,1,1\n1,1,inf\n2,1,1\n", "line 3: right must be a number"),
        ("time,left,right\n0,1,1\n1,1\n2,1,1\n", "line 3: expected 3 values, but found 2"),
        ("time,left,right\n0,1,1\n0,5,1,1\n2,1,1\n", "line 3: expected 3 values, but found 4"),
        ("time\tleft\tright\n0\t987\t987\n1\t1,234\t1,234\n", "line 3: left is 1,234, which may"),
        ("time (h),left,right\n0,1,1\n", "time is in 'h'"),
        ("time,left (m),right (ticks)\n0,1,1\n", "right is in 'ticks'"),
        ("time,left (m/s),right (m/s)\n0,1,1\n", "left is in 'm/s'"),
    ],
)
def test_a_malformed_log_is_refused_by_line_and_cause(read, content, message):
    with pytest.raises(FileError, match=message):
        read(content)


@pytest.mark.parametrize(
    "options", [{"counts": "total"}, {"columns": ["time", "left"]}, {"columns": 3}, {"wrap": -1}]
)
def test_bad_options_are_refused(read, options):
    with pytest.raises(LabkitError, match=next(iter(options))):
        read(as_text(TICKS), **options)


def test_paths_that_are_no_files(tmp_path):
    for path, message in [(tmp_path, "a folder"), (tmp_path / "no", "no such"), (3, "the path")]:
        with pytest.raises(LabkitError, match=message):
            data.read_wheel_log(path)


def test_size_limits(read):
    too_much = b"0" * (_table.SIZE_LIMIT + 1)
    for content, message in [
        (too_much, "larger than the limit of 64 MB"),
        (gzip.compress(too_much, 1), "unpacks to more than the limit of 64 MB"),
        (b"1\n" * (_table.LINE_LIMIT + 1), "more than 2,000,000 lines"),
        (b"1," * _table.WIDTH_LIMIT, "line 1: the line is longer"),
    ]:
        with pytest.raises(FileError, match=message):
            read(content)
