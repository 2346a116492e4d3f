"""Writing the candidates of a run as shapes, axioms or a table."""

from collections.abc import Sequence
from pathlib import Path

from miner.files.writing import write_atomically
from miner.model.axioms import Axiom
from miner.model.candidates import Candidate
from miner.reports.tables import candidates_csv
from miner.syntax.names import Names
from miner.workflows.writing.saving import axioms_document, check_replaceable


def export_axioms(candidates: Sequence[Candidate], names: Names, path: Path) -> int:
    """As an ontology of their own, in the syntax that the extension names."""
    axioms = [one.statement for one in candidates if isinstance(one.statement, Axiom)]
    check_replaceable(path)
    write_atomically(path, axioms_document(axioms, path, names.prefixes), is_vetted=True)
    return len(axioms)


def export_table(candidates: Sequence[Candidate], names: Names, path: Path) -> int:
    write_atomically(path, candidates_csv(candidates, names).encode())
    return len(candidates)
