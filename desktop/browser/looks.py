"""The marks of the kinds of entity, in Protégé's shapes and colours."""

from PySide6.QtGui import QIcon

from desktop.widgets.theme import icon
from miner.syntax.names import Kind

MARKS = {  # an icon, a character for text, and their colour
    Kind.CLASS: ("circle", "●", "gold"),
    Kind.OBJECT_PROPERTY: ("rectangle", "■", "accent"),
    Kind.DATA_PROPERTY: ("rectangle", "■", "good"),
    Kind.DATATYPE: ("circle", "●", "bad"),
    Kind.INDIVIDUAL: ("rhombus", "◆", "quantifier"),
}


def icon_of(kind: Kind, is_hollow: bool = False) -> QIcon:
    """Return the icon of a kind of entity. A hollow one marks a term that only the data uses."""
    name, _, colour = MARKS[kind]
    return icon(f"{name}-outline" if is_hollow else name, colour, 0.7)
