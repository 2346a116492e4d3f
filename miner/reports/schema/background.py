"""What a schema shows besides a run's candidates. A run file keeps it, to be drawn without data."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from miner.errors import InputError
from miner.evidence.dataset import Dataset
from miner.model.hierarchy import Hierarchy
from miner.model.terms import Term
from miner.ontology.ontology import Ontology
from miner.reports.schema.facts import IS_A, Fact, FactReader, is_named
from miner.syntax.names import Names

_MOST_TERMS_UNUSED = 300  # of a larger ontology, only what the data uses is shown


class Use(NamedTuple):
    """Of a property on a class."""

    holders: int | None  # the instances that have it, where they were counted
    subject: str = ""  # this and the value of an example, by name
    value: str = ""


@dataclass(frozen=True)
class Background:
    stated: Sequence[Fact] = ()  # by the ontology, its shapes and the data's own hierarchy
    sizes: Mapping[Term, int | None] = field(default_factory=dict)  # of every class to show
    uses: Mapping[Term, Mapping[Term, Use]] = field(default_factory=dict)
    accepted: Sequence[str] = ()  # the ids of the candidates that the user accepted

    @property
    def hierarchy(self) -> Hierarchy:
        return Hierarchy((one.owner, one.target) for one in self.stated if one.property == IS_A)

    def terms(self) -> set[Term]:
        return {*self.sizes, *(one.property for one in self.stated)}

    def to_json(self) -> dict[str, Any]:
        defaults = Fact._field_defaults
        return {
            "classes": dict(self.sizes),
            "stated": [
                {name: it for name, it in one._asdict().items() if it != defaults.get(name, ())}
                for one in self.stated
            ],
            "uses": {
                owner: {property: list(one) for property, one in some.items()}
                for owner, some in self.uses.items()
            },
            "accepted": list(self.accepted),
        }

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Background":
        try:
            read = cls(
                [_checked(Fact(**one)) for one in stored.get("stated", ())],
                {term: size and int(size) for term, size in stored.get("classes", {}).items()},
                {
                    owner: {property: _checked(Use(*one)) for property, one in some.items()}
                    for owner, some in stored.get("uses", {}).items()
                },
                list(map(str, stored.get("accepted", ()))),
            )
            for one in read.stated:
                ends = (one.owner, one.target)
                if not all(is_named(end) for end in ends if end or one.property == IS_A):
                    raise ValueError("a class is missing, or is no IRI")
            if not all(one[:1] == "<" for one in read.terms()):
                raise ValueError("a term is no IRI")
        except (TypeError, ValueError, AttributeError, OverflowError) as error:
            raise InputError(f'"schema" is damaged: {error}') from None
        return read


def _checked(record: Any) -> Any:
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
    """The data has these `predicates`. `also` are classes to show though it may not use them."""
    hierarchy, reader = ontology.hierarchy | names.hierarchy, FactReader(names)
    is_small = len(ontology.entities) <= _MOST_TERMS_UNUSED
    wanted = {*also, *(child for one in also for child in hierarchy.children(one))}
    wanted.update(data.populated if data else (), ontology.classes if is_small else ())
    if not (data or is_small):
        tops = sorted(
            one for one in ontology.classes if not any(map(is_named, hierarchy.parents(one)))
        )
        wanted.update(
            [*tops, *(one for top in tops for one in hierarchy.children(top))][:_MOST_TERMS_UNUSED]
        )
    classes = {upper for one in wanted for upper in hierarchy.ancestors(one) if is_named(upper)}
    used = set(predicates) if data and not is_small else None
    properties = ontology.entities - ontology.classes if used is None else used
    axioms = {one for term in (*also, *properties) for one in ontology.axioms_mentioning(term)}
    shapes = (
        shape
        for shape in ontology.shapes
        if not shape.deactivated
        if any(one.term in classes or one.term in properties for one in shape.targets)
    )
    facts = {
        fact
        for statement in (*axioms, *shapes)
        for fact in reader.of(statement)
        if fact.owner in classes or not fact.owner
        if fact.property != IS_A and (used is None or fact.property in used or fact.owner in also)
    }
    parents = ((one, upper) for one in classes for upper in hierarchy.parents(one))
    facts.update(Fact(one, IS_A, target=upper) for one, upper in parents if upper in classes)
    classes.update(fact.target for fact in facts if fact.target)
    empty = 0 if data and data.whole else None
    return Background(
        sorted(facts, key=str), {one: sizes.get(one, empty) for one in sorted(classes)}
    )
