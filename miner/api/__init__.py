"""The Python API: the jobs of the command line, with plain values in and out."""

from miner.api.adding import add_axioms
from miner.api.changes import Change, Check
from miner.api.mining import Miner
from miner.api.removing import remove_axioms
from miner.api.results import Candidate, Run, Suspect, read_run

__all__ = [
    "Candidate",
    "Change",
    "Check",
    "Miner",
    "Run",
    "Suspect",
    "add_axioms",
    "read_run",
    "remove_axioms",
]
