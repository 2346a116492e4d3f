"""What the window knows, without Qt. Item models and panes only adapt it."""
