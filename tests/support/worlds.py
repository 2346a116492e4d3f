"""Seeded ontologies with data, in which many axioms hold alone and are apt to clash together."""

import random

from miner.evidence.scoring import score
from miner.jobs import Job
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Tolerance
from miner.model.vocabulary import OWL, RDF, Namespace
from miner.ontology.ownership import Ownership
from miner.review.axioms.owl_dl import Profile
from miner.review.axioms.reviewing import AxiomReview
from miner.review.axioms.statuses import Statuses
from miner.review.facts.indexed import IndexedFacts
from miner.review.reasons import Wording
from miner.review.taxonomy import Taxonomy
from miner.search.survey.surveying import SurveySettings, survey
from tests.support.graphs import dataset_of
from tests.support.reviewing import NAMES, ontology_of

_INSTANCES = 8


class World:
    """An ontology and data that fits it. Each seed has names of its own."""

    def __init__(self, seed):
        self._random = random.Random(seed)
        self._names = names = Namespace(f"http://example.org/{seed}/")
        self._used = [ex.Class(names[name]) for name in "ABCD"]
        self._unused = [ex.Class(names[name]) for name in "XYZ"]
        self._links = [ex.ObjectProperty(names[name]) for name in "pqrs"]
        self.triples = sorted(set(self._facts()))
        self.ontology = ontology_of(*self._axioms())
        self.data = dataset_of(self.triples, hierarchy=self.ontology.hierarchy)

    def _node(self, kind, number):
        return self._names[f"n{self._used.index(kind)}-{number % _INSTANCES}"]

    def _facts(self):
        pick, chance = self._random.choice, self._random.random
        for kind in self._used:
            for number in range(_INSTANCES):
                if chance() < 0.95:
                    yield self._node(kind, number), RDF.type, kind.iri
        for link in self._links:
            for _ in range(pick([1, 1, 2])):
                source, target, shift = pick(self._used), pick(self._used), pick([0, 0, 1])
                for number in range(_INSTANCES):
                    if chance() < 0.95:
                        yield (
                            self._node(source, number),
                            link.iri,
                            self._node(target, number + shift),
                        )

        def any_node():
            return self._node(pick(self._used), pick(range(_INSTANCES)))

        yield any_node(), pick(self._links).iri, any_node()
        yield any_node(), RDF.type, pick(self._used).iri
        if chance() < 0.3:
            yield any_node(), OWL.sameAs, any_node()

    def _axioms(self):
        """Return axioms that cannot contradict the data, as they forbid only for unused classes."""
        pick, used, links = self._random.choice, self._used, self._links
        first, second, third = self._unused

        def some():
            return ex.SomeValuesFrom(pick(links), pick([*used, ex.THING]))

        options = [
            lambda: ax.SubClassOf(first, some()),
            lambda: ax.SubClassOf(first, pick(used)),
            lambda: ax.SubClassOf(second, ex.AllValuesFrom(pick(links), pick([*used, third]))),
            lambda: ax.SubClassOf(second, pick(used)),
            lambda: ax.DisjointClasses(frozenset({third, pick(used)})),
            lambda: ax.SubClassOf(pick(used), some()),
            lambda: ax.EquivalentClasses(frozenset({ex.Class(self._names.W), some()})),
            lambda: ax.PropertyDomain(pick(links), pick(used)),
            lambda: ax.Characteristic(ax.Trait.TRANSITIVE, links[0]),
            lambda: ax.Characteristic(ax.Trait.FUNCTIONAL, links[1]),
            lambda: ax.InverseProperties(frozenset(links[1:3])),
            lambda: ax.PropertyChain((links[1], links[2]), links[3]),
        ]
        return [make() for make in self._random.sample(options, 5)]

    def passing(self):
        """Return all that a lenient survey finds, exceptions or not, and some bolder axioms."""
        tolerance, pick = Tolerance(0.3), self._random.choice
        found = list(survey(self.data, SurveySettings(shapes=False, tolerance=tolerance), Job()))
        bolder = [
            ax.Characteristic(pick([ax.Trait.TRANSITIVE, ax.Trait.SYMMETRIC]), pick(self._links)),
            ax.SubPropertyOf(*self._random.sample(self._links, 2)),
            ax.InverseProperties(frozenset(self._random.sample(self._links, 2))),
            ax.DisjointClasses(frozenset(self._random.sample(self._used, 2))),
        ]
        found += score(bolder, self.data, tolerance, Job())
        return [candidate for candidate in found if self._random.random() < 0.7]


def selected(candidates, ontology, data, accepted=(), names=NAMES):
    """Return the review of each axiom by the selection alone, as if no rule objected."""
    wording = Wording(names)
    statuses = Statuses(ontology, Profile(ontology, data, wording), wording)
    taxonomy = Taxonomy(ontology, Ownership(ontology, ()), IndexedFacts(data, 0.05), names)
    by_axiom = {candidate.statement: candidate for candidate in candidates}
    return AxiomReview(statuses, taxonomy, wording).review(by_axiom, {}, set(accepted), (), Job())
