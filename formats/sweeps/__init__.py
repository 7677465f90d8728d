"""What a sweep is to run, and the file that keeps its runs."""
