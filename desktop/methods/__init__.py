"""The tabs that only gather settings and start a run."""
