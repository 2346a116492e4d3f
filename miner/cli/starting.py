"""The part of `axiomine add` that starts an ontology, in a file that is new or empty."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Iterable, Sequence
from dataclasses import replace
from shlex import quote
from typing import TYPE_CHECKING

from miner.errors import InputError
from miner.jobs import Job

if TYPE_CHECKING:
    from miner.model.axioms import Axiom
    from miner.model.candidates import Candidate
    from miner.reports.run_file import Run
    from miner.review.recurring_unions import RecurringUnion
    from miner.workflows.data.sources import DataSource
    from miner.workflows.workspace import Workspace
    from miner.workflows.writing.new_ontology import NewOntology


def add_starting_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("a new ontology")
    group.add_argument("--new", action="store_true", help="make ONTOLOGY, which must not exist")
    group.add_argument("--iri", help="its IRI (default: the namespace of most of your terms)")
    group.add_argument("--prefix", help="the prefix of that namespace (default: the data's)")
    group.add_argument(
        "--own",
        action="append",
        default=[],
        metavar="NAMESPACE",
        help="declare and label its terms; repeatable (default: a guess)",
    )
    group.add_argument(
        "--superclass",
        action="append",
        default=[],
        metavar="NAME=A,B",
        help="name a union that recurs, and restate its rows; repeatable",
    )
    group.add_argument(
        "--all-disjoint",
        action="store_true",
        help="make siblings that share no instance disjoint, where the run has only some pairs",
    )


def is_starting(options: Namespace) -> bool:
    """Tell whether the command starts an ontology, and refuse the options that do not fit."""
    from miner.workflows.writing.new_ontology import starts_anew

    path = options.ontology
    if options.new and not starts_anew(path):
        raise InputError("this file exists; leave out --new to add to it", path)
    starts: bool = options.new or (path.is_file() and starts_anew(path))
    tidies = options.superclass or options.all_disjoint
    if not starts and (tidies or options.own or (options.iri, options.prefix) != (None, None)):
        raise InputError("--iri, --prefix, --own, --superclass and --all-disjoint need --new")
    if starts and options.companion is not None:
        raise InputError("a new ontology needs no --companion")
    if tidies and not options.data:
        raise InputError("--superclass and --all-disjoint need --data, to count on")
    return starts


def starting_workspace(stored: Run, source: DataSource, options: Namespace, job: Job) -> Workspace:
    """Open the data with no ontology. Without data, the run tells the classes and the prefixes."""
    from miner.reports.run_names import names_of
    from miner.reports.schema.background import Background
    from miner.workflows.workspace import open_workspace

    workspace = open_workspace(None, source, job)
    if options.run and not workspace.data:
        job.warn("without --data, only the properties that the axioms mention are declared")
        classes = tuple(Background.from_json(stored.schema).sizes)
        workspace = replace(workspace, names=names_of(stored), data_classes=classes)
    return workspace.with_own(options.own)


def ontology_to_start(
    axioms: Sequence[Axiom], workspace: Workspace, options: Namespace, job: Job
) -> NewOntology:
    from miner.workflows.writing.new_ontology import Heading, new_ontology, suggested_heading

    iri, prefix = suggested_heading(workspace, axioms, options.ontology)
    heading = Heading(
        iri if options.iri is None else options.iri,
        prefix if options.prefix is None else options.prefix,
    )
    return new_ontology(heading, workspace, axioms, job)


def tidied(
    chosen: Iterable[Candidate], workspace: Workspace, options: Namespace, job: Job
) -> list[Candidate]:
    """Return the candidates after the tidying that the options ask for, and propose the rest."""
    from miner.model.candidates import Tolerance
    from miner.syntax.quantities import counted
    from miner.workflows.projects.decisions import Choice, Decision, Decisions
    from miner.workflows.writing.tidying import proposals, superclass_terms, tidying_changes

    decisions = Decisions(Decision(candidate, Choice.ACCEPTED) for candidate in chosen)
    unions, siblings = proposals(decisions, workspace, Tolerance(), job)
    names = dict(_named_union(text, unions, workspace) for text in options.superclass)
    for union in unions:
        if union not in names:
            option = quote(f"NAME={','.join(map(workspace.names.label, union.members))}")
            job.warn(f"{union.rows:,} rows have one union; name it with --superclass {option}")
    if not options.all_disjoint:
        for group in siblings:
            job.warn(
                f"{len(group.members):,} siblings share no instance; --all-disjoint says so in one "
                f"axiom, which adds {counted(group.new_pairs, 'pair')}"
            )
        siblings = ()
    superclasses = superclass_terms(names, decisions, workspace)
    decisions.take(tidying_changes(superclasses, siblings, decisions, workspace, Tolerance(), job))
    return decisions.accepted()


def _named_union(
    text: str, unions: Sequence[RecurringUnion], workspace: Workspace
) -> tuple[RecurringUnion, str]:
    """Return the union that a --superclass means, and its name."""
    from miner.syntax.names import Kind

    name, _, listed = text.partition("=")
    if not (name.strip() and listed):
        raise InputError(f"--superclass '{text}' is not of the form NAME=A,B")
    members = {workspace.names.resolve(member, Kind.CLASS) for member in listed.split(",")}
    for union in unions:
        if members == set(union.members):
            return union, name
    raise InputError(f"--superclass '{text}': that union does not recur in the chosen rows")
