"""Offering to supply the imports that could not be found."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from desktop.session import Session
from desktop.widgets.dialogs import ask, choose_file
from miner.jobs import Job
from miner.model.terms import address_of
from miner.ontology.ontology import Ontology

ChangeOntology = Callable[[str, Callable[[Job], Ontology]], None]


def offer_missing_import(
    window: QWidget,
    session: Session,
    change: ChangeOntology,
    place: int = 0,
    of_shapes: Ontology | None = None,
) -> None:
    """One at a time. Nothing is downloaded until the user has agreed to that address.

    `of_shapes` has no file, and stands for a shapes graph with its missing imports.
    """
    ontology = of_shapes or session.workspace.ontology
    key, lack = ("shape imports", "shapes") if of_shapes else ("imports", "axioms")
    if not ontology.missing_imports:
        session.withdraw(key)
        return
    from miner.ontology.imports import can_download, download_import, locate_import

    session.withdraw_warnings([address_of(one.iri) for one in ontology.missing_imports])
    total = len(ontology.missing_imports)
    missing = ontology.missing_imports[place % total]
    address = address_of(missing.iri)

    def offer(step: int = 0) -> None:
        offer_missing_import(window, session, change, place + step, of_shapes)

    def locate() -> None:
        offer()
        if path := choose_file(window, "Locate the imported ontology"):
            change(
                "Opening the import", lambda job: locate_import(ontology, missing.iri, path, job)
            )

    def download() -> None:
        offer()
        detail = f"Axiomine will fetch {address} and keep a copy for next time."
        if ask(window, "Download this import?", detail, "Download"):
            change("Downloading", lambda job: download_import(ontology, missing.iri, job))

    actions: dict[str, Callable[[], object]] = {"Locate…": locate}
    if can_download(missing.iri):
        actions["Download…"] = download
    if total > 1:
        actions["Next"] = lambda: offer(1)
    which = f"Import {place % total + 1} of {total}" if total > 1 else "An import"
    text = f"{which} is missing, so its {lack} are not known: {address} {missing.reason}"
    session.notify(text.strip(), "warning", key, actions)
