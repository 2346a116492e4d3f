"""The reasons not to recommend a candidate that can be seen in that candidate alone."""
