"""Saved answers, ours and those of other tools."""
