"""Wheel logs as students' programs print them. Each remedy in a message is followed to a result."""

import ast
import re
import tracemalloc

import numpy as np
import pytest

from labkit import LabkitError
from labkit.data import FileError, FileWarning, read_wheel_log, write_wheel_log
from labkit.mobile import DiffDrive, dead_reckon

pytestmark = pytest.mark.filterwarnings("error")

STEPS = np.vstack([[0, 0], np.random.default_rng(1).integers((18, 24), (23, 29), (39, 2))])
TOTALS = np.cumsum(STEPS, axis=0)
TIME = np.arange(40) * 0.05


@pytest.fixture
def read(tmp_path):
    def read(text, *arguments, **options):
        (tmp_path / "log.txt").write_text(text, encoding="utf-8")
        return read_wheel_log(tmp_path / "log.txt", *arguments, **options)

    return read


def printed(form, header="", totals=TOTALS):
    rows = (
        form.format(s=f"{t:.2f}", ms=round(1000 * t), clock=f"09:15:{t:06.3f}", l=left, r=right)
        for t, (left, right) in zip(TIME, totals.tolist(), strict=True)
    )
    return "\n".join([header, *rows] if header else rows) + "\n"


def assert_right(log, *, timed=True, scale=1):
    np.testing.assert_allclose(np.column_stack([log.left, log.right]), STEPS * scale, atol=1e-9)
    if timed:
        np.testing.assert_allclose(log.time - log.time[0], TIME, atol=1e-6)


def remedies(message):
    """Return the arguments that a message spells out."""
    found = re.findall(
        r'(\w+)=("[^"]*"|\[[^\]]*\]|\([^)]*\)|True|False|\d+(?:\.\d+)?)', str(message)
    )
    return [{name: ast.literal_eval(value)} for name, value in found]


@pytest.mark.parametrize(
    ("form", "header"),
    [
        ("{ms},{l},{r}", "millis(),left,right"),
        ("{ms},{l},{r}", "ms,left,right"),
        ("{ms}000,{l},{r}", "micros,left,right"),
        ("{ms}000,{l},{r}", "us,left,right"),
        ("{ms},{l},{r}", "currentMillis,leftCounts,rightCounts"),
        ("17000000{ms:05},{l},{r}", "timestamp,left,right"),
        ("17000000{ms:05}000,{l},{r}", "timestamp,left,right"),
        ("1{ms:04}000000,base,{l},{r}", "%time,field.frame,field.left_encoder,field.right_encoder"),
        ("{s}; {l}; {r};", "Time; Left Encoders; Right Encoders;"),
        ("{s}\t{l}\t{r};", "time\tleft motor ticks\tright motor ticks;"),
        ("{s},{l},{r};", "time,left,right"),
        ("{s},{l},{r},0.5,0.5", "time,left,right,left_distance,right_distance"),
        ("{clock} -> {ms},{l},{r}", "09:14:59.000 -> millis,left,right"),
        ("{clock} -> {l} {r}", "09:14:59.000 -> left right"),
        ("{clock} -> Left: {l} Right: {r}", "09:14:59.000 -> Encoder test 2"),
        ("{clock} > L={l} R={r}", ""),
        ("[{clock}] left:{l},right:{r}", ""),
        ("Time: {ms} ms | Left encoder: {l} | Right encoder: {r} | PWM: 80", "Ready"),
        ("t={ms}ms, mode=ahead, R = {r}, L = {l};", ""),
        ("{clock} -> L{l} R{r}", ""),
        ("t: {s} Left: {l} Right: {r}", "5 Right: 3"),
        ("t: {s} Left: {l},0 Right: {r},0", ""),
        ("millis {ms} left {l} right {r}", ""),
        ("time:{s}\tleftTicks:{l}\trightTicks:{r}", ""),
    ],
)  # fmt: skip
def test_what_programs_print_needs_no_arguments(read, form, header):
    assert_right(read(printed(form, header)))


@pytest.mark.parametrize(
    ("form", "columns"),
    [
        ("Left: {l} Right: {r}", "a,left,b,right"),
        ("Left: {l} Right: {r}", "left,right"),
        ("M1={l} M2={r}", "left,right"),
        ("A,{l},B,{r}", "a,left,b,right"),
        ("{clock} -> {l} {r}", "time,arrow,left,right"),
        ("{clock} -> {l},{r}", "time,left,right"),
        ("{clock} -> {ms},{l},{r}", "time (ms),left,right"),
        ("{clock} -> E1: {l} E2: {r}", "time,left,right"),
        ("{clock},ahead,ok,{l},{r}", "time,mode,state,left,right"),
        ("{clock} -> Encoders: {l},{r}", "time,left,right"),
        ("{clock} -> {ms} {l} {r}", "stamp,arrow,time (ms),left,right"),
        ("{ms};go;{l};{r}", "millis,mode,left,right"),
    ],
)
def test_columns_may_count_the_words_or_only_the_values(read, form, columns):
    assert_right(read(printed(form), columns), timed=bool(re.search("time|millis", columns)))


def test_labelled_rows_may_lack_a_time_but_speeds_are_no_counts(read):
    text = printed("Left: {l} Right: {r}")
    with pytest.warns(FileWarning, match="no time") as told:
        assert_right(read(text), timed=False)
    assert_right(read(text, **remedies(told[0].message)[0]), timed=False)
    with pytest.raises(FileError, match="no header"):
        read(printed("t: {s} Speed L: {l} Speed R: {r}"))


def test_messages_among_labelled_rows_are_left_out_but_a_changed_row_is_not(read):
    lines = printed("{clock} -> L: {l} R: {r}").splitlines(keepends=True)
    with pytest.warns(FileWarning, match="line 10: lines with other messages"):
        assert_right(read("".join([*lines[:9], "09:15:00.420 -> Battery: 7.4\n", *lines[9:]])))
    lines[9] = "09:15:00.450 -> R: 5 L: 6\n"
    with pytest.raises(FileError, match="line 10: the label 'L:'"):
        read("".join(lines))


@pytest.mark.parametrize("zeros", ["", "000", "000000"])
def test_a_time_without_a_unit_is_guessed_aloud_and_can_be_settled(read, zeros):
    text = printed("{ms}" + zeros + ",{l},{r}", "time,left,right")
    with pytest.warns(FileWarning, match="the time has no unit") as told:
        assert_right(read(text))
    guessed, seconds = remedies(told[0].message)
    assert_right(read(text, **guessed))
    assert read(text, **seconds).time[1] == float(f"50{zeros}")


def test_a_clock_runs_on_past_midnight(read):
    log = read("time,left,right\n23:59:59.5,5,5\n00:00:00.0,5,5\n00:00:00.5,5,5\n")
    assert log.time.tolist() == [0, 0.5, 1]


@pytest.mark.parametrize("counts", [None, "cumulative"])
@pytest.mark.parametrize("row", [1, 6, 20, 38])
@pytest.mark.parametrize("reading", [0, -1, 65535, 12_345_678])
def test_a_glitch_is_named_and_costs_no_tick(read, counts, row, reading):
    totals = TOTALS + 500
    totals[row, 1] = reading
    with pytest.warns(FileWarning, match=f"line {row + 2}: the right count is {reading} "):
        log = read(printed("{s},{l},{r}", "time,left,right", totals), counts=counts)
    np.testing.assert_allclose(log.right, STEPS[:, 1], atol=3)
    assert (log.left.sum(), log.right.sum()) == tuple(TOTALS[-1])


@pytest.mark.parametrize("rows", [[0], [39], [20, 21]])
def test_other_false_readings_are_named_and_deleting_them_helps(read, rows):
    totals = TOTALS + 5000
    totals[rows] = 0
    lines = printed("{s},{l},{r}", "time,left,right", totals).splitlines(keepends=True)
    with pytest.raises(FileError, match=rf"line {max(rows[0], 1) + 2}: .*delete its line"):
        read("".join(lines))
    log = read("".join(line for n, line in enumerate(lines) if n - 1 not in rows))
    assert log.left.sum() == np.ptp(np.delete(TOTALS[:, 0], rows))


def test_a_glitch_is_found_in_a_short_log_too(read):
    rows = (f"{n / 10},{20 * n * (n != 4)},{25 * n}\n" for n in range(8))
    with pytest.warns(FileWarning, match="line 6"):
        assert read("time,left,right\n" + "".join(rows)).left.tolist() == [0] + [20] * 7


def test_a_stalled_sample_among_ticks_per_sample_is_kept(read):
    ticks = STEPS * 5
    ticks[20] = 0
    assert read(printed("{s},{l},{r}", "time,left,right", ticks)).left.tolist() == [*ticks[:, 0]]


@pytest.mark.parametrize("values", [TOTALS, STEPS], ids=["totals", "steps"])
@pytest.mark.parametrize(
    ("title", "size", "unit", "factor"),
    [
        ("{}", 0.0031, "ticks", 1),
        ("{}", 1.37, "ticks", 1),
        ("{} (m)", 0.0002, "m", 1),
        ("{}_distance_mm", 0.2, "m", 1e-3),
        ("{} wheel angle [rad]", 0.01, "rad", 1),
        ("{} (deg)", 0.5, "rad", np.pi / 180),
    ],
)
def test_fractions_metres_and_radians(read, tmp_path, values, title, size, unit, factor):
    header = f"time,{title.format('left')},{title.format('right')}"
    log = read(printed("{s},{l:.6f},{r:.6f}", header, values * size))
    again = read_wheel_log(write_wheel_log(log, tmp_path / "again.csv"))
    for each in log, again:
        assert each.unit == unit
        assert_right(each, scale=size * factor)


@pytest.mark.parametrize("low", [0, -180])
def test_wheel_angles_wrap(read, low):
    text = printed("{s},{l},{r}", "time,left (deg),right (deg)", (TOTALS - low) % 360 + low)
    assert_right(read(text), scale=np.pi / 180)
    assert_right(read(text, wrap=360), scale=np.pi / 180)


@pytest.mark.parametrize(("unit", "metres"), [("m", 1), ("rad", 0.035)])
def test_a_drive_is_told_what_such_a_log_counts(read, unit, metres):
    text = printed("{s},{l},{l}", "time,left (ticks),right (ticks)", TOTALS / 100)
    log = read(text, f"time, left ({unit}), right ({unit})")
    with pytest.raises(LabkitError) as refusal:
        dead_reckon(DiffDrive(0.07, 0.07, 0.16, 1000), log)
    drive = DiffDrive(0.07, 0.07, 0.16, **remedies(refusal.value)[0])
    assert dead_reckon(drive, log)[-1, 0] == pytest.approx(TOTALS[-1, 0] / 100 * metres, rel=1e-5)


def test_columns_may_name_only_the_first(read):
    text = printed("{s} {l} {r} 7.4 0")
    with pytest.warns(FileWarning, match="names 3 of the file's 5 columns"):
        assert_right(read(text, "time,left,right"))
    assert_right(read(text, "time,left,right,any,other"))


@pytest.mark.parametrize(
    "text",
    [
        printed("{s},{l},{r}"),
        printed("{s},{l},{r},7.4,0"),
        printed("{s},{l},{r}", "time,M1,M2"),
        printed("{clock} -> A: {l} B: {r}"),
        printed("{s},{l},{r}", "time,left,right", (TOTALS + 4000) % 4096),
    ],
    ids=["no header", "more columns", "strange header", "strange labels", "wrap"],
)
def test_the_first_remedy_in_a_refusal_gives_the_log(read, text):
    with pytest.raises(FileError, match="labkit inspect") as refusal:
        read(text)
    assert_right(read(text, **remedies(refusal.value)[0]))


def test_both_answers_to_a_doubt_about_the_counts_give_a_log(read):
    swaying = 3000 + np.round(500 * np.sin(np.arange(400) / 20)).astype(int)
    text = "time,left,right\n" + "".join(f"{n / 10},{v},{v}\n" for n, v in enumerate(swaying))
    with pytest.raises(FileError) as refusal:
        read(text)
    sums = [read(text, **remedy).left.sum() for remedy in remedies(refusal.value)]
    assert sums == [swaying.sum(), swaying[-1] - swaying[0]]


def test_memory_grows_by_a_few_times_the_files_size(tmp_path, monkeypatch):
    monkeypatch.setattr("labkit.data._tables.rows._BLOCK", 1000)
    monkeypatch.setattr("labkit.data._tables.lines._BLOCK", 10_000)
    rows = (f"{n / 100:.2f},{20 * n},{21 * n},{n / 7:.4f},0.1234,0.5678\n" for n in range(20_000))
    size = (tmp_path / "big.csv").write_text("time,left,right,x,y,theta\n" + "".join(rows))
    tracemalloc.start()
    log = read_wheel_log(tmp_path / "big.csv")
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert log.right.tolist() == [0] + [21] * 19_999
    assert peak < 6 * size
