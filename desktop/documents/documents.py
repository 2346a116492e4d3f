"""The window's files as a whole: what a path opens as, and what must be settled before it does."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from desktop.documents.emptied_lists import RestoreOffer
from desktop.documents.exporting import Exporter
from desktop.documents.keeping import offer_recovery
from desktop.documents.moved import MovedWorkFinder
from desktop.documents.namespaces import choose_namespaces
from desktop.documents.opening import Opener, Then, example_copy
from desktop.documents.projects import Projects
from desktop.documents.saving import Saver
from desktop.documents.watching import FileWatcher
from desktop.frame.centre import Centre
from desktop.session import Session
from desktop.state.decision_counts import DecisionCounts
from desktop.state.preferences import Preferences
from desktop.widgets.dialogs import ask, choose_file
from miner.workflows.data.sources import DataSource
from miner.workflows.projects.kept_work import is_kept
from miner.workflows.projects.project import PastRun, is_project, read_past_run

_LATER, _DISCARD = "Keep for later", "Discard"
_AS_ONTOLOGY, _AS_DATA = "Open as the ontology", "Use as data"


class Documents:
    """The owner of the objects that open, save, export and watch the window's files."""

    def __init__(
        self, window: QWidget, session: Session, centre: Centre, preferences: Preferences
    ) -> None:
        self._window, self._session, self._centre = window, session, centre
        self._preferences = preferences
        self.opener = Opener(
            window,
            session,
            preferences,
            self.ask_to_save,
            # `projects` needs the opener, so it does not exist yet.
            lambda *args, **kwargs: self.projects.resume(*args, **kwargs),
            lambda: self.projects.path is not None,
        )
        self.projects: Projects = Projects(window, session, centre, self.opener, preferences)
        self.moved_work = MovedWorkFinder(window, session, self.projects)
        self.saver = Saver(window, session, preferences)
        self._restore_offer = RestoreOffer(session, self.saver.save)
        self.exporter = Exporter(window, session, centre.candidates, centre.views, preferences)
        self.watcher = FileWatcher(session, self.opener)

    def start(self, ontology: str | None, data: Sequence[str]) -> None:
        """Open what the command line named, or else the last work, or else the example."""
        source = DataSource(tuple(data))
        if not source.is_endpoint:
            source = DataSource(tuple(str(path.absolute()) for path in source.paths))
        if ontology:
            self.open_path(Path(ontology), source if data else None)
        elif data:
            self.opener.open_data(source)
        elif (last := Path(self._preferences.last_work)).is_file():
            self.open_path(last)
        else:
            self.opener.open_example()
        offer_recovery(self._session, self.projects.recover)

    def open_path(self, path: Path, source: DataSource | None = None) -> None:
        """Open a file as what it is: kept work, the example, a project or an ontology."""
        if is_kept(path):
            self.ask_to_save(lambda: self.projects.open_kept(path))
        elif path == example_copy() and source is None:
            self.opener.open_example()
        elif is_project(path):
            self.ask_to_save(lambda: self.projects.open(path, source))
        else:
            self.opener.open_ontology(path, source)

    def choose_project(self) -> None:
        if path := self.projects.choose():
            self.open_path(path)

    def choose_run(self) -> None:
        """Ask for a run file, and add its run to the past runs, to be reviewed here."""
        if not (path := choose_file(self._window, "Open a run file", ["Run files (*.json)"])):
            return

        def show(past: PastRun) -> None:
            runs = self._session.runs
            runs.set_history([*runs.history, past])
            self._centre.show_past(past)

        self._session.jobs.start(
            "run file", lambda job: read_past_run(path, job), show, f"Reading {path.name}"
        )

    def choose_namespaces(self) -> None:
        choose_namespaces(self._window, self._session)

    def open_dropped(self, paths: Sequence[Path]) -> None:
        """Open files dropped on the window.

        Several files or a folder are data. A single file may be meant as the ontology or as data,
        so the user is asked, unless it is a project.
        """
        first = paths[0]
        if len(paths) > 1 or first.is_dir():
            self.opener.open_data_files(paths)
            return
        answers = [_AS_ONTOLOGY, _AS_DATA]
        if self._session.workspace.ontology.path and not self.opener.shows_example:
            answers.reverse()
        answer = _AS_ONTOLOGY
        if not is_project(first):
            answer = ask(self._window, f"What is {first.name}?", "", *answers) or ""
        if answer == _AS_ONTOLOGY:
            self.open_path(first)
        elif answer == _AS_DATA:
            self.opener.open_data_files(paths)

    def ask_to_save(self, then: Then) -> None:
        """Offer to save what is not in the user's files, and call `then` unless she cancels.

        Work that she does not save is kept for later, unless keeping has failed.
        """

        def again() -> None:
            # Not from within the callback of the job that saved, since this may ask once more.
            QTimer.singleShot(0, self._window, lambda: self.ask_to_save(then))

        projects, decided = (
            self.projects,
            DecisionCounts.of(self._session.decisions, self._session.origin),
        )
        is_at_risk = projects.keeper.has_failed and len(self._session.decisions) > 0
        savers: dict[str, Callable[[Then], None]] = {}
        question = "The project has changed."
        if decided.unsaved and (projects.is_modified or not projects.path):
            savers["Save the ontology…"] = self.saver.save
            question = f"You have {decided.unsaved_text} not saved."
        elif not projects.path:
            question = "Your decisions could not be kept."
        if projects.is_modified or (is_at_risk and not projects.path):
            savers["Save the project" if projects.path else "Save a project…"] = projects.save
        if not savers:
            then()
            return
        detail = "" if is_at_risk else "Your work is kept, and comes back when you open it again."
        answer = ask(self._window, question, detail, *savers, _DISCARD if is_at_risk else _LATER)
        if answer in (_LATER, _DISCARD):
            then()
        elif answer:
            self._session.jobs.stop()
            savers[answer](again)
