"""The parts of a survey that the settings ask for, in order."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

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
from miner.search.survey.domains import domains, ranges
from miner.search.survey.property_pairs import property_axioms
from miner.search.survey.proposals import Proposal
from miner.search.survey.restrictions import restrictions
from miner.search.survey.tally import batches
from miner.search.survey.usage import Usage
from miner.search.survey.value_limits import closed_shapes, instance_patterns
from miner.syntax.shacl.translation import Translator

_PathTest = Callable[[ex.Property], bool]


class _Batch(NamedTuple):
    """Paths that are tallied together, and what is to be proposed from their tally."""

    census: Census
    paths: list[ex.Property]
    for_axioms: bool
    for_shapes: bool


def stages(
    census: Census, translator: Translator, job: Job, is_wanted: _PathTest = lambda _: True
) -> Iterator[Iterator[Proposal]]:
    """Yield the proposals of each part of the survey. Read each to its end before the next.

    Only the wanted properties, and the wanted inverses, are tallied.
    """
    settings = census.settings
    about_classes = bool(census.population) and bool(settings.classes or not settings.properties)
    about_properties = bool(settings.properties or not settings.classes)
    if settings.axioms and about_classes:
        yield inclusions(census)
        yield disjointness(census)

    comparisons = []
    if settings.axioms and about_properties:
        comparisons = [property_axioms(census.implied), chains(census.implied, job)]
    work = _batches(census, is_wanted)
    # Both kinds of products are made on another core, while their results are counted on this.
    with (
        prefetched(map(list, comparisons), job) as compared,
        prefetched((Usage(batch.census, batch.paths) for batch in work), job, 1) as usages,
    ):
        for done, batch in enumerate(work):
            job.progress("Surveying properties", done, len(work))
            usage = next(usages)
            if batch.for_axioms:
                yield _axioms_of(usage, about_properties)
            if batch.for_shapes:
                yield Constraints(usage, translator).proposals()
            del usage  # before the one after the next is built
        job.progress("Comparing properties")
        yield from (map(Proposal, axioms) for axioms in compared)
    if settings.patterns and about_classes:
        yield instance_patterns(census, translator)
    if settings.closed and about_classes:
        yield closed_shapes(census, translator)


def _batches(census: Census, is_wanted: _PathTest) -> list[_Batch]:
    """Divide the selected paths into batches.

    One tally serves both axioms and shapes, except for a property that gets values from inverses
    or subproperties. Only axioms see those values, so such a property is tallied twice.
    """
    settings, followed = census.settings, census.typed.followed
    paths = list(filter(census.is_selected, census.properties))
    if settings.shapes:
        paths += [path.inverted() for path in paths if isinstance(path, ex.ObjectProperty)]

    plain = [path for path in paths if path.iri not in followed]
    passes = [_Batch(census, plain, settings.axioms, settings.shapes)]
    if settings.axioms:
        selected = filter(census.is_selected, census.implied.properties)
        implied = [path for path in selected if path.iri in followed]
        passes.append(_Batch(census.implied, implied, for_axioms=True, for_shapes=False))
    if settings.shapes:
        written = [path for path in paths if path.iri in followed]
        passes.append(_Batch(census, written, for_axioms=False, for_shapes=True))
    return [
        whole._replace(paths=part)
        for whole in passes
        for part in batches(whole.census, list(filter(is_wanted, whole.paths)))
    ]


def _axioms_of(usage: Usage, with_domains_and_ranges: bool) -> Iterator[Proposal]:
    if with_domains_and_ranges:
        yield from domains(usage.tally, usage.kinds)
        yield from ranges(usage.tally, usage.kinds)
    for proposal in restrictions(usage):
        if not _only_restates(proposal.statement, usage.tally.census):
            yield proposal


def _only_restates(statement: Statement, census: Census) -> bool:
    """Tell whether an axiom describes a class by a property that its instances never write.

    Its values then all come from inverses or subproperties, whose axioms it would only repeat.
    A property that the user asked for is exempt.
    """
    typed = census.typed
    if not typed.followed or census.settings.properties or isinstance(statement, Shape):
        return False
    owner = statement.owner if isinstance(statement, ax.HasKey) else ax.arguments(statement)[0]
    assert isinstance(owner, ex.Class)
    return any(
        not len(typed.graph.relation(entity.iri).starting_in(typed.instances(owner.iri)))
        for entity in ax.signature(statement)
        if entity.iri in typed.followed and isinstance(entity, ex.Property)
    )
