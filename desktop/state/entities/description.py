"""What the ontology says of an entity, grouped as Protégé's description view groups it."""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property

from desktop.state.entities.sections import Entry, Heading, Sections
from desktop.state.entities.subjects import subjects_of
from desktop.state.entities.tree import hierarchy_of
from miner.jobs import Job
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.claims import Claims, expected_of
from miner.model.shapes import Shape
from miner.model.terms import Term
from miner.syntax.display import display_tokens
from miner.syntax.manchester.writer import ManchesterWriter, by_label
from miner.syntax.names import Kind
from miner.syntax.tokens import COMMA, Role, Token, joined, plain_text
from miner.workflows.workspace import Workspace

Told = ex.Part | ax.Trait | ax.Axiom | Shape
Said = tuple[Heading, Told]

_INHERITED_AS = {
    **{one: one for one in (Heading.DISJOINT, Heading.DOMAINS, Heading.RANGES, Heading.KEYS)},
    Heading.SUPERCLASSES: Heading.SUPERCLASSES,
    Heading.EQUIVALENT: Heading.SUPERCLASSES,
    Heading.SHAPES: Heading.SHAPES,
}
_MOST_ENTRIES = 1_000
_AFTER_TARGETS = Token(":", Role.KEYWORD)


class Describer:
    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace
        self._ontology, self._names = workspace.ontology, workspace.names
        self._writer = ManchesterWriter(by_label(self._names))

    def sections(self, term: Term, kind: Kind, job: Job) -> Sections:
        own = dict.fromkeys(job.stoppable(self._said_of(term)))
        sections = self._entries(own, kind, job)
        ancestors = self._ancestors(term, kind)
        is_class = kind == Kind.CLASS
        heading = Heading.SUPERCLASSES if is_class else Heading.SUPERPROPERTIES
        stated = {part.iri for _, part in own if isinstance(part, ex.Class | ex.Property)}
        if further := [[self._writer.term(one)] for one in ancestors if one not in stated]:
            sections[heading].append(Entry(joined(further, COMMA), [Token("inherited")]))
        for ancestor in ancestors:
            inherited = [
                said
                for heading, part in job.stoppable(self._said_of(ancestor))
                if heading in _INHERITED_AS
                and (said := (_INHERITED_AS[heading], part)) not in own
                and (
                    said[0] != Heading.SUPERCLASSES or (is_class and not isinstance(part, ex.Class))
                )
                and (is_class or heading != Heading.SHAPES)
            ]
            own |= dict.fromkeys(inherited)
            note = [Token("from "), self._writer.term(ancestor)]
            for heading, entries in self._entries(inherited, kind, job).items():
                sections[heading] += (Entry(one.tokens, one.note or note) for one in entries)
        return sections

    def _ancestors(self, term: Term, kind: Kind) -> list[Term]:
        """The nearest first."""
        hierarchy, found = hierarchy_of(self.workspace, kind), [term]
        for lower in found:
            found += [one for one in hierarchy.parents(lower) if one not in found]
        return [one for one in found[1:] if one != ex.THING.iri]

    def _said_of(self, term: Term) -> Iterator[Said]:
        for axiom in self._ontology.axioms_mentioning(term):
            yield from _said_in(axiom, term)
        yield from self._shapes.get(term, ())

    def _entries(self, said: Iterable[Said], kind: Kind, job: Job) -> Sections:
        """Names come before longer expressions."""
        grouped = defaultdict(list)
        for heading, part in said:
            grouped[heading].append(part)
        sections: Sections = defaultdict(list)
        for heading, parts in grouped.items():
            first = heapq.nsmallest(_MOST_ENTRIES, job.stoppable(parts), key=self._subject_of)
            lines = [self._tokens(part, heading, kind) for part in first]
            lines.sort(key=lambda tokens: (len(tokens) > 1, plain_text(tokens).casefold()))
            sections[heading] = list(map(Entry, lines))
            if len(parts) > len(first):
                remark = Token(f"The first {len(first):,} of {len(parts):,}:")
                sections[heading].insert(0, Entry([], [remark]))
        return sections

    def _subject_of(self, part: Told) -> str:
        """A quick order, since a property may be used in tens of thousands of axioms."""
        named = part.sub if isinstance(part, ax.SubClassOf) else part
        return self._names.label(named.iri).casefold() if isinstance(named, ex.Class) else ""

    def _tokens(self, part: Told, heading: Heading, kind: Kind) -> list[Token]:
        if isinstance(part, ax.Trait):
            return [Token(part.name.capitalize().replace("_", " "))]
        if not isinstance(part, Shape | ax.Axiom):
            return self._writer.part(part)
        tokens = display_tokens(part, self._names)
        is_own = heading == Heading.SHAPES and kind == Kind.CLASS
        return tokens[3:] if is_own and tokens[1:2] == [_AFTER_TARGETS] else tokens

    @cached_property
    def _shapes(self) -> dict[Term, list[Said]]:
        """One for each constraint, by the terms that it concerns."""
        claims, found = Claims(self._names), defaultdict[Term, list[Said]](list)
        for whole in self._ontology.shapes:
            for constraint in whole.constraints:
                shape = replace(whole, constraints=frozenset({constraint}))
                subjects = subjects_of(shape, claims)
                for term in subjects:
                    found[term].append((Heading.SHAPES, shape))
                for expected in map(expected_of, claims.of(shape)):
                    if isinstance(expected, ex.Class) and expected.iri not in subjects:
                        found[expected.iri].append((Heading.USAGE, shape))
        return found


def _said_in(axiom: ax.Axiom, term: Term) -> Iterator[Said]:
    this = (ex.Class(term), ex.ObjectProperty(term), ex.DataProperty(term))

    def others(heading: Heading, operands: Iterable[ex.Part]) -> Iterator[Said]:
        rest = [one for one in operands if one not in this] or operands
        return ((heading, one) for one in rest)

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
