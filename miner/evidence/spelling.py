"""What exported shapes must spell out, because a validator does not see the ontology."""

from miner.evidence.typed_graph import TypedGraph
from miner.graph.nodesets import NodeSet, contains, distinct, union
from miner.model import expressions as ex
from miner.model.datatypes import with_supertypes
from miner.model.hierarchy import Followed
from miner.model.terms import Term
from miner.model.vocabulary import RDF, RDFS


class IndexSpelling:
    """The `Spelling` of a graph in memory. Its methods are described on that protocol."""

    def __init__(self, typed: TypedGraph) -> None:
        self._typed = typed
        self._graph = typed.graph
        self.type_property = typed.typing.type_property
        self._shacl_classes: dict[Term, tuple[Term, ...] | None] = {}
        self._written: dict[Term, list[Term]] = {}

    @property
    def followed(self) -> Followed:
        return self._typed.followed

    @property
    def transitive(self) -> frozenset[Term]:
        return self._typed.implications.transitive

    def asserted_classes(self, term: Term) -> tuple[Term, ...]:
        typed = self._typed
        if typed.typing.asserted_only:
            return (term,)
        below = typed.hierarchy.descendants(term) - {term}
        used = sorted(lower for lower in below if len(typed.asserted_instances(lower)))
        return (term, *used)

    def shacl_classes(self, term: Term) -> tuple[Term, ...] | None:
        if term not in self._shacl_classes:
            self._shacl_classes[term] = self._fewest_shacl_classes(term)
        return self._shacl_classes[term]

    def datatypes(self, datatype: Term, property: Term | None) -> tuple[Term, ...]:
        properties = [property] if property else self._graph.predicates
        written = {used for name in properties for used in self._written_on(name)}
        return tuple(sorted(used for used in written if datatype in with_supertypes(used)))

    def has_other_values(self, property: ex.Property) -> bool:
        values = self._typed.implied.relation(property.iri, property.inverse).range
        literal = self._graph.terms.is_literal.take(values)
        return not literal.all() if isinstance(property, ex.DataProperty) else bool(literal.any())

    def _fewest_shacl_classes(self, term: Term) -> tuple[Term, ...] | None:
        """Return a few classes whose SHACL instances together are exactly this one's, if any are.

        SHACL follows only rdf:type and the rdfs:subClassOf of the data, so a subclass that only the
        ontology knows has to be named.
        """
        typed = self._typed
        if typed.typing.type_property != RDF.type:
            return None
        standard = typed.typing.subclass_property == RDFS.subClassOf
        if not standard and len(self._graph.relation(RDFS.subClassOf)):
            return None

        def reached_by(upper: Term) -> NodeSet:
            below = typed.data_hierarchy.descendants(upper) if standard else {upper}
            return union(map(typed.asserted_instances, below))

        wanted, reached = typed.instances(term), reached_by(term)
        if not contains(wanted, reached).all():
            return None
        needed = [term]
        if len(reached) == len(wanted):
            return tuple(needed)
        for lower in sorted(self.asserted_classes(term), key=lambda c: -len(typed.instances(c))):
            if len(reached) < len(wanted) and not contains(reached, reached_by(lower)).all():
                needed.append(lower)
                reached = union([reached, reached_by(lower)])
        return tuple(needed)

    def _written_on(self, property: Term) -> list[Term]:
        """Return the datatypes that the property's values are written with."""
        if property not in self._written:
            literals = self._graph.literals
            codes = distinct(literals.datatype_codes(self._typed.implied.relation(property).range))
            self._written[property] = [literals.datatypes[code] for code in codes if code]
        return self._written[property]
