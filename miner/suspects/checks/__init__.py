"""The checks that notice anomalies, one kind of fault in each.

A check weighs an anomaly by its surprise in bits, and adjusts that by these weights, so that the
kinds that are more often real errors are listed first.
"""

# Factors of the surprise.
MAY_BE_RIGHT = 0.8  # for what is rare, but could be true
OFTEN_RIGHT = 0.6
MOSTLY_RIGHT = 0.5
# Bits that are added to it.
BREAKS_A_RULE = 1  # nearly all others follow one rule, rather than several habits
SURE_SIGN = 2  # something besides its rarity shows that it is an error
