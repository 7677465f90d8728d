"""Faulty and right solvers, by which the search is measured."""
