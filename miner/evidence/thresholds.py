"""Where evidence begins to count. The survey lists by these numbers, and review judges by them."""

LEAST_LOWER_BOUND = 0.85  # of the share of trials that confirm a recommendation
NEARLY_CERTAIN = 0.99  # that bound, where a second value would do harm or may well be legitimate
NEARLY_ALL = 0.9  # a near miss; and nothing looser is "nearly all", whatever the error rate

# Absence tells only if chance would have given this many exceptions. It then gives none at all
# less than once in a hundred times.
CLEARLY_EXPECTED = 5
MOST_OF_EXPECTED = 0.25  # of those, the share that the data may have all the same

FEWEST_OF_A_KIND = 3  # misses of one class, from which on they are a pattern and not stray errors
MUCH_OF_A_CLASS = 0.25  # stray errors are spread more thinly than this over the other classes

# Of the classes that an axiom speaks for, the share that must have instances. Any other class could
# turn up as a subject or a value, so a domain, a range or an `only` needs more.
LEAST_COVERAGE, LEAST_COVERAGE_OF_A_RANGE = 0.25, 0.5

# A conditional statement. Without its condition, this share of like nodes must fail its conclusion,
# luck must explain the difference less than once in a million, and it must rest on several values.
LEAST_CONTRAST, LEAST_SURPRISE, FEWEST_VALUES = 0.5, 14, 5
