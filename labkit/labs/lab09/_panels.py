"""The panels of lab 09. Scan a is blue, and scan b orange."""

from collections.abc import Callable, Sequence

import numpy as np

from labkit import mobile
from labkit.geometry import Floats, between, transform, wrap
from labkit.labs.lab09._steps import centred, view
from labkit.mobile import ROOMS, Laser, Match, Refiner, Room, Scan, Surface, match
from labkit.views import Limits, Panel, Plot, Point, Slider, Toggle


def by_hand(a: Floats, b: Floats) -> Panel:
    """Two scans' points, and sliders that move the second."""
    limits = view(a, b)

    def draw(x: float, y: float, theta: float) -> tuple[Plot, str]:
        moved = transform((x, y, np.radians(theta)), b)
        gaps = np.linalg.norm(moved[:, None] - a, axis=2).min(axis=1)
        return _overlay(a, moved, limits), f"{np.mean(gaps < 0.1):.0%} of b is within 10 cm of a."

    return Panel(
        draw,
        x=Slider("x", -1.5, 1.5, 0, step=0.02, unit="m"),
        y=Slider("y", -1.5, 1.5, 0, step=0.02, unit="m"),
        theta=Slider("θ", -60, 60, 0, step=0.5, unit="°"),
    )


def tuning(
    scans: Sequence[Scan],
    angle_histogram: Callable[[Floats, int, int], Floats],
    correlate: Callable[[Floats, Floats], Floats],
    peak_near: Callable[[Floats, float, float, float], float],
) -> Panel:
    """The turn between successive key scans, as the given functions find it."""
    poses, truths = np.array([s.pose for s in scans]), np.array([s.truth for s in scans])
    guesses, true_turns = (between(rows[:-1], rows[1:])[:, 2] for rows in (poses, truths))

    def error(pair: int, spacing: int) -> float:
        a, b = (mobile.angle_histogram(s.points, 360, spacing) for s in scans[pair : pair + 2])
        turn = mobile.peak_near(
            mobile.correlate(a, b), np.radians(1), guesses[pair], mobile.TURN_WINDOW
        )
        return abs(turn - true_turns[pair])

    # Open on a pair for which the spacing matters.
    telling = max(range(min(len(guesses), 100)), key=lambda i: error(i, 1) - 5 * error(i, 20))

    def draw(bins: int, spacing: int, pair: int) -> tuple[Plot, Plot, str]:
        pair = min(pair, len(scans) - 2)
        a, b = (angle_histogram(scan.points, bins, spacing) for scan in scans[pair : pair + 2])
        counts = Plot("direction (°)", "count", xlim=(-180, 180), title="Angle histograms")
        centres = (np.arange(bins) + 0.5) * 360 / bins - 180
        counts.bars(centres, a, "blue", label="scan a")
        counts.bars(centres, b, "orange", label="scan b")
        fit = np.asarray(correlate(a, b))
        turn = peak_near(fit, 2 * np.pi / bins, guesses[pair], mobile.TURN_WINDOW)
        guess, found, true = np.degrees([guesses[pair], turn, true_turns[pair]])
        top = 1.1 * max(fit.max(), 1)
        curve = Plot("turn (°)", "correlation", xlim=(guess - 45, guess + 45), ylim=(0, top))
        window = [(guess - 15, 0), (guess + 15, 0), (guess + 15, top), (guess - 15, top)]
        curve.polygon(window, alpha=0.15, label="odometry ± 15°")
        curve.line(centred(fit, 360 / bins))
        curve.line([(true, 0), (true, top)], "green", label="reference")
        curve.line([(found, 0), (found, top)], "red", dashed=True, label="chosen")
        errors = f"{abs(found - true):.1f}°, and odometry by {abs(guess - true):.1f}°"
        return counts, curve, f"The chosen turn is wrong by {errors}."

    return Panel(
        draw,
        plot_height=290,
        bins=Slider("Bins", 36, 720, 360, step=36),
        spacing=Slider("Point spacing", 1, 40, 1, play=True),
        pair=Slider("Pair", 0, max(len(scans) - 2, 1), telling),
    )


def no_guess() -> Panel:
    """Move the robot between two scans, and match them locally and by histograms."""
    room, start = ROOMS["attic"], np.array([5.6, 2.8, 0.0])
    a = _scan(room, start, seed=0)
    limits = [(-3.0, 7.0), (-4.0, 5.0)]

    def draw(position: tuple[float, float], turn: float) -> tuple[Plot, Plot, str]:
        true = np.array([*position, np.radians(turn)])
        b = _scan(room, np.append(transform(start, position), true[2]), seed=1)
        result = match(a, b)
        refiner, local = Refiner(Surface(a), Surface(b)), np.zeros((1, 3))
        for _ in range(3):
            local = refiner.refine(local)
        plots = [
            _overlay(a.points, transform(pose, b.points), limits, f"{name}: {_error(pose, true)}")
            for name, pose in (("Refinement alone", local[0]), ("Histograms first", result.pose))
        ]
        return plots[0], plots[1], _verdict(result)

    return Panel(
        draw,
        position=Point("Where b is taken", (0.9, -0.6)),
        turn=Slider("Turn between the scans", -180, 180, 40, step=2, unit="°", play=True),
    )


def corridor() -> Panel:
    """Two scans along a bare corridor, matched with no guess; and the same with a box in it."""
    bare = ROOMS["corridor"]
    box = [(3.0, -1.0), (3.5, -1.0), (3.5, -0.4), (3.0, -0.4)]
    furnished = Room([*bare.outlines, box], bare.start)

    def draw(distance: float, with_box: bool) -> tuple[Plot, str]:
        room, true = furnished if with_box else bare, np.array([distance, 0.2, 0.1])
        a, b = _scan(room, np.zeros(3), seed=0), _scan(room, true, seed=1)
        result = match(a, b)
        plot = _overlay(a.points, transform(result.pose, b.points), [(-1.5, 9.0), (-1.5, 1.5)])
        plot.points(true[:2], "green", size=7, hollow=True, label="b was taken here")
        plot.points(result.pose[:2], "ink", size=4, label="the match says here")
        if result.blind_direction is not None:
            for sign, label in ((1, "blind direction"), (-1, "")):
                tip = result.pose[:2] + sign * result.blind_direction
                plot.line([result.pose[:2], tip], "red", arrow=True, label=label)
        return plot, f"The match is {_error(result.pose, true)}. {_verdict(result)}"

    return Panel(
        draw,
        plot_height=280,
        distance=Slider("Distance driven", 0, 1.5, 0.7, step=0.05, unit="m", play=True),
        with_box=Toggle("Put a box in the corridor"),
    )


def _scan(room: Room, pose: Floats, seed: int) -> Scan:
    laser = Laser()
    return Scan(laser.measure(room, pose, np.random.default_rng(seed)), laser.angles)


def _overlay(a: Floats, b: Floats, limits: Sequence[Limits], title: str = "") -> Plot:
    plot = Plot("x (m)", "y (m)", xlim=limits[0], ylim=limits[1], title=title, equal=True)
    plot.points(a, "blue", size=2, label="scan a")
    plot.points(b, "orange", size=1.5, label="scan b")
    return plot


def _error(pose: Floats, true: Floats) -> str:
    turn = abs(np.degrees(wrap(pose[2] - true[2])))
    return f"{100 * np.hypot(*(pose - true)[:2]):.0f} cm and {turn:.1f}° off"


def _verdict(result: Match) -> str:
    return f"Overlap {result.overlap:.2f}, quality {result.quality:.2f}."
