"""Learning definitions in a workspace."""

from collections.abc import Iterator

from miner.errors import InputError
from miner.jobs import Job
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Candidate
from miner.model.vocabulary import is_reserved
from miner.ontology.reasoning.reasoner import Reasoner
from miner.review.axioms.owl_dl import Profile
from miner.review.reasons import Wording
from miner.search.definitions import defining
from miner.search.definitions.settings import DefinitionSettings
from miner.search.definitions.vocabulary import Allowed
from miner.syntax.names import PROPERTY_KINDS
from miner.workflows.workspace import Workspace


def define(settings: DefinitionSettings, workspace: Workspace, job: Job) -> Iterator[Candidate]:
    """Check that the class can be defined here, and return the search for its definitions."""
    if not (data := workspace.dataset.whole):
        raise InputError("definitions need the whole graph: download it, with --way download")
    defined, names = settings.defined, workspace.names
    if is_reserved(defined) or any(defined in names.entities(kind) for kind in PROPERTY_KINDS):
        raise InputError(f"{names.short(defined)} cannot be the name of a class to define")
    return defining.define(data, settings, _allowed(workspace, job), job)


def _allowed(workspace: Workspace, job: Job) -> Allowed:
    """Return the properties that a definition may use, and count, within OWL 2 DL."""
    data, ontology = workspace.dataset, workspace.ontology
    profile, reasoner = Profile(ontology, data.whole, Wording(workspace.names)), Reasoner(ontology)
    properties: list[ex.Property] = []
    uncountable = set()
    for term, has_literals in data.properties(job).items():
        property = ex.DataProperty(term) if has_literals else ex.ObjectProperty(term)
        counting = ax.Characteristic(ax.Trait.FUNCTIONAL, property)
        if not profile.fault(counting):
            properties.append(property)
            if reasoner.breach_of_simplicity(counting):
                uncountable.add(term)
    return Allowed(properties, frozenset(uncountable))
