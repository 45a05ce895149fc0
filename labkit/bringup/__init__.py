"""From a box of servos to a rig that can be trusted: diagnosis, numbering, calibration, acceptance.

These are the functions behind the commands `doctor`, `setup-servos`, `calibrate`, `acceptance` and
`identify`. A `port` is a serial port's name or a `VirtualBus`. None has met a real servo yet.
"""

from labkit.bringup._acceptance import Report, run_acceptance
from labkit.bringup._calibration import calibrate_joints
from labkit.bringup._doctor import diagnose
from labkit.bringup._findings import Finding
from labkit.bringup._identification import Identification, identify_rig
from labkit.bringup._installation import check_installation
from labkit.bringup._numbering import set_up_servos

__all__ = [
    "Finding",
    "Identification",
    "Report",
    "calibrate_joints",
    "check_installation",
    "diagnose",
    "identify_rig",
    "run_acceptance",
    "set_up_servos",
]
