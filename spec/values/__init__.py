"""What graphs and claims hold: labels, exact numbers, weights, and bounds as formulas."""
