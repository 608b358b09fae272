"""Laws as pytest items, and their results as one report."""
