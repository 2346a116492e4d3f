"""Any axiom as inclusions between concepts and between roles."""

from dataclasses import dataclass, field
from itertools import combinations, permutations
from typing import assert_never

from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.ontology.reasoning.concepts import TOP, Concept, Concepts, Role, inverse_of
from miner.syntax.functional.writer import in_order, two_or_more

# These rule nothing out, and so need no simple property.
PLAIN_TRAITS = (ax.Trait.SYMMETRIC, ax.Trait.TRANSITIVE, ax.Trait.REFLEXIVE)


@dataclass(slots=True)
class NormalForm:
    """What one axiom says, in the few forms that the reasoner works with."""

    inclusions: list[tuple[Concept, Concept]] = field(default_factory=list)
    exclusions: list[tuple[Concept, Concept]] = field(default_factory=list)  # disjoint pairs
    ranges: list[tuple[Role, Concept]] = field(default_factory=list)
    role_inclusions: list[tuple[Role, Role]] = field(default_factory=list)
    role_exclusions: list[tuple[Role, Role]] = field(default_factory=list)
    transitive: list[Role] = field(default_factory=list)
    chains: list[tuple[tuple[Role, ...], Role]] = field(default_factory=list)
    counted: list[Role] = field(default_factory=list)  # the roles that must be simple
    is_plain: bool = True  # whether it is about names, or one restriction of a name to a name
    is_restrictive: bool = False  # whether it can take part in a contradiction as what forbids


def normal_form(axiom: ax.Axiom, concepts: Concepts) -> NormalForm:
    """Return the axiom's normal form.

    A domain becomes the range of the inverse. The form of a key, or of an `OtherAxiom`, is empty.
    """
    form = NormalForm()
    match axiom:
        case ax.PropertyDomain(property, domain):
            form.ranges.append((inverse_of(concepts.role(property)), concepts.of(domain)))
        case ax.PropertyRange(property, values):
            form.ranges.append((concepts.role(property), concepts.of(values)))
        case ax.SubClassOf(sub, sup):
            form.inclusions.append((concepts.of(sub), concepts.of(sup)))
        case ax.EquivalentClasses(operands):
            form.inclusions += permutations(map(concepts.of, in_order(operands)), 2)
        case ax.DisjointClasses(operands):
            form.exclusions += combinations(map(concepts.of, two_or_more(operands)), 2)
        case ax.DisjointUnion(whole, operands):
            classes = [concepts.of(operand) for operand in in_order(operands)]
            form.inclusions += permutations((concepts.of(whole), concepts.either(classes)), 2)
            form.exclusions += combinations(classes, 2)
        case ax.SubPropertyOf(sub, sup):
            form.role_inclusions.append((concepts.role(sub), concepts.role(sup)))
        case ax.EquivalentProperties(properties):
            form.role_inclusions += permutations(map(concepts.role, in_order(properties)), 2)
        case ax.DisjointProperties(properties):
            form.role_exclusions += combinations(map(concepts.role, two_or_more(properties)), 2)
        case ax.InverseProperties(pair):
            first, second = map(concepts.role, two_or_more(pair))
            form.role_inclusions += permutations((first, inverse_of(second)), 2)
        case ax.Characteristic(trait, property):
            _add_trait(form, trait, concepts.role(property), concepts)
        case ax.PropertyChain(steps, sup) if steps == (sup, sup):
            form.transitive.append(concepts.role(sup))
        case ax.PropertyChain(steps, sup):
            form.chains.append((tuple(map(concepts.role, steps)), concepts.role(sup)))
        case ax.OtherAxiom() | ax.HasKey():
            pass
        case _:  # an empty form would pass for a tautology
            assert_never(axiom)
    form.counted += map(concepts.role, _counted_properties(axiom))
    form.is_plain = _is_plain(axiom)
    stated = [sup for _, sup in (*form.inclusions, *form.ranges)]
    form.is_restrictive = bool(form.exclusions or form.role_exclusions) or any(
        map(concepts.forbids, stated)
    )
    return form


def _is_plain(axiom: ax.Axiom) -> bool:
    if isinstance(axiom, ax.SubClassOf) and isinstance(axiom.sup, ex.SomeValuesFrom):
        return isinstance(axiom.sub, ex.Class) and isinstance(axiom.sup.filler, ex.Entity)
    return all(isinstance(part, ex.Entity) for part in ax.arguments(axiom))


def _counted_properties(axiom: ax.Axiom) -> list[ex.Property]:
    """Return the properties that OWL 2 DL requires to be simple if the axiom is to stand.

    A simple property is not transitive, and is not implied by a chain.
    """
    match axiom:
        case ax.Characteristic(trait, property):
            return [] if trait in PLAIN_TRAITS else [property]
        case ax.DisjointProperties(properties):
            return in_order(properties)
    if all(isinstance(part, ex.Entity) for part in ax.arguments(axiom)):
        return []
    return in_order(
        part.property for part in ax.parts(axiom) if isinstance(part, ex.Cardinality | ex.HasSelf)
    )


def _add_trait(form: NormalForm, trait: ax.Trait, role: Role, concepts: Concepts) -> None:
    match trait:
        case ax.Trait.FUNCTIONAL | ax.Trait.INVERSE_FUNCTIONAL:
            counted = role if trait == ax.Trait.FUNCTIONAL else inverse_of(role)
            form.ranges.append((inverse_of(counted), concepts.at_most(1, counted, TOP)))
        case ax.Trait.SYMMETRIC:
            form.role_inclusions.append((role, inverse_of(role)))
        case ax.Trait.ASYMMETRIC:
            form.role_exclusions.append((role, inverse_of(role)))
        case ax.Trait.TRANSITIVE:
            form.transitive.append(role)
        case ax.Trait.REFLEXIVE:
            form.inclusions.append((TOP, concepts.loop(role)))
        case ax.Trait.IRREFLEXIVE:
            form.inclusions.append((TOP, concepts.negation(concepts.loop(role))))
        case _:
            assert_never(trait)
