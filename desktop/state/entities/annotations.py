"""An entity's definition and other annotations, with those in the user's language first."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from desktop.state.entities.sections import Entry, Heading, Sections, language_note, name_of
from miner.model.candidates import Statement
from miner.model.terms import Term, address_of, is_iri, is_literal, language_of, local_name
from miner.syntax.names import LABEL_PROPERTIES, Names
from miner.syntax.tokens import Role, Token

# By local name, the most telling first. IAO_0000115 is the definition of the OBO ontologies.
_DEFINING = ("definition", "IAO_0000115", "description", "comment")


def annotation_sections(
    pairs: Iterable[tuple[Term, Term]],
    names: Names,
    stated: Mapping[tuple[Term, Term], Statement] | None = None,
) -> Sections:
    """Sort an entity's pairs of property and value into its definition and its annotations.

    A value in a language that the user reads less well than another is marked as foreign.
    `stated` has the statement behind each pair that can be edited.
    """
    by_property = defaultdict(list)
    for property, value in sorted(set(pairs)):
        by_property[property].append(value)
    sections: Sections = {Heading.DEFINITION: [], Heading.ANNOTATIONS: []}

    def rank(value: Term) -> int:
        return names.language_rank(language_of(value) if is_literal(value) else "")

    for property in sorted(
        by_property, key=lambda property: (_defining_rank(property), names.label(property))
    ):
        best = min(map(rank, by_property[property]))
        for value in sorted(by_property[property], key=rank):
            statement = stated.get((property, value)) if stated else None
            is_text = is_literal(value)
            tag = language_of(value) if is_text else ""
            is_foreign = bool(tag) and rank(value) > best
            if is_text and _defining_rank(property) < len(_DEFINING) and not is_foreign:
                note = [] if names.is_readable(tag) else language_note(value)
                sections[Heading.DEFINITION].append(
                    Entry([name_of(value, names)], note, statement=statement)
                )
                continue
            is_unreadable_label = property in LABEL_PROPERTIES and not names.is_readable(tag)
            tokens = assertion(property, value, names)
            entry = Entry(
                tokens, language_note(value), is_foreign or is_unreadable_label, statement=statement
            )
            sections[Heading.ANNOTATIONS].append(entry)
    return sections


def assertion(property: Term, value: Term, names: Names, is_node: bool = False) -> list[Token]:
    """Return the tokens of `property: value`.

    An IRI without a label is written in full, unless it is known to stand for a node: the last part
    of a web address says nothing.
    """
    property_token, value_token = (
        Token(names.label(property), Role.KEYWORD, property),
        name_of(value, names),
    )
    if is_iri(value) and not is_node and not names.is_named(value):
        value_token = value_token._replace(text=address_of(value))
    return [property_token, Token(": "), value_token]


def _defining_rank(property: Term) -> int:
    """Return a property's place in `_DEFINING`, or one past its end if it gives no definition."""
    name = local_name(property)
    return _DEFINING.index(name) if name in _DEFINING else len(_DEFINING)
