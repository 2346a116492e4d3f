"""Reading the clauses of OBO that say nothing logical as annotations, and declaring names."""

import re

from miner.errors import InputError
from miner.model.terms import Term, Triple, literal
from miner.model.vocabulary import OWL, RDF, RDFS, XSD, is_reserved
from miner.syntax.obo.names import OBO, OBO_IN_OWL, TAGS, OboNames, whole
from miner.syntax.obo.stanzas import (
    Qualifiers,
    cited_text,
    described_xref,
    listed_xrefs,
    unescaped,
    unquoted,
    words,
)

Notes = list[tuple[Term, Term]]  # the annotations of an axiom, each a property and a value

TRUE = literal("true", XSD.boolean)
_SCOPES = ("EXACT", "BROAD", "NARROW", "RELATED")
_SYNONYMS = {f"{scope.lower()}_synonym": scope for scope in _SCOPES} | {"synonym": "RELATED"}
_OLD_TAGS = {"xref_analog": "xref", "xref_unknown": "xref", "xref_unk": "xref"}
_PLAIN_TEXT = frozenset({"id", "name", "namespace", "comment", "xref", "created_by"})
_CITING = ("def", "expand_expression_to", "expand_assertion_to")
_LOGICAL_QUALIFIERS = {"gci_relation", "gci_filler", "all_some", "all_only"}
_LOGICAL_QUALIFIERS |= {"cardinality", "minCardinality", "maxCardinality"}
_NEEDS_ESCAPES = re.compile(r'[\x00-\x1f"\\\x7f\ufffe\uffff]')
_TAG = re.compile(r"\w[\w.-]*")
_TYPE, _AXIOM = RDF.type, OWL.Axiom
_SOURCE, _PROPERTY, _TARGET = OWL.annotatedSource, OWL.annotatedProperty, OWL.annotatedTarget


class Remarks:
    """A writer of annotations and declarations into `triples`, which its owner keeps emptying."""

    def __init__(self, names: OboNames, triples: list[Triple], axiom_notes: bool) -> None:
        self._axiom_notes = axiom_notes
        self._names = names
        self._triples = triples
        self._tags: dict[str, Term] = {}
        self._properties: dict[Term, None] = {}
        self._declared: dict[Term, set[Term]] = {}
        self._blanks = self._reified = 0

    def add(self, subject: Term, tag: str, value: str, qualifiers: Qualifiers) -> None:
        """Add the annotation that one clause states."""
        if tag in _PLAIN_TEXT and value and not qualifiers and not _NEEDS_ESCAPES.search(value):
            self._triples.append((subject, self._tags.get(tag) or self.tag(tag), f'"{value}"'))
            return
        notes = self.notes(qualifiers) if qualifiers else []
        tag = _OLD_TAGS.get(tag, tag)
        if not value:
            raise InputError("it has no value" if _TAG.fullmatch(tag) else "it is not `tag: value`")
        if tag in _CITING or tag in _SYNONYMS:
            self._add_cited(subject, tag, value, notes)
        elif tag == "xref":
            xref, description = described_xref(value)
            if description:
                notes.append((RDFS.label, plain(description)))
            self.state(subject, self.tag(tag), plain(xref), notes)
        elif tag == "subset":
            self.state(subject, self.tag(tag), self._names.term(value), notes)
        elif tag == "property_value":
            self._property_value(subject, words(value), notes)
        elif value in ("true", "false") and (tag.startswith("is_") or tag == "builtin"):
            self.state(subject, self.tag(tag), literal(value, XSD.boolean), notes)
        else:
            self.state(subject, self.tag(tag), plain(unescaped(value)), notes)

    def add_merged(self, old: Term, new: Term, kind: Term) -> None:
        """Add what an `alt_id` says: the old term is deprecated, and was merged into the new."""
        self.declared(old, kind)
        self.state(old, OWL.deprecated, TRUE, [])
        self.state(old, self.property(OBO.IAO_0100001), new, [])  # replaced by
        self.state(old, self.property(OBO.IAO_0000231), OBO.IAO_0000227, [])  # why: terms merged

    def add_definition(self, tag: str, value: str, qualifiers: Qualifiers) -> None:
        """Add the header's definition of a subset, or of a type of synonym."""
        name, *rest = words(value) or [""]
        if not rest or rest[0][0] != '"':
            raise InputError('it is not written as an id and a "description"')
        defined = self.property(self._names.term(name))
        self.state(defined, RDFS.subPropertyOf, self.tag(tag), self.notes(qualifiers))
        describing = RDFS.comment if tag == "subsetdef" else RDFS.label
        self.state(defined, describing, plain(unquoted(rest[0])), [])
        if len(rest) > 1 and rest[1] in _SCOPES:
            self.state(defined, self.tag("scope"), self.tag(rest[1]), [])

    def state(self, subject: Term, property: Term, value: Term, notes: Notes) -> None:
        """Add a triple and, if they are wanted, its annotations."""
        triples = self._triples
        triples.append((subject, property, value))
        if notes and self._axiom_notes:
            self._reified += 1
            node = f"_:a{self._reified}"
            triples += (
                (node, _TYPE, _AXIOM),
                (node, _SOURCE, subject),
                (node, _PROPERTY, property),
                (node, _TARGET, value),
            )
            for note, text in notes:
                triples.append((node, note, text))

    def some(self, property: Term, filler: Term) -> Term:
        """Add the restriction `property some filler`, and return its node."""
        self._blanks += 1
        node = f"_:r{self._blanks}"
        self._triples += (
            (node, _TYPE, OWL.Restriction),
            (node, OWL.onProperty, property),
            (node, OWL.someValuesFrom, filler),
        )
        return node

    def notes(self, qualifiers: Qualifiers) -> Notes:
        """Return as annotations those qualifiers that do not change the axiom's meaning."""
        return [
            (self.property(self._names.term(name)) if ":" in name else self.tag(name), plain(text))
            for name, text in qualifiers
            if name not in _LOGICAL_QUALIFIERS
        ]

    def tag(self, tag: str) -> Term:
        """Return the annotation property of a tag, and label it when it is first used."""
        if not (term := self._tags.get(tag)):
            if not _TAG.fullmatch(tag):
                raise InputError("it is not `tag: value`")
            term, label = TAGS.get(tag) or (whole(f"{OBO_IN_OWL}{tag}"), None)
            self._tags[tag] = self.property(term)
            if label:
                self.state(term, RDFS.label, plain(label), [])
        return term

    def property(self, term: Term) -> Term:
        """Remember that the term is used to annotate, and return it."""
        self._properties[term] = None
        return term

    def declared(self, term: Term, kind: Term) -> Term:
        """Declare the term to be of this kind, unless that has been done, and return it."""
        known = self._declared.get(kind) or self._declared.setdefault(kind, set())
        if term not in known:
            known.add(term)
            if not is_reserved(term):
                self._triples.append((term, _TYPE, kind))
        return term

    def declare_properties(self) -> None:
        """Declare the annotation properties.

        This comes last, since a relation that also annotates must remain a relation.
        """
        kinds = (OWL.ObjectProperty, OWL.DatatypeProperty)
        for term in self._properties:
            if not any(term in self._declared.get(kind, ()) for kind in kinds):
                self.declared(term, OWL.AnnotationProperty)

    def _add_cited(self, subject: Term, tag: str, value: str, notes: Notes) -> None:
        """Add a definition or a synonym, which is a quoted text with its references."""
        text, kinds, xrefs = cited_text(value)
        if xrefs:
            citing = self.tag("xref")  # declared even if the references are not wanted
            if self._axiom_notes:
                notes += [(citing, plain(xref)) for xref in listed_xrefs(xrefs)]
        if tag in _SYNONYMS:
            tag = kinds.pop(0) if kinds and kinds[0] in _SCOPES else _SYNONYMS[tag]
            for kind in kinds:
                notes.append((self.tag("has_synonym_type"), self._names.term(kind)))
        self.state(subject, self.tag(tag), plain(text), notes)

    def _property_value(self, subject: Term, parts: list[str], notes: Notes) -> None:
        match parts:
            case [name, text, datatype]:
                value = literal(unquoted(text), self._names.term(datatype))
            case [name, text]:
                value = plain(unquoted(text)) if text[0] == '"' else self._names.term(text)
            case _:
                raise InputError('it is not a property with an id, or with "text" and a datatype')
        self.state(subject, self.property(self._names.relation(name)), value, notes)


def plain(text: str) -> Term:
    """Return the text as a string literal, quickly if it needs no escapes."""
    return literal(text) if _NEEDS_ESCAPES.search(text) else f'"{text}"'
