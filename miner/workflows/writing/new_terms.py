"""The axioms behind the small edits of a term: making, declaring and annotating it."""

import re
from collections import Counter

from miner.errors import InputError
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.term_axioms import declaration_axiom
from miner.model.terms import Term, address_of, iri, language_of, literal
from miner.model.vocabulary import OWL, RDFS, XSD, is_reserved
from miner.ontology.insertion.additions import annotation_axiom
from miner.syntax.names import Kind
from miner.workflows.projects.edits import DECLARED_AS
from miner.workflows.workspace import Workspace, own_namespace

_LANGUAGE_TAG = re.compile(r"[a-z]{2,8}(-[a-z0-9]{1,8})*")
_HAS_SCHEME = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:.")


def usual_language(workspace: Workspace) -> str:
    """Return the tag that most labels have, which may be none, or else the user's language."""
    tags = Counter(language_of(value) for _, _, value in workspace.ontology.labels)
    return min(tags, key=lambda tag: (-tags[tag], tag), default=workspace.names.language)


def text_value(text: str, language: str) -> Term:
    """Return the literal for a label or a comment that the user typed."""
    tag = language.strip().lower()
    if not text.strip():
        raise InputError("the text is empty")
    if tag and not _LANGUAGE_TAG.fullmatch(tag):
        raise InputError(f"'{language}' is not a language tag, such as de or pt-BR")
    return literal(text.strip(), language=tag)


def address_for(name: str, kind: Kind, workspace: Workspace) -> str:
    """Suggest an IRI for a new term: `port city` gives PortCity in the user's namespace."""
    local = "".join(word[0].upper() + word[1:] for word in re.findall(r"\w+", name))
    if kind != Kind.CLASS:
        local = local[:1].lower() + local[1:]
    namespace = own_namespace(workspace)
    if namespace is None and workspace.ontology.iri:
        address = address_of(workspace.ontology.iri)
        namespace = address if address.endswith(("/", "#")) else f"{address}#"
    return (namespace or "") + local if local else ""


def new_term(
    address: str, kind: Kind, label: Term, above: Term | None, workspace: Workspace
) -> tuple[Term, list[ax.Axiom]]:
    """Return a new term, and the axioms that declare it, label it and put it below another."""
    names, address = workspace.names, address.strip().removeprefix("<").removesuffix(">")
    prefix, colon, rest = address.partition(":")
    if colon and prefix in names.prefixes and not rest.startswith("//"):
        address = names.prefixes[prefix] + rest
    if not _HAS_SCHEME.match(address):
        raise InputError("give the whole IRI, such as http://example.org/Port")
    term = iri(address)
    if is_reserved(term):
        raise InputError(f"{names.short(term)} is in a namespace of OWL or RDF")
    if any(term in names.entities(other) for other in Kind):
        raise InputError(f"the {names.kind_of(term)} {names.label(term)} has this IRI already")
    axioms = [declaration_axiom(DECLARED_AS[kind], term), annotation_axiom(term, RDFS.label, label)]
    if above and kind == Kind.CLASS:
        axioms.append(ax.SubClassOf(ex.Class(term), ex.Class(above)))
    elif above:
        named = ex.DataProperty if kind == Kind.DATA_PROPERTY else ex.ObjectProperty
        axioms.append(ax.SubPropertyOf(named(term), named(above)))
    return term, axioms


def declaring(term: Term, workspace: Workspace) -> list[ax.Axiom]:
    """Return the declaration of a term that only the data uses, or nothing for any other."""
    ontology, names = workspace.ontology, workspace.names
    is_known = term in ontology.entities or term in ontology.annotation_properties
    word = DECLARED_AS.get(names.kind_of(term))
    if is_known or names.is_pending(term) or is_reserved(term) or word is None:
        return []
    return [declaration_axiom(word, term)]


def annotating(term: Term, property: Term, value: Term, workspace: Workspace) -> list[ax.Axiom]:
    """Return an annotation, and the declaration without which OWL tools would not show it."""
    return [annotation_axiom(term, property, value), *declaring(term, workspace)]


def deprecating(term: Term, workspace: Workspace) -> list[ax.Axiom]:
    return annotating(term, OWL.deprecated, literal("true", XSD.boolean), workspace)
