"""The simulated bodies. Nothing in this folder runs while real motors are driven."""
