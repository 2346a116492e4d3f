"""How classes and datatypes are spelled out for an endpoint, in queries and in shapes."""

from collections.abc import Iterable, Sequence
from functools import partial

from miner.evidence.remote.catalogue import Catalogue
from miner.evidence.remote.queries.shape_patterns import ShapePatterns
from miner.graph.endpoint.faults import QueryFailed
from miner.graph.endpoint.querier import Querier, batches, distinct, sliced
from miner.graph.endpoint.server import Server
from miner.model import expressions as ex
from miner.model.datatypes import with_supertypes
from miner.model.hierarchy import Hierarchy
from miner.model.terms import Term
from miner.model.vocabulary import RDF, RDFS
from miner.syntax.sparql.expressions import Patterns
from miner.syntax.sparql.literals import datatypes_within
from miner.syntax.sparql.logic import exists, negated, where
from miner.syntax.sparql.terms import NotCompilable, values, written

NOT_A_LITERAL = RDFS.Resource  # stands among the datatypes of a property that has nodes as values
_MOST_SUBCLASSES = 3000
_CLASSES_AT_ONCE = 500
_INSTANCES_GLANCED_AT = 20


class RemoteSpelling:
    """The `Spelling` of an endpoint, which also makes the writers of its queries.

    As a `Spelling` it never waits for the server. Where it has not learnt a property's values, it
    allows for any.
    """

    def __init__(self, catalogue: Catalogue, hierarchy: Hierarchy, server: Server) -> None:
        self._catalogue = catalogue
        self._typing = typing = catalogue.typing
        self._hierarchy = hierarchy
        self._server = server
        self._kinds: dict[Term, frozenset[Term]] = {}
        self.type_property = typing.type_property
        declared = {step.iri for pair in hierarchy.steps for step in pair}
        used = catalogue.properties if catalogue.has_all_properties else declared
        self.followed = hierarchy.followed(used, typing)
        self.transitive = frozenset[Term]()  # servers miscount repeated paths, or refuse them
        # Whether the instances of a class as SHACL means them follow from the catalogue.
        self.knows_shacl_classes = (
            (typing.type_property, typing.subclass_property) == (RDF.type, RDFS.subClassOf)
            and catalogue.has_hierarchy
            and not catalogue.has_unnamed_subclasses
        )

    def patterns(self, querier: Querier | None = None) -> Patterns:
        """Return a writer of graph patterns.

        Pass a querier for queries that read whole classes: it is asked how to shorten them.
        """
        usual = self.type_property, self.asserted_classes, self._server.is_virtuoso, self.followed
        return Patterns(*usual, partial(self._needed, querier)) if querier else Patterns(*usual)

    def shape_patterns(self, patterns: Patterns, querier: Querier) -> ShapePatterns:
        repeats_paths = self._server.dialect.repeated_paths
        if self.knows_shacl_classes:
            return ShapePatterns(patterns, self._stated, repeats_paths)
        asking = None if repeats_paths else partial(_subclasses_on_server, querier)
        return ShapePatterns(patterns, asking, repeats_paths)

    def asserted_classes(self, term: Term) -> tuple[Term, ...]:
        return (term,) if self._typing.asserted_only else self._used_below(term, self._hierarchy)

    def shacl_classes(self, term: Term) -> tuple[Term, ...] | None:
        wanted = self.asserted_classes(term)
        if not self.knows_shacl_classes or not set(self._stated(term)) <= set(wanted):
            return None
        needed, reached = [], set[Term]()
        largest_first = sorted(wanted[1:], key=lambda lower: -len(self._stated(lower)))
        for named in (term, *largest_first):
            if named not in reached:
                needed.append(named)
                reached.update(self._stated(named))
        return tuple(needed)

    def datatypes(self, datatype: Term, property: Term | None) -> tuple[Term, ...]:
        if property not in self._kinds or property in self.followed:
            return tuple(datatypes_within(datatype))
        seen = self._kinds[property] - {NOT_A_LITERAL, RDFS.Literal}
        return tuple(sorted(kind for kind in seen if datatype in with_supertypes(kind)))

    def has_other_values(self, property: ex.Property) -> bool:
        if (kinds := self._kinds.get(property.iri)) is None or property.iri in self.followed:
            return True
        if isinstance(property, ex.DataProperty):
            return NOT_A_LITERAL in kinds
        return bool(kinds - {NOT_A_LITERAL})

    def learn(self, property: Term, kinds: Iterable[Term]) -> None:
        """Note datatypes that the property's values have, with `NOT_A_LITERAL` for nodes."""
        self._kinds[property] = self._kinds.get(property, frozenset()).union(kinds)

    def learn_from_server(self, property: Term, querier: Querier) -> None:
        """Ask which kinds of value a property has. If that fails, allow for all."""
        kind = (
            f'IF(isLiteral(?o), IF(LANG(?o) = "", DATATYPE(?o), {RDF.langString}), {NOT_A_LITERAL})'
        )
        query = distinct(f"({kind} AS ?kind)", f"?s {written(property)} ?o .")
        try:
            with self._server.patience.trying("reading a property"):
                self.learn(property, [row["kind"] for row in querier.rows(query, ["?kind"]) if row])
        except QueryFailed:
            self.learn(property, [NOT_A_LITERAL, *datatypes_within(RDFS.Literal)])

    def _needed(self, querier: Querier, classes: Sequence[Term]) -> Sequence[Term]:
        """Return only the first class, if the data gives it to every instance of the others.

        Many graphs do, and one class makes a quicker query. Otherwise return them all.
        """
        if len(classes) < 2:
            return classes
        instances, querier = partial(self.patterns().looked_up, "?node"), querier.joining_in_order()
        first = instances(classes[:1])
        a_few = f"SELECT ?node WHERE {{ {instances(classes[1:])} }} LIMIT {_INSTANCES_GLANCED_AT}"
        strays = where(f"{{ {a_few} }}", negated(exists(first)))
        if querier.reply(f"SELECT ?node WHERE {{ {strays} }}"):
            return classes
        # There is no instance after as many as the first has. A count cut short only fails this.
        size = querier.count("?node", first)
        last = sliced("?node", distinct("?node", instances(classes)), max(size - 1, 0), 2)
        return classes[:1] if size and len(querier.reply(last)) == 1 else classes

    def _stated(self, term: Term) -> tuple[Term, ...]:
        """Return the class and those of its subclasses in use that the data itself states."""
        return self._used_below(term, self._catalogue.hierarchy)

    def _used_below(self, term: Term, hierarchy: Hierarchy) -> tuple[Term, ...]:
        below = hierarchy.descendants(term) - {term}
        catalogue = self._catalogue
        return (term, *sorted(below & catalogue.types if catalogue.has_all_types else below))


def _subclasses_on_server(querier: Querier, term: Term) -> list[Term]:
    """Ask for the class and all its subclasses, level by level."""
    classes, frontier = {term}, [term]
    while frontier:
        below: set[Term] = set()
        for batch in batches(frontier, _CLASSES_AT_ONCE):
            pattern = f"{values('?parent', batch)} ?child {RDFS.subClassOf} ?parent ."
            below.update(querier.terms("?child", pattern, _MOST_SUBCLASSES + 1))
        frontier = sorted(below - classes)
        classes |= below
        if len(classes) > _MOST_SUBCLASSES:
            raise NotCompilable(f"{term} has too many subclasses for one query")
    return sorted(classes)
