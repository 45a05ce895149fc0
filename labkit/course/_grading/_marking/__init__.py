"""Forming the verdicts, in processes that a student's code never runs in."""
