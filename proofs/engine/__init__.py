"""How a theorem is stated, read over graphs, and handed to a solver."""
