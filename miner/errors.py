"""The errors that users are shown as one line, never as a traceback."""


class AxiomineError(Exception):
    """A fault in the input or the surroundings, with a message that names its cause."""


class InputError(AxiomineError):
    """Text or a file that cannot be read, and where in it."""

    def __init__(
        self, reason: str, source: object = None, line: int | None = None, column: int | None = None
    ) -> None:
        super().__init__(reason, source, line, column)
        self.reason = reason
        self.source = source
        self.line = line
        self.column = column

    @classmethod
    def at(cls, reason: str, text: str, position: int, source: object = None) -> "InputError":
        """Return the error for a fault at an offset into the text, with its line and column."""
        line_start = text.rfind("\n", 0, position) + 1
        return cls(reason, source, text.count("\n", 0, position) + 1, position - line_start + 1)

    def __str__(self) -> str:
        place = [str(self.source)] if self.source else []
        if self.line is not None:
            place.append(f"line {self.line}")
        if self.column is not None:
            place.append(f"column {self.column}")
        return f"{', '.join(place)}: {self.reason}" if place else self.reason


class LimitError(InputError):
    """Input that is past one of the documented limits."""


class EndpointError(AxiomineError):
    """A SPARQL endpoint that refused, failed or could not be reached."""
