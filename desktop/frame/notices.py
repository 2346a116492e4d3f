"""The notices, which stand under the table so that they move nothing the user may click."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QFrame, QToolButton, QWidget

from desktop.session import Notice, Session
from desktop.widgets.controls import button, column, icon_button, row
from desktop.widgets.dialogs import TextDialog
from desktop.widgets.rich_text import Prose
from desktop.widgets.theme import icon
from miner.syntax.english.mentions import with_mentions

_SIGNS = {
    "info": ("information-outline", "accent"),
    "good": ("check-circle-outline", "good"),
    "warning": ("alert-outline", "warning"),
    "bad": ("alert-octagon-outline", "bad"),
}
_MOST_CHARACTERS = 280
_GOOD_NEWS_MILLISECONDS = 15_000


class Banner(QFrame):
    """One notice: its icon, its first line, a button for each action and one to dismiss it."""

    def __init__(self, notice: Notice, session: Session) -> None:
        super().__init__()
        dismiss = partial(session.withdraw, notice.key)
        self.notice, self._dismiss, self._session = notice, dismiss, session
        self.setProperty("ground", notice.tone)
        self.setAccessibleName(notice.text)
        sign = QToolButton()
        sign.setIcon(icon(*_SIGNS[notice.tone]))
        sign.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        sign.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        first_line = notice.text.partition("\n")[0][:_MOST_CHARACTERS]
        is_cut = first_line != notice.text
        self._line = f"{first_line} …" if is_cut else first_line
        text = self.text = Prose()
        self._link_names()
        session.workspace_changed.connect(self._link_names)  # a warning comes before its names do
        self.buttons = {
            caption: button(caption, partial(self._take_up, act))
            for caption, act in notice.actions.items()
        }
        if is_cut:
            self.buttons["Show all"] = button("Show all", self._show_all)
        close = icon_button("close", "Dismiss", dismiss)
        line = row(sign, text, *self.buttons.values(), close, margin=3)
        line.setStretchFactor(text, 1)
        self.setLayout(line)
        if notice.tone == "good":
            QTimer.singleShot(_GOOD_NEWS_MILLISECONDS, self, dismiss)

    def _link_names(self) -> None:
        self.text.say(with_mentions(self._line, self._session.workspace.names, self.notice.about))

    def _take_up(self, act: Callable[[], object]) -> None:
        """Dismiss the notice, and do the action that the user chose."""
        self._dismiss()
        # The banner is going, so its button must not wait for a dialog that the action opens.
        QTimer.singleShot(0, self.window(), act)

    def _show_all(self) -> None:
        TextDialog(self.window(), "Messages", "", self.notice.text).open()


class Notices(QWidget):
    """The stack of banners, with at most one for each key. It is hidden while it is empty."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.banners: dict[str, Banner] = {}
        self._lines = column()
        self.setLayout(self._lines)
        self.hide()
        session.noticed.connect(self._show)
        session.notice_withdrawn.connect(self._withdraw)

    def _show(self, notice: Notice) -> None:
        self._withdraw(notice.key)
        banner = self.banners[notice.key] = Banner(notice, self._session)
        self._lines.addWidget(banner)
        self.show()

    def _withdraw(self, key: str) -> None:
        if banner := self.banners.pop(key, None):
            banner.hide()
            banner.deleteLater()
        self.setVisible(bool(self.banners))
