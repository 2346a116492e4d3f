"""`axiomine add`: inserting typed axioms, or candidates of a run, into an ontology file."""

from __future__ import annotations

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from miner.cli.console import clear_progress, printable
from miner.cli.editing import print_diff, typed_axiom
from miner.cli.options import add_context_option, add_sure_option
from miner.cli.starting import (
    add_starting_options,
    is_starting,
    ontology_to_start,
    starting_workspace,
    tidied,
)
from miner.cli.stored_runs import sure_of
from miner.errors import InputError
from miner.jobs import Job

if TYPE_CHECKING:
    from miner.model.axioms import Axiom
    from miner.model.candidates import Candidate
    from miner.ontology.ontology import Ontology
    from miner.reports.run_file import Run
    from miner.syntax.names import Names
    from miner.workflows.workspace import Workspace
    from miner.workflows.writing.saving import Edit
    from miner.workflows.writing.saving_shapes import ShapesToSave

_HERMIT_SECONDS = 30.0


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("ontology", type=Path, metavar="ONTOLOGY")
    parser.add_argument(
        "--axiom",
        action="append",
        default=[],
        metavar="TEXT",
        help="in functional or Manchester syntax, with the file's prefixes or names; repeatable",
    )
    parser.add_argument(
        "--run", type=Path, metavar="RUN.json", help="take candidates from this run"
    )
    chosen = parser.add_mutually_exclusive_group()
    chosen.add_argument("--recommended", action="store_true", help="the run's recommended axioms")
    add_sure_option(chosen)
    chosen.add_argument(
        "--id", action="extend", nargs="+", default=[], help="these candidates or rows of the run"
    )
    parser.add_argument(
        "--with-shapes",
        action="store_true",
        help="also every shape of what is chosen, as `export --shapes` writes them",
    )
    parser.add_argument(
        "--shapes-file",
        nargs="?",
        const="",
        metavar="FILE",
        help="keep shapes in this file from now on (default: NAME-shapes.ttl beside ONTOLOGY); "
        "give ONTOLOGY itself to go back",
    )
    parser.add_argument(
        "--annotate",
        action="store_true",
        help="annotate each axiom from the run with its counts, its data and the date",
    )
    parser.add_argument(
        "--companion",
        nargs="?",
        const="",
        metavar="FILE",
        help="leave ONTOLOGY alone and write to an ontology that imports it "
        "(default: NAME-additions.ttl beside it)",
    )
    parser.add_argument(
        "--data",
        action="append",
        default=[],
        metavar="SOURCE",
        help="also check the axioms against the individuals of this file or folder; repeatable",
    )
    parser.add_argument(
        "--type-property", default="", metavar="IRI", help="of --data (default: rdf:type)"
    )
    reasoning = parser.add_mutually_exclusive_group()
    reasoning.add_argument(
        "--reason",
        action="store_true",
        help="wait for HermiT, and write nothing if it finds a new fault; "
        f"without this it has {_HERMIT_SECONDS:g} seconds and only warns",
    )
    reasoning.add_argument("--no-reason", action="store_true", help="skip HermiT")
    add_context_option(parser)
    parser.add_argument("--dry-run", action="store_true", help="print the diff and write nothing")
    add_starting_options(parser)


def run(options: Namespace, job: Job) -> int:
    from miner.model.axioms import Axiom
    from miner.reports.run_file import Run, read_run
    from miner.workflows.data.sources import DataSource
    from miner.workflows.workspace import open_workspace
    from miner.workflows.writing.annotating import evidence_annotations
    from miner.workflows.writing.saving import plan_additions, write_edit
    from miner.workflows.writing.warning import warn_of_problems

    _check_options(options)
    starts = is_starting(options)
    stored = Run("", {}, [])
    if options.run:
        stored = read_run(options.run, options.recommended or options.sure, options.id)
    candidates = _chosen(stored, options, job)
    source = DataSource(
        tuple(options.data), type_property=options.type_property, contexts=tuple(options.context)
    )
    if starts:
        workspace = starting_workspace(stored, source, options, job)
        candidates = tidied(candidates, workspace, options, job)
    else:
        workspace = open_workspace(options.ontology, source, job)
    chosen = {
        candidate.statement: candidate
        for candidate in candidates
        if isinstance(candidate.statement, Axiom)
    }
    ontology = workspace.ontology
    typed = dict(typed_axiom(text, workspace.names) for text in options.axiom)
    annotations = dict(typed)
    if options.annotate:
        for axiom, candidate in chosen.items():
            annotations[axiom] = evidence_annotations(candidate, stored.data)
    target = options.ontology if starts else _companion(ontology, options)
    shapes = _shapes(candidates, stored, options, starts)
    axioms = [*typed, *chosen]
    new = ontology_to_start(axioms, workspace, options, job) if starts else None
    edit = plan_additions(ontology, axioms, job, annotations, target, stored.prefixes, shapes, new)
    if not starts:
        _check_destinations(edit, ontology, options, job)
    _warn_of_new_names(typed, workspace.names, job)
    warn_of_problems(edit.added, chosen, workspace, job)
    if options.reason:
        _reason(edit, workspace, job)
    elif not options.no_reason:
        _warn_of_reasoning(edit, workspace, job)
    if not options.dry_run:
        edit = write_edit(edit, job)
    _report(edit, options.dry_run)
    return 0


def _companion(ontology: Ontology, options: Namespace) -> Path | None:
    """Return the file that --companion asks for. Without a value, that is the usual one."""
    from miner.ontology.opening import usual_companion

    if options.companion == "":
        return usual_companion(ontology)
    return Path(options.companion) if options.companion else None


def _check_destinations(edit: Edit, ontology: Ontology, options: Namespace, job: Job) -> None:
    """Warn of, or refuse, writing to a file that the user did not name."""
    from miner.files.sniffing import Syntax
    from miner.workflows.writing.saving_shapes import lists_note

    of_shapes, syntax = edit.of_shapes_file, ontology.files[0].syntax
    is_expected = syntax.is_rdf or options.shapes_file
    if of_shapes and of_shapes.diff and not of_shapes.edited and not is_expected:
        job.warn(f"{syntax} cannot hold shapes; they go to {of_shapes.path}")
    if edit.shapes_with_lists:
        job.warn(f"{lists_note(edit.shapes_with_lists)} Use --shapes-file to keep shapes apart.")
    if edit.reason and edit.diff:
        if not (ontology.companion or syntax == Syntax.OBO or options.dry_run):
            raise InputError(f"{edit.reason}; with --companion they go to {edit.path}")
        job.warn(f"{edit.reason}; they go to the companion {edit.path}")


def _shapes(
    chosen: list[Candidate], stored: Run, options: Namespace, starts: bool
) -> ShapesToSave | None:
    """Return the shapes to save, if --with-shapes or the id of a shape asks for any."""
    from miner.ontology.held_shapes import shapes_beside
    from miner.reports.run_names import names_of
    from miner.workflows.writing.saving_shapes import ShapesToSave

    shapes = [candidate for candidate in chosen if candidate.kind == "shape"]
    if not (options.with_shapes or (options.id and shapes)):
        return None
    place = Path(options.shapes_file) if options.shapes_file else None
    # Shapes in a new ontology would take it out of OWL 2 DL.
    if options.shapes_file == "" or (starts and not place):
        place = shapes_beside(options.ontology)
    of_axioms = [
        candidate for candidate in chosen if candidate.kind == "axiom" and options.with_shapes
    ]
    return ShapesToSave(shapes, names_of(stored), of_axioms, place)


def _warn_of_new_names(typed: Iterable[Axiom], names: Names, job: Job) -> None:
    """Warn of names that the ontology lacks: with a prefix, a typing error is a valid name."""
    from miner.model.axioms import signature
    from miner.model.expressions import Class, Datatype
    from miner.model.vocabulary import is_reserved
    from miner.syntax.names import PROPERTY_KINDS, Kind

    entities = {
        entity for axiom in typed for entity in signature(axiom) if not isinstance(entity, Datatype)
    }
    for term, is_class in sorted((entity.iri, isinstance(entity, Class)) for entity in entities):
        kinds = (Kind.CLASS,) if is_class else PROPERTY_KINDS
        if not is_reserved(term) and not any(term in names.entities(kind) for kind in kinds):
            job.warn(f"{names.short(term)} is a new {'class' if is_class else 'property'}")


def _reason(edit: Edit, workspace: Workspace, job: Job) -> None:
    """Wait for HermiT, and refuse the edit if it finds a problem."""
    from miner.review.hermit_check import reasoner_problems

    ontology, names = workspace.ontology, workspace.names
    if problems := reasoner_problems(ontology, edit.added, names, job, workspace.data):
        messages = " ".join(problem.message for problem in problems)
        raise InputError(f"nothing was added. {messages}", workspace.ontology.path)
    clear_progress()
    print("HermiT finds no new unsatisfiable class.", file=sys.stderr)


def _warn_of_reasoning(edit: Edit, workspace: Workspace, job: Job) -> None:
    """Give HermiT a little time, and warn of what it finds. The axioms are added in any case."""
    from miner.workflows.writing.warning import warn_of_reasoning

    warn_of_reasoning(edit.added, workspace, job, _HERMIT_SECONDS)


def _check_options(options: Namespace) -> None:
    chooses = options.recommended or options.sure or options.id
    if options.run and not chooses:
        raise InputError("--run needs --recommended or --id, or --sure")
    if not options.run and (chooses or options.annotate):
        raise InputError("--sure, --recommended, --id and --annotate need --run")
    if options.type_property and not options.data:
        raise InputError("--type-property needs --data")
    if options.with_shapes and not options.run:
        raise InputError("--with-shapes needs --run")
    if options.shapes_file is not None and not (options.with_shapes or options.id):
        raise InputError("--shapes-file needs --with-shapes or --id")
    if not options.run and not options.axiom:
        raise InputError("say what to add: --axiom, or --run with --recommended or --id, or --sure")


def _chosen(stored: Run, options: Namespace, job: Job) -> list[Candidate]:
    """Return the sure candidates, or those that --id names, or else all that were read.

    The id of a row stands for its recommended forms.
    """
    from miner.review.rows.rows import rows_of
    from miner.syntax.statements import id_of

    if options.sure:
        return sure_of(stored.candidates, options.run, job)
    if not options.id:
        return list(stored.candidates)
    by_id = {row.id: row.recommended for row in rows_of(stored.candidates)}
    by_id |= {id_of(candidate.statement): (candidate,) for candidate in stored.candidates}
    for wanted in options.id:
        if wanted not in by_id:
            raise InputError(f"no candidate has the id '{wanted}'", options.run)
        if not by_id[wanted]:
            fault = "recommends nothing: give the id of one of its forms, which --forms shows"
            raise InputError(f"the row '{wanted}' {fault}", options.run)
    return [candidate for wanted in options.id for candidate in by_id[wanted]]


def _report(edit: Edit, is_dry: bool) -> None:
    """Print what each file gains, and for a dry run the diff."""
    from miner.syntax.quantities import counted

    clear_progress()
    if is_dry:
        print_diff(edit.whole_diff)
    for file_edit in edit.by_file:
        repeated = file_edit.shapes_repeated
        known = len(file_edit.already_there) + len(file_edit.shapes_there) - repeated
        there = f", {known:,} already there" if known else ""
        if repeated:
            there += f", {counted(repeated, 'shape')} left out as repeating others"
        summary = f"{file_edit.path}: {file_edit.amount} {'to add' if is_dry else 'added'}{there}"
        print(printable(summary), file=sys.stderr)
    if lists := edit.restored_lists:
        verb = "to restore" if is_dry else "restored"
        print(f"{counted(lists, 'emptied list')} {verb}", file=sys.stderr)
