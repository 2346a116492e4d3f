"""What the browser shows, without Qt: trees, search results and the sections of a page."""
