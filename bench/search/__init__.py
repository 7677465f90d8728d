"""The benchmarks of `check`."""
