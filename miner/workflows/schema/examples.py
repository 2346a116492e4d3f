"""How much each class uses its properties, with an example of each."""

from collections import Counter
from collections.abc import Iterator, Mapping

from miner.evidence.dataset import Dataset
from miner.evidence.typed_graph import TypedGraph
from miner.jobs import Job
from miner.model.terms import Term, is_blank, is_literal, lexical_form
from miner.reports.blank_names import blank_names
from miner.reports.schema.background import Use
from miner.reports.schema.facts import IS_A
from miner.reports.schema.schema import Line, Schema

_MOST_ASKED, _MEMBERS_ASKED = 40, 3  # the classes of an endpoint, and the instances of each
_LONGEST = 120

_Found = Iterator[tuple[Line, int | None, list[Term]]]


def uses_of(schema: Schema, data: Dataset, job: Job) -> dict[Term, dict[Term, Use]]:
    """An endpoint gives examples alone, from a few instances of its largest classes."""
    names, whole = schema.names, data.whole
    wanted = {
        owner: lines
        for owner in sorted(schema.lines, key=lambda one: -(schema.sizes[one] or 0))
        if (
            lines := [
                one for one in schema.lines[owner] if one.property != IS_A and not one.inverse
            ]
        )
    }
    found = list(_counted(whole.typed, wanted, job) if whole else _sampled(data, wanted, job))
    nodes = {one for *_, example in found for one in example if not is_literal(one)}
    if not whole:
        data.labels(nodes, job)
        names.look_again(nodes)
    blanks = blank_names(nodes, whole.typed, names) if whole else {}

    def name(term: Term) -> str:
        text = lexical_form(term) if is_literal(term) else blanks.get(term) or names.label(term)
        return text if len(text) <= _LONGEST else text[:_LONGEST] + "…"

    uses: dict[Term, dict[Term, Use]] = {}
    for line, holders, example in found:
        uses.setdefault(line.owner, {})[line.use_key()] = Use(holders, *map(name, example))
    return uses


def _counted(typed: TypedGraph, wanted: Mapping[Term, list[Line]], job: Job) -> _Found:
    terms = typed.graph.terms
    for owner, lines in job.stoppable(wanted.items()):
        for line in lines:
            pairs = typed.implied.relation(line.property).starting_in(typed.instances(owner))
            pairs = pairs.ending_in(typed.instances(line.target)) if line.is_qualified else pairs
            blanks = terms.is_blank[pairs.sources].astype(int) + terms.is_blank[pairs.targets]
            ends = (pairs.sources, pairs.targets) if len(pairs) else ()
            yield line, len(pairs.domain), [terms[int(one[blanks.argmin()])] for one in ends]


def _sampled(data: Dataset, wanted: Mapping[Term, list[Line]], job: Job) -> _Found:
    """The classes of the values are not known, so a property with several lines gets none."""
    asked = list(wanted)[:_MOST_ASKED]
    for done, owner in enumerate(asked):
        job.progress("Fetching examples", done, len(asked))
        nodes = (
            one for one in data.lookup().members(owner, _MEMBERS_ASKED, job) if not is_blank(one)
        )
        examples = {p: [s, o] for node in nodes for s, p, o in data.describe(node, job)}
        lines = Counter(one.property for one in wanted[owner])
        for line in wanted[owner]:
            if line.property in examples and lines[line.property] == 1:
                yield line, None, examples[line.property]
