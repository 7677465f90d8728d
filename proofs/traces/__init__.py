"""The tie to the code: real runs, held against the proved relations."""
