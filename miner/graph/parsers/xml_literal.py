"""The text of an `rdf:parseType="Literal"` element, in exclusive canonical XML."""

# ElementTree's canonicalize changes prefixes where two name one namespace.

# Between the namespace, the local name and the prefix that expat reports. No XML can hold it.
SEPARATOR = "\x01"

_IN_TEXT = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#xD;"})
_IN_ATTRIBUTE = str.maketrans(
    {"&": "&amp;", "<": "&lt;", '"': "&quot;", "\t": "&#x9;", "\n": "&#xA;", "\r": "&#xD;"}
)


class XmlLiteral:
    """A writer of the markup inside one element. Each method takes the text before its tag."""

    def __init__(self) -> None:
        self._parts: list[str] = []
        self._declared = [{"": "", "xml": "http://www.w3.org/XML/1998/namespace"}]

    @property
    def depth(self) -> int:
        return len(self._declared) - 1

    def start(self, text: str, name: str, attributes: dict[str, str]) -> None:
        used = [_parts(name), *(_parts(key) for key in attributes if SEPARATOR in key)]
        declared = self._declared[-1]
        new = {prefix: space for space, _, prefix in used if declared.get(prefix) != space}
        self._declared.append(declared | new)
        written = [(f"xmlns:{prefix}".rstrip(":"), new[prefix]) for prefix in sorted(new)]
        written += [(_written(key), attributes[key]) for key in sorted(attributes, key=_parts)]
        listed = "".join(f' {key}="{value.translate(_IN_ATTRIBUTE)}"' for key, value in written)
        self._parts.append(f"{text.translate(_IN_TEXT)}<{_written(name)}{listed}>")

    def end(self, text: str, name: str) -> None:
        self._declared.pop()
        self._parts.append(f"{text.translate(_IN_TEXT)}</{_written(name)}>")

    def finish(self, text: str) -> str:
        return "".join(self._parts) + text.translate(_IN_TEXT)


def _parts(name: str) -> list[str]:
    """Return the namespace, the local name and the prefix of a name as expat reports it."""
    return [*name.split(SEPARATOR), ""][:3] if SEPARATOR in name else ["", name, ""]


def _written(name: str) -> str:
    _, local, prefix = _parts(name)
    return f"{prefix}:{local}" if prefix else local
