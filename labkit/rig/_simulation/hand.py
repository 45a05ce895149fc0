"""The simulated hand: a spring and a damper that pull towards where it wants to be."""

STIFFNESS = 0.4  # N·m/rad
DAMPING = 0.012  # N·m·s
STRENGTH = 0.12  # N·m: 2 N at the end of a lever
STEP = 0.002  # s; a spring this stiff needs steps this short


def hand_torque(error: float, speed: float) -> float:
    """Return the torque on a joint that is `error` rad short of the hand's aim."""
    return max(-STRENGTH, min(STRENGTH, STIFFNESS * error)) - DAMPING * speed
