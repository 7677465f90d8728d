"""The graphs that a search tries: enumerated, built from hard families, or drawn."""
