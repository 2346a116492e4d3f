"""Each check counts one thing over the whole table of facts, and yields clues."""
