"""Offering the decisions that an earlier version left behind when it crashed."""

from collections.abc import Callable
from pathlib import Path

from desktop.documents.opening import Then
from desktop.session import Session
from miner.files.folders import settings_folder
from miner.workflows.project import SUFFIX

_KEY = "recovery"


def offer_recovery(session: Session, restore: Callable[[Path, Then], None]) -> None:
    """`restore` opens the file, keeps what it holds, and then goes on."""
    path = next(iter(sorted((settings_folder() / "recovery").glob(f"*{SUFFIX}"))), None)
    if path is None:
        return

    def discard() -> None:
        path.unlink(missing_ok=True)
        offer_recovery(session, restore)

    text = "An earlier session did not close properly, and left decisions that were not saved."
    actions = {"Restore": lambda: restore(path, discard), "Discard": discard}
    session.notify(text, "warning", _KEY, actions)
