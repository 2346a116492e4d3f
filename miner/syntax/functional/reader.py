"""Reading one typed or stored axiom in functional syntax. Escapes are those of N-Triples."""

from collections.abc import Callable, Mapping

from miner.errors import InputError
from miner.model.axioms import Axiom
from miner.model.terms import Term, iri
from miner.model.vocabulary import STANDARD_PREFIXES
from miner.syntax.functional.calls import escaped_literal
from miner.syntax.functional.interpreting import StructureError, axiom_of
from miner.syntax.functional.scanner import Span, scan
from miner.syntax.functional.writer import Call


def parse_axiom(
    text: str,
    prefixes: Mapping[str, str] | None = None,
    resolve: Callable[[str], Term] | None = None,
) -> Axiom:
    """Parse one axiom. `resolve` finds the entity meant by a name that has no known prefix."""
    spans = _spans(text, prefixes or {}, resolve)
    try:
        return axiom_of(_only_call(spans, text))
    except StructureError as error:
        start = next((span.start for span in spans if span.value is error.part), spans[-1].start)
        raise InputError.at(error.reason, text, start) from None


def parse_call(
    text: str,
    prefixes: Mapping[str, str] | None = None,
    resolve: Callable[[str], Term] | None = None,
) -> Call:
    """Parse one axiom as it is written, with its annotations, and do not interpret it."""
    return _only_call(_spans(text, prefixes or {}, resolve), text)


def _spans(
    text: str, prefixes: Mapping[str, str], resolve: Callable[[str], Term] | None
) -> list[Span]:
    def read_name(name: str) -> Term:
        if name.startswith("<"):
            return iri(name[1:-1])
        if name.startswith("_:"):
            return name
        prefix, colon, rest = name.partition(":")
        namespace = prefixes.get(prefix, STANDARD_PREFIXES.get(prefix))
        if colon and namespace is not None:
            return iri(namespace + rest.replace("\\", ""))
        if resolve:
            return resolve(name)
        raise InputError(f"unknown prefix '{prefix}:'" if colon else f"{name!r} is not an IRI")

    return list(scan(text, read_name, escaped_literal))


def _only_call(spans: list[Span], text: str) -> Call:
    """Return the one outermost call, which must be all that the text holds."""
    outermost = [span for span in spans if not span.depth]
    if len(outermost) == 1 and isinstance(outermost[0].value, Call):
        return outermost[0].value
    start = 0
    if outermost:
        at_fault = outermost[1] if len(outermost) > 1 else outermost[0]
        start = at_fault.start
    raise InputError.at("expected one axiom, such as SubClassOf(:City :Place)", text, start)
