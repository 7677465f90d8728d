"""What `verify` adds to a search: larger graphs, bounds on costs, and a test of the judges."""
