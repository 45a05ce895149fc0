"""Wheel logs: what encoders counted, and when."""
