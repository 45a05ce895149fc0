"""Saying and drawing how a file is understood."""
