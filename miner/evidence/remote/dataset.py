"""Data that stays behind a SPARQL endpoint, of which a search sees samples."""

from collections.abc import Collection, Iterator
from contextlib import suppress

from miner.evidence.extract import Extract, is_ignored
from miner.evidence.local import LocalDataset
from miner.evidence.remote.endpoint import Endpoint
from miner.evidence.remote.queries.trials import NODE
from miner.evidence.remote.samples.drawing import DrawnSample, Sampled, draw_instances, draw_listed
from miner.evidence.remote.samples.excerpt import Excerpt
from miner.evidence.remote.samples.neighbourhood import Neighbourhood
from miner.evidence.typed_graph import TypedGraph
from miner.graph.endpoint.descriptions import Describer
from miner.graph.endpoint.download import MAX_DOWNLOADED_TRIPLES, download
from miner.graph.endpoint.faults import QueryFailed
from miner.graph.endpoint.querier import Reuse
from miner.jobs import Job
from miner.model import expressions as ex
from miner.model.candidates import Statement, Witnesses
from miner.model.terms import Term
from miner.model.vocabulary import OWL
from miner.syntax.sparql.terms import written

DEFAULT_SAMPLE = 1000
SHARED_INSTANCES = 20_000  # what many classes have among them, by default
MAX_SAMPLED_CLASSES = 400
MAX_DESCRIBED_VALUES = 20_000  # past this, a sample of several classes gets only their types


class RemoteDataset(Endpoint):
    """The `Dataset` of an endpoint: an `Endpoint` that also fetches extracts to search."""

    _last_sample: Excerpt | None = None
    _of_all_classes: LocalDataset | None = None

    def overview(self, statements: Collection[Statement]) -> LocalDataset | None:
        seen = self._of_all_classes
        return seen.overview(statements) if seen else None

    def extracts(self, wanted: Extract, job: Job) -> Iterator[tuple[int, LocalDataset]]:
        self._warn_of_unfollowed(job)
        if wanted.of or wanted.classes:
            yield from self._sampled(wanted, job)
            return
        if wanted.sample is None and (everything := self._everything(job)):
            self._of_all_classes = everything
            yield wanted.depth, everything
            return
        *_, (_, excerpt) = self._sampled(wanted, job)
        self._of_all_classes = excerpt
        yield wanted.depth, excerpt

    def _warn_of_unfollowed(self, job: Job) -> None:
        """Warn if the endpoint has something that counts follow only on downloaded data."""
        used = {*self.catalogue.properties, *self.spelling.followed}
        unfollowed = []
        if any(all(step.iri in used for step in chain.steps) for chain in self.hierarchy.chains):
            unfollowed.append("the ontology's transitive properties and chains")
        if OWL.sameAs in used:
            unfollowed.append("owl:sameAs")
        if unfollowed and not self.typing.asserted_only:
            job.warn(
                f"Counts on an endpoint do not follow {', or '.join(unfollowed)}. "
                "They do if the graph is downloaded."
            )

    def _everything(self, job: Job) -> LocalDataset | None:
        """Download the graph, if it has no more instances than a sample of all classes would."""
        size, querier = self.triple_count, self.querier(job)
        if size is None or size > MAX_DOWNLOADED_TRIPLES or not self.catalogue.has_hierarchy:
            return None
        with suppress(QueryFailed):
            typed = f"{NODE} {written(self.typing.type_property)} ?type ."
            if querier.within(self.time_cap).count(NODE, typed) <= SHARED_INSTANCES:
                graph = download(querier)
                return LocalDataset(TypedGraph(graph, self.typing, self.hierarchy, is_remote=True))
        return None

    def _sampled(self, wanted: Extract, job: Job) -> Iterator[tuple[int, Excerpt]]:
        """Draw a sample of each class, fetch its surroundings, and yield it with its depth."""
        querier = self.querier(job)
        named = [wanted.of] if wanted.of else wanted.classes
        classes: list[Sampled] = list(dict.fromkeys(named or self._largest_classes(job)))
        share = SHARED_INSTANCES // max(len(classes), 1)
        size = wanted.sample or max(min(DEFAULT_SAMPLE, share), 1)

        def draw(term: Sampled) -> DrawnSample:
            if isinstance(term, ex.OneOf):
                return draw_listed(querier, term.members, size, wanted.sampling, wanted.seed)
            members = self._instances(term)
            return draw_instances(
                querier, members, size, wanted.sampling, wanted.seed, self.time_cap
            )

        drawn: dict[Sampled, DrawnSample] = {}
        job.progress("Drawing a sample")
        for term, sample in zip(classes, querier.in_parallel(draw, classes), strict=True):
            drawn[term] = sample
            job.progress("Drawing a sample", len(drawn), len(classes))
        whole = [term for term, sample in drawn.items() if sample.is_everyone]
        omitted = self._omitted(wanted)
        # What will be shown as exact must not rest on an earlier run's replies.
        reuse = Reuse.THIS_JOB if whole or self.counts_exactly else Reuse.ANY_JOB
        describer = Describer(self.querier(job, reuse), omitted=omitted).to_depth(wanted.depth)
        fetched = Neighbourhood(describer, self.typing.type_property)
        fetched.fetch_instances(drawn, wanted.min_support)
        # Depths in between are skipped: they would give patterns that the last one replaces.
        if wanted.depth and len(classes) == 1:
            yield 0, Excerpt(self, fetched, whole, omitted)
        for steps_left in reversed(range(wanted.depth)):
            fetched.step(steps_left, MAX_DESCRIBED_VALUES if len(classes) > 1 else None)
        self._last_sample = Excerpt(self, fetched, whole, omitted)
        yield wanted.depth, self._last_sample

    def _sample_witnesses(self, statement: Statement, job: Job, limit: int) -> Witnesses | None:
        return self._last_sample.own_witnesses(statement, job, limit) if self._last_sample else None

    def _instances(self, term: Sampled) -> str:
        """Return the pattern that binds NODE to the members of a class or an expression."""
        if not isinstance(term, str):
            return self.spelling.patterns().members(term, NODE)
        if term == OWL.Thing:
            return self.spelling.patterns().members(ex.THING, NODE)
        return self.spelling.patterns().looked_up(NODE, self.spelling.asserted_classes(term))

    def _largest_classes(self, job: Job) -> list[Term]:
        classes = self.classes(job)
        if len(classes) <= MAX_SAMPLED_CLASSES:
            return classes
        job.warn(
            f"Only the {MAX_SAMPLED_CLASSES} largest of the endpoint's {len(classes):,} classes "
            "are sampled. Select classes to see others."
        )
        sizes = dict(self.class_sizes(job))
        # A class that could not be counted in time is a large one.
        classes.sort(key=lambda term: -sizes.get(term, float("inf")))
        return sorted(classes[:MAX_SAMPLED_CLASSES])

    def _omitted(self, wanted: Extract) -> tuple[Term, ...]:
        """Return the predicates that a sample is fetched without."""
        ignored = {term for term in self.catalogue.properties if is_ignored(term, wanted.ignored)}
        if not self.catalogue.has_hierarchy:
            # Otherwise the excerpt would know subclasses that queries do not.
            ignored.add(self.typing.subclass_property)
        return tuple(sorted(ignored - {self.typing.type_property}))
