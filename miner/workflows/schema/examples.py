"""How much each class uses its properties, with an example of each."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from miner.evidence.dataset import Dataset
from miner.evidence.typed_graph import TypedGraph
from miner.jobs import Job
from miner.model.terms import Term, is_blank, is_literal, lexical_form
from miner.reports.blank_names import blank_names
from miner.reports.schema.background import Use
from miner.reports.schema.facts import IS_A
from miner.reports.schema.schema import Line, Schema

_MOST_CLASSES_ASKED = 40  # of an endpoint
_MEMBERS_ASKED = 3  # of each of those classes
_LONGEST_EXAMPLE = 120  # characters


class _Observation(NamedTuple):
    """What the data shows of one line."""

    line: Line
    holders: int | None  # the instances that have the property, where they were counted
    example: list[Term]  # a subject and its value, or nothing


def uses_of(schema: Schema, data: Dataset, job: Job) -> dict[Term, dict[Term, Use]]:
    """Return, for each class, how its instances use the property of each of its lines.

    An endpoint gives examples alone, from a few instances of its largest classes.
    """
    names, whole = schema.names, data.whole
    wanted = _outgoing_lines(schema)
    observations = list(
        _counted(whole.typed, wanted, job) if whole else _sampled(data, wanted, job)
    )
    nodes = {term for *_, example in observations for term in example if not is_literal(term)}
    if not whole:
        data.labels(nodes, job)
        names.forget_shown(nodes)
    blanks = blank_names(nodes, whole.typed, names) if whole else {}

    def name(term: Term) -> str:
        text = lexical_form(term) if is_literal(term) else blanks.get(term) or names.label(term)
        return text if len(text) <= _LONGEST_EXAMPLE else text[:_LONGEST_EXAMPLE] + "…"

    uses: dict[Term, dict[Term, Use]] = {}
    for line, holders, example in observations:
        uses.setdefault(line.owner, {})[line.use_key()] = Use(holders, *map(name, example))
    return uses


def _outgoing_lines(schema: Schema) -> dict[Term, list[Line]]:
    """Return the lines that follow a property forwards, by class, with the largest class first."""
    outgoing = {}
    for owner in sorted(schema.lines, key=lambda term: -(schema.sizes[term] or 0)):
        lines = [line for line in schema.lines[owner] if line.property != IS_A and not line.inverse]
        if lines:
            outgoing[owner] = lines
    return outgoing


def _counted(
    typed: TypedGraph, wanted: Mapping[Term, list[Line]], job: Job
) -> Iterator[_Observation]:
    """Count each line's holders on the index. Its example is a pair with the fewest blank nodes."""
    terms = typed.graph.terms
    for owner, lines in job.stoppable(wanted.items()):
        for line in lines:
            pairs = typed.implied.relation(line.property).starting_in(typed.instances(owner))
            if line.is_qualified:
                pairs = pairs.ending_in(typed.instances(line.target))
            example = []
            if len(pairs):
                blanks = terms.is_blank[pairs.sources].astype(int) + terms.is_blank[pairs.targets]
                best = blanks.argmin()
                example = [terms[int(pairs.sources[best])], terms[int(pairs.targets[best])]]
            yield _Observation(line, len(pairs.domain), example)


def _sampled(data: Dataset, wanted: Mapping[Term, list[Line]], job: Job) -> Iterator[_Observation]:
    """Fetch examples from an endpoint.

    The classes of the values are not known, so a property with several lines gets none.
    """
    asked = list(wanted)[:_MOST_CLASSES_ASKED]
    for done, owner in enumerate(asked):
        job.progress("Fetching examples", done, len(asked))
        members = data.lookup().members(owner, _MEMBERS_ASKED, job)
        examples = {
            predicate: [subject, value]
            for member in members
            if not is_blank(member)
            for subject, predicate, value in data.describe(member, job)
        }
        lines_per_property = Counter(line.property for line in wanted[owner])
        for line in wanted[owner]:
            if line.property in examples and lines_per_property[line.property] == 1:
                yield _Observation(line, None, examples[line.property])
