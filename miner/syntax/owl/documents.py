"""Reading documents in OWL/XML, functional syntax and Manchester syntax as RDF triples."""

from miner.errors import InputError
from miner.files.sniffing import Syntax
from miner.jobs import Job
from miner.model.terms import Triple
from miner.model.vocabulary import OWL, RDF
from miner.syntax.functional.writer import Call
from miner.syntax.owl.functional import read_functional
from miner.syntax.owl.manchester import read_manchester
from miner.syntax.owl.owl_xml import read_owl_xml
from miner.syntax.owl.rdf_writer import TripleMapper
from miner.syntax.owl.structure import OwlDocument

_READERS = {
    Syntax.OWL_XML: read_owl_xml,
    Syntax.FUNCTIONAL: read_functional,
    Syntax.MANCHESTER: read_manchester,
}


def document_triples(
    text: str, syntax: Syntax, source: object, base: str, job: Job
) -> tuple[list[Triple], dict[str, str]]:
    """Return the document's triples and its prefixes. `source` names the text in errors."""
    try:
        document = _READERS[syntax](text, base, job)
        return _triples(document, text), document.prefixes
    except InputError as error:
        raise type(error)(error.reason, source, error.line, error.column) from None


def _triples(document: OwlDocument, text: str) -> list[Triple]:
    mapper = TripleMapper("n")
    ontology, *versions = document.iris or ["_:ontology"]
    mapper.triples.append((ontology, RDF.type, OWL.Ontology))
    mapper.triples += [(ontology, OWL.versionIRI, version) for version in versions]
    for call, start, _ in document.items:
        document.job.check()
        try:
            match call:
                case Call("Import", (str(imported),)):
                    mapper.triples.append((ontology, OWL.imports, imported))
                case Call("Annotation"):
                    mapper.annotate(ontology, [call])
                case _:
                    mapper.axiom(call)
        except InputError as error:
            raise InputError.at(error.reason, text, start) from None
    return list(dict.fromkeys(mapper.triples))
