"""Proved optima: z3 oracles, fast finders, and the checkers of their certificates."""
