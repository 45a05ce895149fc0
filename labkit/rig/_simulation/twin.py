"""Making a virtual joint behave as a real one was measured to."""

from dataclasses import replace

from labkit.rig._measured import Measured
from labkit.servo import Shaft

LEAST_INERTIA_SHARE = 0.1  # of the whole that stays with the motor, however light the real link is


def match_joint(shaft: Shaft, link: Shaft, measured: Measured, joint: int, factor: float) -> None:
    """Give a servo's `shaft` the motor that, with the body's `link`, has the measured response.

    With the damping  d = k² / R + b,  the motor equation has

        gain = k / (R d),    time constant = J / d,    friction in volts = R · dry friction / k

    Motion alone cannot tell R, so it stays. k and b change as they would with other gears.
    Without backlash, `link` is the shaft itself. `factor` multiplies the friction.
    """
    motor = shaft.motor
    damping = motor.constant**2 / motor.resistance + motor.viscous_friction
    gearing = motor.constant / (motor.resistance * damping) / measured.gain[joint]
    constant = gearing * motor.constant
    inertia = measured.time_constant[joint] * gearing**2 * damping
    friction = factor * measured.friction[joint] * constant / motor.resistance
    # The measurement includes what the body has added to the link.
    link_inertia = min(link.inertia - motor.inertia, (1 - LEAST_INERTIA_SHARE) * inertia)
    link_friction = min(link.friction - motor.dry_friction, friction)
    shaft.motor = link.motor = replace(
        motor,
        constant=constant,
        inertia=inertia - link_inertia,
        dry_friction=friction - link_friction,
        viscous_friction=gearing**2 * motor.viscous_friction,
        load_friction=0.0,  # The measured gain has it already.
    )
    shaft.inertia, shaft.friction = shaft.motor.inertia, shaft.motor.dry_friction
    link.inertia, link.friction = inertia, friction
