"""Maps come back as they were saved, and pictures are read however they were made."""

import io
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from PIL import Image
from scipy import ndimage

from labkit import LabkitError
from labkit.data import FileError, read_map, save_map
from labkit.haptics import ExploredMap
from labkit.mechanisms import MAZES, JointWindow, free_cells
from labkit.shapes import compare
from tests.released import STORED

VERSION_1 = STORED / "map-of-six-cells.jsonl"
VISITED = free_cells(MAZES["letters"])
PIXELS = np.rot90(VISITED)
OUTSIDE = ~ndimage.binary_fill_holes(PIXELS)
seeded = settings(derandomize=True, database=None, deadline=None, max_examples=60)


def picture(*layers, dtype=np.uint8):
    return Image.fromarray(np.dstack(np.broadcast_arrays(*layers)).squeeze().astype(dtype))


def encoded(image, format="PNG", **options):
    content = io.BytesIO()
    image.save(content, format, **options)
    return content.getvalue()


def plain_pgm(values, most):
    rows = "\r\n".join(" ".join(map(str, row)) for row in values)
    return f"P2\r\n# a map\r\n112 112\r\n{most}\r\n{rows}\r\n".encode()


NOISE = np.random.default_rng(0).integers(0, 30, PIXELS.shape)
PICTURES = {
    "white on black": encoded(picture(255 * PIXELS)),
    "black on white": encoded(picture(255 * ~PIXELS)),
    "enlarged": encoded(picture(255 * np.kron(PIXELS, np.ones((8, 8))))),
    "one bit": encoded(Image.fromarray(PIXELS)),
    "zeros and ones": encoded(picture(PIXELS)),
    "noisy greys": encoded(picture(60 + 150 * ~PIXELS + NOISE)),
    "yellow on purple": encoded(picture(68 + 185 * PIXELS, 230 * PIXELS, 84 - 48 * PIXELS)),
    "palette": encoded(picture(255 * PIXELS).convert("P")),
    "palette with a clear entry": encoded(picture(255 * PIXELS).convert("P"), transparency=0),
    "16 bits": encoded(picture(1000 + 50000 * PIXELS, dtype=np.uint16)),
    "opaque alpha": encoded(picture(*[255 * ~PIXELS] * 3, 255)),
    "faint alpha": encoded(picture(255 * PIXELS, 100)),
    "black on clear": encoded(picture(0, 0, 0, 255 * PIXELS)),
    "white on clear": encoded(picture(255, 255 * PIXELS)),
    "clear in black": encoded(picture(0, 255 * ~PIXELS)),
    "cut out, dark walls": encoded(picture(255 * PIXELS, 255 * ~OUTSIDE)),
    "cut out, light walls": encoded(picture(255 * ~PIXELS, 255 * ~OUTSIDE)),
    "clear margin": encoded(picture(np.pad(255 * PIXELS, 9), np.pad(255 + 0 * PIXELS, 9))),
    "PGM": encoded(picture(255 * ~PIXELS), "PPM"),
    "PGM of 16 bits": encoded(picture(65535 * PIXELS, dtype=np.uint16), "PPM"),
    "PGM in plain text": plain_pgm(15 * PIXELS, 15),
    "PGM with a mark": b"\xef\xbb\xbf" + plain_pgm(1 * ~PIXELS, 1),
}


@pytest.fixture(scope="module")
def scratch(tmp_path_factory):
    return tmp_path_factory.mktemp("maps")


def read(folder, content, **options):
    (folder / "map").write_bytes(content)
    return read_map(folder / "map", **options)


@pytest.mark.parametrize("kind", PICTURES)
def test_every_kind_of_picture_gives_the_same_map(kind, scratch):
    np.testing.assert_array_equal(read(scratch, PICTURES[kind]).visited, VISITED)


@pytest.mark.parametrize("form", ["PPM", "PNG"])
@pytest.mark.parametrize("free", [254, 255])
def test_ros_maps_go_by_their_convention(scratch, form, free):
    as_ros_draws = encoded(picture(np.select([OUTSIDE, PIXELS], [205, free], 0)), form)
    np.testing.assert_array_equal(read(scratch, as_ros_draws).visited, VISITED)


def test_any_other_grey_ground_is_asked_about(scratch):
    grey = encoded(picture(np.select([OUTSIDE, PIXELS], [180, 254], 0)), "PPM")
    with pytest.raises(FileError, match='visited="light"'):
        read(scratch, grey)
    np.testing.assert_array_equal(read(scratch, grey, visited="light").visited, VISITED)


def test_a_stated_polarity_wins(scratch):
    found = read(scratch, PICTURES["white on black"], visited="dark")
    np.testing.assert_array_equal(found.visited, ~VISITED)


def test_a_large_picture_is_shrunk(scratch):
    found = read(scratch, encoded(picture(255 * PIXELS).resize((1000, 1000))))
    assert found.visited.shape == (360, 360)
    assert found.visited.mean() == pytest.approx(VISITED.mean(), abs=0.005)
    assert compare(found, VISITED).same


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "not a saved map"),
        (encoded(picture(255 * PIXELS), "JPEG"), "as PNG"),
        (PICTURES["noisy greys"][:500], "cut off"),
        (PICTURES["PGM"][:500], "cut off"),
        (encoded(Image.new("L", (50, 50))), "one shade"),
        (encoded(Image.new("RGBA", (50, 50))), "one shade"),
        (b"P5 5000 5000 255 ", "16,000,000 pixels"),
        (b"P5 90000 90000 255 ", "16,000,000 pixels"),
        (VERSION_1.read_bytes().replace(b'"version":1', b'"version":2'), "version 2"),
        (VERSION_1.read_bytes().replace(b"haptic map", b"rig run"), "rig run"),
        (VERSION_1.read_bytes().replace(b"[2,1,", b"[-1,1,"), "outside the window"),
        (VERSION_1.read_bytes().replace(b'"shape"', b'"form"'), "shape"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused_with_its_cause(content, cause, scratch):
    with pytest.raises(FileError, match=cause):
        read(scratch, content)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_version_1_is_still_read(encoding, scratch):
    found = read(scratch, VERSION_1.read_text(encoding="utf-8").encode(encoding))
    assert found.window == JointWindow((73, -5), (3, 2))
    assert found.visited.tolist() == [[True, False], [True, False], [False, False]]
    assert found.obstacles.tolist() == [[False, False], [False, False], [False, True]]
    assert found.at(0.5).obstacles.tolist() == [[False, False], [True, False], [False, False]]
    assert (found.seconds, found.finished) == (2, True)


@seeded
@given(st.integers(0, 999), st.floats(0, 1), st.sampled_from(["jsonl", "jsonl.gz"]))
def test_a_saved_map_comes_back(scratch, seed, share, suffix):
    rng = np.random.default_rng(seed)
    window = JointWindow(rng.uniform(-180, 180, 2), rng.integers(2, 20, 2))
    times = rng.uniform(0, 900, (2, *window.shape)).round(2)
    times[rng.random(times.shape) >= share] = np.inf
    saved = ExploredMap(visited_at=times[0], marked_at=times[1], window=window, source="=a, b")
    found = read_map(save_map(saved, scratch / f"saved.{suffix}", overwrite=True))
    np.testing.assert_array_equal([found.visited_at, found.marked_at], times)
    assert (found.window, found.source) == (window, saved.source)


@seeded
@given(st.sampled_from([*PICTURES.values(), *[VERSION_1.read_bytes()] * 9]), st.data())
@pytest.mark.filterwarnings("ignore::labkit.data.FileWarning")
def test_a_damaged_file_gives_a_map_or_our_error(scratch, content, data):
    damaged = bytearray(content)
    for place in data.draw(st.lists(st.integers(0, min(300, len(content) - 1)), max_size=3)):
        damaged[place] = data.draw(st.sampled_from(b'019-.,"[]e \0\xff'))
    with suppress(LabkitError):
        found = read(scratch, bytes(damaged))
        assert found.visited.shape == found.window.shape


@pytest.mark.parametrize("suffix", ["png", "PGM", "csv", "jsonl"])
def test_saving_never_overwrites_and_pictures_come_back(suffix, tmp_path, scratch):
    path = save_map(read(scratch, PICTURES["one bit"]), tmp_path / f"map.{suffix}")
    with pytest.raises(FileError, match="already exists"):
        save_map(read_map(VERSION_1), path)
    if suffix == "csv":
        assert len(path.read_text(encoding="utf-8").splitlines()) == 1 + VISITED.sum()
    else:
        np.testing.assert_array_equal(read_map(path).visited, VISITED)
