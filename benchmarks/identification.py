"""How near `labkit identify` comes to the hidden values of virtual rigs, at worst."""

import math
from dataclasses import replace

import numpy as np

from labkit.bringup import identify_rig
from labkit.rig import BODIES, Measured, Profile, virtual_bus
from labkit.servo import VirtualBus

SEEDS = range(100, 112)


def hidden_rig(body: str, seed: int, backlash: float) -> tuple[VirtualBus, Measured]:
    """Return a bus with random motors, and the values that follow from the motor equation."""
    uniform = np.random.default_rng(seed).uniform
    wire = virtual_bus(
        body, seed=seed, delay=uniform(0, 0.06), friction=uniform(0.5, 2.5), backlash=backlash
    )
    joints = []
    for servo, link in zip(wire.servos, wire.body._shafts, strict=True):
        shaft, motor = servo.shaft, servo.shaft.motor
        k, r = motor.constant * uniform(0.8, 1.25), motor.resistance * uniform(0.8, 1.25)
        shaft.motor = link.motor = replace(motor, constant=k, resistance=r)
        shaft.inertia *= uniform(0.7, 1.5)
        servo.current_offset, servo.current_noise = uniform(0, 0.04), uniform(0.0005, 0.003)
        inertia, friction = shaft.inertia, shaft.friction
        if link is not shaft:
            inertia += link.inertia - motor.inertia
            friction += link.friction - motor.dry_friction
        damping = k * k / r + motor.viscous_friction
        values = friction * r / k, k / r / damping, inertia / damping
        joints.append((*values, servo.current_offset, servo.current_noise))
    return wire, Measured(wire.delay, *zip(*joints, strict=True))


def report(backlash_deg: float) -> None:
    pairs, seconds = [], 0.0
    for seed in SEEDS:
        body = BODIES[seed % len(BODIES)]
        wire, true = hidden_rig(body, seed, math.radians(backlash_deg))
        found = identify_rig(wire, Profile.default(body), say=lambda text: None).profile.measured
        pairs.append((vars(found), vars(true)))
        seconds = max(seconds, wire.time)
    print(f"{len(SEEDS)} rigs with {backlash_deg}° of backlash, in at most {seconds:.0f} s each")
    for name, unit in ("delay", "ms"), ("current_offset", "mA"):
        errors = [np.subtract(found[name], true[name]) for found, true in pairs]
        print(f"  {name}: {1000 * np.abs(errors).max():.1f} {unit}")
    for name in "friction", "gain", "time_constant", "current_noise":
        errors = [np.divide(found[name], true[name]) - 1 for found, true in pairs]
        print(f"  {name}: {np.abs(errors).max():.0%}", flush=True)


if __name__ == "__main__":
    report(0)
    report(1.5)
