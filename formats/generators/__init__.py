"""Graphs that are made from a line of text."""
