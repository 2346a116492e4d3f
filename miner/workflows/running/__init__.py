"""Running a method on a workspace, from its settings to a reviewed run."""
