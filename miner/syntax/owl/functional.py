"""Reading a whole ontology document in functional syntax."""

from miner.errors import InputError
from miner.jobs import Job
from miner.model.terms import Term, address_of, is_iri
from miner.syntax.functional.scanner import scan
from miner.syntax.functional.writer import Call
from miner.syntax.owl.structure import OwlDocument, quoted_literal


def read_functional(text: str, base: str, job: Job) -> OwlDocument:
    document = OwlDocument(base, job)

    def read_name(name: str) -> Term:
        if ":" not in name and not name.startswith("<"):
            raise InputError(f"{name[:40]!r} is not an IRI")
        return document.term(name)

    for value, start, end, depth in scan(text, read_name, quoted_literal):
        match depth, value:  # depth 1 is directly inside Ontology( )
            case 1, Call() as call:
                document.add(call, start, end)
            case 1, str(name) if is_iri(name) and not document.items:
                document.iris.append(name)
            case 1, _:
                raise InputError.at(
                    f"expected an axiom, found {text[start:end][:40]!r}", text, start
                )
            case 0, Call("Prefix", (str(prefix), str(namespace))) if is_iri(namespace):
                document.prefixes[prefix] = address_of(namespace)
            case 0, Call("Ontology") if document.close is None:
                document.close = end - 1
            case 0, _:
                stray = f"{value.name}(" if isinstance(value, Call) else repr(text[start:end][:40])
                raise InputError.at(f"{stray} stands outside Ontology( )", text, start)
    if document.close is None:
        raise InputError("there is no Ontology( ); is the file cut off?")
    return document
