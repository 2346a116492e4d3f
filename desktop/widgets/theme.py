"""Colours, fonts and icons, light or dark as the system is."""

from dataclasses import dataclass
from functools import cache
from string import Template

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QColor, QFont, QFontDatabase, QIcon, QPalette
from PySide6.QtWidgets import QApplication

from miner.files.folders import RESOURCES

_ICONS = RESOURCES / "icons"
_INKS = (  # the colours that an icon may have
    "text",
    "muted",
    "accent",
    "on_accent",
    "good",
    "warning",
    "bad",
    "border",
    "gold",
    "quantifier",
)


@dataclass(frozen=True, slots=True)
class Colours:
    """The colours of one theme, by their use. The style sheet refers to them by these names."""

    window: str
    base: str
    stripe: str
    border: str
    text: str
    muted: str
    accent: str
    on_accent: str
    selection: str
    good: str
    warning: str
    bad: str
    good_ground: str
    warning_ground: str
    bad_ground: str
    gold: str  # classes and recommendations
    keyword: str
    quantifier: str
    connective: str
    literal: str
    series: tuple[str, ...]  # for charts; distinct under the common colour blindnesses


# fmt: off
LIGHT = Colours(
    window="#f2f4f7", base="#ffffff", stripe="#f8f9fb", border="#d3d8e0", text="#1b2330",
    muted="#5b6676", accent="#1f63c6", on_accent="#ffffff", selection="#d9e8fd",
    good="#17703a", warning="#8a5700", bad="#b92525",
    good_ground="#dff4e5", warning_ground="#fff2d2", bad_ground="#fde4e2",
    gold="#cf9b00",
    keyword="#1c55b0", quantifier="#a3209b", connective="#0a7078", literal="#8a4b08",
    series=("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"),
)
DARK = Colours(
    window="#22262d", base="#181b20", stripe="#1d2127", border="#3a414c", text="#e4e8ee",
    muted="#a4aebc", accent="#6aa9ff", on_accent="#0c1a2e", selection="#243d60",
    good="#67d38d", warning="#f0bd5a", bad="#ff8d85",
    good_ground="#1a3825", warning_ground="#3e3318", bad_ground="#472221",
    gold="#e3b93c",
    keyword="#86b8ff", quantifier="#ea9ae4", connective="#62d0d8", literal="#e8b673",
    series=("#56b4e9", "#ff9552", "#34cfa0", "#e79bc6", "#f0d042", "#a5a0ff"),
)
# fmt: on


class Theme(QObject):
    """The application's palette and style sheet, which follow the user's choice or the system."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.colours = LIGHT
        self.choice = ""
        # Icons hold on to these objects, so changing one in place recolours them.
        self.inks = {name: QColor(getattr(LIGHT, name)) for name in _INKS}
        QApplication.styleHints().colorSchemeChanged.connect(self._apply)

    def choose(self, choice: str) -> None:
        """Use the theme `light`, `dark` or `system`."""
        if choice != self.choice:
            self.choice = choice
            self._apply()

    def _apply(self) -> None:
        system_is_dark = QApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
        dark = self.choice == "dark" or (self.choice != "light" and system_is_dark)
        self.colours = DARK if dark else LIGHT
        for name, ink in self.inks.items():
            ink.setRgba(QColor(getattr(self.colours, name)).rgba())
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.setPalette(_palette(self.colours))
        sheet = Template((RESOURCES / "window.qss").read_text(encoding="utf-8"))
        values = {name: getattr(self.colours, name) for name in Colours.__slots__}
        application.setStyleSheet(sheet.substitute(values, icons=_ICONS.as_posix()))
        self.changed.emit()


@cache
def theme() -> Theme:
    return Theme()


def colours() -> Colours:
    return theme().colours


def code_font() -> QFont:
    font = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont)
    font.setStyleHint(QFont.StyleHint.Monospace)
    font.setPointSizeF(QApplication.font().pointSizeF())
    return font


@cache
def icon(name: str, colour: str = "text", scale: float = 1.0) -> QIcon:
    """Return a Material Design icon, in a colour of `Colours` that follows the theme."""
    import qtawesome

    inks = theme().inks
    return qtawesome.icon(
        f"mdi6.{name}", color=inks[colour], color_disabled=inks["border"], scale_factor=scale
    )


def application_icon() -> QIcon:
    return QIcon(str(_ICONS / "axiomine.svg"))


def _palette(colours: Colours) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(colours.window))
    for colour, roles in (
        (colours.window, (role.Window, role.Button)),
        (colours.base, (role.Base, role.ToolTipBase)),
        (colours.stripe, (role.AlternateBase,)),
        (colours.text, (role.WindowText, role.Text, role.ButtonText, role.ToolTipText)),
        (colours.text, (role.HighlightedText,)),
        (colours.muted, (role.PlaceholderText,)),
        (colours.selection, (role.Highlight,)),
        (colours.accent, (role.Link, role.LinkVisited, role.Accent)),
        (colours.border, (role.Mid,)),
    ):
        for colour_role in roles:
            palette.setColor(colour_role, QColor(colour))
    faded = QColor(colours.muted)
    faded.setAlpha(150)
    for colour_role in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, colour_role, faded)
    return palette
