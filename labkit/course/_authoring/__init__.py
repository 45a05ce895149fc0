"""For whoever writes a lab: a working one to start from, its tests, and handing it out."""
