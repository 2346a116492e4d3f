"""The survey of some classes together with their properties, as a run on a class needs it."""

from collections import deque
from collections.abc import Iterator

from miner.evidence.dataset import Dataset
from miner.evidence.extract import Extract, is_ignored
from miner.graph.nodesets import NodeSet, intersect, union
from miner.jobs import Job
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Candidate, Tolerance
from miner.model.terms import Term
from miner.search.survey.census import Census
from miner.search.survey.domains import domains, ranges
from miner.search.survey.property_pairs import property_axioms
from miner.search.survey.proposals import Proposal
from miner.search.survey.settings import SurveySettings
from miner.search.survey.stages import stages
from miner.search.survey.surveying import scored
from miner.search.survey.tally import Tally, batches
from miner.search.survey.value_kinds import ValueKinds

_STRAY_SHARE = 0.05  # of the class and of the property: fewer nodes with both are strays


class ClassSurvey:
    """Surveys the classes of one extract, and their own properties."""

    def __init__(self, data: Dataset, wanted: Extract, tolerance: Tolerance, job: Job) -> None:
        self._data = data
        ((_, local),) = deque(data.extracts(wanted, job), maxlen=1)
        job.progress("Comparing classes")
        census = Census(local, SurveySettings(wanted.classes, tolerance=tolerance), job)
        census.properties = [
            path for path in census.properties if not is_ignored(path.iri, wanted.ignored)
        ]
        self._census = census
        typed = local.typed
        self._members = [typed.in_scope(typed.instances(term)) for term in wanted.classes]
        self._own = tuple(
            path.iri
            for path in job.stoppable(census.properties)
            if any(_is_own(path.iri, members, census) for members in self._members)
        )

    def of_classes(self, job: Job) -> Iterator[Candidate]:
        """Yield the axioms and shapes of the classes: on their properties, and on links to them."""
        members, census = union(self._members), self._census

        def is_of_the_classes(path: ex.Property) -> bool:
            if path.inverse:
                return len(census.graph.relation(path.iri).ending_in(members)) > 0
            return path.iri in self._own

        for stage in stages(census, self._data.translator, job, is_of_the_classes):
            yield from scored(stage, census, self._data, job)

    def of_properties(self, job: Job) -> Iterator[Candidate]:
        """Yield the domains, ranges, characteristics, inverses and parents of the properties.

        They speak of every node that has the property, so they are counted on the whole graph.
        """
        if not self._own:
            return
        census = self._census.selecting(self._own).implied
        job.progress("Surveying properties")
        if self._data.whole:
            yield from scored(_property_proposals(census), census, self._data, job)
            return
        # A server that cannot count one axiom of a property is not asked about its others.
        too_large: set[ex.Entity] = set()
        for proposal in _property_proposals(census):
            properties = _properties_in(proposal)
            if properties.isdisjoint(too_large):
                for candidate in scored(iter([proposal]), census, self._data, job):
                    if not candidate.counts.known:
                        too_large |= properties
                    yield candidate


def _properties_in(proposal: Proposal) -> set[ex.Entity]:
    axiom = proposal.statement
    entities = ax.signature(axiom) if isinstance(axiom, ax.Axiom) else set()
    return {entity for entity in entities if isinstance(entity, ex.Property)}


def _is_own(property: Term, members: NodeSet, census: Census) -> bool:
    """Tell whether a property belongs to the class that has these instances.

    It does not if only stray instances have it, or only those that are also of some other class.
    """
    subjects, nearly_all = census.graph.relation(property).domain, census.cutoffs.nearly_all
    holders = intersect(members, subjects)
    if len(holders) <= _STRAY_SHARE * min(len(members), len(subjects)):
        return False
    of_holders, of_members = census.counts_by_class([holders, members]).toarray()
    is_narrower = nearly_all(of_holders, len(holders)) & ~nearly_all(of_members, len(members))
    return not is_narrower.any()


def _property_proposals(census: Census) -> Iterator[Proposal]:
    for paths in batches(census, list(filter(census.is_selected, census.properties))):
        tally = Tally(census, paths)
        kinds = ValueKinds(tally)
        yield from domains(tally, kinds)
        yield from ranges(tally, kinds)
    for axiom in property_axioms(census):
        if _is_about_the_selected(axiom, census):
            yield Proposal(axiom)


def _is_about_the_selected(axiom: ax.Axiom, census: Census) -> bool:
    """Tell whether an axiom that names a selected property is not rather about the other one."""
    if isinstance(axiom, ax.SubPropertyOf):
        return census.is_selected(axiom.sub)
    if isinstance(axiom, ax.DisjointProperties):
        named = (part for part in ax.arguments(axiom) if isinstance(part, ex.Property))
        return all(map(census.is_selected, named))
    return True
