"""Seeded random removals, judged by OWLAPI. The tests make a few; a longer run is

    python -m tests.fuzzing.removals COUNT [SEED [NAME...]]

It takes COUNT axioms out of each ontology in AXIOMINE_CORPUS, as written and in every syntax.
"""

import os
import random
import re
import sys
import tempfile
import warnings
from collections import Counter
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

import rdflib

from miner.errors import InputError
from miner.files.sniffing import Syntax, detect_syntax
from miner.files.text import read_text
from miner.jobs import Job
from miner.syntax.functional.reader import parse_axiom
from miner.workflows.writing.removing import RemovalRefused
from miner.workflows.writing.saving import write_edit
from tests.support.ontologies import CORPUS_ONTOLOGIES, opened, written
from tests.support.owlapi import OwlapiError, running_owlapi
from tests.support.removals import only_loses_text, patched, removal

SUFFIXES = {
    Syntax.TURTLE: ".ttl",
    Syntax.RDF_XML: ".rdf",
    Syntax.N_TRIPLES: ".nt",
    Syntax.JSON_LD: ".jsonld",
    Syntax.OWL_XML: ".owx",
    Syntax.FUNCTIONAL: ".ofn",
    Syntax.MANCHESTER: ".omn",
}
_ANONYMOUS = re.compile(r"_:[\w:/.#-]+|(?<=/error#Error)\d+")  # numbered anew at each reading


class Outcome(NamedTuple):
    done: int
    refusals: list[str]
    faults: list[str]


def as_written(source, folder):
    """Copy an ontology, unpacked and without its imports, under the suffix of its syntax."""
    text = re.sub(r"(?m)(?<=Count \d)\.(?=\r?$)", " .", read_text(source))  # OWLAPI fails on `1.`
    return written(folder / f"written{SUFFIXES[detect_syntax(text, str(source))]}", text)


def converted(path, suffix, ask):
    """Write the ontology in a syntax, as OWLAPI does, or rdflib where OWLAPI cannot."""
    target = path.with_name(f"converted{suffix}")
    if suffix in (".nt", ".jsonld"):
        return _by_rdflib(converted(path, ".rdf", ask), target)
    ask("convert", _readable(path), target)
    return target


def try_removals(path, count, seed, ask):
    """Remove some of the axioms that OWLAPI reads, in one save, and have it read the rest."""
    old_text, before = read_text(path), _axioms(path, ask)
    chosen = {_parsed(text): text for text in _sample(before, count, seed)}
    edit, refusals = None, []
    while chosen and not edit:
        try:
            edit = removal(path, *chosen)
        except RemovalRefused as refusal:
            refusals.append(f"{refusal.reason} [{chosen.pop(refusal.statement)}]")
    if not edit:
        return Outcome(0, refusals, [])
    write_edit(edit, Job())
    new_text, after = read_text(path), _axioms(path, ask).keys()
    expected = {axiom for axiom, plain in before.items() if plain not in chosen.values()}
    faults = [f"lost {axiom}" for axiom in expected - after]
    faults += [f"has {axiom}" for axiom in after - expected]
    if not only_loses_text(old_text, new_text):
        faults.append("the text has gained something")
    if patched(old_text, edit.diff) != new_text:
        faults.append("the diff does not give the new text")
    return Outcome(len(chosen), refusals, sorted(faults))


def _parsed(text):
    """Parse an axiom as OWLAPI prints it, which is not quite functional syntax."""
    text = re.sub(r"facetRestriction\((\w+ [^()]*)\)", r"xsd:\1", text)
    text = text.replace("DataRangeRestriction(", "DatatypeRestriction(")
    return parse_axiom(re.sub(r"\bInverseOf\(", "ObjectInverseOf(", text))


def _sample(axioms, count, seed):
    """Choose axioms kind by kind, so that labels do not crowd out the rare ones."""
    by_kind = {}
    for axiom, plain in sorted(axioms.items()):
        if "_:" not in plain and "/error#" not in plain and not plain.startswith("Declaration"):
            kind = (re.match(r"\w+", plain)[0], plain.count("(") > 1, axiom != plain)
            by_kind.setdefault(kind, []).append(plain)
    chooser, chosen = random.Random(seed), []
    while by_kind and len(chosen) < count:
        group = by_kind[kind := chooser.choice(sorted(by_kind))]
        chosen.append(group.pop(chooser.randrange(len(group))))
        if not group:
            del by_kind[kind]
    return chosen


def _axioms(path, ask):
    read = ask("axioms", _readable(path)).items()
    return {_ANONYMOUS.sub("_:", axiom): _ANONYMOUS.sub("_:", plain) for axiom, plain in read}


def _readable(path):
    """Convert JSON-LD with rdflib, since these jars lack OWLAPI's parser for it."""
    return _by_rdflib(path, path.with_suffix(".json.nt")) if path.suffix == ".jsonld" else path


def _by_rdflib(path, target):
    with (
        patch.object(rdflib, "NORMALIZE_LITERALS", False),
        warnings.catch_warnings(action="ignore"),
    ):
        graph = rdflib.Graph().parse(path)
        if target.suffix == ".jsonld":
            # A blank node as an @type comes out as bad JSON-LD.
            types = graph.objects(None, rdflib.RDF.type)
            spells_type = any(isinstance(kind, rdflib.BNode) for kind in types)
            text = graph.serialize(format="json-ld", auto_compact=True, use_rdf_type=spells_type)
            return written(target, text)
        return written(target, "".join(sorted(graph.serialize(format="nt").splitlines(True))))


def main(count, seed="0", *names):
    folder, totals = Path(tempfile.mkdtemp(prefix="removals")), Counter()
    os.environ["AXIOMINE_HOME"] = str(folder / "home")
    with running_owlapi() as ask:
        for name in names or CORPUS_ONTOLOGIES:
            source = Path(os.environ["AXIOMINE_CORPUS"]) / name
            for suffix in ("", *SUFFIXES.values()):
                path = as_written(source, folder / f"{source.name}{suffix}")
                try:
                    path = converted(path, suffix, ask) if suffix else path
                    _axioms(path, ask)
                    opened(path)
                except (OwlapiError, InputError) as error:
                    print(f"skipped, since it is not read before any removal: {str(error)!a:.300}")
                    totals["files skipped"] += 1
                    continue
                done, refusals, faults = try_removals(path, int(count), f"{seed}{suffix}", ask)
                totals.update(files=1, done=done, refused=len(refusals), wrong=len(faults))
                for line in (*refusals, *(f"WRONG: {fault}" for fault in faults)):
                    print(f"{path}: {line!a:.600}", flush=True)
    print(", ".join(f"{number} {word}" for word, number in totals.items()))
    return int(bool(totals["wrong"]))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
