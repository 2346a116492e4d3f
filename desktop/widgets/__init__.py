"""Widgets, dialogs and colours that any pane may use. None of them knows the session."""
