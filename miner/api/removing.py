"""Removing or replacing axioms, annotations and constraints in an ontology file."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from miner.api.arguments import File, as_tuple, context_pairs, warning_job
from miner.api.results import Candidate
from miner.errors import InputError
from miner.model.axioms import Axiom
from miner.model.candidates import Statement
from miner.syntax.axiom_list import parse_typed_axiom, typed_annotations
from miner.syntax.names import Names
from miner.workflows.data.sources import DataSource
from miner.workflows.workspace import open_workspace
from miner.workflows.writing import saving
from miner.workflows.writing.removing import ToRemove, consequence_lines
from miner.workflows.writing.saving_shapes import ShapesToSave


def remove_axioms(
    ontology: File,
    axioms: Iterable[Candidate | str],
    *,
    replace_with: Iterable[Candidate | str] = (),
    dry_run: bool = False,
    contexts: Mapping[str, File] | None = None,
) -> str:
    """Take the axioms, or the constraints of shapes, out of the file, and return the diff.

    `replace_with` is added in the same write. What no longer follows is given as warnings.
    """
    job = warning_job()
    workspace = open_workspace(Path(ontology), DataSource(contexts=context_pairs(contexts)), job)
    names = workspace.names
    to_remove = ToRemove([_statement(item, names) for item in _listed(axioms)], names)
    annotated, shapes = {}, []  # each axiom to add with its annotations, and each shape
    for item in _listed(replace_with):
        if isinstance(statement := _statement(item, names), Axiom):
            annotated[statement] = typed_annotations(item, names) if isinstance(item, str) else []
        elif isinstance(item, Candidate):
            shapes.append(item._found)
    to_save = ShapesToSave(shapes, names) if shapes else None
    edit = saving.plan_changes(
        workspace.ontology, annotated, to_remove, job, annotated, shapes=to_save
    )
    if edit.reason and edit.diff:
        raise InputError(f"nothing was changed: {edit.reason}")
    for line in consequence_lines(saving.consequences_of(edit, job), names):
        job.warn(line)
    if not dry_run:
        saving.write_edit(edit, job)
    return edit.whole_diff


def _listed(items: Iterable[Candidate | str]) -> tuple[Candidate | str, ...]:
    return (items,) if isinstance(items, Candidate) else as_tuple(items)


def _statement(item: Candidate | str, names: Names) -> Statement:
    return parse_typed_axiom(item, names) if isinstance(item, str) else item._found.statement
