"""Mine OWL axioms and SHACL shapes from RDF data.

Only the names in `__all__` are public; docs/python.md describes them. The modules inside the
package may change with any release.
"""

from typing import TYPE_CHECKING

from miner.errors import AxiomineError
from miner.version import VERSION as __version__

if TYPE_CHECKING:
    from miner.api import (
        Candidate,
        Change,
        Check,
        Miner,
        Run,
        Suspect,
        add_axioms,
        read_run,
        remove_axioms,
    )

__all__ = [
    "AxiomineError",
    "Candidate",
    "Change",
    "Check",
    "Miner",
    "Run",
    "Suspect",
    "__version__",
    "add_axioms",
    "read_run",
    "remove_axioms",
]


def __getattr__(name: str) -> object:
    # On first use, so that `axiomine --help` does not wait for numpy.
    if name not in __all__:
        raise AttributeError(f"module 'miner' has no attribute '{name}'")
    from miner import api

    return getattr(api, name)
