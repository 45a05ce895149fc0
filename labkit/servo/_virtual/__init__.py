"""Simulated servos and their wire. Nothing in this folder runs while real motors are driven."""
