"""Then against now: a check against an earlier one, and a search against an earlier run."""
