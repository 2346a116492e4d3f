"""What a schema shows besides a run's candidates. A run file keeps it, to be drawn without data."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from miner.errors import InputError
from miner.evidence.dataset import Dataset
from miner.model.hierarchy import Hierarchy
from miner.model.shapes import NODE_KINDS, Shape
from miner.model.terms import Term
from miner.model.vocabulary import SH
from miner.ontology.ontology import Ontology
from miner.reports.schema.facts import IS_A, Fact, FactReader, is_named
from miner.syntax.names import Names

_MOST_TERMS_UNUSED = 300  # of a larger ontology, only what the data uses is shown


class Use(NamedTuple):
    """How much a class uses a property, with an example."""

    holders: int | None  # the instances that have it, where they were counted
    subject: str = ""  # this and the value of an example, by name
    value: str = ""


@dataclass(frozen=True)
class Background:
    """The classes to show, what is stated of them, and how the data uses them."""

    stated: Sequence[Fact] = ()  # by the ontology, its shapes and the data's own hierarchy
    sizes: Mapping[Term, int | None] = field(default_factory=dict)  # of every class to show
    uses: Mapping[Term, Mapping[Term, Use]] = field(default_factory=dict)
    accepted: Sequence[str] = ()  # the ids of the candidates that the user accepted

    @property
    def hierarchy(self) -> Hierarchy:
        return Hierarchy((fact.owner, fact.target) for fact in self.stated if fact.property == IS_A)

    def terms(self) -> set[Term]:
        return {*self.sizes, *(fact.property for fact in self.stated)}

    def to_json(self) -> dict[str, Any]:
        return {
            "classes": dict(self.sizes),
            "stated": [_fact_to_json(fact) for fact in self.stated],
            "uses": {
                owner: {property: list(use) for property, use in uses.items()}
                for owner, uses in self.uses.items()
            },
            "accepted": list(self.accepted),
        }

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Background":
        try:
            background = cls(
                [_fact_from_json(fact) for fact in stored.get("stated", ())],
                {term: size and int(size) for term, size in stored.get("classes", {}).items()},
                {
                    owner: {property: _checked(Use(*use)) for property, use in uses.items()}
                    for owner, uses in stored.get("uses", {}).items()
                },
                list(map(str, stored.get("accepted", ()))),
            )
            if not all(term.startswith("<") for term in background.terms()):
                raise ValueError("a term is no IRI")
        except (TypeError, ValueError, AttributeError, OverflowError) as error:
            raise InputError(f'"schema" is damaged: {error}') from None
        return background


def _fact_to_json(fact: Fact) -> dict[str, Any]:
    """Return the fields that differ from their defaults."""
    defaults = Fact._field_defaults
    return {
        name: value for name, value in fact._asdict().items() if value != defaults.get(name, ())
    }


def _fact_from_json(stored: Mapping[str, Any]) -> Fact:
    fact: Fact = _checked(Fact(**stored))
    if not all(is_named(end) for end in (fact.owner, fact.target) if end or fact.property == IS_A):
        raise ValueError("a class is missing, or is no IRI")
    if fact.values and not (fact.target or fact.kind):
        # A run file without `kind` tells kinds apart only by their words.
        node_kind = SH[fact.values]
        return fact._replace(kind=node_kind if node_kind in NODE_KINDS else fact.values)
    return fact


def _checked(record: Any) -> Any:
    """Return the named tuple, if each field has the type that it declares."""
    for name, kind in type(record).__annotations__.items():
        if not isinstance(getattr(record, name), kind):
            raise TypeError(f"{name} has the wrong type")
    return record


def background_of(
    ontology: Ontology,
    data: Dataset | None,
    names: Names,
    sizes: Mapping[Term, int],
    predicates: Collection[Term],
    also: Collection[Term] = (),
) -> Background:
    """Gather the classes to show and what is stated of them.

    `predicates` are those of the data. `also` are classes to show though it may not use them.
    """
    hierarchy = ontology.hierarchy | names.hierarchy
    is_small = len(ontology.entities) <= _MOST_TERMS_UNUSED
    classes = _classes_to_show(ontology, data, hierarchy, also, is_small)
    only_used = data is not None and not is_small
    properties = set(predicates) if only_used else ontology.entities - ontology.classes

    def is_shown(fact: Fact) -> bool:
        if fact.property == IS_A or (fact.owner and fact.owner not in classes):
            return False
        return not only_used or fact.property in properties or fact.owner in also

    reader = FactReader(names)
    axioms = {axiom for term in (*also, *properties) for axiom in ontology.axioms_mentioning(term)}
    shapes = _shapes_targeting(ontology, classes.union(properties))
    facts = {fact for statement in (*axioms, *shapes) for fact in reader.of(statement)}
    facts = set(filter(is_shown, facts))
    for lower in classes:
        parents = classes.intersection(hierarchy.parents(lower))
        facts.update(Fact(lower, IS_A, target=parent) for parent in parents)
    classes.update(fact.target for fact in facts if fact.target)
    # Only the index knows that a class which it has not counted is empty.
    default_size = 0 if data and data.whole else None
    class_sizes = {term: sizes.get(term, default_size) for term in sorted(classes)}
    return Background(sorted(facts, key=str), class_sizes)


def _classes_to_show(
    ontology: Ontology,
    data: Dataset | None,
    hierarchy: Hierarchy,
    also: Collection[Term],
    is_small: bool,
) -> set[Term]:
    """Return the classes in use and those asked for, with all that lie above them."""
    wanted = {*also, *(child for term in also for child in hierarchy.children(term))}
    if data:
        wanted.update(data.populated)
    if is_small:
        wanted.update(ontology.classes)
    elif not data:
        tops = sorted(
            term for term in ontology.classes if not any(map(is_named, hierarchy.parents(term)))
        )
        second_level = (child for top in tops for child in hierarchy.children(top))
        wanted.update([*tops, *second_level][:_MOST_TERMS_UNUSED])
    return {upper for term in wanted for upper in hierarchy.ancestors(term) if is_named(upper)}


def _shapes_targeting(ontology: Ontology, terms: set[Term]) -> list[Shape]:
    return [
        shape
        for shape in ontology.shapes
        if not shape.deactivated and any(target.term in terms for target in shape.targets)
    ]
