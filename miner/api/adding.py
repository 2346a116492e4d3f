"""Adding axioms and shapes to an ontology file."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path

from miner.api.arguments import File, as_tuple, context_pairs, warning_job
from miner.api.results import Candidate
from miner.errors import InputError
from miner.model.axioms import Axiom
from miner.syntax.axiom_list import parse_typed_axiom, typed_annotations
from miner.workflows.data.sources import DataSource
from miner.workflows.workspace import open_workspace
from miner.workflows.writing import saving
from miner.workflows.writing.saving_shapes import ShapesToSave, lists_note
from miner.workflows.writing.warning import warn_of_problems, warn_of_reasoning

_HERMIT_SECONDS = 30.0


def add_axioms(
    ontology: File,
    axioms: Iterable[Candidate | str],
    *,
    with_shapes: bool = False,
    shapes_file: File | None = None,
    dry_run: bool = False,
    contexts: Mapping[str, File] | None = None,
    data: File | Iterable[File] | None = None,
    type_property: str = "",
) -> str:
    """Insert the axioms into the file, and return the diff.

    Shapes among them are left out, unless `with_shapes` adds what `export_shapes` would write.
    With `shapes_file`, shapes go to that file, now and later. What the axioms would damage is given
    as warnings. With `data`, that covers its individuals, and HermiT is asked too.
    """
    job = warning_job()
    places = tuple(map(os.fspath, as_tuple(data or ())))
    source = DataSource(places, type_property=type_property, contexts=context_pairs(contexts))
    workspace = open_workspace(Path(ontology), source, job)
    names = workspace.names
    given = (axioms,) if isinstance(axioms, Candidate) else as_tuple(axioms)
    annotated = {}  # each axiom to add, with its annotations
    for item in given:
        if isinstance(item, str):
            annotated[parse_typed_axiom(item, names)] = typed_annotations(item, names)
        elif isinstance(item._found.statement, Axiom):
            annotated.setdefault(item._found.statement, [])
    if shapes_file and not with_shapes:
        raise InputError("shapes_file needs with_shapes")
    candidates = [item for item in given if isinstance(item, Candidate)]
    shapes = None
    if with_shapes and candidates:
        shapes = ShapesToSave(
            [candidate._found for candidate in candidates if candidate.kind == "shape"],
            candidates[0]._names,
            [candidate._found for candidate in candidates if candidate.kind == "axiom"],
            Path(shapes_file) if shapes_file else None,
        )
    edit = saving.plan_additions(workspace.ontology, annotated, job, annotated, shapes=shapes)
    if edit.shapes_with_lists:
        job.warn(f"{lists_note(edit.shapes_with_lists)} Use shapes_file to keep shapes apart.")
    if edit.reason and edit.diff:
        job.warn(f"{edit.reason}; they go to the companion {edit.path}")
    found = (candidate._found for candidate in candidates)
    counted = {item.statement: item for item in found if isinstance(item.statement, Axiom)}
    warn_of_problems(edit.added, counted, workspace, job)
    if places:
        warn_of_reasoning(edit.added, workspace, job, _HERMIT_SECONDS)
    if not dry_run:
        saving.write_edit(edit, job)
    return edit.whole_diff
