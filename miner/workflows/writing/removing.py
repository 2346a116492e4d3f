"""What a save has to remove, and the words for a removal that is refused or has consequences."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from miner.errors import InputError
from miner.jobs import Job
from miner.model.axioms import Axiom
from miner.model.candidates import Statement
from miner.ontology.ontology import Ontology
from miner.ontology.removal.consequences import Consequences
from miner.ontology.removal.declarations import check_declarations
from miner.ontology.removal.removing import Removal, Unremovable, proved_removals
from miner.syntax.display import display_text
from miner.syntax.names import Names

_MOST_LISTED = 20


class ToRemove(NamedTuple):
    """The statements that are to go, and the names by which a refusal speaks of them.

    A shape stands for its constraints on its targets, in whichever shape the file has them.
    """

    statements: Sequence[Statement]
    names: Names


class CutOntology(NamedTuple):
    """The proved cuts in each file, by its resolved path, and the ontology that they leave."""

    removals: Mapping[Path, Removal]
    rest: Ontology


class RemovalRefused(InputError):
    """The error for a statement that is absent, is in an import, or cannot be removed safely."""

    statement: Statement


def cut_ontology(
    ontology: Ontology, to_remove: ToRemove, added: Iterable[Axiom], job: Job
) -> CutOntology:
    """Plan the removals of a save that also has the `added` axioms, or raise `RemovalRefused`."""
    statements = list(dict.fromkeys(to_remove.statements))
    if not ontology.files:
        raise _refusal(statements[0], "no ontology is open", to_remove.names, None)
    try:
        removals, rest = proved_removals(ontology, statements, job)
        check_declarations(removals, rest, added)
    except Unremovable as obstacle:
        reason = obstacle.reason
        if obstacle.wider:
            reason += f" “{_one_line(obstacle.wider, to_remove.names)}”; remove or replace that"
        raise _refusal(obstacle.statement, reason, to_remove.names, obstacle.path) from None
    return CutOntology({removal.file.path.resolve(): removal for removal in removals}, rest)


def consequence_lines(consequences: Consequences, names: Names) -> Iterator[str]:
    """Yield a line for each of the first consequences, and say what is left out."""
    for axiom in consequences.still_following:
        yield f"still follows from other axioms: {_one_line(axiom, names)}"
    for axiom in consequences.lost[:_MOST_LISTED]:
        yield f"no longer follows: {_one_line(axiom, names)}"
    if (more := len(consequences.lost) - _MOST_LISTED) > 0:
        yield f"no longer follows: {more:,} more"
    if not consequences.is_complete:
        yield "the ontology is too large to find all that no longer follows"


def _refusal(statement: Statement, reason: str, names: Names, path: Path | None) -> RemovalRefused:
    error = RemovalRefused(f"cannot remove “{_one_line(statement, names)}”: {reason}", path)
    error.statement = statement
    return error


def _one_line(statement: Statement, names: Names) -> str:
    return " ".join(display_text(statement, names).split())
