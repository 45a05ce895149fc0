"""Every bundled data set has a whole card, loads, and comes out the same when made again."""

import pkgutil
import re

import numpy as np
import pytest

from labkit import data
from labkit._files import MB, read_bytes
from labkit._resources import bundled
from labkit.data import remake

CARDS = data.catalogue()
BUNDLED = [name for name, card in CARDS.items() if card.is_bundled]
NUMBER = re.compile(rb"-?\d+\.?\d*(?:[eE][-+]?\d+)?")


def files_of(path):
    return sorted(p for p in path.rglob("*") if p.is_file()) if path.is_dir() else [path]


def words_and_numbers(path):
    content = read_bytes(path, limit=100 * MB).replace(b"\r\n", b"\n")
    return NUMBER.sub(b"#", content), np.array(NUMBER.findall(content), dtype=float)


@pytest.mark.parametrize("name", CARDS)
def test_card_is_whole(name):
    card = CARDS[name]
    assert card.origin in ("simulated", "recorded")
    assert all([card.title, card.description, card.units, card.frames, card.licence, card.credit])
    assert card.labs
    assert (card.maker and card.seed is not None) if card.is_bundled else card.files
    assert card.command in repr(card)


@pytest.mark.parametrize("name", BUNDLED)
def test_set_loads_and_is_made_again_from_its_seed(name, tmp_path):
    assert data.load(name) is not None
    kept, made = files_of(data.locate(name)), files_of(remake(name, tmp_path))
    assert [path.name for path in made] == [path.name for path in kept]
    for new, old in zip(made, kept, strict=True):
        (new_words, new_numbers), (old_words, old_numbers) = map(words_and_numbers, (new, old))
        same_words = new_words == old_words  # Apart, or pytest would compare megabytes of text.
        assert same_words, f"{old.name} differs in more than its numbers"
        np.testing.assert_allclose(new_numbers, old_numbers, rtol=0, atol=CARDS[name].tolerance)


def test_every_bundled_file_has_a_card_and_all_are_under_5_mb():
    files = files_of(bundled("datasets"))
    listed = {path for name in BUNDLED for path in files_of(data.locate(name))}
    assert {path for path in files if path.suffix not in (".toml", ".md")} <= listed
    assert sum(path.stat().st_size for path in files) < 5 * MB


@pytest.mark.parametrize(
    "released",
    [
        "_demonstrations:make_linkage_by_hand", "_demonstrations:make_rover_drive",
        "_demonstrations:make_teleoperation", "_drives:make_drive",
        "_explorations:make_corner_escape", "_explorations:make_exploration",
        "_explorations:make_maze_maps", "_explorations:read_maze_maps",
        "_gecko:make_example_calibration", "_scans:read_with_reference", "_wheel_runs:make_log",
        "_wheel_runs:make_runs", "_wheel_runs:read_optiodom", "_wheel_runs:read_simulated",
    ],
)  # fmt: skip
def test_the_functions_on_a_students_copy_of_a_released_card_are_found(released):
    named = [name for card in CARDS.values() for name in (card.reader, card.maker) if name]
    assert pkgutil.resolve_name(f"labkit.data.{released}") in map(pkgutil.resolve_name, named)
