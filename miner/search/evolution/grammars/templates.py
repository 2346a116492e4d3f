"""From phenotypes to statements. Each form is parsed once, and then only filled with terms."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache, partial

from miner.errors import InputError
from miner.files.limits import MAX_PHENOTYPE_CHARACTERS
from miner.model import axioms as ax
from miner.model.candidates import Statement
from miner.model.terms import Term, is_iri, is_literal
from miner.model.vocabulary import RDF, SH
from miner.search.evolution.grammars.builders import builder_of, literal_placeholder, placeholder
from miner.search.evolution.grammars.language import Form, Nonterminal, Phenotype, slots_of, text_of
from miner.syntax.axiom_list import MANCHESTER_VERBS
from miner.syntax.functional.reader import parse_axiom
from miner.syntax.manchester.reader import parse_manchester
from miner.syntax.manchester.typed_words import (
    as_keyword,
    words_of,
)
from miner.syntax.names import Kind, Names
from miner.syntax.shacl.reader import parse_shape

_AXIOM_START = re.compile(r"\s*[A-Z][A-Za-z]*\s*\(")
_TURTLE_TOKEN = re.compile(
    r"""<[^<>\s]*> | \"\"\".*?\"\"\" | "(?:[^"\\]|\\.)*" | '(?:[^'\\]|\\.)*' | \#[^\n]*
    | (?:[^\W\d][\w-]*)?:(?:(?:[\w:%.-]|\\.)*(?:[\w:%-]|\\.))? | \.\d | (?P<stop>\.)""",
    re.VERBOSE | re.DOTALL,
)
_MANCHESTER_START = re.compile(r"\s*[A-Z][A-Za-z]*:\s")  # as in `Functional: p`
_REMEMBERED_FORMS = 1 << 15
_SHOWN_CHARACTERS = 400


def parse_phenotype(
    text: str,
    prefixes: Mapping[str, str],
    names: Names | None = None,
    stand_ins: Mapping[Term, Term] | None = None,
) -> Statement:
    """Read an axiom in functional or Manchester syntax, or a shape in Turtle without subject."""
    if len(text) > MAX_PHENOTYPE_CHARACTERS:
        raise InputError(f"it is longer than {MAX_PHENOTYPE_CHARACTERS:,} characters")
    if _is_manchester(text):
        return parse_manchester(text, names or Names(), prefixes, stand_ins)
    if _AXIOM_START.match(text):
        axiom = parse_axiom(text, prefixes)
        if isinstance(axiom, ax.OtherAxiom):
            raise InputError("axioms of this kind cannot be scored")
        return axiom
    # All of it is about one subject, so a full stop can only mean that more may follow.
    body = _TURTLE_TOKEN.sub(lambda token: " ; " if token["stop"] else token.group(), text)
    used = [(name, base) for name, base in prefixes.items() if f"{name}:" in body]
    head = "".join(f"@prefix {name}: <{base}> . " for name, base in used)
    if str(SH) not in head + body:
        raise InputError(
            "it is neither an axiom in functional or Manchester syntax nor a shape in Turtle"
        )
    try:
        shape = parse_shape(f"{head}[] {body}\n.")
    except InputError as error:  # its place is in a document that the user never sees
        raise InputError(re.sub(r"Parser error [^:]*: ", "", error.reason)) from None
    if not shape.targets:
        raise InputError("the shape has no target, so it tests nothing")
    return shape


def describe_fault(phenotype: Phenotype, reason: str) -> str:
    """Word a fault with the phenotype's text, and the rules that made it."""
    text = " ".join(text_of(*phenotype).split())
    text = text if len(text) <= _SHOWN_CHARACTERS else f"{text[:_SHOWN_CHARACTERS]}…"
    rules = dict.fromkeys((step.owner.name, step.owner.line) for step in phenotype.form)
    made_by = ", ".join(f"<{name}> (line {line})" for name, line in rules)
    return f"the candidate `{text}` is faulty: {reason}. It was made by {made_by}"


class Template:
    """A form's statement, with placeholders for the terms that are only names.

    The other terms are `written_in` before parsing. `is_whole` says that no placeholder was lost in
    parsing, so that `build` gives what parsing the whole text would.
    """

    def __init__(
        self, form: Form, prefixes: Mapping[str, str], names: Names, written_in: Mapping[int, Term]
    ) -> None:
        firsts = {placeholder(at): slot.values[0] for at, slot in enumerate(slots_of(form))}
        count = len(firsts)
        fillers = [written_in.get(slot, placeholder(slot)) for slot in range(count)]
        self.statement = parse_phenotype(text_of(form, fillers), prefixes, names, firsts)
        slots, build = builder_of(self.statement)
        self.build: Callable[[Sequence[Term]], Statement] = build
        self.is_whole = len(slots) + len(written_in) == count


class Templates:
    """Turns phenotypes into statements, through the remembered template of each form."""

    def __init__(self, prefixes: Mapping[str, str], names: Names) -> None:
        self._prefixes = prefixes
        self._names = names
        self._of_data = names.entities(Kind.DATA_PROPERTY) | names.entities(Kind.DATATYPE)
        self._template = lru_cache(_REMEMBERED_FORMS)(self._parse)
        self._is_plain = lru_cache(None)(self._holds_only_names)
        self._has_names = lru_cache(None)(lambda slot: any(map(_is_name, slot.values)))
        self._special_slots = lru_cache(_REMEMBERED_FORMS)(self._find_special_slots)

    def of(self, form: Form) -> Template | None:
        """Return a template that shows what the form's statements are like, if it parses.

        Every slot that holds names has a placeholder. The others have a literal placeholder, or
        else their first value.
        """
        slots = enumerate(slots_of(form))
        firsts = [(at, slot.values[0]) for at, slot in slots if not self._has_names(slot)]
        marked = [
            (at, literal_placeholder(at) if is_literal(term) else term) for at, term in firsts
        ]
        return self._template(form, tuple(marked)) or self._template(form, tuple(firsts))

    def statement(self, phenotype: Phenotype) -> Statement:
        """Return what `parse_phenotype` makes of the phenotype's text, or raise what it raises."""
        form, terms = phenotype
        special = self._special_slots(form)
        written_in = tuple([(at, terms[at]) for at, odd in special if odd(terms[at])])
        template = self._template(form, written_in)
        if template and template.is_whole:
            return template.build(terms)
        return parse_phenotype(text_of(form, terms), self._prefixes, self._names)

    def only(self, form: Form) -> Template | None:
        """Return the template that makes all the statements of the form, if a single one does."""
        template = None if self._special_slots(form) else self.of(form)
        return template if template and template.is_whole else None

    def _find_special_slots(self, form: Form) -> list[tuple[int, Callable[[Term], bool]]]:
        """Return the slots with terms that cannot replace a placeholder, and the test for those."""
        slots = slots_of(form)
        by_kind = _is_manchester(text_of(form, [slot.values[0] for slot in slots]))
        return [
            (at, partial(self._is_odd, slot, by_kind))
            for at, slot in enumerate(slots)
            if not self._is_plain(slot, by_kind)
        ]

    def _holds_only_names(self, slot: Nonterminal, by_kind: bool) -> bool:
        return not any(self._is_odd(slot, by_kind, term) for term in slot.values)

    def _is_odd(self, slot: Nonterminal, by_kind: bool, term: Term) -> bool:
        """Tell whether a term must be written into the text, and cannot replace a placeholder.

        `by_kind` is for Manchester syntax, where only the kind of a name tells data from objects.
        """
        differs = by_kind and (term in self._of_data) != (slot.values[0] in self._of_data)
        return differs or not _is_name(term)

    def _parse(self, form: Form, written_in: tuple[tuple[int, Term], ...]) -> Template | None:
        try:
            return Template(form, self._prefixes, self._names, dict(written_in))
        except InputError:
            return None


def _is_manchester(text: str) -> bool:
    """Tell Manchester from functional syntax, which puts some of the same verbs first."""
    later = map(as_keyword, words_of(text)[1:])
    return bool(_MANCHESTER_START.match(text)) or not MANCHESTER_VERBS.isdisjoint(later)


def _is_name(term: Term) -> bool:
    """Tell whether a term is a mere name. Literals and SHACL's words change how a text reads."""
    return is_iri(term) and term not in SH and term != RDF.nil
