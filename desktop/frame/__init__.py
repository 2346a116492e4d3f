"""The window around the panes: its layout, bars, menus and notices."""
