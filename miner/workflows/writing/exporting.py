"""Writing the candidates of a run as axioms or as a table."""

from collections.abc import Sequence
from pathlib import Path

from miner.files.writing import write_atomically
from miner.model.axioms import Axiom
from miner.model.candidates import Candidate
from miner.reports.tables import candidates_csv
from miner.syntax.names import Names
from miner.workflows.writing.saving import axioms_document, check_replaceable


def export_axioms(candidates: Sequence[Candidate], names: Names, path: Path) -> int:
    """Write the axioms as an ontology of their own, and return how many there are.

    The path's extension names the syntax.
    """
    axioms = [
        candidate.statement for candidate in candidates if isinstance(candidate.statement, Axiom)
    ]
    check_replaceable(path)
    write_atomically(path, axioms_document(axioms, path, names.prefixes), is_vetted=True)
    return len(axioms)


def export_table(candidates: Sequence[Candidate], names: Names, path: Path) -> int:
    """Write the candidates as CSV, and return how many there are."""
    write_atomically(path, candidates_csv(candidates, names).encode())
    return len(candidates)
