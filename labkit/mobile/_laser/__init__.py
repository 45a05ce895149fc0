"""Laser scans, simulated rooms, and steering through them."""
