"""The benchmarks of the matchings and covers."""
