"""Reading a whole ontology document in Manchester syntax: its header and its frames."""

from dataclasses import dataclass, field

from miner.jobs import Job
from miner.model.terms import Term, address_of, is_iri
from miner.syntax.functional.writer import Argument, Call
from miner.syntax.notations import CLASS_NOTATIONS, PROPERTY_NOTATIONS
from miner.syntax.owl.manchester_words import FileReader
from miner.syntax.owl.rdf_writer import ENTITY_TYPES
from miner.syntax.owl.structure import Item, OwlDocument

FRAME_KINDS = {f"{kind.removeprefix('Named')}:": kind for kind in ENTITY_TYPES}
_CLASS_SECTIONS = {f"{word}:": notation.functional for word, notation in CLASS_NOTATIONS.items()}
_PROPERTY_SECTIONS = {
    f"{word}:": notation.functional for word, notation in PROPERTY_NOTATIONS.items()
}
_INDIVIDUAL_SECTIONS = {"SameAs:": "SameIndividual", "DifferentFrom:": "DifferentIndividuals"}
_LISTS = (
    *("EquivalentClasses:", "DisjointClasses:", "EquivalentProperties:", "DisjointProperties:"),
    *("SameIndividual:", "DifferentIndividuals:"),
)
_TOP_KEYWORDS = frozenset({*FRAME_KINDS, *_LISTS, "Rule:"})


@dataclass
class ManchesterDocument(OwlDocument):
    """A document that also records its frames, and whether it has names without a prefix."""

    frames: list[Item] = field(default_factory=list)  # each `Kind(subject)` with all its sections
    has_bare_names: bool = False


def read_manchester(text: str, base: str, job: Job) -> ManchesterDocument:
    document = ManchesterDocument(base, job, close=len(text))
    _FrameReader(text, document).read()
    return document


class _FrameReader(FileReader):
    """A parser that adds each entry of a Manchester file to the document as a call."""

    def __init__(self, text: str, document: ManchesterDocument) -> None:
        super().__init__(text, document)
        self._manchester = document

    def read(self) -> None:
        self._header()
        self._learn_kinds()
        while keyword := self.peek():
            start = self.position()
            if keyword not in _TOP_KEYWORDS:
                self.expected("a frame such as Class:, or a section of the one before")
            self.take()
            if keyword in FRAME_KINDS:
                frame = self._frame(FRAME_KINDS[keyword], start)
                self._manchester.frames.append(Item(frame, start, self.end()))
            else:
                annotations = self._annotations()
                call = self._rule() if keyword == "Rule:" else self._list(keyword[:-1])
                self._add(start, call.name, *annotations, *call.arguments)
        self._manchester.has_bare_names = self.has_bare_names

    def _header(self) -> None:
        """Take the prefixes, and the ontology's IRIs, imports and annotations."""
        while self.skip("Prefix:"):
            if not self.peek().endswith(":"):
                self.expected("a prefix such as owl:")
            prefix = self.take()[:-1]
            self.document.prefixes[prefix] = address_of(self.name())
        if self.skip("Ontology:"):
            while self.peek() and not self.at_keyword() and len(self.document.iris) < 2:
                self.document.iris.append(self.name())
        while self.peek() in ("Import:", "Annotations:"):
            start = self.position()
            if self.skip("Import:"):
                calls = [Call("Import", (self.name(),))]
            else:
                calls = self._annotations()
            for call in calls:
                self._add(start, call.name, *call.arguments)

    def _learn_kinds(self) -> None:
        """Look ahead through all the frames for the kind of each name.

        A name may be used before its frame says that it is a data property or a datatype.
        """
        place = self.place
        while keyword := self.take():
            if keyword in FRAME_KINDS:
                self.document.job.check()
                self._annotations()
                self.framed.add(self.peek())
            if keyword in ("DataProperty:", "ObjectProperty:", "Datatype:"):
                self.kinds.setdefault(str(self.property()), keyword[:-1])
        self.place = place

    def _frame(self, kind: str, start: int) -> Call:
        """Take a frame after its keyword, add its axioms, and return `Kind(subject)`."""
        annotations = self._annotations()
        subject: Argument
        if kind == "Class":
            subject = self.expression()
        elif kind == "ObjectProperty":
            subject = self.property()
        else:
            subject = self.name()
        if isinstance(subject, str) and is_iri(subject):
            self._add(start, "Declaration", *annotations, Call(kind, (subject,)))
        while self.at_keyword() and self.peek() not in _TOP_KEYWORDS:
            keyword_at = self.place
            keyword = self.take()
            while True:
                start, annotations = self.position(), self._annotations()
                call = self._entry(kind, keyword, subject)
                if call is None:
                    self.place = keyword_at
                    self.expected(f"a section of {kind}:")
                self._add(start, call.name, *annotations, *call.arguments)
                if not self.skip(","):
                    break
        return Call(kind, (subject,))

    def _entry(self, kind: str, keyword: str, subject: Argument) -> Call | None:
        """Take one entry of a section, or return None if the frame has no such section."""
        match kind, keyword:
            case _, "Annotations:":
                return Call("AnnotationAssertion", (self.name(), subject, self.value()))
            case "Class", "SuperClassOf:":
                return Call("SubClassOf", (self.expression(), subject))
            case "Class", "Individuals:":
                return Call("ClassAssertion", (subject, self.name()))
            case "Class", "DisjointUnionOf:":
                return Call("DisjointUnion", (subject, *self.several(self.expression)))
            case "Class", "HasKey:":
                keys = self.several(self.property)
                while self.peek() and not self.at_keyword():  # the commas are optional
                    keys += self.several(self.property)
                return Call("HasKey", (subject, Call("", tuple(keys)), Call("", ())))
            case "Class", _ if keyword in _CLASS_SECTIONS:
                return Call(_CLASS_SECTIONS[keyword], (subject, self.expression()))
            case "Datatype", "EquivalentTo:":
                return Call("DatatypeDefinition", (subject, self.expression(data=True)))
            case "NamedIndividual", _:
                return self._about_individual(keyword, subject)
            case "ObjectProperty" | "DataProperty" | "AnnotationProperty", _:
                return self._about_property(kind.removesuffix("Property"), keyword, subject)
        return None

    def _about_property(self, side: str, keyword: str, subject: Argument) -> Call | None:
        if keyword == "Characteristics:":
            return Call(f"{self.take()}{side}Property", (subject,))
        if keyword == "SubPropertyChain:":
            chain = Call("ObjectPropertyChain", tuple(self.several(self.property, "o")))
            return Call("SubObjectPropertyOf", (chain, subject))
        if keyword == "SuperPropertyOf:":
            return Call(f"Sub{side}PropertyOf", (self.property(), subject))
        if keyword not in _PROPERTY_SECTIONS:
            return None
        data = side == "Data" and keyword == "Range:"
        other = self.expression(data) if keyword in ("Domain:", "Range:") else self.property()
        return Call(_PROPERTY_SECTIONS[keyword].format(side), (subject, other))

    def _about_individual(self, keyword: str, subject: Argument) -> Call | None:
        if keyword == "Types:":
            return Call("ClassAssertion", (self.expression(), subject))
        if keyword == "Facts:":
            is_negative = self.skip("not")
            name = "NegativeObjectPropertyAssertion" if is_negative else "ObjectPropertyAssertion"
            return Call(name, (self.property(), subject, self.value()))
        if keyword in _INDIVIDUAL_SECTIONS:
            return Call(_INDIVIDUAL_SECTIONS[keyword], (subject, self.name()))
        return None

    def _list(self, name: str) -> Call:
        read = self.expression if name.endswith("Classes") else self.property
        return Call(name, tuple(self.several(read)))

    def _rule(self) -> Call:
        body = Call("Body", tuple(self.several(self._atom) if self.peek() != "->" else ()))
        self.require("->")
        return Call("DLSafeRule", (body, Call("Head", tuple(self.several(self._atom)))))

    def _atom(self) -> Call:
        """Take one atom of a SWRL rule."""
        comparison = _INDIVIDUAL_SECTIONS.get(f"{self.peek()}:")
        data = self.data_follows()
        if comparison:
            predicate: Argument = self.take()
        else:
            predicate = self.property() if self.peek() == "inverse" else self.primary(data)
        self.require("(")
        arguments = self.several(self._rule_argument)
        self.require(")")
        if comparison:
            return Call(f"{comparison}Atom", tuple(arguments))
        if "swrlb#" in str(predicate) or len(arguments) > 2:
            name = "BuiltIn"
        elif len(arguments) == 1:
            name = "DataRange" if data else "Class"
        else:
            name = self.kinds.get(str(predicate), "ObjectProperty")
        return Call(f"{name}Atom", (predicate, *arguments))

    def _rule_argument(self) -> Argument:
        if self.skip("?"):
            name = self.peek()
            bare = name.isidentifier() and self.skip(name)
            return Call("Variable", (f"<urn:swrl:var#{name}>" if bare else self.name(),))
        return self.value()

    def _annotations(self) -> list[Call]:
        def annotation() -> Call:
            with self.nested():
                arguments: tuple[Call | Term, ...] = (*self._annotations(), self.name())
                return Call("Annotation", (*arguments, self.value()))

        return self.several(annotation) if self.skip("Annotations:") else []

    def _add(self, start: int, name: str, *arguments: Argument) -> None:
        """Add a call that reaches from `start` to the word last taken."""
        self.document.add(Call(name, arguments), start, self.end())
