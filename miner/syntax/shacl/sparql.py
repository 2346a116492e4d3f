"""Reading SHACL-SPARQL constraints, each into a query that stands alone."""

from collections.abc import Iterator
from itertools import product

from miner.model import shapes as sh
from miner.model.terms import Term, iri, is_iri, is_literal
from miner.model.vocabulary import OWL, SH
from miner.syntax.shacl.triples import IllFormed, ShapeTriples, as_text, shown


class SparqlReader:
    def __init__(self, triples: ShapeTriples) -> None:
        self._triples = triples
        # A copy of SHACL's own vocabulary declares the Core components, which need no query.
        self._components = [
            node
            for node, said in triples.by_subject.items()
            if SH.parameter in said
            and is_iri(node)
            and node not in SH
            and triples.is_a(node, SH.ConstraintComponent)
        ]

    def constraints(self, shape: Term, has_path: bool) -> Iterator[sh.Sparql]:
        for node in self._triples.values(shape, SH.sparql):
            if not self._triples.switch(node, SH.deactivated):
                query = self._query(node, SH.select)
                yield sh.Sparql(query, name=node, messages=self._messages(node))
        for component in self._components:
            yield from self._uses(component, shape, has_path)

    def _uses(self, component: Term, shape: Term, has_path: bool) -> Iterator[sh.Sparql]:
        triples, choices = self._triples, []
        for parameter in triples.values(component, SH.parameter):
            predicate = next(iter(triples.values(parameter, SH.path)), "")
            if values := triples.values(shape, predicate):
                choices.append([(predicate, value) for value in values])
            elif not triples.switch(parameter, SH.optional):
                return
        role = SH.propertyValidator if has_path else SH.nodeValidator
        validators = [*triples.values(component, role), *triples.values(component, SH.validator)]
        if not choices or not validators:
            return
        is_ask = SH.ask in triples.about(validators[0])
        query = self._query(validators[0], SH.ask if is_ask else SH.select)
        messages = self._messages(validators[0]) or self._messages(component)
        for arguments in product(*sorted(choices)):
            yield sh.Sparql(query, component, arguments, is_ask, messages=messages)

    def _query(self, node: Term, predicate: Term) -> str:
        if (text := self._triples.one(node, predicate)) is None:
            raise IllFormed(f"a SPARQL constraint has no {shown(predicate)}")
        declared = sorted(self._prefixes(node).items())
        header = "".join(f"PREFIX {prefix}: {iri(base)}\n" for prefix, base in declared)
        return header + as_text(text, predicate)

    def _prefixes(self, node: Term) -> dict[str, str]:
        """Follows owl:imports within the shapes graph; nothing is fetched."""
        triples = self._triples
        holders = list(triples.values(node, SH.prefixes))
        prefixes: dict[str, str] = {}
        for holder in holders:
            holders += [one for one in triples.values(holder, OWL.imports) if one not in holders]
            for declaration in triples.values(holder, SH.declare):
                name, space = (triples.one(declaration, p) for p in (SH.prefix, SH.namespace))
                if name is None or space is None:
                    raise IllFormed("sh:declare needs an sh:prefix and an sh:namespace")
                prefix = as_text(name, SH.prefix)
                base = space[1:-1] if is_iri(space) else as_text(space, SH.namespace)
                if prefixes.setdefault(prefix, base) != base:
                    raise IllFormed(f"the prefix '{prefix}' is declared with two namespaces")
        return prefixes

    def _messages(self, node: Term) -> tuple[Term, ...]:
        return tuple(sorted(filter(is_literal, self._triples.values(node, SH.message))))
