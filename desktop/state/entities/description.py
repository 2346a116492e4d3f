"""What the ontology says of an entity, grouped as Protégé's description view groups it."""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cached_property

from desktop.state.entities.sections import Entry, Heading, Sections
from desktop.state.entities.subjects import subjects_of
from desktop.state.entities.tree import hierarchy_of
from miner.jobs import Job
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Statement
from miner.model.claims import Claims, expected_of
from miner.model.shapes import Shape
from miner.model.terms import Term
from miner.syntax.display import display_tokens
from miner.syntax.manchester.writer import ManchesterWriter, by_label
from miner.syntax.names import Kind
from miner.syntax.tokens import COMMA, Role, Token, joined, plain_text
from miner.workflows.workspace import Workspace

Content = ex.Part | ax.Trait | ax.Axiom | Shape  # what one line of the page shows
Item = tuple[Heading, Content]

# The headings that an entity inherits from its ancestors, and those that it lists them under.
_INHERITED_AS = {
    Heading.DISJOINT: Heading.DISJOINT,
    Heading.DOMAINS: Heading.DOMAINS,
    Heading.RANGES: Heading.RANGES,
    Heading.KEYS: Heading.KEYS,
    Heading.SUPERCLASSES: Heading.SUPERCLASSES,
    Heading.EQUIVALENT: Heading.SUPERCLASSES,
    Heading.SHAPES: Heading.SHAPES,
}
_MOST_ENTRIES = 1_000
_AFTER_TARGETS = Token(":", Role.KEYWORD)


class Describer:
    """An object that turns the axioms and shapes about an entity into the sections of its page."""

    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace
        self._ontology, self._names = workspace.ontology, workspace.names
        self._writer = ManchesterWriter(by_label(self._names))

    def sections(self, term: Term, kind: Kind, job: Job) -> Sections:
        """Return what is stated of an entity, followed by what it inherits from each ancestor."""
        listed = dict[Item, Statement | None](job.stoppable(self._items_about(term)))
        sections = self._entries(listed, kind, job)
        ancestors = self._ancestors(term, kind)
        heading = Heading.SUPERCLASSES if kind == Kind.CLASS else Heading.SUPERPROPERTIES
        stated = {part.iri for _, part in listed if isinstance(part, ex.Class | ex.Property)}
        further = [[self._writer.term(upper)] for upper in ancestors if upper not in stated]
        if further:
            sections[heading].append(Entry(joined(further, COMMA), [Token("inherited")]))
        for ancestor in ancestors:
            inherited = dict.fromkeys(
                item for item in self._inherited(ancestor, kind, job) if item not in listed
            )
            listed |= inherited
            note = [Token("from "), self._writer.term(ancestor)]
            for heading, entries in self._entries(inherited, kind, job).items():
                sections[heading] += (Entry(entry.tokens, entry.note or note) for entry in entries)
        return sections

    def _ancestors(self, term: Term, kind: Kind) -> list[Term]:
        """Return the superclasses or superproperties of a term, the nearest first."""
        hierarchy, reached = hierarchy_of(self.workspace, kind), [term]
        for lower in reached:
            reached += [parent for parent in hierarchy.parents(lower) if parent not in reached]
        return [ancestor for ancestor in reached[1:] if ancestor != ex.THING.iri]

    def _inherited(self, ancestor: Term, kind: Kind, job: Job) -> Iterator[Item]:
        """Yield what an entity inherits from an ancestor, except for named superclasses."""
        for (stated_under, part), _ in job.stoppable(self._items_about(ancestor)):
            heading = _INHERITED_AS.get(stated_under)
            if heading is None:
                continue
            if kind != Kind.CLASS and heading in (Heading.SUPERCLASSES, Heading.SHAPES):
                continue
            if heading != Heading.SUPERCLASSES or not isinstance(part, ex.Class):
                yield heading, part

    def _items_about(self, term: Term) -> Iterator[tuple[Item, Statement]]:
        """Yield each item about a term, with the statement that it is from."""
        for axiom in self._ontology.axioms_mentioning(term):
            yield from ((item, axiom) for item in _items_in(axiom, term))
        for heading, shape in self._shapes.get(term, ()):
            yield (heading, shape), shape

    def _entries(self, items: Mapping[Item, Statement | None], kind: Kind, job: Job) -> Sections:
        """Return the items as sorted entries under their headings, with single names first."""
        grouped = defaultdict(list)
        for heading, part in items:
            grouped[heading].append(part)
        sections: Sections = defaultdict(list)
        for heading, parts in grouped.items():
            first = heapq.nsmallest(_MOST_ENTRIES, job.stoppable(parts), key=self._quick_key)
            lines = [
                Entry(self._tokens(part, heading, kind), statement=items[heading, part])
                for part in first
            ]
            lines.sort(key=lambda line: (len(line.tokens) > 1, plain_text(line.tokens).casefold()))
            sections[heading] = lines
            if len(parts) > len(first):
                remark = Token(f"The first {len(first):,} of {len(parts):,}:")
                sections[heading].insert(0, Entry([], [remark]))
        return sections

    def _quick_key(self, part: Content) -> str:
        """Return the label of the class that a line starts with, if any, to sort by.

        It has to be quick, since a property may be used in tens of thousands of axioms.
        """
        named = part.sub if isinstance(part, ax.SubClassOf) else part
        return self._names.label(named.iri).casefold() if isinstance(named, ex.Class) else ""

    def _tokens(self, part: Content, heading: Heading, kind: Kind) -> list[Token]:
        if isinstance(part, ax.Trait):
            return [Token(part.name.capitalize().replace("_", " "))]
        if not isinstance(part, Shape | ax.Axiom):
            return self._writer.part(part)
        tokens = display_tokens(part, self._names)
        # On a class's own page, a shape goes without its target, the colon and the space.
        is_own_shape = heading == Heading.SHAPES and kind == Kind.CLASS
        return tokens[3:] if is_own_shape and tokens[1:2] == [_AFTER_TARGETS] else tokens

    @cached_property
    def _shapes(self) -> dict[Term, list[tuple[Heading, Shape]]]:
        """The ontology's shapes, split into one for each constraint, by the terms they concern."""
        claims, by_term = Claims(self._names), defaultdict[Term, list[tuple[Heading, Shape]]](list)
        for whole in self._ontology.shapes:
            for constraint in whole.constraints:
                shape = replace(whole, constraints=frozenset({constraint}))
                subjects = subjects_of(shape, claims)
                for term in subjects:
                    by_term[term].append((Heading.SHAPES, shape))
                for expected in map(expected_of, claims.of(shape)):
                    if isinstance(expected, ex.Class) and expected.iri not in subjects:
                        by_term[expected.iri].append((Heading.USAGE, shape))
        return by_term


def _items_in(axiom: ax.Axiom, term: Term) -> Iterator[Item]:
    """Yield what an axiom says of a term, under the heading that Protégé lists it under."""
    this = (ex.Class(term), ex.ObjectProperty(term), ex.DataProperty(term))

    def others(heading: Heading, operands: Iterable[ex.Part]) -> Iterator[Item]:
        rest = [operand for operand in operands if operand not in this] or operands
        return ((heading, operand) for operand in rest)

    match axiom:
        case ax.SubClassOf(sub, sup) if sub in this:
            yield Heading.SUPERCLASSES, sup
        case ax.SubPropertyOf(sub, sup) if sub in this:
            yield Heading.SUPERPROPERTIES, sup
        case ax.EquivalentClasses(terms) | ax.EquivalentProperties(terms) if not terms.isdisjoint(
            this
        ):
            yield from others(Heading.EQUIVALENT, terms)
        case ax.DisjointClasses(terms) | ax.DisjointProperties(terms) if not terms.isdisjoint(this):
            yield from others(Heading.DISJOINT, terms)
        case ax.InverseProperties(terms) if not terms.isdisjoint(this):
            yield from others(Heading.INVERSE, terms)
        case ax.DisjointUnion(whole, parts) if whole in this:
            yield from others(Heading.DISJOINT_UNION, parts)
        case ax.PropertyChain(_, sup) if sup in this:
            yield Heading.CHAINS, axiom
        case ax.HasKey(owner) if owner in this:
            yield Heading.KEYS, axiom
        case ax.Characteristic(trait, property) if property in this:
            yield Heading.CHARACTERISTICS, trait
        case ax.PropertyDomain(property, domain) if property in this or domain in this:
            yield (Heading.DOMAINS, domain) if property in this else (Heading.DOMAIN_OF, property)
        case ax.PropertyRange(property, values) if property in this or values in this:
            yield (Heading.RANGES, values) if property in this else (Heading.RANGE_OF, property)
        case _:
            yield Heading.USAGE, axiom
