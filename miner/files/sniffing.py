"""Telling the syntax of a text from what it holds."""

import re
from enum import StrEnum
from pathlib import PurePosixPath

from miner.errors import InputError
from miner.files.compression import unpacked_name


class Syntax(StrEnum):
    """A syntax that can be read. The values are the names that messages use."""

    TURTLE = "Turtle"
    N_TRIPLES = "N-Triples"
    N_QUADS = "N-Quads"
    TRIG = "TriG"
    RDF_XML = "RDF/XML"
    JSON_LD = "JSON-LD"
    OWL_XML = "OWL/XML"
    FUNCTIONAL = "functional syntax"
    MANCHESTER = "Manchester syntax"
    OBO = "OBO"

    @property
    def is_rdf(self) -> bool:
        return self not in (Syntax.OWL_XML, Syntax.FUNCTIONAL, Syntax.MANCHESTER, Syntax.OBO)


SYNTAX_OF_EXTENSION = {
    ".ttl": Syntax.TURTLE,
    ".n3": Syntax.TURTLE,
    ".nt": Syntax.N_TRIPLES,
    ".nq": Syntax.N_QUADS,
    ".trig": Syntax.TRIG,
    ".rdf": Syntax.RDF_XML,
    ".rdfs": Syntax.RDF_XML,
    ".owl": Syntax.RDF_XML,
    ".jsonld": Syntax.JSON_LD,
    ".owx": Syntax.OWL_XML,
    ".ofn": Syntax.FUNCTIONAL,
    ".omn": Syntax.MANCHESTER,
    ".obo": Syntax.OBO,
}

_LINES_SAMPLED = 200
_COMMENTS = re.compile(r"""(?:[\s\ufeff]++|[#!][^\r\n]*+|VERSION[ \t]*+["'][\w.-]*+["'])*+""")
_XML_PROLOG = re.compile(
    r"""(?:\s++|<\?.*?\?>|<!--.*?-->
        |<!DOCTYPE(?:[^\[>]++|\[(?:<!--.*?(?:-->|\Z)|"[^"]*+"|'[^']*+'|[^\]])*+\])*+>)*+""",
    re.DOTALL | re.VERBOSE,
)
_XML_ROOT = re.compile(
    r"""<(?:[\w.-]+:)?([\w.-]+)((?:\s+[\w.:-]+\s*=\s*(?:"[^"]*"|'[^']*'))*+)\s*/?>"""
)
_JSON = re.compile(r'(?:\[\s*)?\{\s*["}]|\[\s*\]\s*\Z')
_JSON_LD_KEYWORD = re.compile(r'"@(?:context|id|graph|type)"\s*:')
_FUNCTIONAL = re.compile(r"(?:Prefix|Ontology)\s*\(")
_MANCHESTER = re.compile(
    r"(?:Prefix|Ontology|Class|Individual|Datatype|(?:Object|Data|Annotation)Property):(?:\s|<|\Z)"
)
_OBO = re.compile(r"(?:format-version|data-version|ontology):|\[(?:Term|Typedef|Instance)\]")
_OBO_STANZA = re.compile(r"[\r\n]\[(?:Term|Typedef)\]\s++id:")  # after a header of any kind
_DIRECTIVE = re.compile(r"@(?:prefix|base|version)\b|(?i:prefix\s+\S*:\s*<|base\s*<)")
_STATEMENT = re.compile(
    r"(?:<<\s*)?<[^\s<>]*>\s*(?:[<{]|a\s)|_:\w|\[\s*[\]<]|\[\s*a\s|\{\s*<|(?i:graph)\s*<"
)
# The pieces of a line of N-Triples or N-Quads. The one group of `_LINE` is the graph.
_NODE = r"(?:<[^<>]*+>|_:[^\s<]++)[ \t]*+"
_LITERAL = r'"(?:[^"\\]++|\\.)*+"(?:@[\w-]++|\^\^<[^<>]*+>)?[ \t]*+'
_LINE = re.compile(rf"\s*{_NODE}{_NODE}(?:{_NODE}|{_LITERAL})({_NODE})?(?:\.|(?<=\.))\s*(?:#.*)?")
_TURTLE_LINE = re.compile(
    rf"""[\[{{}}]|(?:(?i:graph)\s+)?{_NODE}(?:\{{|a\s)
        |{_NODE}{_NODE}(?:[\[(]|"{{3}}|(?:{_NODE}|{_LITERAL})[;,]
                        |(?:[-+]?\d[\d.eE+-]*|true|false|'[^']*')\s*[.;,])""",
    re.VERBOSE,
)
# Turtle up to a brace outside strings, IRIs and comments, which only TriG has.
_UP_TO_A_BRACE = re.compile(
    r"""(?:[^"'<#{\\]++|\\.|\#[^\r\n]*+|<[^<>\s]*+>|<
        |"{3}(?:[^"\\]++|\\.|"(?!""))*+"{3}|'{3}(?:[^'\\]++|\\.|'(?!''))*+'{3}
        |"(?:[^"\\]++|\\.)*+"|'(?:[^'\\]++|\\.)*+'|\{\|)*+\{""",
    re.DOTALL | re.VERBOSE,
)


def detect_syntax(text: str, name: str = "") -> Syntax:
    """Return the syntax of a text, or raise an `InputError` that says what the text is instead.

    The file's name decides only where the content cannot.
    """
    named = syntax_of_name(name)
    start = _after_comments(text)
    if start == len(text):
        return named if named in (Syntax.N_TRIPLES, Syntax.N_QUADS) else Syntax.TURTLE
    if syntax := recognise_syntax(text):
        return syntax
    if re.match(r"(?i)(?:<\?xml[^>]*>\s*)?<(?:!doctype\s+)?html", text[start : start + 200]):
        raise InputError("this is a web page, not RDF; download the raw file", name)
    if text.startswith("version https://git-lfs", start):
        raise InputError("this is a Git LFS pointer; fetch the file with `git lfs pull`", name)
    if _JSON.match(text, start):
        return Syntax.JSON_LD
    if named:
        return named  # whose parser can say what is wrong, and where
    raise InputError(f"this is in none of the syntaxes that are read: {', '.join(Syntax)}", name)


def syntax_of_name(name: str) -> Syntax | None:
    return SYNTAX_OF_EXTENSION.get(extension_of(name))


def extension_of(name: str) -> str:
    return PurePosixPath(unpacked_name(name)).suffix.lower()


def recognise_syntax(text: str) -> Syntax | None:
    """Return the syntax that a text, or the start of one, is plainly written in, if any."""
    start = _after_comments(text)
    prolog = _XML_PROLOG.match(text, start)
    root = _XML_ROOT.match(text, prolog.end() if prolog else start)
    if root:
        root_name, attributes = root.groups()
        if "xmlns" in attributes:
            return _xml_syntax(root_name, text[: root.end()])
    if _JSON.match(text, start):
        return Syntax.JSON_LD if _JSON_LD_KEYWORD.search(text) else None
    for pattern, syntax in (
        (_FUNCTIONAL, Syntax.FUNCTIONAL),
        (_MANCHESTER, Syntax.MANCHESTER),
        (_OBO, Syntax.OBO),
    ):
        if pattern.match(text, start):
            return syntax
    if not _DIRECTIVE.match(text, start) and (line_syntax := _line_syntax(text[start:])):
        return line_syntax
    if _DIRECTIVE.match(text, start) or _STATEMENT.match(text, start):
        return Syntax.TRIG if "{" in text and _UP_TO_A_BRACE.match(text) else Syntax.TURTLE
    return Syntax.OBO if _OBO_STANZA.search(text) else None


def _after_comments(text: str) -> int:
    """Return the position at which the leading comments and spaces end."""
    comments = _COMMENTS.match(text)
    return comments.end() if comments else 0


def _xml_syntax(root: str, opening: str) -> Syntax | None:
    if root == "Ontology" and not re.search(r":(?:about|ID)\s*=", opening):
        return Syntax.OWL_XML
    is_rdf = root == "RDF" or (root != "html" and "22-rdf-syntax-ns#" in opening)
    return Syntax.RDF_XML if is_rdf else None


def _line_syntax(text: str) -> Syntax | None:
    """Return N-Triples or N-Quads if most lines are such, and the others are not Turtle."""
    lines = [line.strip() for line in re.split(r"[\r\n]+", text, maxsplit=_LINES_SAMPLED)]
    lines = [
        _without_triple_term(line)
        for line in lines[:_LINES_SAMPLED]
        if line and not line.startswith("#")
    ]
    matches = list(filter(None, map(_LINE.fullmatch, lines)))
    others = [line for line in lines if not _LINE.fullmatch(line)]
    if len(matches) < max(len(others), 1) or any(map(_is_only_turtle, others)):
        return None
    return Syntax.N_QUADS if any(match[1] for match in matches) else Syntax.N_TRIPLES


def _without_triple_term(line: str) -> str:
    """Return a line with a blank node in the place of its triple term, if it has one."""
    start, end = line.find("<<"), line.rfind(">>")
    if not 0 <= start < end or '"' in line[:start]:
        return line
    return f"{line[:start]}_:triple {line[end + 2 :]}"


def _is_only_turtle(line: str) -> bool:
    """Tell whether a line that is not N-Triples starts with one of Turtle's abbreviations."""
    return bool(_DIRECTIVE.match(line) or _TURTLE_LINE.match(line))
