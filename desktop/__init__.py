"""The Axiomine window."""
