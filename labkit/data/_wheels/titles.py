"""The many names that people give to a wheel log's columns."""

from labkit.data._clock import with_time_unit
from labkit.data._tables.titles import UNITS, Title

_SYNONYMS = {
    "time": "t time timestamp stamp elapsed millis micros ms seconds zeit",
    "left": "left l dl lt links",
    "right": "right r dr rt rechts",
    "x": "x",
    "y": "y",
    "theta": "theta θ th yaw heading",
}
_NAMES = {word: name for name, words in _SYNONYMS.items() for word in words.split()}
# Words that say nothing more, unlike "speed" in left_speed or "odom" in odom_x.
_FILLERS = {"tick", "ticks", "count", "counts", "counter", "pulses", "enc", "encoder", "wheel"}
_FILLERS |= {"d", "delta", "total", "cumulative", "pos", "position", "true", "truth", "gt"}
# Words that may mark a second column of the same wheel, and so count only if there is no first.
_WEAK_FILLERS = {"field", "distance", "dist", "travel", "angle", "joint", "value", "val", "cnt"}
_WEAK_FILLERS |= {"pulse", "step", "raw", "current", "now", "reading"}
_COUNTED = {"tick", "count", "counter", "pulse", "enc", "encoder", "pos", "position"}


def strictly(title: Title) -> Title:
    """Return the title under labkit's name for it, if it is a usual one.

    >>> strictly(Title("enc_l", "")).name, strictly(Title("millis", ""))
    ('left', Title(name='time', unit='millis'))
    """
    return _renamed(title, [word for word in title.name.split("_") if word not in _FILLERS])


def loosely(title: Title) -> Title:
    """The same for plurals, for rostopic's `field.left`, and for `left_distance`."""
    fillers = _FILLERS | _WEAK_FILLERS
    words = [word if word in _NAMES else word.removesuffix("s") for word in title.name.split("_")]
    if _COUNTED & set(words) or title.unit in UNITS:  # Alone, "left motor" may be its power.
        fillers = fillers | {"motor"}
    kept = [word for word in words if word not in fillers]
    if title.name in ("current", "now") and UNITS.get(title.unit, ("",))[0] == "s":
        return Title("time", title.unit)  # as in currentMillis
    if "current" in words and not _COUNTED & set(words) and kept != ["time"]:
        return title
    return _renamed(with_time_unit(title), kept)


def _renamed(title: Title, words: list[str]) -> Title:
    meanings = {_NAMES.get(word, word) for word in words}
    if len(meanings) != 1 or not meanings <= set(_SYNONYMS):
        return title
    implied = (word for word in words if word in ("millis", "micros", "ms", "seconds"))
    return Title(meanings.pop(), title.unit or next(implied, ""))
