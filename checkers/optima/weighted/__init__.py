"""Optima under weights. All arithmetic is on integers of any size."""
