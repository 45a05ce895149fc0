"""Lab 00: Getting started."""
