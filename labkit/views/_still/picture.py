"""Paints plots into a PNG, as plot.js paints them on a canvas.

Pillow does it, because Matplotlib takes longer to load than a whole panel may take to show. Pillow
does not smooth edges, so everything is painted larger and then shrunk.
"""

import base64
import io
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from PIL import Image, ImageDraw

from labkit.geometry import Floats
from labkit.views._still.shapes import OVERSAMPLING, Shape, paint_shape, rgba, text_width, write

WIDTH = 880  # pixels, as are all lengths here
LINE = 16  # for a row of text
# An output holds the picture twice, in base64, and all of it is to stay under 60 kB.
MAX_BYTES = 21_000

Message = Mapping[str, Any]  # what Plot._message returns


@dataclass(frozen=True)
class Frame:
    """Where a plot's axes lie, and the limits that they span."""

    x: float
    y: float
    w: float
    h: float
    xlim: Sequence[float]
    ylim: Sequence[float]

    def offsets(self, points: Floats) -> Floats:
        """Return pixels from the top left corner of the axes."""
        (x0, x1), (y0, y1) = self.xlim, self.ylim
        return (points - (x0, y1)) * (self.w / (x1 - x0), -self.h / (y1 - y0))


def picture(rows: Sequence[tuple[Sequence[Message], int]]) -> bytes:
    """Return a PNG of rows of plots, each given with its height."""
    page = _sheet(WIDTH, sum(height for _, height in rows))
    top = 0
    for plots, height in rows:
        left, total = 0.0, sum(plot["width"] for plot in plots) or 1
        for plot in plots:
            width = WIDTH * plot["width"] / total
            page.paste(
                _paint(plot, width, height), (round(OVERSAMPLING * left), OVERSAMPLING * top)
            )
            left += width
        top += height
    return _compress(page.reduce(OVERSAMPLING))


def _compress(image: Image.Image) -> bytes:
    """Give up colours, and then pixels, until the file is small enough."""
    png = _encode(image, colors=127)
    if len(png) > MAX_BYTES:
        png = _encode(image, colors=15)
    while len(png) > MAX_BYTES:
        scale = 0.9 * math.sqrt(MAX_BYTES / len(png))
        size = math.ceil(scale * image.width), math.ceil(scale * image.height)
        image = image.resize(size, Image.Resampling.BOX)
        png = _encode(image, colors=15)
    return png


def _encode(image: Image.Image, colors: int) -> bytes:
    # The paper gets a colour of its own, or the palest tints would be averaged into it.
    paper, keyed = image.convert("L").point([0] * 255 + [255]), image.copy()
    keyed.paste("magenta", mask=paper)
    indexed = keyed.quantize(colors, Image.Quantize.FASTOCTREE)
    palette = (indexed.getpalette() or [])[: 3 * colors]
    indexed.paste(len(palette) // 3, mask=paper)
    indexed.putpalette([*palette, 255, 255, 255])
    file = io.BytesIO()
    indexed.save(file, "png")
    return file.getvalue()


def _sheet(width: float, height: float) -> Image.Image:
    size = max(round(OVERSAMPLING * width), 1), max(round(OVERSAMPLING * height), 1)
    return Image.new("RGB", size, "white")


def _paint(plot: Message, width: float, height: float) -> Image.Image:
    sheet = _sheet(width, height)
    legend = _legend_rows(plot, width)
    heading = LINE * (len(legend) + bool(plot["title"]))
    frame = _frame_of(plot, width, height, heading + 8)
    if plot["axes"]:
        _paint_axes(sheet, plot, frame)

    def centred(room: float) -> float:
        return max(0, min(frame.x + (frame.w - room) / 2, width - room))

    for k, row in enumerate(legend):
        x, y = centred(sum(map(_entry_width, row))), frame.y - LINE * (len(legend) - k) + 5
        for shape in row:
            _paint_legend_entry(sheet, shape, x, y)
            x += _entry_width(shape)
    corner = centred(text_width(plot["title"], bold=True)), frame.y - heading + 4
    write(sheet, corner, plot["title"], "lm", bold=True)

    # Painting on a cutting keeps the shapes inside the axes.
    x, y, w, h = (round(OVERSAMPLING * n) for n in (frame.x, frame.y, frame.w, frame.h))
    inside = sheet.crop((x, y, x + max(w, 1), y + max(h, 1)))
    for shape in plot["shapes"]:
        points = np.frombuffer(base64.b64decode(shape["xy"]), "<f4").reshape(-1, 2).astype(float)
        if shape["kind"] == "bars":
            (origin, floor), (edge, _) = frame.offsets(np.array([(0, 0), (shape["width"], 0)]))
            shape = {**shape, "width": max(0.9 * (edge - origin), 1), "floor": floor}
        paint_shape(inside, shape, frame.offsets(points))
    sheet.paste(inside, (x, y))
    return sheet


def _frame_of(plot: Message, width: float, height: float, top: float) -> Frame:
    left, right, bottom = (54, 12, 38) if plot["axes"] else (4, 4, 4)
    w, h = max(width - left - right, 1), max(height - top - bottom, 1)
    across, up = np.ptp(plot["xlim"]), np.ptp(plot["ylim"])
    scale = min(w / across, h / up)
    used_w, used_h = (scale * across, scale * up) if plot["equal"] else (w, h)
    x, y = left + (w - used_w) / 2, top + (h - used_h) / 2
    return Frame(x, y, used_w, used_h, plot["xlim"], plot["ylim"])


def _ticks(limits: Sequence[float], length: float, spacing: float) -> Iterator[tuple[float, str]]:
    """Yield round values, about `spacing` apart: each one's distance from the low end, and name."""
    low, high = limits
    rough = (high - low) / max(length / spacing, 2)
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(m * power for m in (1, 2, 5, 10) if m * power >= 0.8 * rough)
    for k in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1):
        name = f"{k * step:.10g}" if abs(k * step) < 1e5 else f"{k * step:.5g}"
        yield length * (k * step - low) / (high - low), name.replace("-", "−")


def _paint_axes(sheet: Image.Image, plot: Message, frame: Frame) -> None:
    left, top, right, bottom = frame.x, frame.y, frame.x + frame.w, frame.y + frame.h
    pen = ImageDraw.Draw(sheet, "RGBA")

    def rule(*ends: float, alpha: float = 0.12) -> None:
        x0, y0, x1, y1 = (OVERSAMPLING * int(n) for n in ends)  # on whole pixels, and so crisp
        pen.rectangle((x0, y0, x1 + OVERSAMPLING - 1, y1 + OVERSAMPLING - 1), rgba("ink", alpha))

    for along, name in _ticks(frame.xlim, frame.w, 60):
        rule(left + along, top, left + along, bottom)
        write(sheet, (left + along, bottom + 11), name)
    for along, name in _ticks(frame.ylim, frame.h, 50):
        rule(left, bottom - along, right, bottom - along)
        write(sheet, (left - 5, bottom - along), name, "rm")
    for x in left, right:
        rule(x, top, x, bottom, alpha=0.45)
    for y in top, bottom:
        rule(left, y, right, y, alpha=0.45)
    write(sheet, ((left + right) / 2, bottom + 28), plot["xlabel"])
    write(sheet, (left - 45, (top + bottom) / 2), plot["ylabel"], upright=False)


def _entry_width(shape: Shape) -> float:
    return text_width(shape["label"]) + 34


def _legend_rows(plot: Message, width: float) -> list[list[Shape]]:
    rows: list[list[Shape]] = []
    for shape in {shape["label"]: shape for shape in plot["shapes"] if shape["label"]}.values():
        if not rows or sum(map(_entry_width, [*rows[-1], shape])) > width:
            rows.append([])
        rows[-1].append(shape)
    return rows


def _paint_legend_entry(sheet: Image.Image, shape: Shape, x: float, y: float) -> None:
    if shape["kind"] == "line":
        look = {"width": min(shape["width"], 4), "alpha": max(shape["alpha"], 0.5)}
        sample = [(0, 0), (16, 0)]
    elif shape["kind"] == "points":
        look, sample = {"size": 4, "alpha": 1}, [(10, 0)]
    else:
        look, sample = {"kind": "polygon"}, [(5, -5), (16, -5), (16, 5), (5, 5)]
    paint_shape(sheet, {**shape, **look}, np.add(sample, (x, y)))
    write(sheet, (x + 21, y), shape["label"], "lm")
