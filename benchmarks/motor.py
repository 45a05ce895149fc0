"""The virtual XL330-M288 against logs of a real one, from Rhoban's BAM project.

In each log the servo's own P controller swings a weight on an arm. The replay gives the same goals
to the same controller on the virtual motor, and never looks at the logged angle after the first.
Half of the logs are for fitting, which --fit repeats, and the other half for reporting.
"""

import argparse
import json
import math
import os
from dataclasses import astuple
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import minimize

from labkit.servo import MODELS, PULSE, Motor, Shaft
from labkit.servo._table import FULL_PWM
from labkit.servo._virtual.tachometer import Tachometer

Log = dict[str, Any]

GRAVITY = 9.81  # m/s²
NO_LOAD_SPEED = 103 * math.tau / 60  # rad/s at 5 V, from the data sheet


def halves(folder: Path) -> tuple[list[Log], list[Log]]:
    """Split the logs like a chessboard, so that each half has every gain and every trajectory."""
    logs = [json.loads(path.read_text(encoding="utf-8")) for path in folder.glob("*.json")]
    gains, paths = (sorted({log[key] for log in logs}) for key in ("kp", "trajectory"))
    fitting: list[Log] = []
    reporting: list[Log] = []
    for log in logs:
        odd = (gains.index(log["kp"]) + paths.index(log["trajectory"])) % 2
        (reporting if odd else fitting).append(log)
    return fitting, reporting


def replay_error(motor: Motor, log: Log) -> float:
    """Return the mean distance between the real and the virtual angle, in degrees."""
    shaft, entries = Shaft(motor), log["entries"]
    shaft.angle = entries[0]["position"]
    shaft.inertia += log["mass"] * log["length"] ** 2
    weight, total = log["mass"] * GRAVITY * log["length"], 0.0
    for now, then in pairwise(entries):
        duty = (now["goal_position"] - shaft.angle) / PULSE * log["kp"] / 256 / FULL_PWM
        shaft.voltage = log["vin"] * max(-1, min(1, duty)) if now["torque_enable"] else None
        shaft.advance(then["timestamp"] - now["timestamp"], -weight * math.sin(shaft.angle))
        total += abs(shaft.angle - then["position"])
    return math.degrees(total / (len(entries) - 1))


def mean_error(motor: Motor, logs: list[Log]) -> float:
    return float(np.mean([replay_error(motor, log) for log in logs]))


def speed_errors(log: Log) -> tuple[float, float]:
    """Return how far Present Velocity is from the tachometer and from the true speed, in rad/s."""
    time, angle, reported = (
        np.array([entry[key] for entry in log["entries"]])
        for key in ("timestamp", "position", "speed")
    )
    tachometer, lagging = Tachometer(), [0.0]
    for dt, travel in zip(np.diff(time), np.diff(angle), strict=True):
        tachometer.record(dt, travel)
        lagging.append(tachometer.speed)
    return np.abs(reported - lagging).mean(), np.abs(reported - np.gradient(angle, time)).mean()


def fit(start: Motor, logs: list[Log]) -> Motor:
    """Minimise the mean error, while the no-load speed stays within 3 % of the data sheet."""

    def cost(logarithms: np.ndarray) -> float:
        motor = Motor(*np.exp(logarithms).tolist())
        k, resistance, _, dry, viscous, rubbing = astuple(motor)
        torque_per_volt = (1 - rubbing) * k / resistance
        no_load = (5 * torque_per_volt - dry) / (k * torque_per_volt + viscous)
        return mean_error(motor, logs) + 100 * max(0, abs(no_load / NO_LOAD_SPEED - 1) - 0.03)

    first = np.log(astuple(start))
    options = {"initial_simplex": np.vstack([first, first + 0.3 * np.eye(6)]), "maxfev": 600}
    return Motor(*np.exp(minimize(cost, first, method="Nelder-Mead", options=options).x).tolist())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fit", action="store_true")
    data = Path(os.environ.get("LABKIT_TEST_DATA", "../shared/data"))
    fit_anew = parser.parse_args().fit
    fitting, reporting = halves(data / "servo" / "bam")
    if not fitting:
        raise SystemExit(f"There are no logs in {data}/servo/bam. Set LABKIT_TEST_DATA.")
    motor = MODELS[1200].motor
    assert motor is not None
    if fit_anew:
        motor = fit(motor, fitting)
    print(motor)
    for name, logs in ("fitting", fitting), ("reporting", reporting):
        errors = [replay_error(motor, log) for log in logs]
        print(f"{len(logs)} logs for {name}: mean {np.mean(errors):.2f}°, worst {max(errors):.1f}°")
    lagging, instant = np.degrees(np.mean([speed_errors(log) for log in reporting], axis=0))
    print(
        f"Present Velocity: {lagging:.1f}°/s from the 40 ms mean, {instant:.1f}°/s from the speed"
    )


if __name__ == "__main__":
    main()
