"""The parts of a survey that the settings ask for, in order."""

from collections.abc import Iterator

from miner.graph.prefetching import prefetched
from miner.jobs import Job
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Statement
from miner.model.shapes import Shape
from miner.search.survey.census import Census
from miner.search.survey.chains import chains
from miner.search.survey.class_pairs import disjointness, inclusions
from miner.search.survey.constraints import Constraints
from miner.search.survey.definitions import Definitions
from miner.search.survey.domains import domains, ranges
from miner.search.survey.partitions import disjoint_unions
from miner.search.survey.property_pairs import property_axioms
from miner.search.survey.proposals import Proposal
from miner.search.survey.restrictions import restrictions
from miner.search.survey.tally import batches
from miner.search.survey.usage import Usage
from miner.search.survey.value_limits import closed_shapes, instance_patterns
from miner.syntax.shacl.translation import Translator


def stages(census: Census, translator: Translator, job: Job) -> Iterator[Iterator[Proposal]]:
    settings = census.settings
    of_classes = bool(census.population) and bool(settings.classes or not settings.properties)
    of_properties = bool(settings.properties or not settings.classes)
    if settings.axioms and of_classes:
        yield inclusions(census)
        yield disjointness(census)
        yield disjoint_unions(census)
    # A sample of a few classes has nobody outside them, so any condition would seem to suffice.
    has_outsiders = census.typed.scope is None or not settings.classes
    definitions = (
        Definitions(census.implied) if settings.axioms and of_classes and has_outsiders else None
    )

    # Both kinds of products are made on another core, while their results are counted on this.
    implied, compares = census.implied, settings.axioms and of_properties
    comparisons = (property_axioms(implied), chains(implied, job)) if compares else ()
    work = _batches(census)
    with (
        prefetched(map(list, comparisons), job) as compared,
        prefetched((Usage(source, batch) for source, batch, _, _ in work), job, 1) as usages,
    ):
        for done, (_, _, with_axioms, with_shapes) in enumerate(work):
            job.progress("Surveying properties", done, len(work))
            usage = next(usages)
            if with_axioms:
                yield _axioms_of(usage, of_properties)
            if with_shapes:
                yield iter(Constraints(usage, translator).proposals())
            if definitions and with_axioms:
                definitions.note(usage)
            del usage  # before the one after the next is built
        if definitions:
            job.progress("Looking for definitions")
            yield definitions.proposals()
        job.progress("Comparing properties")
        yield from (map(Proposal, axioms) for axioms in compared)
    if settings.patterns and of_classes:
        yield instance_patterns(census, translator)
    if settings.closed and of_classes:
        yield closed_shapes(census, translator)


def _batches(census: Census) -> list[tuple[Census, list[ex.Property], bool, bool]]:
    """The paths to tally together, and whether for axioms and for shapes."""
    settings = census.settings
    paths = [one for one in census.properties if census.is_selected(one)]
    if settings.shapes:
        paths += [one.inverted() for one in paths if isinstance(one, ex.ObjectProperty)]
    # One tally serves axioms and shapes, except where only axioms see a property's implied values.
    followed, implied = census.typed.followed, census.implied
    apart = [one for one in implied.properties if one.iri in followed and census.is_selected(one)]
    alike = [one for one in paths if one.iri not in followed]
    passes = [
        (census, alike, settings.axioms, settings.shapes),
        (implied, apart * settings.axioms, True, False),
        (census, [one for one in paths if one.iri in followed] * settings.shapes, False, True),
    ]
    return [
        (source, batch, with_axioms, with_shapes)
        for source, some, with_axioms, with_shapes in passes
        for batch in batches(source, some)
    ]


def _axioms_of(usage: Usage, of_properties: bool) -> Iterator[Proposal]:
    if of_properties:
        yield from domains(usage.tally, usage.kinds)
        yield from ranges(usage.tally, usage.kinds)
    census = usage.tally.census
    yield from (one for one in restrictions(usage) if not _only_restates(one.statement, census))


def _only_restates(statement: Statement, census: Census) -> bool:
    """A class is described by the properties that its instances write, or that were asked for."""
    typed = census.typed
    if not typed.followed or census.settings.properties or isinstance(statement, Shape):
        return False
    owner = statement.owner if isinstance(statement, ax.HasKey) else ax.arguments(statement)[0]
    assert isinstance(owner, ex.Class)
    return any(
        not len(typed.graph.relation(one.iri).starting_in(typed.instances(owner.iri)))
        for one in ax.signature(statement)
        if one.iri in typed.followed and isinstance(one, ex.Property)
    )
