"""The term for a class that may not exist yet."""

import re

from miner.errors import InputError
from miner.model.terms import Term, iri
from miner.syntax.names import Kind
from miner.workflows.workspace import Workspace

_LOCAL_NAME = re.compile(r"\w[\w-]*")


def class_named(text: str, workspace: Workspace) -> Term:
    """A name that no class has yet is put in the namespace that the user uses most."""
    text = text.strip()
    if not _LOCAL_NAME.fullmatch(text) or workspace.names.matches(text, Kind.CLASS):
        return workspace.names.resolve(text, Kind.CLASS)
    used = workspace.namespaces()
    own = sorted(filter(workspace.ownership.owns_namespace, used), key=lambda ns: (-used[ns], ns))
    if not own:
        raise InputError(f"no namespace is known to be yours, so give the whole IRI of '{text}'")
    return iri(own[0] + text)
