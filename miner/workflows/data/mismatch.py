"""Hints for data that has no instances, or none of the classes of the ontology or the shapes."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from miner.evidence.dataset import Dataset
from miner.graph.nodesets import contains
from miner.jobs import Job
from miner.model import shapes as sh
from miner.model.candidates import Counts
from miner.model.terms import Term, address_of, is_iri, local_name
from miner.model.vocabulary import is_reserved
from miner.ontology.ontology import Ontology
from miner.syntax.names import Names

_TYPING_NAMES = {"type", "p31", "instanceof", "isa", "hastype", "additionaltype"}


def warn_of_mismatch(ontology: Ontology, data: Dataset, job: Job) -> None:
    """Warn if the data has no instances or none of the ontology's classes, with a likely cause."""
    used = set(data.classes(job))
    declared = {term for term in ontology.classes if not is_reserved(term)}
    if used and (not declared or used & declared):
        return
    names = Names({**data.prefixes, **ontology.prefixes})
    typing = names.short(data.typing.type_property)
    fault = (
        "The ontology and the data share no class."
        if used
        else f"The data has no instances: nothing has a class by {typing}."
    )
    if namespaces := _differing_namespaces(declared, used):
        in_ontology, in_data = namespaces
        cause = (
            f"The namespaces differ: the ontology has {in_ontology} where the data has {in_data}."
        )
    elif other := _other_typing_property(declared, data, bool(used), job):
        cause = f"It may be typed by {names.short(other)}: choose that as the typing property."
    elif used:
        cause = (
            f"The data uses {names.short(min(used))}, the ontology {names.short(min(declared))}."
        )
    elif data.size(job) == 0:
        cause = "It is empty; if its triples are in named graphs, choose those."
    elif declared:
        cause = "If the instances are in another file, choose that as the data."
    else:
        cause = "If another property gives the classes, choose that as the typing property."
    job.warn(f"{fault} {cause}")


def untested_note(
    shapes: Sequence[sh.Shape], counts: Sequence[Counts], data: Dataset, job: Job
) -> str:
    """Return a note if nothing was tested, or if a slip in a namespace left a shape untested."""
    ran = [(shape, result) for shape, result in zip(shapes, counts, strict=True) if result.known]
    untested = [shape for shape, result in ran if not result.reference]
    is_all = len(untested) == len(ran)
    if not untested or not (is_all or data.whole):  # listing a server's terms is slow
        return ""
    used = {*data.classes(job), *data.properties(job)}
    sought = {term for shape in untested for term in _sought(shape)}
    plain = set(map(_plainly, used))
    nearly_used = {term for term in sought - used if _plainly(term) in plain}
    namespaces = _differing_namespaces(nearly_used, used)
    if is_all and not namespaces:  # any namespace will do, if the shapes do not know it
        known = set(map(_namespace, sought))
        foreign = {term for term in used if _namespace(term) not in known}
        namespaces = _differing_namespaces(sought - used, foreign)
    if namespaces:
        in_shapes, in_data = namespaces
        cause = f"The namespaces differ: the shapes have {in_shapes} where the data has {in_data}."
    else:
        cause = (
            "No target is in the data, or none has the values that its shape is about."
            " If the data uses subclasses of the targets, give the ontology too."
        )
    if is_all:
        return f"Nothing was tested. {cause}"
    return f"Some shapes were not tested. {cause}" if namespaces else ""


def _sought(shape: sh.Shape) -> Iterator[Term]:
    """Yield the terms that a shape looks for in the data: its targets and its plain paths."""
    yield from (target.term for target in shape.targets if not target.query and is_iri(target.term))
    for inner in sh.walk(shape):
        if isinstance(inner, sh.Shape) and isinstance(inner.path, str):
            yield inner.path


def _plainly(term: Term) -> str:
    """Return the term without what is most often mistyped in a namespace."""
    return re.sub(r"^<https?://(www\.)?|[/#]", "", term.casefold())


def _differing_namespaces(declared: set[Term], used: set[Term]) -> tuple[str, str] | None:
    """Return the namespace of each side that has the most local names in common with the other."""
    by_name = defaultdict(list)
    for term in sorted(used):
        by_name[local_name(term).casefold()].append(term)
    pairs = Counter(
        (_namespace(ours), _namespace(theirs))
        for ours in sorted(declared)
        for theirs in by_name[local_name(ours).casefold()]
        if _namespace(ours) != _namespace(theirs)
    )
    return max(pairs, key=pairs.__getitem__, default=None)


def _other_typing_property(
    declared: set[Term], data: Dataset, has_instances: bool, job: Job
) -> Term | None:
    """Guess the property that gives the classes, by its values or else by its name."""
    others = [
        predicate
        for predicate, has_literals in data.properties(job).items()
        if not has_literals and predicate != data.typing.type_property
    ]
    if whole := data.whole:
        classes = whole.graph.terms.nodes(declared)
        uses = {
            predicate: int(contains(classes, whole.graph.relation(predicate).targets).sum())
            for predicate in others
            if not is_reserved(predicate) or _sounds_like_typing(predicate)
        }
        if any(uses.values()):
            return max(uses, key=uses.__getitem__)
    return None if has_instances else next(filter(_sounds_like_typing, others), None)


def _sounds_like_typing(predicate: Term) -> bool:
    return local_name(predicate).casefold().replace("_", "") in _TYPING_NAMES


def _namespace(term: Term) -> str:
    return address_of(term).rstrip("/#").removesuffix(local_name(term))
