"""Visited maps as PNG and PGM pictures, with joint 1 to the right and joint 2 upwards."""

import codecs
import io
import warnings

import numpy as np
from PIL import Image, ImageOps
from scipy import ndimage

from labkit._files import FileError, PathLike
from labkit.data._notes import guess, note
from labkit.geometry import Floats, Mask

FORMATS = {".png": "PNG", ".pgm": "PPM"}
PIXEL_LIMIT = 16_000_000
LONGEST_SIDE = 360  # cells: a whole turn of a joint
SHORTEST_UNZOOMED = 100  # cells; a map that would end up smaller is merely drawn in blocks
ALIKE = 0.15  # shades that differ by less than this share of the picture's range are one shade
ROS_UNKNOWN = 205
_OVERRIDE = 'visited="light" or visited="dark"'


def encode_picture(visited: Mask, suffix: str) -> bytes:
    """Draw the visited cells white on black, a pixel each."""
    content = io.BytesIO()
    Image.fromarray(np.rot90(visited).astype(np.uint8) * 255).save(content, FORMATS[suffix])
    return content.getvalue()


def decode_picture(path: PathLike, content: bytes, visited: str | None) -> Mask:
    """Return the visited cells [i, j] of a picture. `visited` is "light", "dark" or None."""
    image = _open(path, content)
    note("Picture", f"{image.width} by {image.height} pixels")
    shade, opaque = _layers(image)
    if opaque.all():
        pixels = _on_plain_ground(path, shade, visited)
    else:
        pixels = _on_clear_ground(path, shade, opaque, visited)
    picture = Image.fromarray(_unzoom(pixels).astype(np.uint8) * 255)
    picture.thumbnail((LONGEST_SIDE, LONGEST_SIDE), Image.Resampling.BOX)
    if min(picture.size) < 2:
        raise FileError(path, "the picture is a mere line, and shows no map.")
    return np.rot90(np.asarray(picture) > 127, -1)


def _unzoom(pixels: Mask) -> Mask:
    """Undo the enlargement by a whole factor with which image viewers save a small picture."""
    edges = [np.flatnonzero(np.diff(pixels, axis=axis).any(axis=1 - axis)) + 1 for axis in (0, 1)]
    block = np.gcd.reduce(np.concatenate([*edges, pixels.shape]))
    factors = range(1, max(1, min(pixels.shape) // SHORTEST_UNZOOMED) + 1)
    factor = max(factor for factor in factors if block % factor == 0)
    return pixels[::factor, ::factor]


def _open(path: PathLike, content: bytes) -> Image.Image:
    too_large = f"the picture has more than {PIXEL_LIMIT:,} pixels. Scale it down."
    # An editor may have put a mark before a PGM in plain text.
    stream = io.BytesIO(content.removeprefix(codecs.BOM_UTF8))
    try:
        with warnings.catch_warnings(action="ignore"):  # Pillow warns of sizes that we refuse.
            image = Image.open(stream, formats=list(FORMATS.values()))
            if image.width * image.height > PIXEL_LIMIT:
                raise FileError(path, too_large)
            return ImageOps.exif_transpose(image)
    except Image.DecompressionBombError:
        raise FileError(path, too_large) from None
    except Image.UnidentifiedImageError:
        problem = "this is not a saved map, nor a whole PNG or PGM. Save a picture as PNG."
        raise FileError(path, problem) from None
    except (OSError, ValueError, SyntaxError):
        raise FileError(path, "the picture is damaged or cut off. Copy it again.") from None


def _layers(image: Image.Image) -> tuple[Floats, Mask]:
    """Return each pixel's brightness, and whether it is more opaque than clear."""
    if image.mode.startswith(("I", "F")):  # Converting 16 bits to 8 would clip, and not scale.
        shade = np.nan_to_num(np.asarray(image, dtype=float))
        return shade, shade != image.info.get("transparency")
    shade, alpha = np.moveaxis(np.asarray(image.convert("RGBA").convert("LA")), -1, 0)
    return shade.astype(float), alpha > alpha.max() // 2


def _on_plain_ground(path: PathLike, shade: Floats, visited: str | None) -> Mask:
    if not np.ptp(shade):
        raise FileError(path, "the picture is all one shade, and shows no map.")
    if visited is None and _has_ros_greys(shade):
        guess("White is visited, as in a ROS map, whose three greys these are.", _OVERRIDE)
        return shade > ROS_UNKNOWN
    shade = (shade - shade.min()) / np.ptp(shade)
    border = np.concatenate([shade[0], shade[-1], shade[:, 0], shade[:, -1]])
    ground = float(np.median(border))
    if visited is None:
        if ALIKE < ground < 1 - ALIKE or np.mean(np.abs(border - ground) < 0.5) < 0.8:
            raise FileError(
                path,
                "the border does not show which shade means visited. "
                'Pass visited="light" or visited="dark".',
            )
        visited = "light" if ground < 0.5 else "dark"
        guess(f"The {visited} cells are visited, since the border is not.", _OVERRIDE)
    if visited == "dark":
        shade, ground = 1 - shade, 1 - ground
    # A grey ground, as ROS uses for the unknown, must not count as light.
    return shade > (1 + (ground if ground < 1 - ALIKE else 0)) / 2


def _has_ros_greys(shade: Floats) -> bool:
    """ROS's map savers draw obstacles as 0, the unknown as 205, and free space as 254 or 255."""
    is_unknown = shade == ROS_UNKNOWN
    return bool(
        is_unknown.any() and shade.max() >= 254 and np.isin(shade, (0, ROS_UNKNOWN, 254, 255)).all()
    )


def _on_clear_ground(path: PathLike, shade: Floats, opaque: Mask, visited: str | None) -> Mask:
    drawn = shade[opaque]
    if not drawn.size or np.ptp(drawn) <= ALIKE * 255:  # One ink: the map is in the alpha channel.
        if visited is not None and drawn.size:
            return opaque == ((drawn.mean() > 127) == (visited == "light"))
        return _on_plain_ground(path, opaque.astype(float), None)
    box = ndimage.find_objects(opaque.astype(int))[0]
    if opaque[box].all():  # A clear margin around an ordinary picture.
        return _on_plain_ground(path, shade[box], visited)
    light = shade > (drawn.min() + drawn.max()) / 2
    if visited is None:  # The maze is cut out along its rim, so what lies outermost is visited.
        rim = opaque & ~ndimage.binary_erosion(ndimage.binary_fill_holes(opaque), iterations=2)
        visited = "light" if light[rim].mean() > 0.5 else "dark"
        guess(f"The {visited} cells are visited, since they lie outermost.", _OVERRIDE)
    return opaque & (light == (visited == "light"))
