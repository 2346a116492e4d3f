"""Taking back a save, so that each file has the very bytes that it had before."""

from pathlib import Path

from miner.errors import InputError
from miner.files.locking import locked
from miner.files.writing import is_read_only, write_atomically
from miner.jobs import Job
from miner.ontology.ontology import Ontology
from miner.ontology.opening import open_ontology
from miner.workflows.writing.saving import Edit, files_to_lock


def revert_edit(written: Edit) -> Ontology:
    """Undo an edit that `write_edit` has returned, and return the ontology as it then is.

    A file that the edit made is deleted. No file is touched if any has changed since.
    """
    edits = [edit for edit in written.by_file if edit.diff]
    with locked(*files_to_lock(written)):
        for edit in edits:
            if obstacle := _obstacle(edit):
                raise InputError(f"the save was not reverted: {obstacle}", edit.path)
        for edit in reversed(edits):
            if edit.previous is None:
                _delete(edit.path)
            else:
                write_atomically(edit.path, edit.previous, is_vetted=True)
    before = written.request.ontology
    return open_ontology(before.path, Job(), before.contexts) if before.path else before


def _obstacle(edit: Edit) -> str:
    """Return why the edit of one file cannot be taken back, or "" if it can."""
    if edit.edited and edit.previous is None:
        return "it has not been written"
    try:
        if edit.path.read_bytes() != edit.content:
            return "the file has changed since, and that change would be lost"
    except OSError as error:
        return f"the file cannot be read: {error.strerror}"
    return "the file is read-only" if is_read_only(edit.path) else ""


def _delete(path: Path) -> None:
    try:
        path.resolve().unlink()  # the save wrote through a symbolic link, if this is one
    except OSError as error:
        raise InputError(f"could not be deleted: {error.strerror}", path) from None
