"""Reading a whole OBO document as triples, a stanza at a time."""

import re
from collections.abc import Iterator
from contextlib import suppress
from urllib.parse import quote

from miner.errors import InputError, LimitError
from miner.files.iris import resolve
from miner.jobs import Job
from miner.model.terms import Term, Triple
from miner.model.vocabulary import OWL, RDF
from miner.syntax.functional.writer import Call
from miner.syntax.obo.logic import LOGICAL_TAGS, Inexpressible, Logic
from miner.syntax.obo.names import OBO, OBO_IN_OWL, OboNames, Typedef, whole
from miner.syntax.obo.remarks import Remarks, plain
from miner.syntax.obo.stanzas import (
    Qualifiers,
    Stanza,
    described_xref,
    stanzas,
    unescaped,
    value_and_qualifiers,
)
from miner.syntax.owl.functional import read_functional
from miner.syntax.owl.rdf_writer import ENTITY_TYPES, TripleMapper

_KINDS = {"Term": OWL.Class, "Typedef": OWL.ObjectProperty, "Instance": OWL.NamedIndividual}
_MACROS = ("treat-xrefs-as-", "logical-definition-view-relation")
_SCHEME = re.compile(r"[A-Za-z][A-Za-z0-9+.-]+:")
_QUOTED_VALUE = re.compile(r'=\s*+"')
_BATCH_SIZE = 5_000
_LISTED_AT_MOST = 10


class OboReader:
    """A reader of one OBO document. Without `axiom_notes` it omits the annotations of axioms.

    A logical clause that cannot be read is an error. Any other is left out, with a warning.
    """

    def __init__(
        self, text: str, source: object, base: str, job: Job, axiom_notes: bool = True
    ) -> None:
        self._text = re.sub(r"\r\n?", "\n", text) if "\r" in text else text
        self._source, self._base, self._job = source, base, job
        self._mapper = TripleMapper("n")
        self._names = OboNames()
        self._remarks = Remarks(self._names, self._mapper.triples, axiom_notes)
        self._logic = Logic(self._names, self._remarks, self._mapper)
        self._default_namespace = ""
        self._is_obo = False
        self._first_unquoted = 0  # the first line with a qualifier that lacks its quotes
        self._left_out: list[InputError] = []

    @property
    def prefixes(self) -> dict[str, str]:
        return {"obo": str(OBO), "oboInOwl": str(OBO_IN_OWL)} | self._names.id_spaces

    def batches(self) -> Iterator[list[Triple]]:
        """Yield the document's triples in batches, and then warn of what was left out."""
        triples = self._mapper.triples
        for stanza in self._job.stoppable(stanzas(self._text, only="Typedef")):
            self._learn_typedef(stanza)
        for stanza in stanzas(self._text):
            if stanza.kind in _KINDS:
                self._is_obo = True
                self._read_entity(stanza)
            elif stanza.kind:
                self._leave_out(f"[{stanza.kind}]", "there is no such stanza", stanza.line)
            else:
                self._read_header(stanza)
            if len(triples) >= _BATCH_SIZE:
                self._job.check()
                yield triples.copy()
                triples.clear()
        self._logic.add_definitions()
        self._remarks.declare_properties()
        if self._left_out and not self._is_obo:
            reason = "this is not valid OBO: it has no stanza and no format-version"
            raise InputError(reason, self._source, self._left_out[0].line)
        yield triples
        self._warn()

    def _warn(self) -> None:
        if self._first_unquoted:
            reason = "a qualifier's value has no quotes; it and any others are read as if they had"
            self._job.warn(str(InputError(reason, self._source, self._first_unquoted)))
        for fault in self._left_out[:_LISTED_AT_MOST]:
            self._job.warn(str(fault))
        if (more := len(self._left_out) - _LISTED_AT_MOST) > 0:
            self._job.warn(str(InputError(f"{more:,} more lines are left out", self._source)))

    def _clauses(self, stanza: Stanza) -> list[tuple[int, str, str]]:
        """Return each clause's line number, its tag, and what follows the tag."""
        clauses = []
        for number, line in enumerate(stanza.lines, stanza.line):
            tag, _, rest = line.partition(":")
            if (tag := tag.strip()) and tag[0] != "!":
                clauses.append((number, tag, rest))
        return clauses

    def _values(self, clauses: list[tuple[int, str, str]], wanted: str) -> Iterator[str]:
        """Yield the values of one tag. A bad clause is skipped, and is reported in its turn."""
        for _, tag, rest in clauses:
            if tag == wanted:
                with suppress(InputError):
                    value, _ = value_and_qualifiers(tag, rest)
                    if value:
                        yield value

    def _learn_typedef(self, stanza: Stanza) -> None:
        clauses = self._clauses(stanza)
        name = next(self._values(clauses, "id"), "")
        typedef = self._names.typedefs.setdefault(name, Typedef())
        for value in self._values(clauses, "xref"):
            xref, _ = described_xref(value)
            if xref and " " not in xref and xref[0] != '"':
                typedef.xrefs.append(xref)
        typedef.is_metadata |= "true" in self._values(clauses, "is_metadata_tag")
        typedef.is_class_level |= "true" in self._values(clauses, "is_class_level")

    def _read_entity(self, stanza: Stanza) -> None:
        clauses, remarks = self._clauses(stanza), self._remarks
        name = next(self._values(clauses, "id"), "")
        if not name or name[0] == '"':
            reason = f"this is not valid OBO: the [{stanza.kind}] has no `id:`"
            raise InputError(reason, self._source, stanza.line + 1)
        subject, kind = self._entity(name, _KINDS[stanza.kind])
        logical, has_namespace = LOGICAL_TAGS[kind], False
        for number, tag, rest in clauses:
            try:
                value, qualifiers = value_and_qualifiers(tag, rest)
                if qualifiers and len(_QUOTED_VALUE.findall(rest)) < len(qualifiers):
                    self._first_unquoted = self._first_unquoted or number
                if tag in logical:
                    self._logic.add(subject, kind, tag, value, qualifiers)
                    continue
                if tag == "id" and value != name:
                    raise InputError("the stanza has an id already; is a [Term] missing?")
                remarks.add(subject, tag, value, qualifiers)
                has_namespace |= tag == "namespace"
                if tag == "alt_id" and kind != OWL.AnnotationProperty:
                    remarks.add_merged(self._names.term(value), subject, kind)
            except InputError as error:
                is_essential = tag in logical or tag == "id"
                is_fatal = is_essential and type(error) is not Inexpressible
                self._fault(tag, error.reason, number, is_fatal)
        if self._default_namespace and not has_namespace:
            remarks.add(subject, "namespace", self._default_namespace, [])

    def _entity(self, name: str, kind: Term) -> tuple[Term, Term]:
        """Declare the subject of a stanza, and return its IRI and its type."""
        if kind != OWL.ObjectProperty:
            return self._remarks.declared(self._names.term(name), kind), kind
        subject = self._names.relation(name)
        if self._names.typedefs[name].is_metadata:
            kind = OWL.AnnotationProperty
        if self._names.expanded(name) != name:
            self._remarks.state(subject, self._remarks.tag("shorthand"), plain(name), [])
        return self._remarks.declared(subject, kind), kind

    def _read_header(self, stanza: Stanza) -> None:
        clauses, ontology = self._clauses(stanza), "_:ontology"
        self._is_obo = any(tag in ("format-version", "ontology") for _, tag, _ in clauses)
        for space, *rest in map(str.split, self._values(clauses, "idspace")):
            if rest and _SCHEME.match(rest[0]):
                self._names.id_spaces[space] = whole(unescaped(rest[0]))[1:-1]
        self._default_namespace = next(self._values(clauses, "default-namespace"), "")
        if name := unescaped(next(self._values(clauses, "ontology"), "")):
            self._names.ontology = name
            ontology = whole(name if _SCHEME.match(name) else f"{OBO}{name}.owl")
        self._remarks.state(ontology, RDF.type, OWL.Ontology, [])
        for number, tag, written in clauses:
            try:
                self._header_clause(ontology, tag, *value_and_qualifiers(tag, written))
            except InputError as error:
                self._fault(tag, error.reason, number, isinstance(error, LimitError))
        if macros := sorted({tag for _, tag, _ in clauses if tag.startswith(_MACROS)}):
            reason = f"as in Protégé, no axioms are made from {', '.join(macros)}"
            self._job.warn(str(InputError(reason, self._source)))

    def _header_clause(self, ontology: Term, tag: str, value: str, qualifiers: Qualifiers) -> None:
        name = self._names.ontology
        if tag == "owl-axioms":
            self._read_owl(unescaped(value))
        elif tag in ("subsetdef", "synonymtypedef"):
            self._remarks.add_definition(tag, value, qualifiers)
        elif tag == "import" and value:
            self._remarks.state(ontology, OWL.imports, self._imported(unescaped(value)), [])
        elif tag == "data-version" and value and ontology[0] == "<":
            version = whole(f"{OBO}{name}/{unescaped(value)}/{name}.owl")
            self._remarks.state(ontology, OWL.versionIRI, version, [])
        elif tag == "idspace":
            if next(iter(value.split()), "") not in self._names.id_spaces:
                raise InputError("it is not written as a prefix and an IRI")
        elif tag != "ontology":
            self._remarks.add(ontology, tag, value, qualifiers)

    def _imported(self, name: str) -> Term:
        """Return the IRI of an import, given as an IRI, a file, or an id of the OBO Foundry."""
        if _SCHEME.match(name):
            return whole(name)
        if self._base and ("." in name or "/" in name):
            return whole(resolve(quote(name, errors="replace"), self._base))
        return whole(f"{OBO}{name}.owl")

    def _read_owl(self, text: str) -> None:
        """Add the axioms of an `owl-axioms` clause, which is in functional syntax."""
        for call, _, _ in read_functional(text, self._base, self._job).items:
            match call:
                case Call("Declaration", (Call(kind, (str(term),)),)) if (
                    kind in ENTITY_TYPES and term[0] == "<"
                ):
                    self._remarks.declared(term, ENTITY_TYPES[kind])
                case Call(name) if name not in ("Import", "Annotation"):
                    self._mapper.axiom(call)

    def _fault(self, tag: str, reason: str, line: int, is_fatal: bool) -> None:
        """Raise an error for a clause that cannot be read, or else note that it is left out."""
        if is_fatal or tag.startswith("<<<<<<< "):  # which starts a merge conflict
            raise InputError(f"this {tag[:40]} is not valid OBO: {reason}", self._source, line)
        self._leave_out(repr(tag[:40]), reason, line)

    def _leave_out(self, what: str, reason: str, line: int) -> None:
        self._left_out.append(InputError(f"{what} is left out: {reason}", self._source, line))
