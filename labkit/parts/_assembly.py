"""The three robots put together, with their servos and fasteners, to draw and to test.

An assembly maps names to bodies in place. Names of bought things start with servo, steel or tyre.
"""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from manifold3d import Manifold, OpType
from numpy.typing import ArrayLike

from labkit.geometry import direction
from labkit.mechanisms import Maze
from labkit.parts import _bench as bench, _rover as rover
from labkit.parts._bench import AXES, PIN_RADIUS, PROBE_HEAD, WASHER
from labkit.parts._fit import SERVO_DEPTH, Fit
from labkit.parts._maze import POST_HEIGHT, POSTS, maze_part
from labkit.parts._part import Part
from labkit.parts._shapes import Point, around, case_outline, case_screws, disc, horn_screws
from labkit.parts._simulated import CRANK, LINKAGE, MAZE_Y, TRACK, WHEEL

Assembly = dict[str, Manifold]


@lru_cache(maxsize=16)
def _solid(make: Callable[..., Part], *arguments: object) -> Manifold:
    """Make a part once, however many poses it is shown in."""
    return make(*arguments).solid()


def _rod(diameter: float, low: float, high: float, at: Point = (0, 0)) -> Manifold:
    return disc(diameter, at).extrude(high - low).translate((0, 0, low))


def _joined(bodies: list[Manifold]) -> Manifold:
    return Manifold.batch_boolean(bodies, OpType.Add)


def _place(body: Manifold, at: Point, z: float, angle: float = 0.0) -> Manifold:
    return body.rotate((0, 0, np.degrees(angle))).translate((*at, z))


def _servo(fit: Fit) -> Manifold:
    """Return a servo standing on its back, with the heads of the screws under its plate."""
    heads = [_rod(4, -fit.sheet_mm - 1.6, -fit.sheet_mm, at) for at in case_screws(fit)]
    case = case_outline(fit).extrude(fit.case_depth_mm)
    return _joined([case, _rod(fit.horn_diameter_mm, 0, SERVO_DEPTH), *heads])


def _horn_screw_heads(fit: Fit) -> Manifold:
    top = SERVO_DEPTH + fit.sheet_mm
    return _joined([_rod(4, top, top + 1.6, at) for at in horn_screws(fit)])


def _elbow(top: float, length: float, fit: Fit) -> Manifold:
    """Return a screw through a coupler whose top is at `top`, with its washers and lock nut."""
    head, crank = top + WASHER, SERVO_DEPTH
    washers = [top, top - fit.sheet_mm - WASHER]
    washers += [crank + fit.sheet_mm + count * WASHER for count in range(bench.CRANK_WASHERS)]
    shank = _rod(2.9, head - length, head)
    nut = _rod(6.4, crank - 4, crank)
    return _joined(
        [_rod(5.5, head, head + 3), shank, nut, *(_rod(9, z, z + WASHER) for z in washers)]
    )


def _bench(link: Manifold, angles: np.ndarray, fit: Fit) -> Assembly:
    bodies = {"base": _solid(bench.base, fit).translate((0, 0, -fit.sheet_mm))}
    for joint, (axis, angle) in enumerate(zip(AXES, angles, strict=True), start=1):
        bodies[f"servo {joint}"] = _place(_servo(fit), axis, 0)
        bodies[f"link {joint}"] = _place(link, axis, SERVO_DEPTH, angle)
        bodies[f"steel horn screws {joint}"] = _place(_horn_screw_heads(fit), axis, 0, angle)
    return bodies


def levers(angles: ArrayLike, fit: Fit, *, obstacle_deg: float = 30) -> Assembly:
    """Return the two levers at their joint angles, with the obstacle in one of its holes."""
    bodies = _bench(_solid(bench.lever, fit), np.asarray(angles), fit)
    [at] = around(PIN_RADIUS, [obstacle_deg], AXES[1])
    screw = _rod(2.9, -fit.sheet_mm, 35 - fit.sheet_mm, at)
    return bodies | {"steel obstacle": screw + _rod(6.4, 0, 2.4, at)}


def five_bar(angles: ArrayLike, maze: Maze, fit: Fit) -> Assembly:
    """Return the five-bar at its joint angles, with the probe where the simulator has it."""
    angles, stack = np.asarray(angles), bench.heights(fit)
    bodies = _bench(_solid(bench.crank, fit), angles, fit)
    tip = 1000 * LINKAGE.forward(angles)
    left, right = AXES + CRANK * direction(angles)
    for joint, elbow, coupler, z, screw in (
        (1, left, bench.lower_coupler, stack.lower_coupler, 16),
        (2, right, bench.upper_coupler, stack.upper_coupler, 20),
    ):
        dx, dy = tip - elbow
        bodies[f"coupler {joint}"] = _place(_solid(coupler, fit), elbow, z, np.arctan2(dy, dx))
        bodies[f"steel elbow {joint}"] = _place(_elbow(z + fit.sheet_mm, screw, fit), elbow, 0)
    bodies["spacer"] = _place(_solid(bench.spacer, fit), right, stack.lower_coupler)
    head_up = _solid(bench.probe, fit).rotate((180, 0, 0))
    bodies["probe"] = _place(head_up, tip, stack.probe_head + PROBE_HEAD)
    walls = _solid(maze_part, maze, "maze", fit)
    bodies["maze"] = _place(walls, (0, MAZE_Y), POST_HEIGHT, maze.rotation)
    floor = POST_HEIGHT + fit.sheet_mm
    posts = [_rod(6.4, 0, POST_HEIGHT, at) + _rod(5.5, floor, floor + 3, at) for at in POSTS]
    return bodies | {"steel posts": _joined(posts)}


def wheeled(fit: Fit) -> Assembly:
    """Return the rover standing on z = 0."""
    sheet, axle = fit.sheet_mm, WHEEL / 2
    under_deck = axle + rover.DECK_ABOVE_AXLE
    deck, bracket, wheel, rear, front = (part.solid() for part in rover.rover_parts(fit))

    def standing(plate: Manifold, x: float, y: float) -> Manifold:
        return plate.rotate((90, 0, 0)).translate((x, y + sheet / 2, under_deck))

    bodies = {
        "deck": deck.translate((0, 0, under_deck)),
        "rear skid": standing(rear, rover.REAR_SKID, 0),
        "front skid": standing(front, rover.FRONT_SKID, 0),
    }
    rim = disc(WHEEL) - disc(WHEEL - 2 * fit.tyre_mm + 0.01)
    for joint, side in ((1, 1), (2, -1)):
        bodies[f"bracket {joint}"] = standing(bracket, 0, side * rover.bracket_y(fit))
        on_axle = {
            "servo": _servo(fit),
            "wheel": wheel.translate((0, 0, SERVO_DEPTH)),
            "tyre": rim.extrude(sheet).translate((0, 0, SERVO_DEPTH)),
            "steel horn screws": _horn_screw_heads(fit),
        }
        back = side * (TRACK / 2 - sheet / 2 - SERVO_DEPTH)
        for name, body in on_axle.items():
            outward = body.rotate((0, 0, -90)).rotate((-90 * side, 0, 0))
            bodies[f"{name} {joint}"] = outward.translate((0, back, axle))
    return bodies
