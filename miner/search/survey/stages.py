"""The parts of a survey that the settings ask for, in order."""

from collections.abc import Iterator

from miner.jobs import Job
from miner.model import expressions as ex
from miner.search.survey.cardinalities import Cardinalities
from miner.search.survey.census import Census
from miner.search.survey.class_pairs import disjointness, inclusions
from miner.search.survey.constraints import TallyShapes
from miner.search.survey.domains import domains, ranges
from miner.search.survey.property_pairs import property_axioms
from miner.search.survey.proposals import Proposal
from miner.search.survey.restrictions import TallyAxioms
from miner.search.survey.tally import Tally, batches
from miner.search.survey.value_kinds import ValueKinds
from miner.search.survey.value_limits import closed_shapes, instance_patterns
from miner.syntax.translation import Translator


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
        yield _of_tally(Tally(census, batch), translator, of_properties)
        done += len(batch)

    if settings.axioms and of_properties:
        job.progress("Comparing properties")
        yield map(Proposal, property_axioms(census))
    if settings.patterns and of_classes:
        yield instance_patterns(census, translator)
    if settings.closed and of_classes:
        yield closed_shapes(census, translator)


def _of_tally(tally: Tally, translator: Translator, of_properties: bool) -> Iterator[Proposal]:
    kinds, cardinalities = ValueKinds(tally), Cardinalities(tally)
    if tally.census.settings.axioms:
        if of_properties:
            yield from domains(tally, kinds)
            yield from ranges(tally, kinds)
        yield from TallyAxioms(tally, kinds, cardinalities).proposals()
    if tally.census.settings.shapes:
        yield from TallyShapes(tally, kinds, translator).proposals(cardinalities)
