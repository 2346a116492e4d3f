"""Names for blank nodes, whose identifiers tell a reader nothing."""

import re
from collections import defaultdict
from collections.abc import Iterable

from miner.evidence.typed_graph import TypedGraph
from miner.model.terms import Term, is_blank
from miner.suspects.wording import shown
from miner.syntax.names import Names

_DATATYPE = re.compile(r'^"(.*)"\^\^\S+$')


def blank_names(
    nodes: Iterable[Term], typed: TypedGraph, names: Names, most_facts: int = 1
) -> dict[Term, str]:
    """One without a label is known by a node that points to it, by its values, or by its class."""
    graph, terms, typing = typed.graph, typed.graph.terms, typed.typing.type_property
    blanks = terms.nodes(one for one in nodes if is_blank(one) and names.label(one)[:2] == "_:")
    links = [one for one in graph.predicates if one != typing]
    owned = "{} of {}" if most_facts == 1 else "{1}"  # a list would cut off what tells them apart
    ways = [(one, True, owned) for one in links] + [(one, False, "{} {}") for one in links]
    facts = defaultdict[Term, list[str]](list)
    for predicate, inverse, form in [*ways, (typing, False, "a {1}")] if len(blanks) else ():
        pairs = graph.relation(predicate)
        pairs = pairs.ending_in(blanks).inverse if inverse else pairs.starting_in(blanks)
        pairs = pairs.where(~terms.is_blank[pairs.targets])
        others = terms.decode(pairs.targets[pairs.offsets[:-1]])
        for node, other in zip(terms.decode(pairs.domain), others, strict=True):
            if len(facts[node]) < (1 if inverse or predicate == typing else most_facts):
                text = _DATATYPE.sub(r"\1", shown(other, names))
                facts[node].append(form.format(names.label(predicate), text))
    return {node: f"[{'; '.join(told)}]" for node, told in facts.items()}
