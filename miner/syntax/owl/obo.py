"""An ontology in OBO format, translated to OWL by horned-owl."""

import re

from miner.errors import InputError
from miner.jobs import Job
from miner.syntax.owl.functional import read_functional
from miner.syntax.owl.structure import OwlDocument

# Older files are often loose in these tags, none of which says anything logical.
_REMARK = re.compile(
    r"^(?:def|comment|xref\w*|\w*synonym\w*|subset\w*|alt_id|created_by|creation_date|date"
    r"|property_value|consider|replaced_by|remark|saved-by|auto-generated-by):.*",
    re.MULTILINE,
)
_PLACE = re.compile(r"line_col: \w+\(\((\d+), (\d+)\)")


def read_obo(text: str, base: str, job: Job) -> OwlDocument:
    text = re.sub(r"\r\n?", "\n", text).rstrip("\n") + "\n"
    try:
        translated = _as_functional(text)
    except InputError:
        translated = _as_functional(_REMARK.sub("", text))
    document = read_functional(translated, base, job)
    document.items.sort(key=lambda item: translated[item.start : item.end])
    return document


def _as_functional(text: str) -> str:
    import pyhornedowl

    try:
        return pyhornedowl.open_ontology_from_string(text, "obo").save_to_string("ofn")
    except BaseException as error:
        # A panic in the library is not an Exception, and its class cannot be imported.
        if not isinstance(error, ValueError) and type(error).__name__ != "PanicException":
            raise
        if place := _PLACE.search(str(error)):
            line, column = map(int, place.groups())
            raise InputError("this is not valid OBO", None, line, column) from None
        raise InputError(f"this is not valid OBO: {str(error)[:200]}") from None
