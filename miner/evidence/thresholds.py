"""Where evidence begins to count. The survey lists by these numbers, and review judges by them."""

LEAST_LOWER_BOUND = 0.85  # of the share of trials that confirm a recommendation
NEARLY_ALL = 0.9  # a near miss; and nothing looser is "nearly all", whatever the error rate

# Absence tells only if chance would have given this many exceptions. It then gives none at all
# less than once in a hundred times.
CLEARLY_EXPECTED = 5
MOST_OF_EXPECTED = 0.25  # of those, the share that the data may have all the same

FEWEST_OF_A_KIND = 3  # misses of one class, from which on they are a pattern and not stray errors
MUCH_OF_A_CLASS = 0.25  # stray errors are spread more thinly than this over the other classes
LEAST_COVERAGE = 0.25  # of the classes that an axiom speaks for, the share that must have instances
