"""The benchmarks of the MIS algorithms."""
