"""The user's choice of how entities are named, and in which language."""

import re
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QLocale
from PySide6.QtWidgets import QInputDialog, QMenu, QWidget

from desktop.browser.label_dialog import LabelDialog
from desktop.session import Session
from desktop.state.preferences import Preferences
from desktop.widgets.controls import literal_caption
from miner.jobs import Job
from miner.model.terms import Term, Triple
from miner.syntax.names import Rendering, user_language
from miner.workflows.label_property import Offer, naming_properties
from miner.workflows.workspace import Workspace

_LANGUAGE_TAG = re.compile(r"[a-z]{2,8}(-[a-z0-9]{1,8})*")


class Naming:
    """The commands that choose how entities are named.

    The rendering and the language are kept in the preferences, and the label property with the work
    on the ontology.
    """

    def __init__(self, window: QWidget, session: Session, preferences: Preferences) -> None:
        self._window, self._session, self._preferences = window, session, preferences
        is_known = preferences.rendering in list(Rendering)
        rendering = Rendering(preferences.rendering) if is_known else Rendering.LABEL
        language = preferences.language if _LANGUAGE_TAG.fullmatch(preferences.language) else ""
        session.naming = rendering, language
        session.workspace_changed.connect(self._fetch_labels)

    def render_by(self, rendering: Rendering) -> None:
        _, language = self._session.naming
        self._choose(rendering, language)

    def use_language(self, language: str) -> None:
        rendering, _ = self._session.naming
        self._choose(rendering, language)

    def offer_languages(self, menu: QMenu) -> None:
        """Fill a menu with the languages of the known labels, and tick the chosen one."""
        workspace = self._session.workspace
        _, chosen = self._session.naming
        tags = {*workspace.ontology.languages, *workspace.names.languages(), "en", chosen} - {""}
        captions = {"": f"As the system: {_caption(user_language())}"}
        captions |= {tag: _caption(tag) for tag in sorted(tags, key=_caption)}
        menu.clear()
        for tag, caption in captions.items():
            action = menu.addAction(literal_caption(caption), partial(self.use_language, tag))
            action.setCheckable(True)
            action.setChecked(tag == chosen)
        menu.addSeparator()
        menu.addAction("&Another…", self._ask_for_language)

    def ask_for_label_property(self) -> None:
        """Look in a worker for the properties that could name things, and then offer them."""
        workspace = self._session.workspace

        def look(job: Job) -> list[Offer]:
            return naming_properties(
                workspace.ontology, workspace.data, workspace.names, workspace.data_properties, job
            )

        def offer(offers: list[Offer]) -> None:
            LabelDialog(self._window, workspace, offers, self._label_by).open()

        self._session.jobs.start("label properties", look, offer, "Looking for names")

    def _label_by(self, property: Term) -> None:
        _, language = self._session.naming
        self._choose(Rendering.LABEL, language, property)

    def _ask_for_language(self) -> None:
        text, is_confirmed = QInputDialog.getText(
            self._window, "Language", "Its tag, such as de or pt-BR:"
        )
        if is_confirmed and _LANGUAGE_TAG.fullmatch(tag := text.strip().lower()):
            self.use_language(tag)
        elif is_confirmed:
            self._session.report_error(f"'{text}' is not a language tag, such as de or pt-BR.")

    def _choose(self, rendering: Rendering, language: str, property: Term | None = None) -> None:
        """Name things anew, in a worker. Without a `property`, the label property stays."""
        self._preferences.rendering, self._preferences.language = rendering.value, language
        session, before = self._session, self._session.workspace
        session.naming = rendering, language

        def labelled(workspace: Workspace) -> Workspace:
            return workspace if property is None else replace(workspace, label_property=property)

        def take(renamed: Workspace) -> None:
            if session.workspace is before:
                session.set_workspace(renamed)
            elif property is not None:  # a later one has been named already, but without this
                session.set_workspace(labelled(session.workspace))

        session.jobs.start("naming", lambda _: session.named(labelled(before)), take)

    def _fetch_labels(self) -> None:
        """Fetch an endpoint's labels in the chosen language and property, which may be new ones."""
        session, data = self._session, self._session.workspace.data
        language, property = session.workspace.names.language, session.workspace.label_property
        if data is None or data.whole:
            return
        lookup = data.lookup()

        def fetch(job: Job) -> list[Triple]:
            return [*lookup.fetch_language(language, job), *lookup.fetch_values(property, job)]

        def take(labels: list[Triple]) -> None:
            if labels and session.workspace.data is data:
                names = session.workspace.names
                names.add_labels(labels)
                session.set_workspace(replace(session.workspace))

        session.jobs.start("labels", fetch, take)


def _caption(tag: str) -> str:
    """Return a language's name with its tag, such as `German (de)`, or else the tag alone."""
    language = QLocale(tag.replace("-", "_")).language()
    is_known = language not in (QLocale.Language.C, QLocale.Language.AnyLanguage)
    return f"{QLocale.languageToString(language)} ({tag})" if is_known else tag
