"""An ontology that holds nothing yet, for insertions to fill."""

import json
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from urllib.parse import quote

from miner.errors import InputError
from miner.files.compression import Member
from miner.files.sniffing import SYNTAX_OF_EXTENSION, Syntax, extension_of, syntax_of_name
from miner.files.text import Document
from miner.jobs import Job
from miner.model.terms import Term, address_of
from miner.model.vocabulary import OWL, RDF, STANDARD_PREFIXES
from miner.ontology.insertion.markup import escaped
from miner.ontology.source import OntologyFile
from miner.syntax.prefixes import Prefixes

_COMPRESSIONS = {".gz": ("gzip",), ".bz2": ("bz2",), ".xz": ("lzma",)}


def new_file(
    path: Path,
    prefixes: Mapping[str, str],
    terms: Iterable[Term],
    original: OntologyFile | None,
    iri: Term | None = None,
) -> OntologyFile:
    """Return an empty ontology in the syntax that the path's extension names.

    It declares the prefixes that the terms need, and imports the original if there is one.
    """
    syntax = syntax_of_name(path.name)
    if extension_of(path.name) == ".xml":
        syntax = Syntax.RDF_XML
    if syntax is None or syntax == Syntax.OBO or path.suffix.lower() == ".zip":
        known = ", ".join(key for key, named in SYNTAX_OF_EXTENSION.items() if named != Syntax.OBO)
        raise InputError(f"the extension of a new ontology must be one of {known}", path)
    standard = {name: STANDARD_PREFIXES[name] for name in ("owl", "rdf", "rdfs", "xsd")}
    usable = {name: base for name, base in prefixes.items() if not name.lower().startswith("xml")}
    shortener = Prefixes(usable | standard)
    for term in terms:
        shortener.shorten(term)
    imported = _import_of(original, path, syntax) if original else None
    text = _header(syntax, dict(sorted((shortener.used | standard).items())), imported, iri)
    compressions = _COMPRESSIONS.get(path.suffix.lower(), ())
    document = Document(text, Member(path), compressions=compressions)
    return OntologyFile.parsed(document, syntax, Job())


def _import_of(original: OntologyFile, importer: Path, syntax: Syntax) -> Term:
    """Return the IRI by which to import the original.

    One with no IRI is named by its place: relative, so that the two can move together.
    """
    if original.iri and not original.iri.startswith("<file:"):
        return original.iri
    place = original.path.resolve()
    if syntax in (Syntax.N_TRIPLES, Syntax.N_QUADS) or place.drive != importer.resolve().drive:
        return f"<{place.as_uri()}>"
    return f"<{quote(Path(os.path.relpath(place, importer.resolve().parent)).as_posix())}>"


def _header(
    syntax: Syntax, prefixes: dict[str, str], imported: Term | None, iri: Term | None
) -> str:
    """Return the text of an ontology with only prefixes, and perhaps an IRI and an import."""

    def for_each_prefix(form: str, escape: bool = False) -> str:
        return "".join(
            form.format(name, escaped(base) if escape else base) for name, base in prefixes.items()
        )

    def if_importing(form: str) -> str:
        return form.format(imported, xml=escaped(address_of(imported))) if imported else ""

    def if_named(form: str) -> str:
        return form.format(iri, xml=escaped(address_of(iri))) if iri else ""

    match syntax:
        case Syntax.N_TRIPLES | Syntax.N_QUADS:
            subject = iri or "_:ontology"
            imports = if_importing(f"{subject} {OWL.imports} {{}} .\n")
            return f"{subject} {RDF.type} {OWL.Ontology} .\n{imports}"
        case Syntax.FUNCTIONAL:
            imports = if_importing("Import({})\n")
            return for_each_prefix("Prefix({}:=<{}>)\n") + f"\nOntology({iri or ''}\n{imports})\n"
        case Syntax.MANCHESTER:
            return (
                for_each_prefix("Prefix: {}: <{}>\n")
                + "\nOntology:"
                + if_named(" {}")
                + if_importing("\nImport: {}")
            )
        case Syntax.JSON_LD:
            header: dict[str, object] = {"@id": address_of(iri)} if iri else {}
            header["@type"] = "owl:Ontology"
            if imported:
                header["owl:imports"] = {"@id": address_of(imported)}
            context = {name: base for name, base in prefixes.items() if name and base[-1] in "/#"}
            return json.dumps({"@context": context, "@graph": [header]}, indent=2) + "\n"
        case Syntax.OWL_XML:
            return (
                f'<?xml version="1.0"?>\n<Ontology xmlns="{OWL}"'
                + if_named(' ontologyIRI="{xml}"')
                + ">\n"
                + for_each_prefix('    <Prefix name="{}" IRI="{}"/>\n', escape=True)
                + if_importing("    <Import>{xml}</Import>\n")
                + "</Ontology>\n"
            )
        case Syntax.RDF_XML:
            namespaces = for_each_prefix('\n    xmlns:{}="{}"', escape=True).replace(
                "xmlns:=", "xmlns="
            )
            imports = if_importing(
                '>\n        <owl:imports rdf:resource="{xml}"/>\n    </owl:Ontology>'
            )
            about = if_named(' rdf:about="{xml}"')
            element = f"    <owl:Ontology{about}{imports or '/>'}"
            return f'<?xml version="1.0"?>\n<rdf:RDF{namespaces}>\n{element}\n</rdf:RDF>\n'
    imports = if_importing(" ;\n    owl:imports {}")
    return for_each_prefix("@prefix {}: <{}> .\n") + f"\n{iri or '[]'} a owl:Ontology{imports} .\n"
