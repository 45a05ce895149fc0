"""The panels and figures of lab 08."""

from labkit.labs.lab08._braking import braking_trial
from labkit.labs.lab08._panels import commands, door, drive, laser, replay, wedge

__all__ = ["braking_trial", "commands", "door", "drive", "laser", "replay", "wedge"]
