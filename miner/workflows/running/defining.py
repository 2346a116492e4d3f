"""Learning definitions in a workspace."""

from collections.abc import Iterable, Iterator

from miner.errors import InputError
from miner.jobs import Job
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Candidate
from miner.model.terms import Term
from miner.model.vocabulary import is_reserved
from miner.ontology.reasoning.reasoner import Reasoner
from miner.review.axioms.owl_dl import Profile
from miner.review.reasons import Wording
from miner.search.definitions import defining
from miner.search.definitions.settings import DefinitionSettings
from miner.search.definitions.vocabulary import Allowed
from miner.search.patterns.settings import MiningSettings
from miner.syntax.names import PROPERTY_KINDS
from miner.workflows.workspace import Workspace

# The budget of a definition that nobody asked for. It is not in seconds, so that runs repeat.
_UNASKED_DEPTH = 1
_UNASKED_CONDITIONS = 3


def define(settings: DefinitionSettings, workspace: Workspace, job: Job) -> Iterator[Candidate]:
    """Check that the class can be defined here, and return the search for its definitions."""
    if not (data := workspace.dataset.whole):
        raise InputError("definitions need the whole graph: download it, with --way download")
    defined, names = settings.defined, workspace.names
    if is_reserved(defined) or any(defined in names.entities(kind) for kind in PROPERTY_KINDS):
        raise InputError(f"{names.short(defined)} cannot be the name of a class to define")
    return defining.define(data, settings, _allowed(workspace, job), job)


def flawless_definitions(
    classes: Iterable[Term], mining: MiningSettings, workspace: Workspace, job: Job
) -> Iterator[Candidate]:
    """Yield the best short definition without a mistake, for each of the classes that has one."""
    data, allowed = workspace.dataset.whole, _allowed(workspace, job)
    assert data
    for term in classes:
        settings = DefinitionSettings(
            term,
            depth=_UNASKED_DEPTH,
            ignored=mining.ignored,
            seed=mining.seed,
            conditions=_UNASKED_CONDITIONS,
        )
        if not is_reserved(term) and (
            best := defining.flawless_definition(data, settings, allowed, job)
        ):
            yield best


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
