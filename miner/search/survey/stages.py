"""The parts of a survey that the settings ask for, in order."""

from collections.abc import Iterator

from miner.jobs import Job
from miner.model import expressions as ex
from miner.search.survey.census import Census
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


def stages(census: Census, translator: Translator, job: Job) -> Iterator[Iterator[Proposal]]:
    settings = census.settings
    of_classes = bool(census.population) and bool(settings.classes or not settings.properties)
    of_properties = bool(settings.properties or not settings.classes)
    if settings.axioms and of_classes:
        yield inclusions(census)
        yield disjointness(census)

    paths = [one for one in census.properties if census.is_selected(one)]
    if settings.shapes:
        paths += [one.inverted() for one in paths if isinstance(one, ex.ObjectProperty)]
    done = 0
    for batch in batches(census, paths):
        job.progress("Surveying properties", done, len(paths))
        yield _of_usage(Usage(census, batch), translator, of_properties)
        done += len(batch)

    if settings.axioms and of_properties:
        job.progress("Comparing properties")
        yield map(Proposal, property_axioms(census))
    if settings.patterns and of_classes:
        yield instance_patterns(census, translator)
    if settings.closed and of_classes:
        yield closed_shapes(census, translator)


def _of_usage(usage: Usage, translator: Translator, of_properties: bool) -> Iterator[Proposal]:
    settings = usage.tally.census.settings
    if settings.axioms:
        if of_properties:
            yield from domains(usage.tally, usage.kinds)
            yield from ranges(usage.tally, usage.kinds)
        yield from restrictions(usage)
    if settings.shapes:
        yield from Constraints(usage, translator).proposals()
