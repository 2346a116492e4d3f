"""The individuals that an ontology's own file describes, reduced to the few kinds there are."""

from collections import defaultdict
from collections.abc import Iterator

from miner.model import expressions as ex
from miner.model.terms import Term, datatype_of, is_iri, is_literal
from miner.model.values import is_well_formed
from miner.model.vocabulary import RDF, XSD, is_reserved
from miner.ontology.ontology import Ontology
from miner.ontology.reasoning.data_ranges import value_key

# What one individual shows: a form, a property or class, and a detail such as a count.
_Trace = tuple[str, Term, str | int]


class Individuals:
    """The types and property values of an ontology's individuals.

    Only declared properties count: OWL reads the others as annotations.
    """

    def __init__(self, ontology: Ontology) -> None:
        self.types: dict[Term, list[Term]] = defaultdict(list)
        self._values: dict[ex.Property, dict[Term, list[Term]]] = {}
        links: dict[Term, dict[Term, list[Term]]] = {
            name: {} for name in ontology.object_properties ^ ontology.data_properties
        }
        for subject, predicate, value in ontology.outline:
            if predicate == RDF.type:
                if value in ontology.classes and is_iri(value) and not is_reserved(value):
                    self.types[subject].append(value)
            elif predicate in links:
                is_data = predicate in ontology.data_properties
                if is_literal(value) == is_data:
                    links[predicate].setdefault(subject, []).append(value)
        for name, values in links.items():
            if values and not is_reserved(name):
                is_data = name in ontology.data_properties
                self._values[(ex.DataProperty if is_data else ex.ObjectProperty)(name)] = values

    @property
    def properties(self) -> list[ex.Property]:
        """The properties that some individual has a value for."""
        return sorted(self._values, key=lambda property: property.iri)

    def pairs(self, property: ex.Property, inverse: bool) -> set[tuple[Term, Term]]:
        """Return the subjects and values that the property links, swapped if `inverse`."""
        return {
            (value, subject) if inverse else (subject, value)
            for subject, values in self._values.get(property, {}).items()
            for value in values
        }

    def kinds(self) -> Iterator[tuple[Term, list[ex.Expression]]]:
        """Yield one individual for each distinct description, with the classes that it is in."""
        traces = self._traces()
        first: dict[frozenset[_Trace], Term] = {}
        for individual in sorted(traces):
            first.setdefault(frozenset(traces[individual]), individual)
        for description, individual in first.items():
            yield individual, [_expression(*trace) for trace in sorted(description)]

    def _traces(self) -> dict[Term, set[_Trace]]:
        """Return what each individual shows. Traces are cheaper to compare than expressions."""
        traces: dict[Term, set[_Trace]] = defaultdict(set)
        for individual, types in self.types.items():
            traces[individual].update([("type", name, "") for name in types])
        for property, by_subject in self._values.items():
            name, is_data = property.iri, isinstance(property, ex.DataProperty)
            for subject, values in by_subject.items():
                if is_data:
                    traces[subject].update(_literal_traces(name, values))
                    continue
                of_subject = traces[subject]
                for value in values:
                    traces[value].add(("value of", name, ""))
                    for kind in self.types.get(value) or (ex.THING.iri,):
                        of_subject.add(("node", name, kind))
                if subject in values:
                    of_subject.add(("self", name, ""))
        return traces


def _literal_traces(name: Term, values: list[Term]) -> Iterator[_Trace]:
    """Yield what a data property's values show: their number, datatypes and truth values."""
    if len(values) > 1 and (count := len(set(map(value_key, values)) - {None})) > 1:
        yield "count", name, count
    for value in values:
        datatype = datatype_of(value)
        if datatype == XSD.boolean and is_well_formed(value):
            yield "value", name, value
        else:
            yield "literal", name, datatype


def _expression(form: str, name: Term, detail: str | int) -> ex.Expression:
    """Return the class of the individuals that show a trace."""
    if isinstance(detail, int):
        return ex.Cardinality(ex.Bound.MIN, detail, ex.DataProperty(name), ex.LITERAL)
    match form:
        case "type":
            return ex.Class(name)
        case "node":
            return ex.SomeValuesFrom(ex.ObjectProperty(name), ex.Class(detail))
        case "value of":
            return ex.SomeValuesFrom(ex.ObjectProperty(name, inverse=True), ex.THING)
        case "self":
            return ex.HasSelf(ex.ObjectProperty(name))
        case "value":
            return ex.HasValue(ex.DataProperty(name), detail)
    return ex.SomeValuesFrom(ex.DataProperty(name), ex.Datatype(detail))
