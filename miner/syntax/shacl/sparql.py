"""Reading SHACL-SPARQL constraints and targets, each into a query that stands alone."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import product

from miner.model import shapes as sh
from miner.model.terms import Term, iri, is_iri, is_literal, literal
from miner.model.vocabulary import OWL, RDF, SH, STANDARD_PREFIXES
from miner.syntax.shacl.triples import IllFormed, ShapeTriples, as_text, shown


class SparqlReader:
    """A reader of the SPARQL constraints, constraint components and targets of a shapes graph."""

    def __init__(self, triples: ShapeTriples, file_prefixes: Mapping[str, str]) -> None:
        self._triples = triples
        self._file_prefixes = dict(file_prefixes.items() - STANDARD_PREFIXES.items())
        # A copy of SHACL's own vocabulary declares the Core components, which need no query.
        self._components = [
            node
            for node, properties in triples.by_subject.items()
            if SH.parameter in properties
            and is_iri(node)
            and node not in SH
            and triples.is_a(node, SH.ConstraintComponent)
        ]

    def constraints(self, shape: Term, has_path: bool) -> Iterator[sh.Sparql]:
        """Yield the shape's own queries, and one for each use that it makes of a component."""
        for node in self._triples.values(shape, SH.sparql):
            if not self._triples.switch(node, SH.deactivated):
                yield replace(self._query(node, SH.select), name=node)
        for component in self._components:
            yield from self._uses(component, shape, has_path)

    def unchecked(self, shape: Term, has_path: bool) -> Iterator[Term]:
        """Yield a parameter of each component that the shape uses and no query can check."""
        for component in self._components:
            uses = self._arguments(component, shape)
            if uses and uses[0] and not self._validators(component, has_path):
                parameter, _ = uses[0][0]
                yield parameter

    def target(self, node: Term) -> sh.Target:
        """Read a value of sh:target, which has a query of its own or a type that has one."""
        triples = self._triples
        if SH.select in triples.about(node):
            query = self._query(node, SH.select)
            return sh.Target(sh.TargetKind.SPARQL, literal(query.query), query)
        for kind in triples.values(node, RDF.type):
            if SH.select in triples.about(kind):
                if len(uses := self._arguments(kind, node)) != 1:
                    raise IllFormed(f"{shown(kind)} needs one value for each of its parameters")
                query = replace(self._query(kind, SH.select), component=kind, arguments=uses[0])
                identity = " ".join([query.query, *(" ".join(pair) for pair in uses[0])])
                return sh.Target(sh.TargetKind.SPARQL, literal(identity), query)
        raise IllFormed("sh:target has no sh:select, nor a type that has one")

    def _uses(self, component: Term, shape: Term, has_path: bool) -> Iterator[sh.Sparql]:
        """Yield the component's query once for each set of arguments that the shape gives it."""
        for arguments in filter(None, self._arguments(component, shape)):
            for validator in self._validators(component, has_path)[:1]:
                is_ask = SH.ask in self._triples.about(validator)
                query = self._query(validator, SH.ask if is_ask else SH.select)
                messages = query.messages or self._messages(component)
                yield replace(query, component=component, arguments=arguments, messages=messages)

    def _arguments(self, declaration: Term, node: Term) -> list[tuple[tuple[Term, Term], ...]]:
        """Return each way in which the node gives values to the parameters that are declared."""
        triples, choices = self._triples, []
        for parameter in triples.values(declaration, SH.parameter):
            predicate = next(iter(triples.values(parameter, SH.path)), "")
            if values := triples.values(node, predicate):
                choices.append([(predicate, value) for value in values])
            elif not triples.switch(parameter, SH.optional):
                return []
        return list(product(*sorted(choices)))

    def _validators(self, component: Term, has_path: bool) -> list[Term]:
        """Return the component's validators in SPARQL, first those for this kind of shape."""
        triples, role = self._triples, SH.propertyValidator if has_path else SH.nodeValidator
        validators = [*triples.values(component, role), *triples.values(component, SH.validator)]
        return [node for node in validators if triples.value(node, SH.ask, SH.select)]

    def _query(self, node: Term, predicate: Term) -> sh.Sparql:
        """Read the node's query, and put before it the declarations of its prefixes."""
        if (stated := self._triples.one(node, predicate)) is None:
            raise IllFormed(f"a SPARQL constraint has no {shown(predicate)}")
        text = as_text(stated, predicate)
        declared = sorted((self._undeclared_prefixes(text) | self._prefixes(node)).items())
        header = "".join(f"PREFIX {prefix}: {iri(base)}\n" for prefix, base in declared)
        return sh.Sparql(
            header + text,
            is_ask=predicate == SH.ask,
            messages=self._messages(node),
            shapes_graph=self._triples.triples if "shapesGraph" in text else (),
        )

    def _undeclared_prefixes(self, query: str) -> dict[str, str]:
        """Return the file's prefixes that the query uses without declaring them.

        Many shapes count on these, though SHACL does not provide them.
        """
        used = set(re.findall(r"(?<![\w:<.-])([\w.-]*):", query))
        used -= set(re.findall(r"(?i)\bPREFIX\s*([\w.-]*):", query))
        return {name: base for name, base in self._file_prefixes.items() if name in used}

    def _prefixes(self, node: Term) -> dict[str, str]:
        """Return what sh:prefixes declares, following owl:imports only within the shapes graph."""
        triples = self._triples
        holders = list(triples.values(node, SH.prefixes))
        prefixes: dict[str, str] = {}
        for holder in holders:
            holders += [
                other for other in triples.values(holder, OWL.imports) if other not in holders
            ]
            for declaration in triples.values(holder, SH.declare):
                name = triples.one(declaration, SH.prefix)
                space = triples.one(declaration, SH.namespace)
                if name is None or space is None:
                    raise IllFormed("sh:declare needs an sh:prefix and an sh:namespace")
                prefix = as_text(name, SH.prefix)
                base = space[1:-1] if is_iri(space) else as_text(space, SH.namespace)
                if prefixes.setdefault(prefix, base) != base:
                    raise IllFormed(f"the prefix '{prefix}' is declared with two namespaces")
        return prefixes

    def _messages(self, node: Term) -> tuple[Term, ...]:
        return tuple(sorted(filter(is_literal, self._triples.values(node, SH.message))))
