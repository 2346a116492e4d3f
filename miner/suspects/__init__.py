"""Finding the nodes that are surprising among their peers, and saying why.

`peers` groups the nodes by their types, and `triple_table` lays the triples out as arrays. Each of
the `checks` notices anomalies in that table, and weighs their surprise in bits. `search` then keeps
one anomaly for each error, and makes the `findings` that the user sees.
"""
