"""The theorems behind the algorithms."""
