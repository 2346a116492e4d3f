"""What the user keeps from one start to the next: projects, decisions and unsaved work."""
