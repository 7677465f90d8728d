"""What comes in and goes out: graphs, solutions, counterexamples and sweeps."""
