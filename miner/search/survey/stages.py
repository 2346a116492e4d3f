"""The parts of a survey that the settings ask for, in order."""

from collections.abc import Iterator

from miner.jobs import Job
from miner.model import expressions as ex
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
    definitions = Definitions(census) if settings.axioms and of_classes and has_outsiders else None

    paths = [one for one in census.properties if census.is_selected(one)]
    if settings.shapes:
        paths += [one.inverted() for one in paths if isinstance(one, ex.ObjectProperty)]
    done = 0
    for batch in batches(census, paths):
        job.progress("Surveying properties", done, len(paths))
        usage = Usage(census, batch)
        yield _of_usage(usage, translator, of_properties)
        if definitions:
            definitions.note(usage)
        done += len(batch)
        del usage  # before the next is built

    if definitions:
        job.progress("Looking for definitions")
        yield definitions.proposals()
    if settings.axioms and of_properties:
        job.progress("Comparing properties")
        yield map(Proposal, property_axioms(census))
        yield map(Proposal, chains(census, job))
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
