"""The three searches: patterns of one class, survey, and evolution."""
