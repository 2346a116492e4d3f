"""The Validate tab."""

from desktop.method_tab import MethodTab


class ValidateTab(MethodTab):
    def obstacle(self) -> str:
        return "Nothing is chosen to validate."
