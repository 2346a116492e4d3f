"""Names for blank nodes, whose identifiers tell a reader nothing."""

import re
from collections import defaultdict
from collections.abc import Iterable

from miner.evidence.typed_graph import TypedGraph
from miner.graph.relation import Relation
from miner.model.terms import Term, is_blank
from miner.suspects.wording import shown
from miner.syntax.names import Names

_DATATYPE = re.compile(r'^"(.*)"\^\^\S+$')


def blank_names(
    nodes: Iterable[Term], typed: TypedGraph, names: Names, most_facts: int = 1
) -> dict[Term, str]:
    """Return a description, such as `[mayor of Ulm]`, of each blank node that has no label.

    A node is described by a node that points to it, or else by up to `most_facts` of its values,
    or else by its class.
    """
    graph, terms, typing = typed.graph, typed.graph.terms, typed.typing.type_property
    blanks = terms.nodes(
        node for node in nodes if is_blank(node) and names.label(node).startswith("_:")
    )
    if not len(blanks):
        return {}
    facts = defaultdict[Term, list[str]](list)

    def add_facts(predicate: Term, pairs: Relation, form: str, most: int) -> None:
        """Describe each source by its first target that is not blank, if it has room for that."""
        pairs = pairs.where(~terms.is_blank[pairs.targets])
        others = terms.decode(pairs.targets[pairs.offsets[:-1]])
        for node, other in zip(terms.decode(pairs.domain), others, strict=True):
            if len(facts[node]) < most:
                text = _DATATYPE.sub(r"\1", shown(other, names))
                facts[node].append(form.format(property=names.label(predicate), other=text))

    links = [predicate for predicate in graph.predicates if predicate != typing]
    # With several facts, the property would cut off what tells the nodes of a list apart.
    inward_form = "{property} of {other}" if most_facts == 1 else "{other}"
    for link in links:
        add_facts(link, graph.relation(link).ending_in(blanks).inverse, inward_form, 1)
    for link in links:
        add_facts(link, graph.relation(link).starting_in(blanks), "{property} {other}", most_facts)
    add_facts(typing, graph.relation(typing).starting_in(blanks), "a {other}", 1)
    return {node: f"[{'; '.join(texts)}]" for node, texts in facts.items()}
