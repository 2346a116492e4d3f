"""Offering to supply the imports and JSON-LD contexts that could not be found."""

from collections.abc import Callable
from pathlib import PurePath

from PySide6.QtWidgets import QWidget

from desktop.session import Session
from desktop.widgets.dialogs import ask, choose_file
from miner.files.contexts import MissingContext
from miner.files.iris import is_on_the_web
from miner.jobs import Job
from miner.model.terms import address_of
from miner.ontology.ontology import Ontology
from miner.workflows.workspace import Workspace

ChangeOntology = Callable[[str, Callable[[Job], Ontology]], None]


def offer_missing_import(
    window: QWidget,
    session: Session,
    change: ChangeOntology,
    position: int = 0,
    of_shapes: Ontology | None = None,
) -> None:
    """Show a notice about one missing import, with buttons to locate it, download it or go on.

    Nothing is downloaded until the user has agreed to that address. `position` says which of the
    missing imports is shown, and wraps around. `of_shapes` has no file, and stands for a shapes
    graph with its missing imports.
    """
    ontology = of_shapes or session.workspace.ontology
    key, contents = ("shape imports", "shapes") if of_shapes else ("imports", "axioms")
    if not ontology.missing_imports:
        session.withdraw(key)
        return
    from miner.ontology.imports import download_import, locate_import

    session.withdraw_warnings([address_of(imported.iri) for imported in ontology.missing_imports])
    total = len(ontology.missing_imports)
    missing = ontology.missing_imports[position % total]
    address = address_of(missing.iri)

    def offer(step: int = 0) -> None:
        offer_missing_import(window, session, change, position + step, of_shapes)

    def locate() -> None:
        offer()
        if path := choose_file(window, "Locate the imported ontology"):
            change(
                "Opening the import", lambda job: locate_import(ontology, missing.iri, path, job)
            )

    def download() -> None:
        offer()
        if _agrees_to_download(window, "import", address):
            change("Downloading", lambda job: download_import(ontology, missing.iri, job))

    actions: dict[str, Callable[[], object]] = {"Locate…": locate}
    if is_on_the_web(address):
        actions["Download…"] = download
    if total > 1:
        actions["Next"] = lambda: offer(1)
    which = f"Import {position % total + 1} of {total}" if total > 1 else "An import"
    text = f"{which} is missing, so its {contents} are not known: {address} {missing.reason}"
    session.notify(text.strip(), "warning", key, actions)


def start_opening(
    window: QWidget,
    session: Session,
    title: str,
    opened: Callable[[Job], Workspace],
    take: Callable[[Workspace], object],
    first: Callable[[Job], object] = lambda _: None,
) -> None:
    """Open a workspace in a worker with `opened`, and hand it to `take`.

    If a JSON-LD context is missing, the user may supply it. The opening then starts again, with the
    supplying as the step that comes `first`.
    """

    def work(job: Job) -> Workspace | MissingContext:
        first(job)
        try:
            return opened(job)
        except MissingContext as missing:
            return missing

    def again(supply: Callable[[Job], object]) -> None:
        start_opening(window, session, title, opened, take, supply)

    def done(outcome: Workspace | MissingContext) -> None:
        session.withdraw("context")
        if isinstance(outcome, MissingContext):
            _offer_context(window, session, outcome, again)
        else:
            take(outcome)

    session.jobs.start("workspace", work, done, title)


def _offer_context(
    window: QWidget,
    session: Session,
    missing: MissingContext,
    again: Callable[[Callable[[Job], object]], None],
) -> None:
    """Show a notice about a missing JSON-LD context, with buttons to locate or download it."""
    from miner.ontology.imports import download_context, locate_context

    address = missing.address

    def offer() -> None:
        """Show the notice. It stands until the opening succeeds, since supplying may fail."""
        session.withdraw()
        name = PurePath(str(missing.source)).name
        text = f"{name} cannot be read without its JSON-LD context, which is missing: {address}"
        session.notify(text, "warning", "context", actions)

    def locate() -> None:
        offer()
        if path := choose_file(window, "Locate the JSON-LD context"):
            again(lambda job: locate_context(address, path, job))

    def download() -> None:
        offer()
        if _agrees_to_download(window, "context", address):
            again(lambda job: download_context(address, job))

    actions = {"Locate…": locate}
    if is_on_the_web(address):
        actions["Download…"] = download
    offer()


def _agrees_to_download(window: QWidget, what: str, address: str) -> bool:
    detail = f"Axiomine will fetch {address} and keep a copy for next time."
    return bool(ask(window, f"Download this {what}?", detail, "Download"))
