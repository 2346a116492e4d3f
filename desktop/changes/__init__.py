"""What has changed with the data: stale counts, the Check tab, and what is new in a run."""
