"""Paints each kind of shape for a still. Places are in pixels of the finished picture."""

import base64
import math
from collections.abc import Callable, Mapping
from functools import cache, lru_cache
from importlib.util import find_spec
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from PIL import Image, ImageColor, ImageDraw, ImageFont

from labkit.geometry import Floats, direction

OVERSAMPLING = 2
FONT_SIZE = 11  # DejaVu Sans is wide: at this size it takes the room of the browser's 12
FAR = 1e4  # pixels; a place further out is pulled in, for Pillow counts in whole numbers
# Beyond these a shape is a blot, and looks the same with less work.
MAX_MARKS = 8000
MAX_WIDE_STROKE = 50_000  # pixels of line; a longer one is drawn as a hairline
MAX_STROKE = 2_000_000  # and a still longer one only in part

Shape = Mapping[str, Any]


def paint_shape(sheet: Image.Image, shape: Shape, points: Floats) -> None:
    """Paint a shape that `Plot` has listed. A point that is not finite lifts the pen."""
    points = np.where(np.isfinite(points).all(axis=1, keepdims=True), points, np.nan)
    if not np.isnan(points).all():
        PAINTERS[shape["kind"]](sheet, shape, OVERSAMPLING * points)


def rgba(color: str, alpha: float = 1) -> tuple[int, ...]:
    opacity = round(255 * min(max(alpha, 0), 1))
    return *ImageColor.getrgb("#222222" if color == "ink" else color), opacity


def text_width(text: str, bold: bool = False) -> float:
    return _lettering(str(text), bold).width / OVERSAMPLING


def write(
    sheet: Image.Image,
    place: ArrayLike,
    text: str,
    anchor: str = "mm",
    *,
    color: str = "ink",
    bold: bool = False,
    upright: bool = True,
) -> None:
    """Write one line, with its left end ("lm"), middle ("mm") or right end ("rm") at a place."""
    mask = _lettering(str(text), bold)
    mask = mask if upright else mask.transpose(Image.Transpose.ROTATE_90)
    x, y = (
        np.asarray(place) - np.multiply(mask.size, ("lmr".index(anchor[0]), 1)) / 2 / OVERSAMPLING
    )
    sheet.paste(rgba(color)[:3], (OVERSAMPLING * round(x), OVERSAMPLING * round(y)), mask)


@cache
def _font(bold: bool) -> ImageFont.FreeTypeFont:
    """Borrow Matplotlib's font, which has Greek and subscripts, without importing Matplotlib."""
    spec = find_spec("matplotlib")
    name = "DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf"
    path = Path(str(spec.origin if spec else "")).parent / "mpl-data" / "fonts" / "ttf" / name
    # Where a distribution has moved the fonts, Pillow finds them among the system's.
    return ImageFont.truetype(path, FONT_SIZE, layout_engine=ImageFont.Layout.BASIC)


@lru_cache(512)
def _lettering(text: str, bold: bool) -> Image.Image:
    """Return a mask. It is set at its final size, which is sharper and compresses better."""
    font, text = _font(bold), text.replace("\n", " ")
    mask = Image.new("L", (math.ceil(font.getlength(text)) + 1, FONT_SIZE + 5))
    ImageDraw.Draw(mask).text((0, mask.height / 2), text, 255, font, "lm")
    size = OVERSAMPLING * mask.width, OVERSAMPLING * mask.height
    return mask.resize(size, Image.Resampling.NEAREST)


def _thinned(rows: Floats, most: int = MAX_MARKS) -> Floats:
    """Keep at most so many, chosen so that no regular pattern in the rows can hide a part."""
    if len(rows) <= most:
        return rows
    return rows[np.sort(np.random.default_rng(0).choice(len(rows), most, replace=False))]


def _simplified(points: Floats) -> Floats:
    """Drop each point that lies on the same pixel as the one before it."""
    pixels = points.round()
    return points[np.append(True, (pixels[1:] != pixels[:-1]).any(axis=1))]


def _segments(points: Floats, size: tuple[int, int], margin: float) -> tuple[Floats, Floats]:
    """Return the start and end of each piece of a line, cut to the sheet (Liang and Barsky)."""
    start, step = points[:-1], np.diff(points, axis=0)
    with np.errstate(divide="ignore", invalid="ignore"):
        crossings = np.stack([(-margin - start) / step, (np.add(size, margin) - start) / step])
    enter = crossings.min(axis=0).max(axis=1, keepdims=True).clip(min=0)
    leave = crossings.max(axis=0).min(axis=1, keepdims=True).clip(max=1)
    seen = (enter < leave)[:, 0]
    return start[seen] + enter[seen] * step[seen], start[seen] + leave[seen] * step[seen]


def _dashes(start: Floats, end: Floats, dash: float, gap: float) -> tuple[Floats, Floats]:
    """Cut segments wherever a dash begins or ends, and keep the dashes."""
    lengths = np.hypot(*(end - start).T)
    edges = np.append(0, lengths.cumsum())
    begins = np.arange(0, edges[-1], dash + gap)
    cuts = np.unique(np.concatenate([edges, begins, begins + dash]).clip(max=edges[-1]))
    middles = (cuts[:-1] + cuts[1:]) / 2
    drawn = middles % (dash + gap) < dash
    k = (np.searchsorted(edges, middles[drawn]) - 1).clip(0, len(start) - 1)
    unit = (end - start)[k] / lengths[k, None].clip(min=1e-9)
    along = np.column_stack([cuts[:-1], cuts[1:]])[drawn] - edges[k, None]
    return start[k] + along[:, :1] * unit, start[k] + along[:, 1:] * unit


def _stroke(
    sheet: Image.Image, points: Floats, ink: tuple[int, ...], width: float, dashed: bool = False
) -> None:
    width = max(round(OVERSAMPLING * width), 1)
    start, end = _segments(_simplified(points), sheet.size, width)
    if not len(start):
        return
    length = np.hypot(*(end - start).T).sum() / OVERSAMPLING
    if length > MAX_WIDE_STROKE:
        width = 1
    elif dashed:
        start, end = _dashes(start, end, 5 * OVERSAMPLING, 3 * OVERSAMPLING + width)
    segments = _thinned(np.hstack([start, end]), int(len(start) * MAX_STROKE / max(length, 1)))
    ends = segments.reshape(-1, 2).round()
    # Through a mask, so that a translucent line is no darker where it overlaps itself.
    corner = ends.min(axis=0) - width
    ends -= corner
    mask = Image.new("L", tuple((ends.max(axis=0) + width + 1).astype(int).tolist()))
    pen, reach = ImageDraw.Draw(mask), (width - 1) / 2
    lifts = 1 + np.flatnonzero((ends[1:-1:2] != ends[2::2]).any(axis=1))
    flat = ends.ravel().tolist()
    for first, last in pairwise([0, *lifts.tolist(), len(segments)]):
        pen.line(flat[4 * first : 4 * last], ink[3], width)
    if width > 3:  # Round the ends and the joints.
        for x, y in _thinned(np.vstack([ends[0], ends[2 * lifts], ends[1::2]])).tolist():
            pen.ellipse((x - reach, y - reach, x + reach, y + reach), ink[3])
    sheet.paste(ink[:3], (int(corner[0]), int(corner[1])), mask)


def _arrowheads(points: Floats, reach: float) -> Floats:
    """Return a line that draws a head on the last point of each run."""
    padded = np.pad(points, ((2, 1), (0, 0)), constant_values=np.nan)
    before, tail, tip, after = padded[:-3], padded[1:-2], padded[2:-1], padded[3:]
    last = np.isnan(after[:, 0]) & ~np.isnan(tip[:, 0] + tail[:, 0])
    tip, (dx, dy) = tip[last], (tip - tail)[last].T
    # A straight arrow's head is never longer than the arrow.
    length = np.where(np.isnan(before[last, 0]), np.hypot(dx, dy), np.inf).clip(max=reach)[:, None]
    left, right = (tip - length * direction(np.arctan2(dy, dx) + turn) for turn in (0.45, -0.45))
    return np.stack([left, tip, right, np.full_like(tip, np.nan)], axis=1).reshape(-1, 2)


def _line(sheet: Image.Image, shape: Shape, points: Floats) -> None:
    ink, width = rgba(shape["color"], shape["alpha"]), shape["width"]
    _stroke(sheet, points, ink, width, shape["dashed"])
    if shape["arrow"] and len(heads := _arrowheads(points, OVERSAMPLING * (5 + 2 * width))):
        _stroke(sheet, heads, ink, width)


def _points(sheet: Image.Image, shape: Shape, points: Floats) -> None:
    pen, ink = ImageDraw.Draw(sheet, "RGBA"), rgba(shape["color"], shape["alpha"])
    reach = max(OVERSAMPLING * (shape["size"] + 0.75 * shape["hollow"]) - 0.5, 0.5)
    seen = points[((points > -reach) & (points < np.add(sheet.size, reach))).all(axis=1)]
    cell = 1.0
    while len(seen) > 2 * MAX_MARKS:  # One to a cell: a crowd is thinned, and a stray stays.
        cell *= 2
        seen = seen[np.unique(seen // cell @ (1, FAR), return_index=True)[1]]
    paint = ("white", ink, round(1.5 * OVERSAMPLING)) if shape["hollow"] else (ink,)
    for box in np.hstack([seen - reach, seen + reach]).tolist():
        pen.ellipse(box, *paint)


def _polygon(sheet: Image.Image, shape: Shape, points: Floats) -> None:
    breaks = np.flatnonzero(np.isnan(points[:, 0]))
    near = points.clip(-FAR, FAR)
    for piece in np.split(near, breaks) if len(breaks) else [near]:
        corners = _thinned(piece[~np.isnan(piece[:, 0])]).ravel().tolist()
        if len(corners) >= 6 and shape["alpha"]:
            ImageDraw.Draw(sheet, "RGBA").polygon(corners, rgba(shape["color"], shape["alpha"]))
    first = breaks[-1] + 1 if len(breaks) else 0  # As on a canvas, the last piece is closed.
    _stroke(sheet, np.vstack([points, points[first : first + 1]]), rgba(shape["color"]), 1)


def _bars(sheet: Image.Image, shape: Shape, points: Floats) -> None:
    pen, ink = ImageDraw.Draw(sheet, "RGBA"), rgba(shape["color"], shape["alpha"])
    half, floor = OVERSAMPLING * shape["width"] / 2, OVERSAMPLING * shape["floor"]
    x, y = _thinned(points[np.abs(points[:, 1] - floor) >= 0.5]).T
    boxes = np.column_stack([x - half, np.minimum(y, floor), x + half, np.maximum(y, floor)])
    for box in boxes.clip(-FAR, FAR).tolist():
        pen.rectangle(box, ink)


def _image(sheet: Image.Image, shape: Shape, points: Floats) -> None:
    shades = np.frombuffer(base64.b64decode(shape["pixels"]), np.uint8)
    shades = shades.reshape(-1, shape["columns"])
    (left, bottom), (right, top) = points
    if not abs((right - left) * (bottom - top)) > 0:
        return
    # The cell under each pixel. An extent from high to low is not mirrored, as on a canvas.
    indices = []
    for pixels, ends, cells in zip(sheet.size, points.T, shades.shape[::-1], strict=True):
        index = np.floor((np.arange(pixels) + 0.5 - ends.min()) / np.ptp(ends) * cells)
        indices.append(np.where((index >= 0) & (index < cells), index, -1).astype(int))
    faded = (np.arange(256) * rgba(shape["color"], shape["alpha"])[3] // 255).astype(np.uint8)
    mask = np.pad(shades, (0, 1)).take(indices[0], axis=1).take(indices[1], axis=0)
    sheet.paste(rgba(shape["color"])[:3], (0, 0), Image.fromarray(mask).point(faded.tolist()))


def _text(sheet: Image.Image, shape: Shape, points: Floats) -> None:
    if (np.abs(points[0]) < FAR).all():
        write(sheet, points[0] / OVERSAMPLING, shape["text"], color=shape["color"])


PAINTERS: Mapping[str, Callable[[Image.Image, Shape, Floats], None]] = {
    "line": _line,
    "points": _points,
    "polygon": _polygon,
    "bars": _bars,
    "image": _image,
    "text": _text,
}
