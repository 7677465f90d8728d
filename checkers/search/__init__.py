"""The search for a counterexample, from a solver's claims to a verdict on each."""
