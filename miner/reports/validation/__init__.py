"""A validated shapes graph, and its reports."""
