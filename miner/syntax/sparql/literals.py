"""SPARQL conditions on a single value: what it equals, its datatype, its order, its text."""

from collections import defaultdict
from collections.abc import Iterable

from miner.model.datatypes import OWL2_DATATYPES, with_supertypes
from miner.model.terms import Term, datatype_of, is_literal, language_of
from miner.model.values import CHECKED_DATATYPES, value_of
from miner.model.vocabulary import RDF, XSD
from miner.syntax.sparql.logic import FALSE, TRUE, all_of, among, any_of
from miner.syntax.sparql.terms import quoted, written

_YEAR, _MONTH = "-?[0-9]{4,}", "(0[1-9]|1[0-2])"
_LEAP_YEAR = "-?[0-9]*([0-9]{2}(0[48]|[2468][048]|[13579][26])|([02468][048]|[13579][26])00)"
_DAY = (
    f"({_YEAR}-({_MONTH}-(0[1-9]|1[0-9]|2[0-8])|(0[13-9]|1[0-2])-(29|30)|(0[13578]|1[02])-31)"
    f"|{_LEAP_YEAR}-02-29)"
)
_CLOCK = "([01][0-9]|2[0-4]):[0-5][0-9]:[0-5][0-9]([.][0-9]+)?"
_ZONE = "(Z|[+-](0[0-9]|1[0-4]):[0-5][0-9])"
_FORMS = {
    XSD.boolean: "(true|false|1|0)",
    XSD.dateTime: f"{_DAY}T{_CLOCK}{_ZONE}?",
    XSD.dateTimeStamp: f"{_DAY}T{_CLOCK}{_ZONE}",
    XSD.date: f"{_DAY}{_ZONE}?",
    XSD.time: f"{_CLOCK}{_ZONE}?",
    XSD.gYear: f"{_YEAR}{_ZONE}?",
    XSD.gYearMonth: f"{_YEAR}-{_MONTH}{_ZONE}?",
}
_FAMILIES = ("number", "string", "boolean", "dateTime", "date", "time", "gYear", "gYearMonth")


def datatypes_within(datatype: Term) -> list[Term]:
    """Return the datatype and the known datatypes that are derived from it."""
    known = OWL2_DATATYPES | {datatype, RDF.langString}
    return sorted(other for other in known if datatype in with_supertypes(other))


def is_one_of(value: str, members: Iterable[Term]) -> str:
    ordered = sorted(members)
    nodes = [written(term) for term in ordered if not is_literal(term)]
    literals = (_is_the_literal(value, term) for term in ordered if is_literal(term))
    return any_of(among(value, nodes), *literals)


def has_datatype(value: str, datatypes: Iterable[Term]) -> str:
    """Return the condition that the value is well formed and has one of the datatypes."""
    by_form: dict[str, list[str]] = defaultdict(list)
    tagged = FALSE
    for datatype in datatypes:
        if datatype == RDF.langString:
            tagged = f'(LANG({value}) != "")'
        else:
            by_form[_well_formed(value, datatype)].append(written(datatype))
    typed = (all_of(among(f"DATATYPE({value})", names), form) for form, names in by_form.items())
    untagged = all_of(f'(LANG({value}) = "")', any_of(*typed))
    return all_of(f"isLiteral({value})", any_of(tagged, untagged))


def is_bounded(value: str, operator: str, limit: Term) -> str:
    """Return the condition that the value can be compared with the limit, and compares so."""
    if (parsed := value_of(limit)) is None:
        return FALSE
    return _ordered(
        value, operator, written(limit), parsed.family, _in_family(value, parsed.family)
    )


def are_ordered(first: str, operator: str, second: str) -> str:
    """Return the condition that two values are of one family, such as numbers, and compare so."""
    conditions = []
    for family in _FAMILIES:
        comparable = _in_family(first, family), _in_family(second, family)
        conditions.append(_ordered(first, operator, second, family, *comparable))
    return any_of(*conditions)


def has_length(value: str, operator: str, length: int) -> str:
    return all_of(f"!isBlank({value})", f"(STRLEN(STR({value})) {operator} {length:d})")


def matches(value: str, regex: str, flags: str = "") -> str:
    options = f", {quoted(flags)}" if flags else ""
    return all_of(f"!isBlank({value})", f"REGEX(STR({value}), {quoted(regex)}{options})")


def has_language(value: str, ranges: Iterable[str]) -> str:
    fitting = (f"langMatches(LANG({value}), {quoted(tag)})" for tag in sorted(ranges))
    return all_of(f"isLiteral({value})", f'(LANG({value}) != "")', any_of(*fitting))


def _is_the_literal(value: str, term: Term) -> str:
    """Return the condition that the value is exactly this literal, whatever the server."""
    text, datatype = written(term), datatype_of(term)
    same = f"sameTerm({value}, {text})"
    if language_of(term):
        return same
    stored = f"DATATYPE({text})"  # a store may have changed it, in the data and in the query
    if datatype == XSD.string:  # Virtuoso keeps the two spellings of a string apart
        same = any_of(same, f"sameTerm({value}, {text}^^{XSD.string})")
        stored = datatype
    # It also takes 1, 1.0 and true for the same.
    alike = (f"isLiteral({value})", f'(LANG({value}) = "")', f"(DATATYPE({value}) = {stored})")
    return all_of(*alike, same)


def _well_formed(value: str, datatype: Term) -> str:
    if datatype in _FORMS:
        return f'REGEX(STR({value}), "^{_FORMS[datatype]}$")'
    return f"isNumeric({value})" if datatype in CHECKED_DATATYPES else TRUE


def _in_family(value: str, family: str) -> str:
    if family == "number":
        return all_of(f"isNumeric({value})", f"(DATATYPE({value}) != {XSD.boolean})")
    datatypes = [XSD[family]]
    if family == "dateTime":
        datatypes.append(XSD.dateTimeStamp)
    return has_datatype(value, datatypes)


def _ordered(first: str, operator: str, second: str, family: str, *comparable: str) -> str:
    """Return the comparison of two values, guarded by the conditions that make it meaningful."""
    if family == "string":
        first, second = f"STR({first})", f"STR({second})"
    return all_of(*comparable, f"COALESCE({first} {operator} {second}, false)")
