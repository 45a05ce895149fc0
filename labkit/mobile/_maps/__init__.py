"""From scans to motions, and from motions to maps."""
