"""Judging advice by the schemas that experts wrote for the same data.

Each folder of the corpus's `experts/` holds one graph and its schema. `judging` gives verdicts on
one statement, and `measuring` sums them up over whole runs.
"""
