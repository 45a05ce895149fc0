"""The files themselves, read back as a slicer or a cutter would read them."""

import re
from dataclasses import fields
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

from labkit import LabkitError
from labkit.cli import main
from labkit.mechanisms import MAZES, PROBE_RADIUS, FiveBar, Maze, random_maze
from labkit.parts import Fit, read_fit, read_maze, write_maze
from labkit.rig import LEVER_LENGTH
from tests.support import ROOT

manifold3d = pytest.importorskip("manifold3d")
trimesh = pytest.importorskip("trimesh")

HARDWARE = ROOT / "hardware"
COMMITTED = HARDWARE / "parts"
STALE = "out of date: run `labkit parts hardware/parts --overwrite`"


def names(suffix):
    return sorted(path.name for path in COMMITTED.glob(f"*{suffix}"))


@pytest.fixture(scope="module")
def fresh(tmp_path_factory):
    folder = tmp_path_factory.mktemp("parts")
    assert not main(["parts", str(folder)])
    return folder


def solid(path):
    mesh = trimesh.load_mesh(path)
    return manifold3d.Manifold(manifold3d.Mesh(np.float32(mesh.vertices), np.uint32(mesh.faces)))


def contours(path, colour="#ff0000"):
    """Return a drawing's closed lines in millimetres, with y upwards."""
    return [
        np.array([point.split(",") for point in line.get("points").split()], float) * (1, -1)
        for line in ElementTree.parse(path).getroot()
        if line.get("stroke") == colour
    ]


def area(path, colour="#ff0000"):
    return manifold3d.CrossSection.even_odd(contours(path, colour))


def holes(path, diameter):
    """Return the centres of the round holes of this size."""
    return np.array(
        [
            (line.min(axis=0) + line.max(axis=0)) / 2
            for line in contours(path)
            if np.allclose(np.ptp(line, axis=0), diameter, atol=0.02)
        ]
    )


def assert_printable(path):
    mesh = trimesh.load_mesh(path)
    assert mesh.is_watertight
    assert mesh.is_volume
    assert mesh.body_count == 1
    assert mesh.bounds[0, 2] == 0
    assert mesh.extents.max() <= 220  # the bed of a common printer


def test_the_same_files_are_committed(fresh):
    assert sorted(path.name for path in fresh.iterdir()) == names(""), STALE
    assert {f"maze-{name}.stl" for name in MAZES} < set(names(".stl"))
    assert sum(path.stat().st_size for path in HARDWARE.rglob("*")) < 3_000_000


@pytest.mark.parametrize("name", names(".stl"))
def test_committed_meshes_are_printable_and_current(fresh, name):
    assert_printable(COMMITTED / name)
    old, new = solid(COMMITTED / name), solid(fresh / name)
    assert (old - new).volume() + (new - old).volume() < 0.5, STALE


@pytest.mark.parametrize("name", names(".svg"))
def test_committed_drawings_are_current_and_show_the_same_part(fresh, name):
    for colour in ("#ff0000", "#0000ff"):
        old, new = area(COMMITTED / name, colour), area(fresh / name, colour)
        assert (old - new).area() + (new - old).area() < 0.2, STALE
    volume = solid((fresh / name).with_suffix(".stl")).volume()
    assert area(fresh / name).area() * Fit().sheet_mm == pytest.approx(volume, rel=1e-3)
    page = ElementTree.parse(fresh / name).getroot()
    assert [page.get("width"), page.get("height")] == [
        f"{size}mm" for size in page.get("viewBox").split()[2:]
    ]


@pytest.mark.parametrize("name", names(".png"))
def test_committed_pictures_are_current(fresh, name):
    with Image.open(COMMITTED / name) as old, Image.open(fresh / name) as new:
        difference = np.asarray(old.convert("L"), float) - np.asarray(new.convert("L"), float)
    assert np.abs(difference).mean() < 0.5, STALE


def test_links_have_the_simulated_lengths(fresh):
    linkage = FiveBar()
    [horn] = holes(fresh / "crank.svg", 6)
    assert (holes(fresh / "crank.svg", 3.2) - horn)[:, 0].max() == pytest.approx(
        1e3 * linkage.crank
    )
    upper = holes(fresh / "coupler-upper.svg", 3.2)
    lower = np.vstack([holes(fresh / "coupler-lower.svg", size) for size in (3.2, 3.0)])
    for ends in (upper, lower):
        assert np.ptp(ends, axis=0) == pytest.approx([1000 * linkage.coupler, 0])
    assert solid(fresh / "lever.stl").bounding_box()[3] == pytest.approx(1000 * LEVER_LENGTH)
    tip = solid(fresh / "probe.stl").slice(10).bounds()
    assert tip[2] - tip[0] == pytest.approx(2000 * PROBE_RADIUS)


def test_the_base_holds_the_servos_the_simulated_distance_apart(fresh):
    x = np.unique(holes(fresh / "base.svg", 2.2)[:, 0].round(2))
    assert x - x[0] == pytest.approx([0, 16, 1000 * FiveBar().base, 1000 * FiveBar().base + 16])


def test_measurements_move_the_holes_and_choose_the_screws(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("labkit.parts._kit.pictures", lambda fit: {})  # They take a while.
    (tmp_path / "fit.toml").write_text(
        "horn_circle_mm = 11\nhole_allowance_mm = 0.4\nsheet_mm = 2.8"
    )
    assert not main(["parts", str(tmp_path), "--fit", str(tmp_path / "fit.toml")])
    for name in ("lever", "crank", "rover-wheel"):
        assert np.ptp(holes(tmp_path / f"{name}.svg", 2.4), axis=0) == pytest.approx([11, 11])
    assert "M2 x 5 for a link or wheel on its horn: it bites 2.2 mm" in capsys.readouterr().out


SQUARE = np.array([(0, 0), (1, 0), (1, 1), (0, 1)]) * 0.01
OWN_MAZES = {
    "empty": Maze([]),
    "random": random_maze(3),
    "clockwise": Maze([SQUARE[::-1]]),
    "overlapping": Maze([SQUARE, SQUARE[::-1] + 0.004]),
    "corner to corner": Maze([SQUARE, -SQUARE]),
    "crossing itself": Maze([2 * SQUARE[[0, 2, 1, 3]]]),
    "through the rim": Maze([SQUARE * (5, 1)]),
    "turned": MAZES["letters"].rotated(1.0),
}


@pytest.mark.parametrize("maze", OWN_MAZES.values(), ids=OWN_MAZES)
def test_a_maze_has_its_walls_where_the_simulator_has_them_and_is_not_mirrored(tmp_path, maze):
    stl, svg = write_maze(tmp_path / "mine", maze)
    assert_printable(stl)
    engraved = area(svg, "#0000ff")
    centre = np.reshape(engraved.bounds(), (2, 2)).mean(axis=0)
    points = np.random.default_rng(0).uniform(-32, 32, (200, 2))
    clearance = Maze(maze.obstacles).clearance(points / 1000)
    dot = manifold3d.CrossSection.square((0.01, 0.01), center=True)
    for walls in (solid(stl).slice(6.5), engraved.translate(-centre)):
        for point, distance in zip(points, clearance, strict=True):
            if abs(distance) > 2e-5:
                assert (walls ^ dot.translate(point)).is_empty() == (distance > 0)


def test_the_command_writes_a_students_maze_and_replaces_nothing_unasked(tmp_path, capsys):
    command = ["parts", str(tmp_path), "--maze", str(HARDWARE / "my-maze.toml")]
    (tmp_path / "my-maze.svg").write_text("mine")
    assert main(command) == 1
    assert "--overwrite" in "".join(capsys.readouterr())
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
    assert not main([*command, "--overwrite"])
    assert_printable(tmp_path / "my-maze.stl")
    assert read_maze(command[-1]).obstacles[1].tolist() == [
        [0.010, -0.020],
        [0.022, -0.020],
        [0.016, -0.004],
    ]


def test_the_example_holds_every_default_and_marks_what_depends_on_the_material():
    assert read_fit(HARDWARE / "fit.toml") == Fit()
    text = (HARDWARE / "fit.toml").read_text()
    assert set(re.findall(r"^(\w+_mm) = ", text, re.M)) == {field.name for field in fields(Fit)}
    marked = re.findall(r"^(\w+)_mm = .*# (?:MEASURE|TRY)", text, re.M)
    assert marked == ["sheet", "tyre", "hole_allowance", "grip_allowance"]


def test_a_file_from_a_web_page_and_notepad_is_read(tmp_path):
    (tmp_path / "fit.toml").write_bytes("sheet_mm\xa0= 3.2\r\n".encode("utf-16"))
    assert read_fit(tmp_path / "fit.toml") == Fit(sheet_mm=3.2)


@pytest.mark.parametrize(
    ("read", "text", "message"),
    [
        (read_fit, "sheet_mm = 3,1", "not valid TOML.*line 1"),
        (read_fit, 'sheet_mm = "3"', "without quotes"),
        (read_fit, "sheet_mm = 0.003", "room for 2.7 to 3.5"),
        (read_fit, "sheet_mm = nan", "room for"),
        (read_fit, "sheet = 3", "'sheet' means nothing here.*sheet_mm"),
        (read_fit, "version = 2", "Update labkit"),
        (read_fit, 'version = "1"', "Write `version = 1`"),
        (read_maze, "", "give obstacles_mm"),
        (read_maze, "obstacles_mm = [[0, 0], [9, 0], [0, 9]]", "a list of those"),
        (read_maze, "obstacles_mm = [[[0, 0], [9, 0], [0]]]", "Obstacle 1 must be numbers"),
        (read_maze, "obstacles_mm = [[[0, 0], [9, 0]]]", "has no area"),
        (read_maze, "obstacles_mm = [[[0, 0], [0.01, 0], [0, 0.01]]]", "in millimetres"),
        (read_maze, "obstacles_mm = [[[0, 0], [90, 0], [0, 9]]]", "90 mm.*between -30 and 30"),
    ],
)
def test_bad_files_are_refused_with_the_cause(tmp_path, read, text, message):
    (tmp_path / "file.toml").write_text(text)
    with pytest.raises(LabkitError, match=f"file.toml: .*{message}"):
        read(tmp_path / "file.toml")


@pytest.mark.parametrize(
    ("maze", "message"),
    [(Maze([SQUARE, SQUARE * (1, 0.05)]), "Obstacle 2 is thinner"), ([SQUARE], "must be a Maze")],
)
def test_what_cannot_be_made_is_refused(tmp_path, maze, message):
    with pytest.raises(LabkitError, match=message):
        write_maze(tmp_path / "mine", maze)
    assert not list(tmp_path.iterdir())


def test_a_missing_library_is_named_with_its_extra(tmp_path, monkeypatch):
    monkeypatch.setattr("labkit.parts._export.find_spec", lambda name: None)
    with pytest.raises(LabkitError, match=r"manifold3d and trimesh.*\[parts\]"):
        write_maze(tmp_path / "mine", Maze([]))
