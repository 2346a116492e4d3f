"""Insertions into Manchester syntax."""

import re
from collections.abc import Iterator, Sequence

from miner.jobs import Job
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.expressions import Part
from miner.model.terms import Term, local_name
from miner.ontology.insertion.additions import Addition, Unwritable, subject_of
from miner.ontology.insertion.layout import Insertion, Layout, most_common
from miner.ontology.insertion.spelling import name_speller, with_owl_literals
from miner.ontology.source import OntologyFile
from miner.syntax.functional.writer import Call, written_arguments
from miner.syntax.manchester.writer import KEYWORDS, ManchesterWriter
from miner.syntax.notations import NOTATIONS
from miner.syntax.owl.manchester import ManchesterDocument, read_manchester
from miner.syntax.owl.manchester_words import BARE_DATATYPES
from miner.syntax.tokens import Token, plain_text, spaced

_SECTION = re.compile(r"^([ \t]+)[A-Z][A-Za-z]+:([ \t]*)(?:[\r\n]+([ \t]*))?", re.MULTILINE)
_NOT_BARE = {word.lower() for word in (*KEYWORDS, *BARE_DATATYPES, "o", "true", "false", "length")}


def manchester_insertions(
    file: OntologyFile, additions: Sequence[Addition], near: bool, job: Job
) -> Iterator[Insertion]:
    """Yield insertions that add sections to existing frames where they can, and else new frames."""
    layout = Layout(file.document.text)
    document = read_manchester(layout.text, file.document.base, job)
    writer = _Writer(layout.text, document)
    whole_lines = [frame for frame in document.frames if near and layout.ends_line(frame.end)]
    end_of_frame = {frame.call: frame.end for frame in reversed(whole_lines)}
    end_of_kind = {frame.call.name: frame.end for frame in whole_lines}
    end = whole_lines[-1].end if whole_lines else len(layout.text)
    sections: dict[Call, list[str]] = {}
    loose: list[str] = []
    for addition in additions:
        frame, lines = writer.section(addition)
        (sections.setdefault(frame, []) if frame else loose).extend(lines)
    # What joins an existing frame must come before any new frame at the same place.
    yield from (
        layout.after(end_of_frame[frame], lines)
        for frame, lines in sections.items()
        if frame in end_of_frame
    )
    for frame, lines in sections.items():
        if frame not in end_of_frame:
            yield layout.after(
                end_of_kind.get(frame.name, end), ["", writer.heading(frame), *lines]
            )
    yield layout.after(end, loose)
    if end == len(layout.text):
        yield layout.after(end, [""])


class _PartWriter(ManchesterWriter):
    """A Manchester writer that always writes the filler of a data property's cardinality.

    Protégé cannot read such a cardinality without one.
    """

    def part(self, part: Part) -> list[Token]:
        is_bare = isinstance(part, ex.Cardinality) and part.filler == ex.LITERAL
        return spaced(super().part(part), self.part(ex.LITERAL)) if is_bare else super().part(part)


class _Writer:
    """A writer of frames and sections in the layout and spelling of one Manchester file."""

    def __init__(self, text: str, document: ManchesterDocument) -> None:
        self._name = name_speller(text, document.base, document.prefixes)
        self._frames = {frame.call.arguments[0]: frame.call for frame in reversed(document.frames)}
        self._has_bare_names = document.has_bare_names
        self._spell = with_owl_literals(self._bare_if_usual)
        self._parts = _PartWriter(self._spell)
        usual: tuple[str, str, str] = most_common(_SECTION.findall(text), ("    ", " ", ""))
        # The margin of a keyword, the space after it, and the margin of an entry on its own line.
        self._margin, self._space, self._deeper = usual
        self._is_spaced = bool(re.search(r"\n[ \t]*\r?\n[ \t]+[A-Z][A-Za-z]+:", text))

    def heading(self, frame: Call) -> str:
        return f"{frame.name.removeprefix('Named')}: {self._spell(str(frame.arguments[0]))}"

    def section(self, addition: Addition) -> tuple[Call | None, list[str]]:
        """Return the frame that the addition belongs in, if any, and its lines."""
        call, axiom, subject = addition.call, addition.axiom, subject_of(addition.call)
        if axiom is None:
            return next(argument for argument in call.arguments if isinstance(argument, Call)), []
        if (
            call.name == "AnnotationAssertion"
            and subject
            and (subject in self._frames or addition.subject_kind)
        ):
            frame = self._frames.get(subject) or Call(addition.subject_kind, (subject,))
            *_, property, _, value = call.arguments
            entry = f"{self._spell(str(property))} {self._spell(str(value))}"
            return frame, self._section("Annotations", entry, addition)
        if isinstance(axiom, ax.OtherAxiom):
            raise Unwritable(f"{axiom.kind} of this form is not written in Manchester syntax")
        parts = list(written_arguments(axiom))
        if isinstance(axiom, ax.HasKey):  # data properties last, as in functional syntax
            parts.sort(key=lambda part: isinstance(part, ex.DataProperty))
        if isinstance(axiom, ax.NaryAxiom) and (len(parts) > 2 or subject is None):
            return None, ["", *self._lines("", type(axiom).__name__, self._listed(parts), addition)]
        subjects = parts[-1:] if isinstance(axiom, ax.PropertyChain) else parts
        first = next((part for part in subjects if _is_named(part, subject)), None)
        if first is None or subject is None:
            raise Unwritable("Manchester syntax has no frame for an axiom with no named subject")
        parts.remove(first)
        if isinstance(axiom, ax.Characteristic):
            keyword, entry = "Characteristics", str(axiom.trait)
        elif isinstance(axiom, ax.PropertyChain):
            keyword, entry = "SubPropertyChain", plain_text(self._parts.chain(axiom.steps))
        else:
            keyword, entry = NOTATIONS[type(axiom)].manchester, self._listed(parts)
        return Call(type(first).__name__, (subject,)), self._section(keyword, entry, addition)

    def _section(self, keyword: str, entry: str, addition: Addition) -> list[str]:
        lines = self._lines(self._margin, keyword, entry, addition)
        return ["", *lines] if self._is_spaced else lines

    def _lines(self, margin: str, keyword: str, entry: str, addition: Addition) -> list[str]:
        notes = ", ".join(" ".join(map(self._spell, note)) for note in addition.annotations)
        if not self._deeper and not notes:
            return [f"{margin}{keyword}:{self._space or ' '}{entry}"]
        deeper = (self._deeper or self._margin * 2) if margin else self._margin
        annotated = [f"{deeper}Annotations: {notes}"] if notes else []
        space = self._space if self._deeper else ""
        return [f"{margin}{keyword}:{space}", *annotated, deeper + entry]

    def _listed(self, parts: list[Part]) -> str:
        return ", ".join(plain_text(self._parts.part(part)) for part in parts)

    def _bare_if_usual(self, term: Term) -> str:
        """Spell a term, without the colon of the default prefix if the file does so."""
        name = self._name(term)
        is_plain = re.fullmatch(r":[A-Za-z]\w*", name) and local_name(term).lower() not in _NOT_BARE
        return name[1:] if self._has_bare_names and is_plain else name


def _is_named(part: Part, name: Term | None) -> bool:
    return isinstance(part, ex.Entity) and part.iri == name and not getattr(part, "inverse", False)
