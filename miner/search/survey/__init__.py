"""The exhaustive search of a whole graph, by sparse products."""
