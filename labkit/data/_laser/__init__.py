"""Laser scans in files, and the occupancy grids made from them."""
